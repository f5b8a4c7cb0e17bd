use musikla::format::{LoadOptions, Piece};
use musikla::prelude::*;
use musikla::{EventKind, Mark};
use musikla_tests::{keys, spelled, timing};

use crate::{onsets, piece, refusal, warnings};

/// A unit length lasts a second.
fn tune(key: &str, body: &str) -> Music {
    piece(format!("X:1\nL:1/4\nQ:1/4=60\nK:{key}\n{body}")).music()
}

fn played(body: &str) -> String {
    spelled(&tune("C", body)).replace(['4', ' '], "")
}

#[test]
fn keys_and_modes_give_their_signatures() {
    for (key, scale) in [
        ("D", "C#4 D4 E4 F#4 G4 A4 B4"),
        ("Gm", "C4 D4 Eb4 F4 G4 A4 Bb4"),
        ("E dorian", "C#4 D4 E4 F#4 G4 A4 B4"),
        ("DMix", "C4 D4 E4 F#4 G4 A4 B4"),
        ("Bb Lyd", "C4 D4 E4 F4 G4 A4 Bb4"),
        ("D Phr ^f", "C4 D4 Eb4 F#4 G4 A4 Bb4"),
        ("D exp _b ^g", "C4 D4 E4 F4 G#4 A4 Bb4"),
        ("HP", "C#4 D4 E4 F#4 G4 A4 B4"),
        ("none", "C4 D4 E4 F4 G4 A4 B4"),
        ("C clef=treble-8", "C3 D3 E3 F3 G3 A3 B3"),
        ("C transpose=-2", "Bb3 C4 D4 Eb4 F4 G4 A4"),
    ] {
        assert_eq!(spelled(&tune(key, "CDEFGAB")), scale, "K:{key}");
    }
}

#[test]
fn an_accidental_lasts_for_the_bar_in_every_octave() {
    assert_eq!(
        spelled(&tune("C", "^F F f =F | _B | B")),
        "F#4 F#4 F#5 F4 Bb4 B4"
    );
    assert_eq!(
        spelled(&tune("C", "%%propagate-accidentals octave\n^F F f")),
        "F#4 F#4 F5"
    );
    assert_eq!(
        spelled(&tune("C", "%%propagate-accidentals not\n^F F")),
        "F#4 F4"
    );
}

#[test]
fn a_tie_carries_its_accidental_over_the_bar_line() {
    assert_eq!(
        timing(&tune("C", "_E- | E E")),
        [(0.0, 2000.0, 63), (2000.0, 1000.0, 64)]
    );
    assert_eq!(
        timing(&tune("C", "[C-E] [CE]")),
        [(0.0, 2000.0, 60), (0.0, 1000.0, 64), (1000.0, 1000.0, 64)]
    );
}

#[test]
fn lengths_broken_rhythm_and_tuplets() {
    assert_eq!(
        onsets(&tune("C", "C2 C/ C// C3/4 z/ C")),
        [0.0, 2000.0, 2500.0, 2750.0, 4000.0]
    );
    assert_eq!(
        onsets(&tune("C", "C>C C<C [CE]>>C")),
        [0.0, 1500.0, 2000.0, 2500.0, 4000.0, 4000.0, 5750.0]
    );
    assert_eq!(
        onsets(&tune("C", "(3C3C3C3 (2CC C")),
        [0.0, 2000.0, 4000.0, 6000.0, 7500.0, 9000.0]
    );
    assert_eq!(onsets(&tune("C", "(3:2:2C3C3/2 C")), [0.0, 2000.0, 3000.0]);
    assert_eq!(onsets(&tune("C", "[M:3/4] Z2 | C")), [6000.0]);
}

#[test]
fn the_meter_sets_the_unit_length_if_nothing_else_does() {
    assert_eq!(onsets(&piece("X:1\nM:2/4\nK:C\nCC").music()), [0.0, 125.0]);
    assert_eq!(
        onsets(&piece("X:1\nM:6/8\nQ:3/8=40\nK:C\nCC").music()),
        [0.0, 500.0]
    );
}

#[test]
fn repeats_and_endings() {
    for (body, notes) in [
        ("C |: D :| E", "CDDE"),
        ("C :| D :|", "CCDD"),
        ("|: C :: D :|", "CCDD"),
        ("|: C |1 D :|2 E |] F", "CDCEF"),
        ("|: C [1,3 D :| [2 E :| [4 F |]", "CDCECDCF"),
        ("|:: C ::|", "CCC"),
        ("|: C :|2 D |]", "CCD"),
        ("C |1 D :|2 E || F |1 G :|2 A |]", "CDCEFGFA"),
    ] {
        assert_eq!(played(body), notes, "{body}");
    }
}

#[test]
fn the_header_orders_the_parts() {
    let music = piece("X:1\nP:A(BA)2\nK:C\nP:A\nC|\nP:B\n|:D:|").music();
    assert_eq!(keys(&music), [60, 62, 62, 60, 62, 62, 60]);
}

#[test]
fn voices_are_parts_with_their_own_settings() {
    let duet = piece(
        "X:1\nT:Caf\\'e\nL:1/4\nV:S name=\"First flute\"\n%%MIDI program 73\nV:B clef=bass\nK:G\n\
         [V:S] F2 & DD|\n[V:B] [K:C] F,2|\n[V:S] G|\nV:D\n%%MIDI channel 10\n%%MIDI drummap ^g 42\n^g|",
    );
    assert_eq!(duet.title(), Some("Café"));
    let parts: Vec<_> = duet
        .parts()
        .iter()
        .map(|part| {
            (
                part.name().unwrap(),
                part.instrument().name(),
                keys(&part.music()),
            )
        })
        .collect();
    assert_eq!(
        parts,
        [
            ("First flute", "flute", vec![66, 62, 62, 67]),
            ("B", "acoustic_grand_piano", vec![53]),
            ("D", "drums", vec![42])
        ]
    );
}

#[test]
fn a_drum_map_follows_the_accidentals_of_the_bar() {
    let map = "%%MIDI channel 10\n%%MIDI drummap G 41\n%%MIDI drummap ^g 42";
    let beat = piece(format!("X:1\nK:C\n{map}\n^g g =G | G"));
    assert_eq!(keys(&beat.music()), [42, 42, 41, 41]);
}

#[test]
fn a_repeat_returns_to_the_tempo_of_its_start() {
    assert_eq!(
        onsets(&tune("C", "|: C [Q:1/4=120] D :|")),
        [0.0, 1000.0, 1500.0, 2500.0]
    );
}

#[test]
fn decorations_lyrics_and_chord_symbols_leave_the_notes_alone() {
    let body = "\"Am\"!trill!~C +fermata+(D \"^a | b\"uE) !\nw: la-la A B\n%%begintext\nABC\n%%endtext\n[r:DEF]y F % G\\";
    assert_eq!(played(body), "CDEF");
}

#[test]
fn grace_notes_sound_before_the_beat_and_staccato_is_short() {
    let music = tune("C", "z {AB}.C");
    assert_eq!(
        timing(&music),
        [(880.0, 60.0, 69), (940.0, 60.0, 71), (1000.0, 500.0, 60)]
    );
    assert!(music.notes().unwrap()[0].note().unwrap().has(Mark::Grace));
    assert_eq!(music.duration().unwrap().as_secs_f64(), 2.0);
}

#[test]
fn a_pickup_shows_in_the_bar_lines() {
    let events = tune("C", "[M:2/4] C |: DE | F :: G | AB |")
        .events()
        .map(Result::unwrap);
    let lines: Vec<_> = events
        .filter(|event| event.kind == EventKind::BarLine)
        .map(|event| event.start.as_secs_f64())
        .collect();
    // The repeat sign splits the bar `F G`, which stays one bar.
    assert_eq!(lines, [1.0, 3.0, 4.0, 6.0, 8.0]);
}

#[test]
fn a_tune_is_picked_by_its_number() {
    let book = "%abc\nL:1/2\n\nX:7\nK:C\nC\n\nSome words about a bad egg.\n\nX: 12\nK:C\nDD\n";
    let pick = |number| Piece::from_bytes_with(book, &LoadOptions::new().tune(number));
    assert_eq!(keys(&piece(book).music()), [60]);
    assert_eq!(piece(book).tune_numbers(), [7, 12]);
    assert_eq!(
        timing(&pick(12).unwrap().music()),
        [(0.0, 1000.0, 62), (1000.0, 1000.0, 62)]
    );
    assert!(
        pick(2)
            .unwrap_err()
            .message()
            .ends_with("there is no tune X:2; the 2 tunes are numbered from 7 to 12")
    );
}

#[test]
fn mistakes_are_warnings_with_their_place() {
    let faulty = piece("X:1\nM:2/4\nL:1/4\nK:C\nCDE | F-G | \"G\"A \"D\"[Bd\n\nGA|\n");
    assert_eq!(
        warnings(&faulty),
        [
            "line 5, column 5: this bar holds 3 beats, but the meter is 2/4",
            "line 5, column 8: this tie leads to no note of the same pitch; a slur is written as (AB)",
            "line 5, column 21: this chord has no closing `]`",
            "line 7, column 1: an empty line ends the tune, so the music from here on is skipped",
        ]
    );
    assert_eq!(keys(&faulty.music()).len(), 8);
}

#[test]
fn repeats_cannot_outgrow_the_file() {
    let text = format!(
        "X:1\nP:A1000\nK:C\nP:A\n|{0} {1} {0}|",
        ":".repeat(60),
        "z|".repeat(20)
    );
    assert!(refusal(text).contains("limit of a million"));
}

#[test]
fn the_macro_reads_as_a_file_does() {
    let music = abc!(
        "X:1
         M:3/4
         K:Bb
         F2 |: B2 (3cde f>e |1 d6 :|2 [Bd]4 |]"
    );
    let file = piece("X:1\nM:3/4\nK:Bb\nF2 |: B2 (3cde f>e |1 d6 :|2 [Bd]4 |]");
    assert_eq!(music.notes().unwrap(), file.music().notes().unwrap());
    assert_eq!(keys(&abc!("CDE")), [60, 62, 64]);
}
