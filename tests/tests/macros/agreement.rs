//! Seeded random pieces mean the same by every route.

use musikla::prelude::*;
use musikla::theory::{Chord, Octave, Program, Tempo, Time, Velocity};

type Case = (&'static str, fn() -> [Music; 3]);

#[allow(unused_parens, reason = "generated")]
const CASES: &[Case] = include!(concat!(env!("OUT_DIR"), "/random.rs"));

fn length(top: u32, bottom: u32) -> Length {
    Length::new(top, bottom).unwrap()
}

fn note(pitch: &str, top: u32, bottom: u32) -> Music {
    Music::note(pitch.parse().unwrap(), length(top, bottom))
}

fn minor_seventh(root: &str, top: u32, bottom: u32) -> Music {
    Music::chord(
        Chord::from_suffix(root.parse().unwrap(), "m7").unwrap(),
        length(top, bottom),
    )
}

/// Start, duration, pitch, velocity and program.
type Heard = (Time, Time, Pitch, u8, u8);

/// Everything that can be heard of some music, and its length.
fn heard(music: &Music) -> (Vec<Heard>, Time) {
    let notes = music.notes().unwrap();
    let row = |event: &musikla::Event| {
        let (note, program) = (event.note()?, event.context.instrument().program());
        Some((
            event.start,
            event.duration,
            note.pitch,
            note.velocity.get(),
            program.get(),
        ))
    };
    let mut rows: Vec<_> = notes.iter().filter_map(row).collect();
    rows.sort();
    (rows, music.duration().unwrap())
}

#[test]
fn both_forms_equal_the_combinators() {
    for (text, routes) in CASES {
        let [tokens, string, combinators] = routes().each_ref().map(heard);
        assert_eq!(tokens, combinators, "{text}");
        assert_eq!(string, combinators, "{text}");
    }
}

#[cfg(feature = "script")]
#[test]
fn scripts_and_printed_notation_equal_the_macro() {
    use musikla::{format::Dialect, script::Engine};

    let run = |text: &str| Engine::new().run(text).unwrap().music();
    for (text, routes) in CASES {
        let [music, ..] = routes();
        let expected = heard(&music);
        assert_eq!(heard(&run(text)), expected, "{text}");
        assert_eq!(heard(&text.parse().unwrap()), expected, "{text}");
        let stored = format!("$piece = {text}; fun again($m) => $m; again($piece)");
        assert_eq!(heard(&run(&stored)), expected, "{stored}");
        for dialect in [Dialect::Script, Dialect::Macro] {
            let printed = music.to_notation(dialect).unwrap();
            assert_eq!(heard(&run(&printed)), expected, "{text}\n{printed}");
        }
    }
}
