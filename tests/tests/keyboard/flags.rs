//! When a key's music starts and stops.

use musikla::{ErrorKind, keyboard::*, prelude::*};

use crate::{controls, ms, notes, played, take};

#[test]
fn plain_presses_play_out_and_overlap() {
    let keys = music! { @keyboard (T120 L/4) { a: C E } };
    assert_eq!(
        played(&keys, "0+a 10-a 700+a 710-a"),
        "0:500:60 500:500:64 700:500:60 1200:500:64"
    );
}

#[test]
fn hold_cuts_the_sounding_note_and_drops_the_rest() {
    let keys = music! { @keyboard hold (T120 L/4) { a: C D E } };
    assert_eq!(played(&keys, "0+a 700-a"), "0:500:60 500:200:62");
    assert_eq!(played(&keys, "0+a 500-a"), "0:500:60");
}

#[test]
fn extend_keeps_each_note_until_the_stop() {
    let keys = music! { @keyboard hold extend repeat (T120 L/4) { a: C D E } };
    assert_eq!(
        played(&keys, "0+a 2000-a"),
        "0:2000:60 500:1500:62 1000:1000:64"
    );
    assert_eq!(played(&keys, "0+a 700-a"), "0:700:60 500:200:62");
}

#[test]
fn toggle_starts_again_once_its_music_has_ended() {
    let keys = music! { @keyboard hold (T120 L/4) { a toggle: C } };
    assert_eq!(
        played(&keys, "0+a 9-a 600+a 609-a 800+a 809-a"),
        "0:500:60 600:200:60"
    );
}

#[test]
fn repeat_runs_the_action_for_each_pass() {
    let shift = Var::new(0);
    let keys = music! { @keyboard (T120 L/4) { a toggle repeat: C + $shift; up: { $shift += 2 } } };
    assert_eq!(
        played(&keys, "0+a 9-a 400+up 409-up 1200+a"),
        "0:500:60 500:500:62 1000:200:62"
    );
}

#[test]
fn a_repeat_that_takes_no_time_runs_once() {
    let count = Var::new(0);
    played(
        &music! { @keyboard hold repeat { a: { $count += 1 } } },
        "0+a 900-a",
    );
    assert_eq!(count.get(), 1);
}

#[test]
fn release_fires_when_the_key_comes_up() {
    let keys = music! { @keyboard hold (T120 L/4) { a release: C } };
    assert_eq!(played(&keys, "0+a 300-a 900-a"), "300:500:60");
}

#[test]
fn auto_repeat_never_retriggers() {
    let keys = music! { @keyboard hold extend { a: C } };
    assert_eq!(
        played(&keys, "0+a 660+a 700+a 740+shift+a 800-a"),
        "0:800:60"
    );
}

#[test]
fn a_modifier_that_comes_up_first_leaves_nothing_hanging() {
    let keys = music! { @keyboard hold extend { a: C; ctrl+a: D } };
    assert_eq!(
        played(&keys, "0+ctrl+a 100+a 300-a 400+a 500-ctrl+a 900."),
        "0:300:62 400:100:60"
    );
}

#[test]
fn an_extended_pedal_is_lifted_by_the_stop() {
    let keys = music! { @keyboard { space toggle extend: cc(64, 127) } };
    let music = take("0+space 9-space 500+space 509-space 900.")
        .to_music([keys])
        .unwrap();
    assert_eq!(controls(&music), [(0, 64, 127), (500, 64, 0)]);
}

#[test]
fn stop_all_ends_every_keyboard_and_lifts_the_pedal() {
    let low = music! { @keyboard { a: cc(64, 127) C } };
    let high = music! { @keyboard extend { a: c } }.bind("esc", Action::stop_all());
    let music = take("0+a 300+esc 900.").to_music([low, high]).unwrap();
    assert_eq!(notes(&music), "0:300:60 0:300:72");
    assert_eq!(controls(&music)[..2], [(0, 64, 127), (300, 64, 0)]);
}

#[test]
fn endless_music_ends_with_the_performance() {
    let keys = music! { @keyboard (T120 L/4) { a toggle repeat: C; s: D * true } };
    assert_eq!(played(&keys, "0+a 700."), "0:500:60 500:200:60");
    assert_eq!(played(&keys, "0+s 700."), "0:500:62 500:200:62");
}

#[test]
fn one_shot_events_take_every_second_one_as_the_release() {
    let keys = music! { @keyboard hold extend { mouse_scroll: C } };
    let turn = InputEvent::mouse_scroll(0, 0, 0, 1);
    let turns = [0, 200, 500, 600]
        .into_iter()
        .fold(take(""), |take, at| take.with(ms(at), turn));
    assert_eq!(
        notes(&turns.to_music([keys]).unwrap()),
        "0:200:60 500:100:60"
    );
}

#[test]
fn actions_press_start_and_close_keys() {
    let notes_keys = music! { @keyboard hold extend { a: C; s: D } };
    let remote = music! {
        @keyboard {
            1: { $notes_keys.press('a').unwrap() };
            2: { $notes_keys.release('a').unwrap() };
            3: { $notes_keys.start_all() };
            4: { $notes_keys.close() };
            5: { $notes_keys.open() };
        }
    };
    let music =
        take("0+1 100+2 200+3 400+4 500+s 510-s 600+5 700+s 800-s").to_music([notes_keys, remote]);
    assert_eq!(
        notes(&music.unwrap()),
        "0:100:60 200:200:60 200:200:62 700:100:62"
    );
}

#[test]
fn a_key_that_presses_itself_is_an_error() {
    let keys = Keyboard::new();
    let own = keys.clone();
    let again = Action::run(move |_| own.release('a').and(own.press('a')).unwrap());
    keys.insert('a', again).unwrap();
    assert_eq!(
        take("0+a").to_music([keys]).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_failing_action_names_its_key() {
    let shift = Var::new(100);
    let error = take("0+up")
        .to_music([music! { @keyboard { up: c + $shift } }])
        .unwrap_err();
    assert!(error.to_string().starts_with("key `up`"), "{error}");
}

#[test]
fn a_sign_that_comes_up_without_its_shift_ends_its_note() {
    let keys = music! { @keyboard hold extend { "!": C; 1: D } };
    assert_eq!(played(&keys, "0+! 100-1 900."), "0:100:60");
}

#[test]
fn a_key_that_types_a_foreign_letter_plays_by_its_place() {
    let press = InputEvent::press("я".parse().unwrap()).with_code(44);
    let music = take("50.").with(ms(0), press).to_music([Keyboard::piano()]);
    assert_eq!(notes(&music.unwrap()), "0:50:60");
}

#[test]
fn thousands_of_repeats_do_not_drift() {
    let keys = music! { @keyboard toggle repeat (T120 L/4) { a: C/7 } };
    let notes = take("0+a 500001.")
        .to_music([keys])
        .unwrap()
        .notes()
        .unwrap();
    assert_eq!(notes[7000].start, ms(500_000));
}
