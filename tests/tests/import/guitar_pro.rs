//! `files/make_riff.py` says what the files hold.

use musikla::theory::Tuning;
use musikla::{Annotation, EventKind};
use musikla_tests::{keys, timing};

use crate::{onsets, piece, refusal};

pub const RIFFS: [&[u8]; 3] = [
    include_bytes!("files/riff.gp3"),
    include_bytes!("files/riff.gp4"),
    include_bytes!("files/riff.gp5"),
];

#[test]
fn tracks_keep_their_names_sounds_and_tunings() {
    for riff in RIFFS.map(piece) {
        assert_eq!(riff.title(), Some("Riff"));
        let guitar = riff.part("Guitar").unwrap();
        assert_eq!(
            (
                guitar.instrument().program().get(),
                guitar.meter().to_string()
            ),
            (30, "2/4".into())
        );
        let drop_d = EventKind::Annotation(Annotation::Tuning(
            "D2 A2 D3 G3 B3 E4 capo 2".parse::<Tuning>().unwrap(),
        ));
        assert!(
            guitar
                .music()
                .events()
                .any(|event| event.unwrap().kind == drop_d)
        );
        let drums = riff.part("Drums").unwrap();
        assert!(drums.instrument().is_percussion());
        assert_eq!(keys(&drums.music()), [36; 3]);
        assert_eq!(onsets(&drums.music()), [0.0, 1000.0, 2000.0]);
    }
}

#[test]
fn tuplets_ties_tempo_and_staccato() {
    // Version 3 has no staccato.
    for (riff, last_length) in RIFFS.map(piece).into_iter().zip([1000.0, 500.0, 500.0]) {
        let notes = timing(&riff.part("Guitar").unwrap().music());
        let sixth = 1000.0 / 6.0;
        assert_eq!(notes[..2], [(0.0, sixth, 40), (sixth, sixth, 43)]);
        assert_eq!(
            notes[13..],
            [
                (2500.0, 500.0, 47),
                (2500.0, 1000.0, 52),
                (3500.0, last_length, 66)
            ]
        );
    }
}

#[test]
fn a_cut_file_names_the_track_and_bar() {
    let error = refusal(&RIFFS[2][..RIFFS[2].len() - 8]);
    assert!(
        error.starts_with("track 2, bar 2, byte ") && error.contains("cut short"),
        "{error}"
    );
}

#[test]
fn later_versions_say_what_to_do() {
    assert!(refusal(b"BCFZ\0\0\0\0").ends_with("export it as .gp5 or MusicXML"));
}
