//! Groups, parallels and frequent calls go into tables, and mean there what they mean in Rust.

use std::cell::RefCell;

use musikla::theory::{Tempo, Velocity};
use musikla::{compose::*, prelude::*};

fn events(music: &Music) -> Vec<String> {
    music
        .events()
        .map(|event| format!("{:?}", event.unwrap()))
        .collect()
}

/// Writes the notation often enough for its calls to be tabled, and compares it with the same music
/// built call by call.
macro_rules! assert_tabled {
    ({ $($notation:tt)* }, $expected:expr) => {
        let tabled = music! { ($($notation)*) ($($notation)*) ($($notation)*) ($($notation)*) ($($notation)*) ($($notation)*) ($($notation)*) ($($notation)*) };
        assert_eq!(events(&tabled), events(&($expected.grouped() * 8)), stringify!($($notation)*));
    };
}

#[test]
fn a_table_plays_what_the_functions_play() {
    let [c, e, g] = [pitch!(C), pitch!(E), pitch!(G)].map(Music::from);
    let (soft, fast) = (Velocity::new(40).unwrap(), Tempo::new(200).unwrap());
    assert_tabled!({ (V40 C | T200 E) G }, (c.clone().with(soft) | e.clone().with(fast)).then(&g));
    assert_tabled!({ cc(7, 90) C cc(10, 0) bend(-5) }, cc(7, 90).then(&c).then(cc(10, 0)).then(bend(-5)));
    assert_tabled!({ C * 2 + 7 E ** (1/2) }, (&c * 2 + 7).then(e.clone().stretch(0.5)));
    assert_tabled!({ [CM] * (E C) }, Music::from(chord![CM]) * e.clone().then(&c));
    assert_tabled!({ pan(dynamic(C E; "p"); -0.5) }, pan(dynamic(c.clone().then(&e), "p"), -0.5));
    assert_tabled!({ loop_under(C E; V40 G) }, loop_under(c.clone().then(&e), g.clone().with(soft)));
}

#[test]
fn own_functions_run_in_order_with_their_own_types() {
    #[allow(
        non_upper_case_globals,
        dead_code,
        reason = "a variable of the macro must not clash with it"
    )]
    const call: i32 = 0;
    let calls = RefCell::new(Vec::new());
    let note = |key: u8| {
        calls.borrow_mut().push(key);
        Pitch::from_midi(key.into()).unwrap()
    };
    let both = |first: Pitch, second: Music| Music::from(first).then(second);
    let music = music! {
        note(1) note(2) note(3) note(200 - 196) note(1) (note(5) | note(6)) note(7)
        both(note(8); note(9) r) both(note(8); note(9) r) both(note(8); note(9) r) both(note(8); note(9) r)
        both(note(8); note(9) r) both(note(8); note(9) r) both(note(8); note(9) r) both(note(8); note(9) r)
    };
    let expected = [&[1, 2, 3, 4, 1, 5, 6, 7][..], &[8, 9].repeat(8)].concat();
    assert_eq!(musikla_tests::keys(&music), expected);
    assert_eq!(calls.into_inner(), expected);
}

#[test]
fn a_wrong_bar_names_its_line_in_any_table() {
    let bars = music! {
        C4 || (V40 C4 || | E4 ||)
        (V90 C3 ||)
    };
    let line = line!() - 2;
    let error = music! { L/4 $bars }.notes().unwrap_err();
    assert!(
        error.to_string().contains(&format!("tables.rs:{line}")),
        "{error}"
    );
}
