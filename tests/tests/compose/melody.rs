//! Intervals, transposition, scales and inversion.

use musikla::{
    compose::*,
    music,
    theory::{Interval, Key, Pitch, Scale},
};
use musikla_tests::spelled;

use crate::assert_refused;

#[test]
fn an_interval_keeps_its_spelling() {
    assert_ne!(Interval::AUGMENTED_FOURTH, Interval::DIMINISHED_FIFTH);
    assert_sounds!(
        r#"transpose(C _B; "A4") transpose(C _B; "d5")"#,
        "^F e _G _f"
    );
    assert_sounds!(r#"transpose([EM]; "-m3")"#, "[^CM]");
    assert_eq!(
        spelled(&transpose(music! { ^F }, Interval::MAJOR_THIRD)),
        "A#4"
    );
    for name in [
        "P1", "m2", "M3", "AA4", "d5", "dd7", "P8", "M13", "-P5", "-d4",
    ] {
        assert_eq!(name.parse::<Interval>().unwrap().to_string(), name);
    }
    for name in ["M5", "P3", "m0", "M100", "3", "A", "", "-", "é3"] {
        assert_refused(transpose(music! { C }, name), "is not an interval");
    }
}

#[test]
fn semitones_are_spelled_to_suit_the_key() {
    assert_eq!(spelled(&played!("K[EM] transpose(=C =D; 1)")), "C#4 D#4");
    assert_eq!(spelled(&played!("K[_AM] transpose(=C =D; 1)")), "Db4 Eb4");
    assert_refused(transpose(music! { C }, 100), "outside");
}

#[test]
fn steps_follow_the_key() {
    assert_sounds!("K[_EM] transpose_steps(E F G ^F; 2)", "G _A _B A");
    assert_sounds!("K[^Fm] transpose_steps([FAc]; -1)", "[E^GB]");
    for key in Key::all() {
        let run = |from: Pitch| scale_up(from, key, 8).with(key);
        let third = Scale::from(key).degree(2).unwrap();
        let moved = transpose_steps(run(key.tonic()), 2);
        assert_eq!(spelled(&moved), spelled(&run(third)), "{key}");
    }
}

#[test]
fn drums_are_never_transposed() {
    assert_sounds!(
        r#"transpose_steps(mirror(transpose(drums("kick snare"); 5); C); 2)"#,
        r#"drums("kick snare")"#
    );
}

#[test]
fn scale_runs() {
    #[rustfmt::skip]
    let table = [
        (played!(r#"scale_down(^f, "D major", 8)"#), "F#5 E5 D5 C#5 B4 A4 G4 F#4"),
        (played!(r#"scale_down(_E; "C harmonic_minor", 10)"#), "Eb4 D4 C4 B3 Ab3 G3 F3 Eb3 D3 C3"),
        (played!(r#"scale_up(A; "melodic_minor", 8)"#), "A4 B4 C5 D5 E5 F#5 G#5 A5"),
        (played!(r#"scale_down(a, "melodic_minor", 8)"#), "A5 G5 F5 E5 D5 C5 B4 A4"),
        (played!(r#"scale_up(C; "chromatic", 13)"#), "C4 C#4 D4 D#4 E4 F4 F#4 G4 G#4 A4 A#4 B4 C5"),
        (played!(r#"scale_down(c, "chromatic", 13)"#), "C5 B4 Bb4 A4 Ab4 G4 Gb4 F4 E4 Eb4 D4 Db4 C4"),
        (played!(r#"scale_up(C; "whole_tone", 8)"#), "C4 D4 E4 F#4 G#4 A#4 C5 D5"),
        (played!(r#"scale_down(c, "whole_tone", 8)"#), "C5 A#4 G#4 F#4 E4 D4 C4 A#3"),
        (played!(r#"scale_up(_D; "whole_tone", 8)"#), "Db4 Eb4 F4 G4 A4 B4 Db5 Eb5"),
        (played!(r#"scale_down(_B; "chromatic", 3)"#), "Bb4 A4 Ab4"),
        (played!(r#"scale_up(^E; "chromatic", 3)"#), "E#4 F#4 G4"),
        (played!(r#"scale_up(^C; "whole_tone", 8)"#), "C#4 D#4 E#4 G4 A4 B4 C#5 D#5"),
        (played!(r#"scale_up(G; "pentatonic", 6)"#), "G4 A4 B4 D5 E5 G5"),
        (played!(r#"scale_up(A; "minor_pentatonic", 6)"#), "A4 C5 D5 E5 G5 A5"),
        (played!(r#"scale_up(C; "blues", 7)"#), "C4 Eb4 F4 Gb4 G4 Bb4 C5"),
        (played!(r#"scale_up(E; "0 1 4 5 7 8 10", 8)"#), "E4 F4 G#4 A4 B4 C5 D5 E5"),
    ];
    for (run, expected) in table {
        assert_eq!(spelled(&run), expected);
    }
    assert_sounds!(r#"scale_up(D/2, "dorian", 3) C"#, "D/2 E/2 F/2 C");
}

#[test]
fn the_modes_on_white_keys_have_no_accidental() {
    let modes = "C ionian,D dorian,E phrygian,F lydian,G mixolydian,A aeolian,B locrian";
    for mode in modes.split(',') {
        assert_eq!(
            spelled(&scale_up(music! { C }, mode, 7)),
            "C4 D4 E4 F4 G4 A4 B4",
            "{mode}"
        );
    }
}

#[test]
fn a_scale_of_ones_own() {
    let tones = [Interval::MINOR_THIRD, Interval::AUGMENTED_FOURTH];
    let scale = Scale::new(Pitch::MIDDLE_C, tones).unwrap();
    assert_eq!(
        spelled(&scale_down(music! { c }, &scale, 4)),
        "C5 F#4 Eb4 C4"
    );
    assert!(Scale::new(Pitch::MIDDLE_C, [Interval::OCTAVE]).is_err());
}

#[test]
fn a_run_starts_on_a_note_of_its_scale_as_spelled() {
    assert_refused(
        scale_up(music! { ^F }, "C major", 4),
        "F#4 is not in this scale",
    );
    assert_refused(
        scale_up(music! { _G }, "G major", 4),
        "Gb4 is not in this scale",
    );
    assert_refused(scale_up(music! { C }, "dorain", 4), "did you mean `dorian`");
    assert_refused(scale_up(music! { C }, "major", 100), "outside");
}

#[test]
fn inversion_by_interval_and_within_the_key() {
    assert_sounds!("mirror(C2 D E ^F r; C)", "C2 _B, _A, _G, r");
    assert_sounds!("K[GM] mirror_in_key(G A B c; B)", "d c B A");
    assert_sounds!("mirror_in_key(E ^F G; E)", "E _D C");
    assert_sounds!("mirror(mirror(C _E ^G b; D); D)", "C _E ^G b");
}
