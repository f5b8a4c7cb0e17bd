//! How music is written, read off the ABC text. Expected values follow the usual rules of notation.

use musikla::{ErrorKind, compose::*, prelude::*};

use crate::{field, text, voices, warnings};

fn first(music: Music) -> String {
    voices(&music).remove(0)
}

#[test]
fn an_uneven_triplet_is_one_bracket() {
    assert_eq!(first(music! { S2/4 L/4 E2/3 F/3 G }), "(3:2:2E2 F G2 |]");
}

#[test]
fn rests_inside_tuplets_leave_two_closed_brackets() {
    let music = music! { T120 L/4 S2/4 A/3 r/3 r/3 r/3 B/3 c/3 };
    assert_eq!(first(music.clone()), "(3:2:2A z2 (3z Bc |]");
    let xml = text(&music, "musicxml");
    for end in ["start", "stop"] {
        assert_eq!(xml.matches(&format!("<tuplet type=\"{end}\"")).count(), 2);
    }
}

#[test]
fn a_tied_note_keeps_its_accidental_and_shows_it_once() {
    let music = music! { K[CM] L/4 r3 _E2 D r2 };
    assert_eq!(first(music.clone()), "z4 z2 _E2- | _E2 D2 z4 |]");
    let xml = text(&music, "musicxml");
    assert_eq!(xml.matches("<alter>-1</alter>").count(), 2);
    assert_eq!(xml.matches("<accidental>").count(), 1);
}

#[test]
fn notes_are_split_at_bar_lines_and_strong_beats() {
    // Start and length in sixteenths, and the tied values in eighths.
    let table = [
        (2, 4, "C2"),
        (4, 8, "C4"),
        (6, 4, "C- C"),
        (3, 8, "C/- C2- C3/2"),
        (12, 8, "C2- C2"),
        (4, 16, "C2- C4- C2"),
        (1, 16, "C/- C3- C4- C/"),
        (14, 12, "C- C4- C"),
        (13, 16, "C3/2- C6- C/"),
    ];
    for (start, length, expected) in table {
        let sixteenths = |count| Length::new(count, 16).unwrap();
        let line = first(
            Music::rest(sixteenths(start)).then(Music::note(Pitch::MIDDLE_C, sixteenths(length))),
        );
        let notes: Vec<_> = line
            .split(' ')
            .filter(|word| word.starts_with('C'))
            .collect();
        assert_eq!(
            notes.join(" "),
            expected,
            "{length} sixteenths from {start}"
        );
    }
}

#[test]
fn rests_show_the_beats_and_fill_the_last_bar() {
    assert_eq!(first(music! { L/16 C }), "C/ z/ z z2 z4 |]");
    assert_eq!(first(music! { S6/8 L/8 C r4 C r6 }), "C z z z2 C | z6 |]");
}

#[test]
fn beams_follow_the_meter() {
    assert_eq!(first(music! { S6/8 L/8 C * 6 }), "CCC CCC |]");
    assert_eq!(first(music! { S3/4 L/8 C * 6 }), "CC CC CC |]");
    assert_eq!(first(music! { S7/8 L/8 C * 7 }), "CC CC CCC |]");
    assert_eq!(first(music! { L/8 C * 6 C/2 C/2 C }), "CCCC CC C/C/C |]");
    assert_eq!(first(music! { S6/8 L/8 C4 C2 }), "C3- C C2 |]");
}

#[test]
fn tuplets_span_what_they_divide() {
    assert_eq!(first(music! { L/6 C D E F3 }), "(3C2 D2 E2 F4 |]");
    assert_eq!(first(music! { S1/4 L/20 C D E F G }), "(5:4:5C/D/E/F/G/ |]");
}

#[test]
fn accidentals_hold_for_the_bar_and_yield_to_the_key() {
    assert_eq!(
        first(music! { K[GM] L/4 F =F =F F =F2 r2 }),
        "F2 =F2 F2 ^F2 | =F4 z4 |]"
    );
}

#[test]
fn a_pickup_is_a_short_bar_that_the_last_completes() {
    let music = music! { S3/4 L/4 G || c2 e || d2 };
    assert_eq!(first(music.clone()), "G2 | c4 e2 | d4 |]");
    assert!(text(&music, "musicxml").contains(r#"<measure number="0" implicit="yes">"#));
}

#[test]
fn meter_key_and_tempo_change_where_the_music_does() {
    let music = music! { K[CM] T90 L/4 C4 S3/4 K[DM] T120 F3 };
    assert_eq!(field(&music, "Q:"), "1/4=90");
    assert_eq!(first(music), "C8 | [K:D][M:3/4][Q:1/4=120]F6 |]");
}

#[test]
fn a_missing_key_is_inferred() {
    assert_eq!(field(&music! { L/8 D E ^F G A B ^c d A ^F D2 }, "K:"), "D");
    assert_eq!(field(&music! { L/8 c B c G _A G F _E D G C2 }, "K:"), "Cm");
    assert_eq!(field(&music! { L/4 C D E }, "K:"), "C");
    let numbers = Music::sequence([63, 65, 67, 68, 70, 72, 74, 75].map(Pitch::from_midi));
    assert_eq!(first(numbers.with(Length::EIGHTH)), "EFGA Bcde |]");
}

#[test]
fn lines_that_move_together_are_chords_and_others_are_voices() {
    assert_eq!(
        voices(&music! { L/2 (C D | E F | G A) }),
        ["[CEG]4 [DFA]4 |]"]
    );
    assert_eq!(
        voices(&music! { L/4 (C4 | e f g a) }),
        ["e2 f2 g2 a2 |]", "C8 |]"]
    );
}

#[test]
fn keyboards_get_a_grand_staff_and_others_their_clef() {
    let hands = music! { :piano L/2 (e g | C, G,,) };
    assert_eq!(field(&hands, "%%score"), "{1 | 2}");
    assert_eq!(voices(&hands), ["e4 g4 |]", "C,4 G,,4 |]"]);
    for (music, clef) in [
        (music! { :cello C, G, }, "bass"),
        (music! { :viola G, c }, "alto"),
        (music! { :guitar E, G }, "treble-8"),
        (music! { :drums D,, }, "perc"),
    ] {
        assert!(
            field(&music, "V:1").ends_with(&format!(" clef={clef}")),
            "{clef}"
        );
    }
}

#[test]
fn drums_have_hands_above_feet() {
    let beat = music! { :drums S2/4 L/16 ((^F,, r) * 4 | C,, r3 D,, r3) };
    assert_eq!(voices(&beat), ["^g^g [c^g]^g |]", "F2 z2 |]"]);
    assert_eq!(
        text(&beat, "musicxml")
            .matches("<notehead>x</notehead>")
            .count(),
        4
    );
}

#[test]
fn expression_is_shown_as_signs_on_the_written_notes() {
    let music = music! { L/4 dynamic(staccato(C D); "p") legato(E F) trill(G2) grace(B; c2) };
    assert_eq!(
        first(music),
        "!p!.C2 .D2 (!fff!E2 F2) | !trill!G4 {/B}c4 |]"
    );
    assert_eq!(first(music! { V48 C V96 D }), "!p!C8 | !f!D8 |]");
}

#[test]
fn swing_is_written_straight_and_named() {
    assert_eq!(
        first(music! { L/8 swing(C * 8; 2) C * 8 }),
        r#""^Swing"CCCC CCCC | "^Straight"CCCC CCCC |]"#
    );
}

#[test]
fn the_voices_of_a_fugue_stay_apart() {
    let voices = voices(&crate::fugue::fugue());
    let third_bar = |voice: usize| voices[voice].split('|').nth(2).unwrap().trim();
    assert_eq!(third_bar(0), "z g/^f/ gc eg/f/ g=a");
    assert_eq!(third_bar(1), "E/c/=B/=A/ G/F/E/D/ Cedc");
    assert_eq!(voices.len(), 3);
}

#[test]
fn a_line_shares_no_stem_across_another() {
    let music = music! { :guitar S2/4 L/4 (e e | r/2 G/2 r/2 G/2 | E,, B,,) };
    assert_eq!(voices(&music).len(), 3);
}

#[test]
fn two_tempos_at_once_give_a_warning_that_says_where() {
    let music = music! { L/4 (:flute T120 c16 | :cello T120 C,4 T97 C, D, E, F,) };
    let found = warnings(&music);
    assert!(
        found[0].starts_with("Cello, bar 2: this part has its own tempo"),
        "{found:?}"
    );
    assert!(
        found[1].starts_with("Cello, bar") && found[1].contains("rounded"),
        "{found:?}"
    );
}

#[test]
fn silence_is_an_empty_bar() {
    assert_eq!(first(Music::empty()), "z8 |]");
}

#[test]
fn too_many_bars_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let long = Music::note(Pitch::MIDDLE_C, Length::new(4_000_000, 1).unwrap());
    assert_eq!(
        long.save(folder.path().join("x.abc")).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_ritardando_is_a_word_and_no_row_of_tempo_marks() {
    let slowing = music! { T120 L/8 C8 humanize(ritardando(C * 8 | E2 * 4; 60), 8, 6, 1) };
    let xml = text(&slowing, "musicxml");
    assert_eq!(xml.matches("<metronome>").count(), 1);
    assert!(xml.contains(">rit.<"));
}

#[test]
fn a_fermata_is_a_sign_and_no_pair_of_tempo_marks() {
    let held = music! { T120 L/4 C D E fermata(F | C) G A T90 B c };
    let xml = text(&held, "musicxml");
    assert_eq!(xml.matches("<metronome>").count(), 2);
    assert!(xml.contains("<fermata") && xml.contains(r#"tempo="60""#));
}
