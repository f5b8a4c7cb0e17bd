//! Printing music as notation and as Rust.

use std::fs;

use musikla::format::{Dialect, SaveOptions};
use musikla::prelude::*;
use musikla::{CustomEvent, ErrorKind, EventKind};

use crate::piece;

#[rustfmt::skip]
#[path = "files/air.rs"]
mod air;
#[rustfmt::skip]
#[path = "files/take.rs"]
mod take;

/// All that is heard: times in nanoseconds, the part's instrument, and the note or controller.
pub fn heard(music: &Music) -> Vec<(u128, String, u128)> {
    let nanos = |time| std::time::Duration::from(time).as_nanos();
    let mut rows = Vec::new();
    for event in music.events().map(Result::unwrap) {
        let what = match &event.kind {
            EventKind::Note(note) => format!("{} at {}", note.pitch, note.velocity),
            EventKind::Control(_) | EventKind::Bend(_) => format!("{:?}", event.kind),
            _ => continue,
        };
        rows.push((
            nanos(event.start),
            format!("{what} on {:?}", event.context.instrument()),
            nanos(event.duration),
        ));
    }
    rows.sort();
    rows
}

fn as_rust(music: &Music) -> String {
    let folder = tempfile::tempdir().unwrap();
    music.save(folder.path().join("piece.rs")).unwrap();
    fs::read_to_string(folder.path().join("piece.rs")).unwrap()
}

/// What a performance holds that written music does not.
fn take() -> Music {
    let keys = music! { T200/3 L/480 r7 V71 C455 r18 V93 (E500 | r30 G700) cc(64, 127) bend(-300) r11 ^c!2 cc(64, 0) };
    let kit = music! { setinstrument(41, 128) T200/3 L/8 C,, [D,,^F,,] };
    keys.with(Voice::new().named("fn \"left\"\n"))
        .alongside(kit)
        .then(music! { T200/3 r })
}

#[test]
fn the_printed_rust_compiles_and_gives_the_same_notes() {
    let tune = piece(include_bytes!("files/air.abc")).music();
    for (music, text, compiled) in [
        (tune, include_str!("files/air.rs"), air::piece()),
        (take(), include_str!("files/take.rs"), take::piece()),
    ] {
        assert_eq!(as_rust(&music), text.replace('\r', ""));
        assert_eq!(heard(&compiled), heard(&music));
        assert_eq!(compiled.duration().unwrap(), music.duration().unwrap());
        let names = |music: &Music| {
            music
                .notes()
                .unwrap()
                .iter()
                .map(|event| event.context.name().map(str::to_owned))
                .collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(names(&compiled), names(&music));
    }
}

#[test]
fn plain_notation_prints_as_it_was_written() {
    let waltz =
        music! { :violin S3/4 T90 L/4 K[DM] V80 A || d =f ^g || [Ac]2 c!~ || c! r/2 V60 B/2 A || };
    let text = ":violin S3/4 T90 L/4 K[DM] V80\nA || d =f ^g || [Ac]2 c'~ || c' r/2 V60 B/2 A ||\n";
    assert_eq!(waltz.to_notation(Dialect::Script).unwrap(), text);
    assert_eq!(
        waltz.to_notation(Dialect::Macro).unwrap(),
        text.replace('\'', "!")
    );
    assert_eq!(Music::empty().to_notation(Dialect::Script).unwrap(), "");
}

#[test]
fn endless_music_cannot_be_printed() {
    assert_eq!(
        music! { C * true }
            .to_notation(Dialect::Script)
            .unwrap_err()
            .kind(),
        ErrorKind::Endless
    );
}

#[test]
fn what_notation_cannot_hold_is_a_warning() {
    #[derive(Debug)]
    struct Flash;
    impl CustomEvent for Flash {}

    let folder = tempfile::tempdir().unwrap();
    let warnings = Music::custom(Flash, Length::HALF)
        .save_with(folder.path().join("show.mkl"), &SaveOptions::new())
        .unwrap();
    assert_eq!(
        warnings[0].message(),
        "the notation leaves out samples and custom events"
    );
}
