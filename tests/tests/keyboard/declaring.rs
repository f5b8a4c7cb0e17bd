//! The ways to name keys and to build keyboards.

use musikla::{keyboard::*, prelude::*, theory::Velocity};
use musikla_tests::keys;

use crate::{controls, ms, notes, played, take};

/// The notes of keys that are struck one after another.
fn struck(keyboard: &Keyboard, names: &str) -> Vec<u8> {
    let taps = (0..).zip(names.split(' '));
    let take = taps.fold(take(""), |take, (n, key)| {
        take.tap(ms(100 * n), key, ms(50)).unwrap()
    });
    keys(&take.to_music([keyboard]).unwrap())
}

#[test]
fn the_keyboard_of_the_readme() {
    let shift = Var::new(0);
    let keys: Keyboard = music! {
        @keyboard hold extend (V100) {
            a: [Am] + $shift;  s: [FM] + $shift;  ctrl+d: :violin e;
            up: { $shift += 1 };  down: { $shift -= 1 };
        }
    };
    assert_eq!(
        struck(&keys, "a up s down ctrl+d d"),
        [69, 72, 76, 66, 70, 73, 76]
    );
    let violin = &take("0+ctrl+d 9.")
        .to_music([keys])
        .unwrap()
        .notes()
        .unwrap()[0];
    assert_eq!(violin.context.instrument().program().get(), 41);
    assert_eq!(violin.note().unwrap().velocity.get(), 100);
}

#[test]
fn keys_by_name_string_code_note_and_value() {
    let name = "page_up";
    let keys = music! {
        @keyboard { f1: C; ";": D; [16]: E; [c]: F; alt+[$name]: G; shift+1: A; "@": B }
    };
    assert_eq!(
        struck(&keys, "f1 ; q [C5] alt+page_up ! shift+2 page_up"),
        [60, 62, 64, 65, 67, 69, 71]
    );
}

#[test]
fn loops_branches_and_code_run_when_the_keyboard_is_made() {
    let keys = music! {
        @keyboard {
            for (step, key) in "asd".chars().enumerate() {
                if step == 1 { [$key]: B } else { [$key]: C + $step }
            }
        }
    };
    assert_eq!(struck(&keys, "a s d"), [60, 71, 62]);
    let mut code = 16;
    let keys = music! { @keyboard { while code < 18 { [$code]: C + $code; { code += 1 } } } };
    assert_eq!(struck(&keys, "q w e"), [76, 77]);
}

#[test]
fn what_stands_before_a_keyboard_joins_its_prefix() {
    let keys = music! { :lead = :violin(V90); T120 L/4; @keyboard (:lead G) { a: C } };
    assert_eq!(played(&keys, "0+a"), "0:500:67 500:500:60");
}

#[test]
fn parameters_are_bound_by_name() {
    let seen = Var::new(Vec::new());
    let keys = music! {
        @keyboard {
            mouse_click ($pressed, $y, $x, $button): { $seen.update(|all| all.push([x, y, button, pressed.into()])) };
            mouse_scroll ($dy, $dx): { $seen.update(|all| all.push([dx, dy, 0, 0])) };
            any_note ($key, $vel): $key + ($vel / 10);
        }
    };
    let events = [
        InputEvent::mouse_click(3, 4, 1, true),
        InputEvent::mouse_click(5, 6, 1, false),
        InputEvent::mouse_scroll(0, 0, 2, -1),
        InputEvent::midi(&[0x90, 60, 70]).unwrap(),
    ];
    let take = events
        .into_iter()
        .fold(take(""), |take, event| take.with(ms(0), event));
    assert_eq!(notes(&take.to_music([keys]).unwrap()), "0:4000:67");
    assert_eq!(seen.get(), [[3, 4, 1, 1], [5, 6, 1, 0], [2, -1, 0, 0]]);
}

#[test]
fn union_exclusion_map_and_filter_leave_their_operands() {
    let left = music! { @keyboard { a: C; s: D } };
    let right = music! { @keyboard { s: E; d: F } };
    assert_eq!(struck(&(&left + &right), "a s d"), [60, 64, 65]);
    assert_eq!(struck(&(&left - &right), "a s d"), [60]);
    let moved = left
        .clone()
        .map(|key, action| (key.alt(), action.map(|music| music + 12)));
    assert_eq!(struck(&moved, "a alt+s"), [74]);
    assert_eq!(
        struck(&left.clone().filter(|key| key.to_string() == "s"), "a s"),
        [62]
    );
    assert_eq!(struck(&left, "a s d"), [60, 62]);
}

#[test]
fn an_unknown_key_is_an_error_when_it_is_played() {
    let error = take("")
        .to_music([Keyboard::new().bind("spcae", music!(C))])
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "there is no key named `spcae`\n  help: did you mean `space`?"
    );
}

#[test]
fn the_piano_has_black_keys_where_a_piano_does() {
    let chromatic = "z s x d c v g b h n j m q 2 w 3 e r 5 t";
    assert_eq!(
        struck(&Keyboard::piano(), chromatic),
        Vec::from_iter(60..80)
    );
    assert_eq!(struck(&Keyboard::piano(), "a f k 1 4"), []);
    assert_eq!(
        struck(&Piano::new().layout(Layout::AZERTY).build(), "w s a"),
        [60, 61, 72]
    );
    let pentatonic = Piano::new().scale([0, 2, 4, 7, 9]).skip_row(2).build();
    assert_eq!(struck(&pentatonic, "z v n a q"), [60, 67, 72, 72]);
}

#[test]
fn a_midi_instrument_keeps_velocity_pedal_and_controllers() {
    let messages = [
        (0, [0x90, 60, 33]),
        (100, [0xB0, 64, 127]),
        (200, [0x90, 60, 0]),
        (300, [0xB0, 1, 9]),
        (400, [0xB0, 64, 0]),
    ];
    let add = |take: Performance, (at, bytes): (u32, [u8; 3])| {
        take.with(ms(at), InputEvent::midi(&bytes).unwrap())
    };
    let music = messages
        .into_iter()
        .fold(take(""), add)
        .to_music([Keyboard::midi()])
        .unwrap();
    assert_eq!(notes(&music), "0:200:60");
    assert_eq!(
        music.notes().unwrap()[0].note().unwrap().velocity,
        Velocity::new(33).unwrap()
    );
    assert_eq!(
        controls(&music),
        [(100, 64, 127), (300, 1, 9), (400, 64, 0)]
    );
}

#[test]
fn step_notation_reads_back_as_the_notes() {
    let music = music! { L/4 C,, ^F _B [CEG] c!! };
    assert_eq!(step_notation(&music).unwrap(), "C,, ^F _B [CEG] c!!");
}
