//! Singers' voices, rare chord suffixes, ties within chords, and modal keys.

use musikla::{
    compose::*,
    music,
    theory::{Chord, Instrument, Key, Mode, Scale},
};

use crate::*;

fn parts(music: &Music) -> Vec<(String, u8)> {
    let part = |note: &Event| {
        let (name, instrument) = (note.context.name(), note.context.instrument());
        (name.unwrap_or("-").to_owned(), instrument.program().get())
    };
    notes(music).iter().map(part).collect()
}

#[track_caller]
fn assert_parts(music: Music, expected: &[(&str, u8)]) {
    let expected: Vec<_> = (expected
        .iter()
        .map(|(name, program)| (name.to_string(), *program)))
    .collect();
    assert_eq!(parts(&music), expected);
}

#[test]
fn singers_and_rare_instruments_are_parts_of_their_own() {
    assert_parts(
        played!(":soprano c | :alto G | :tenor E | :bass_voice C, | :bass C,,"),
        &[
            ("Soprano", 53),
            ("Alto", 53),
            ("Tenor", 53),
            ("Bass", 53),
            ("-", 33),
        ],
    );
    assert_parts(
        played!(":bass_clarinet C V90 D :cornet E :violoncello F :cor_anglais G"),
        &[
            ("Bass Clarinet", 72),
            ("Bass Clarinet", 72),
            ("Cornet", 57),
            ("-", 43),
            ("-", 70),
        ],
    );
    assert_parts(
        played!(r#"band(C; "alto choir")"#),
        &[("Alto", 53), ("-", 53)],
    );
    assert_sounds!(r#":tenor fit_range(e C,,; "fold")"#, "E C,");
    assert_eq!(Instrument::named("bass_voice").unwrap().to_string(), "Bass");
}

#[test]
fn a_voice_of_ones_own_wins() {
    assert_parts(played!(":alto = :viola; :alto C"), &[("alto", 42)]);
    assert_parts(played!(":second = :soprano; :second C"), &[("second", 53)]);
}

#[test]
fn the_rare_suffixes_are_spelled_by_their_degrees() {
    assert_eq!(
        chords(&played!(
            "[C7alt] [C7b13] [C13b9] [C9+11] [Cmaj13] [Cadd2] [Cmin7/G]"
        )),
        "C4 E4 Bb4 D#5 Ab5 | C4 E4 G4 Bb4 Ab5 | C4 E4 G4 Bb4 Db5 F5 A5 | C4 E4 G4 Bb4 D5 F#5 \
         | C4 E4 G4 B4 D5 F5 A5 | C4 D4 E4 G4 | G3 C4 Eb4 G4 Bb4"
    );
    let name = |symbol: &str| symbol.parse::<Chord>().unwrap().name().unwrap();
    assert_eq!(
        ["Dmin7", "Cadd2", "C13b9"].map(name),
        ["Dm7", "Cadd9", "C13b9"]
    );
}

#[test]
fn one_note_of_a_chord_is_tied() {
    assert_sounds!("[C~EG] [CFA] B", "C2 B | [EG] [FA]");
    assert_sounds!(
        "[C~EG]4 || [C~F~A] [CFB]~[CFB] G",
        "C7 G | [EG]4 A B2 | r4 F3"
    );
    assert_sounds!("[CE~G] E [D~] [DF]", "[CG] r D2 | E2 r F");
    assert_sounds!("[C~E]~[CE] [^C~E] [_DF] + 2", "[CE]2 _E2 | r2 _G G");
    assert_sounds!("K[DM] [F~A] [^FB] * 2", "^F2 ^F2 | A B A B");
}

#[test]
fn a_key_has_a_mode() {
    // By the white keys, and then a tone higher, with two sharps.
    for (mode, tonic, music) in [
        (Mode::Dorian, "D4", played!("K[Ddor] C K[Edorian] F")),
        (Mode::Phrygian, "E4", played!("K[Ephr] C K[^F phrygian] F")),
        (Mode::Lydian, "F4", played!("K[Flyd] C K[Glyd] F")),
        (Mode::Mixolydian, "G4", played!("K[Gmix] C K[Amix] F")),
        (Mode::Locrian, "B4", played!("K[Bloc] C K[^Cloc] F")),
        (Mode::Minor, "A4", played!("K[Aaeo] C K[Baeolian] F")),
        (Mode::Major, "C4", played!("K[Cion] C K[Dionian] F")),
    ] {
        let key = Key::new(tonic.parse().unwrap(), mode).unwrap();
        assert_eq!(
            (key.sharps(), key.tonic().to_string()),
            (0, tonic.to_owned())
        );
        let keys: Vec<_> = notes(&music)
            .iter()
            .map(|note| note.context.key())
            .collect();
        assert_eq!(keys, [Some(key), Key::from_sharps(2, mode).ok()]);
        assert_eq!(chords(&music), "C4 | F#4");
        let scale = scale_up(key.tonic(), Scale::from(key), 8);
        assert!(!chords(&scale).contains(['#', 'b']), "{key}");
    }
    assert_eq!(chords(&music! { K[_Bmix] A E D }), "Ab4 | Eb4 | D4");
}

#[cfg(feature = "script")]
#[test]
fn mistakes_are_found_before_anything_plays() {
    let engine = musikla::script::Engine::new();
    for (text, words) in [
        ("[C~EG] [DFA]", "C4 is tied, but is not in D4 F4 A4"),
        ("[C~EG] r", "this tie leads to no note"),
        ("L/4 || [C~EG]2 || [CFA]2 ||", "2 beats too short"),
        ("K[^Glyd] C", "`K[_Alyd]`"),
        ("K[Dminor] C", "`K[Dm]`"),
        ("$n = 5; staff(C; $n)", "staff 5 is outside 1-4"),
        ("clef(\"base\") C", "there is no clef `base`"),
        ("L/4 C4 || V[p] tuplet(C D E; 3) C ||", "1 beat too short"),
    ] {
        let error = engine.lint("song", text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let lints = engine.lint("song", ":soprano A, | :choir A,").unwrap();
    assert_eq!(lints.len(), 1);
    assert!(
        lints[0]
            .message()
            .contains("A3 is below the range of the soprano, C4 to C6")
    );
}
