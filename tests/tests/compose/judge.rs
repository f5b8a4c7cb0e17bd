//! Chords, scales and intervals in all thirty keys, judged by music21.

use std::{fmt::Write, process::Command};

use musikla::{
    Music,
    compose::*,
    theory::{Chord, Interval, Key, Mode, Pitch},
};
use musikla_tests::spelled;

const SUFFIXES: &str = "M m aug dim 5 7 M7 m7 m7b5 dim7 mM7 aug7 augM7 7b5 sus2 sus4 7sus4 6 m6 add9 madd9 \
                        9 M9 m9 7b9 7#9 11 M11 m11 13 M13 m13";
const SCALES: &str = "major minor harmonic_minor melodic_minor dorian phrygian lydian mixolydian locrian \
                      major_pentatonic minor_pentatonic blues whole_tone chromatic";
const INTERVALS: &str =
    "P1 A1 m2 M2 A2 d3 m3 M3 d4 P4 A4 d5 P5 A5 m6 M6 A6 d7 m7 M7 d8 P8 m9 M10 A11 M13";
const IN_MAJOR: &str = "I ii iii IV V vi viio I6 I64 V7 V65 V43 V42 ii7 ii65 viiø7 viio7 IVM7 bII6 bVI bVII iv V/V V7/IV viio7/V V65/vi";
const IN_MINOR: &str = "i iio III III+ iv v V VI VII viio i6 i64 V7 V65 V43 V42 iiø7 iiø65 viio7 iv7 bII6 V/V V7/iv V7/III";

/// One claim a line: its kind, what was asked, and our answer.
fn claims(key: Key, out: &mut String) -> musikla::Result<()> {
    let (tonic, mode) = (key.tonic(), key.mode());
    let mut claim = |kind: &str, asked: &str, answer: String| {
        writeln!(out, "{kind}\t{tonic}\t{mode}\t{asked}\t{answer}").unwrap();
    };
    claim("signature", "", key.sharps().to_string());
    for suffix in SUFFIXES.split(' ') {
        claim(
            "chord",
            suffix,
            Chord::from_suffix(tonic, suffix)?.to_string(),
        );
    }
    for suffix in ["M", "m", "dim", "aug", "7", "M7", "m7b5", "dim7"] {
        let chord = Chord::from_suffix(tonic, suffix)?;
        // Over its third, a half-diminished chord is also a minor sixth, which we prefer.
        let inversions = (0..4).filter(|inversion| (suffix, *inversion) != ("m7b5", 1));
        for inverted in inversions.flat_map(|inversion| chord.invert(inversion)) {
            claim("name", &inverted.to_string(), chord_name(inverted)?);
        }
    }
    for name in SCALES.split(' ') {
        claim("up", name, spelled(&scale_up(tonic, name, 15)));
        claim("down", name, spelled(&scale_down(tonic, name, 15)));
    }
    for name in INTERVALS.split(' ') {
        for name in [name.to_owned(), format!("-{name}")] {
            let reached = tonic.transpose(name.parse::<Interval>()?)?;
            claim("transpose", &name, reached.to_string());
        }
    }
    for other in Key::all().map(Key::tonic) {
        let other: Pitch = other.transpose(Interval::OCTAVE)?;
        claim(
            "interval",
            &other.to_string(),
            tonic.interval_to(other).to_string(),
        );
    }
    for steps in -8..=8 {
        let moved = transpose_steps(Music::from(tonic), steps).with(key);
        claim("steps", &steps.to_string(), spelled(&moved));
    }
    let (suffix, numerals) = if mode == Mode::Minor {
        ("m", IN_MINOR)
    } else {
        ("M", IN_MAJOR)
    };
    let triad = Chord::from_suffix(tonic, suffix)?;
    for numeral in numerals.split(' ') {
        claim("numeral", numeral, spelled(&progression(triad, numeral)));
    }
    Ok(())
}

#[test]
#[ignore = "needs Python with music21"]
fn music21_agrees_in_all_keys() {
    let mut text = String::new();
    Key::all()
        .try_for_each(|key| claims(key, &mut text))
        .unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compose/judge.py");
    let status = Command::new("python3")
        .arg(script)
        .arg(file.path())
        .status();
    assert!(status.unwrap().success());
}
