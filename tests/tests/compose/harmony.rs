//! Chords, cadences, sequences and Roman numerals, as spelled pitches.

use musikla::{
    compose::*,
    music,
    theory::{Chord, ChordQuality::*, Key, Mode, Pitch},
};

use crate::{assert_refused, chords, velocities};

fn pitch(name: &str) -> Pitch {
    name.parse().unwrap()
}

#[test]
fn every_quality_in_every_inversion() {
    let c = Pitch::MIDDLE_C;
    #[rustfmt::skip]
    let table = [
        (Chord::triad(c, Major), "C4 E4 G4 | E4 G4 C5 | G4 C5 E5"),
        (Chord::triad(c, Minor), "C4 Eb4 G4 | Eb4 G4 C5 | G4 C5 Eb5"),
        (Chord::triad(c, Augmented), "C4 E4 G#4 | E4 G#4 C5 | G#4 C5 E5"),
        (Chord::triad(c, Diminished), "C4 Eb4 Gb4 | Eb4 Gb4 C5 | Gb4 C5 Eb5"),
        (Chord::seventh(c, Major), "C4 E4 G4 B4 | E4 G4 B4 C5 | G4 B4 C5 E5 | B4 C5 E5 G5"),
        (Chord::seventh(c, Minor), "C4 Eb4 G4 Bb4 | Eb4 G4 Bb4 C5 | G4 Bb4 C5 Eb5 | Bb4 C5 Eb5 G5"),
        (Chord::seventh(c, Augmented), "C4 E4 G#4 Bb4 | E4 G#4 Bb4 C5 | G#4 Bb4 C5 E5 | Bb4 C5 E5 G#5"),
        (Chord::seventh(c, Diminished), "C4 Eb4 Gb4 Bbb4 | Eb4 Gb4 Bbb4 C5 | Gb4 Bbb4 C5 Eb5 | Bbb4 C5 Eb5 Gb5"),
        (Chord::seventh(c, HalfDiminished), "C4 Eb4 Gb4 Bb4 | Eb4 Gb4 Bb4 C5 | Gb4 Bb4 C5 Eb5 | Bb4 C5 Eb5 Gb5"),
        (Chord::seventh(c, Dominant), "C4 E4 G4 Bb4 | E4 G4 Bb4 C5 | G4 Bb4 C5 E5 | Bb4 C5 E5 G5"),
    ];
    for (chord, expected) in table {
        let inversions = (-1..6).flat_map(|inversion| chord.clone().unwrap().invert(inversion));
        let names: Vec<_> = inversions.map(|chord| chord.to_string()).collect();
        assert_eq!(names.join(" | "), expected);
    }
    assert!(Chord::triad(c, HalfDiminished).is_err() && Chord::triad(c, Dominant).is_err());
}

#[test]
fn inversions_cross_octaves() {
    assert_eq!(
        chords(&played!(
            "invert([c'm], 1) invert([BM], 1) invert([^Fm7b5], 3) [^Gaug]"
        )),
        "Eb6 G6 C7 | D#5 F#5 B5 | E5 F#5 A5 C6 | G#4 B#4 D##5"
    );
    assert_refused(invert(music! { [CM] }, 3), "3 notes has no inversion 3");
}

#[test]
fn rare_roots_take_triple_accidentals() {
    assert_eq!(
        chords(&played!("[_Cdim7] [_Fdim7] [^Baug]")),
        "Cb4 Ebb4 Gbb4 Bbbb4 | Fb4 Abb4 Cbb5 Ebbb5 | B#4 D##5 F###5"
    );
}

#[test]
fn the_suffixes_of_lead_sheets() {
    assert_eq!(
        chords(&played!(
            "[Dsus2] [Dsus4] [D6] [Dadd9] [D9] [D11] [D13] [Am7/G]"
        )),
        "D4 E4 A4 | D4 G4 A4 | D4 F#4 A4 B4 | D4 F#4 A4 E5 | D4 F#4 A4 C5 E5 \
         | D4 F#4 A4 C5 E5 G5 | D4 F#4 A4 C5 E5 G5 B5 | G4 A4 C5 E5 G5"
    );
}

#[test]
fn a_chord_of_first_notes_takes_the_length_and_velocity_of_the_first() {
    assert_sounds!("chord(D2 E; ^F; r a)", "[D^Fa]2");
    assert_sounds!("chord(C E G)", "[CEG]");
    assert_eq!(velocities(&played!("chord(V50 C; V90 E)")), [50, 50]);
    assert_refused(chord(music! { r }), "needs a note");
}

#[test]
fn chords_are_named_from_their_notes() {
    for (chord, name) in [
        (music! { [C G e c!] }, "C"),
        (music! { [E G c] }, "C/E"),
        (music! { [C E G A] }, "C6"),
        (music! { [A, C E G] }, "Am7"),
        (music! { [G, F B] }, "G7"),
        (music! { [^G B d f] }, "G#dim7"),
        (music! { [_A B d f] }, "Bdim7/Ab"),
        (music! { [^F, C _E G] }, "Cm/F#"),
    ] {
        assert_eq!(chord_name(chord).unwrap(), name);
    }
    assert!(chord_name(music! { [C ^C D] }).is_err());
    for root in Key::all().map(Key::tonic) {
        for suffix in "m dim aug 7 M7 m7 m7b5 dim7 sus2 sus4 6 add9 9 11 13".split(' ') {
            let name = Chord::from_suffix(root, suffix).unwrap().name().unwrap();
            assert_eq!(name, root.to_string().replace('4', suffix));
            assert_eq!(
                name.parse::<Chord>().unwrap(),
                Chord::from_suffix(root, suffix).unwrap()
            );
        }
    }
}

#[test]
fn cadences() {
    #[rustfmt::skip]
    let table = [
        (played!("perfect_cadence([CM])"), "F4 A4 C5 | G4 B4 D5 | C4 E4 G4 C5"),
        (played!("imperfect_cadence([CM])"), "F4 A4 C5 | F4 B4 D5 | E4 G4 C5"),
        (played!("plagal_cadence([CM])"), "C4 F4 A4 | C4 E4 G4"),
        (played!("half_cadence([CM])"), "F4 A4 C5 | F4 A4 D5 | G4 B4 D5"),
        (played!("deceptive_cadence([CM])"), "F4 A4 C5 | D4 G4 B4 | E4 A4 C5"),
        (played!("perfect_cadence([_Em])"), "Ab4 Cb5 Eb5 | Bb4 D5 F5 | Eb4 Gb4 Bb4 Eb5"),
        (played!("imperfect_cadence([_Em])"), "Ab4 Cb5 Eb5 | Ab4 D5 F5 | Gb4 Bb4 Eb5"),
        (played!("plagal_cadence([_Em])"), "Eb4 Ab4 Cb5 | Eb4 Gb4 Bb4"),
        (played!("half_cadence([_Em])"), "Ab4 Cb5 Eb5 | Ab4 Cb5 F5 | Bb4 D5 F5"),
        (played!("deceptive_cadence([_Em])"), "Ab4 Cb5 Eb5 | F4 Bb4 D5 | Gb4 Cb5 Eb5"),
        (played!("imperfect_cadence([^Gm])"), "C#5 E5 G#5 | C#5 F##5 A#5 | B4 D#5 G#5"),
    ];
    for (cadence, expected) in table {
        assert_eq!(chords(&cadence), expected);
    }
}

#[test]
fn a_template_takes_its_length_from_the_key_and_ignores_the_signature() {
    assert_sounds!("K[EM] plagal_cadence([CM]2)", "[CFA]2 [CEG]2");
    assert_sounds!("O3 plagal_cadence([C_EG]/2)", "O3 [CF_A]/2 [C_EG]/2");
}

#[test]
fn sequences() {
    #[rustfmt::skip]
    let table = [
        (played!("ascending_fifths([CM], 15)"),
         "G4 C5 E5 | G4 B4 D5 | A4 D5 F5 | A4 C5 E5 | B4 E5 G5 | B4 D5 F5 | C5 F5 A5 | C5 E5 G5 | \
          D5 G5 B5 | D5 F5 A5 | E5 A5 C6 | E5 G5 B5 | F5 B5 D6 | F5 A5 C6 | G5 C6 E6"),
        (played!("descending_fifths([CM], 15)"),
         "C4 E4 G4 | C4 F4 A4 | B3 D4 F4 | B3 E4 G4 | A3 C4 E4 | A3 D4 F4 | G3 B3 D4 | G3 C4 E4 | \
          F3 A3 C4 | F3 B3 D4 | E3 G3 B3 | E3 A3 C4 | D3 F3 A3 | D3 G3 B3 | C3 E3 G3"),
        (played!("ascending_5_6([CM], 15)"),
         "C4 E4 G4 | C4 E4 A4 | D4 F4 A4 | D4 F4 B4 | E4 G4 B4 | E4 G4 C5 | F4 A4 C5 | F4 A4 D5 | \
          G4 B4 D5 | G4 B4 E5 | A4 C5 E5 | A4 C5 F5 | B4 D5 F5 | B4 D5 G5 | C5 E5 G5"),
        (played!("descending_5_6([CM], 15)"),
         "G4 C5 E5 | G4 B4 D5 | E4 A4 C5 | E4 G4 B4 | C4 F4 A4 | C4 E4 G4 | A3 D4 F4 | A3 C4 E4 | \
          F3 B3 D4 | F3 A3 C4 | D3 G3 B3 | D3 F3 A3 | B2 E3 G3 | B2 D3 F3 | G2 C3 E3"),
        (played!("descending_fifths([Gm], 15)"),
         "G4 Bb4 D5 | G4 C5 Eb5 | F4 A4 C5 | F4 Bb4 D5 | Eb4 G4 Bb4 | Eb4 A4 C5 | D4 F4 A4 | \
          D4 G4 Bb4 | C4 Eb4 G4 | C4 F4 A4 | Bb3 D4 F4 | Bb3 Eb4 G4 | A3 C4 Eb4 | A3 D4 F4 | G3 Bb3 D4"),
        (played!("ascending_fifths([Gm], 15)"),
         "D5 G5 Bb5 | D5 F5 A5 | Eb5 A5 C6 | Eb5 G5 Bb5 | F5 Bb5 D6 | F5 A5 C6 | G5 C6 Eb6 | \
          G5 Bb5 D6 | A5 D6 F6 | A5 C6 Eb6 | Bb5 Eb6 G6 | Bb5 D6 F6 | C6 F6 A6 | C6 Eb6 G6 | D6 G6 Bb6"),
        (played!("ascending_5_6([CM], 1)"), "C4 E4 G4"),
    ];
    for (sequence, expected) in table {
        assert_eq!(chords(&sequence), expected);
    }
    assert_refused(ascending_5_6(music! { [CM] }, 0), "number of chords 0");
    assert_refused(ascending_5_6(music! { [CM] }, 100), "outside");
}

#[test]
fn there_are_thirty_keys() {
    let tonics: Vec<_> = Key::all()
        .map(|key| key.tonic().to_string().replace('4', ""))
        .collect();
    assert_eq!(
        tonics.join(" "),
        "Cb Gb Db Ab Eb Bb F C G D A E B F# C# Ab Eb Bb F C G D A E B F# C# G# D# A#"
    );
    for (mode, quality, tonics) in [
        (Mode::Major, Major, "D#4 E#4 G#4 A#4 B#4 Fb4 C##4"),
        (Mode::Minor, Minor, "E#4 B#4 Cb4 Db4 Fb4 Gb4 Bbb4"),
    ] {
        for tonic in tonics.split(' ').map(pitch) {
            assert!(Key::new(tonic, mode).is_err(), "{tonic}");
            let triad = Chord::triad(tonic, quality).unwrap();
            assert_refused(perfect_cadence(triad), "is not a key");
            assert_refused(descending_fifths(triad, 1), "is not a key");
        }
    }
    assert_refused(half_cadence(music! { [C7] }), "is not a key");
}

#[test]
fn arpeggios() {
    #[rustfmt::skip]
    let table = [
        (played!("arpeggio_up([CM])"), "C4 E4 G4 C5"),
        (played!("arpeggio_down(invert([CM], 1))"), "E5 C5 G4 E4"),
        (played!("arpeggio_up(invert([Am], 2))"), "E5 A5 C6 E6"),
        (played!("arpeggio_up([G7])"), "G4 B4 D5 F5"),
        (played!("arpeggio_down(invert([G7], 3))"), "D6 B5 G5 F5"),
    ];
    for (arpeggio, expected) in table {
        assert_eq!(musikla_tests::spelled(&arpeggio), expected);
    }
    assert_sounds!("arpeggio_up([C5]/2 r D)", "C/2 G/2 r D");
    let endless = played!("arpeggio_up([CM] * true)").take(2);
    assert_eq!(
        crate::heard(&endless),
        crate::heard(&played!("(C E G c) * 2"))
    );
}

#[test]
fn roman_numerals() {
    assert_sounds!(
        r#"progression([DM], "I vi ii65 V7/V | V42 bVII vii°7 IVM7 Vsus4")"#,
        "[DM] [Bm] [GBde] [E7] [ga^c'e'] [cM] [^cdim7] [GM7] [Asus4]"
    );
    assert_sounds!(
        r#"progression([Am], "i iiø7 III+ V VI VII viio")"#,
        "[Am] [Bm7b5] [caug] [eM] [fM] [gM] [^gdim]"
    );
    assert_refused(
        progression(music! { [CM] }, "I IIX"),
        "`IIX` is not a Roman numeral",
    );
}

#[test]
fn smooth_voices_keep_common_tones_and_stay_in_their_register() {
    assert_eq!(
        chords(&played!(r#"smooth(progression([CM], "I vi IV ii"))"#)),
        "C4 E4 G4 | C4 E4 A4 | C4 F4 A4 | D4 F4 A4"
    );
    // Nearest voicings alone would climb for ever around this circle.
    let circle = played!(r#"smooth(progression([CM], "I vi IV ii viio V iii") * true)"#).take(50);
    let keys = musikla_tests::keys(&circle);
    assert!(keys.iter().all(|key| (52..=76).contains(key)), "{keys:?}");
    assert_sounds!("smooth([CM] a r [FM])", "[CM] a r [CFA]");
}
