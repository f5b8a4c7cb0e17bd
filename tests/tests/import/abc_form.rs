//! The order in which a tune is played, and how its voices make parts.

use musikla::{EventKind, prelude::*};
use musikla_tests::{keys, spelled, timing};

use crate::{onsets, piece, warnings};

fn played(tune: &str) -> String {
    spelled(&piece(format!("X:1\nL:1/4\n{tune}")).music()).replace(['4', ' '], "")
}

#[test]
fn jumps_are_followed_once() {
    for (body, notes) in [
        ("C !fine!| D !D.C.!|]", "CDC"),
        ("!fine!C || !D.C.alfine!D |]", "CDC"),
        ("C | SD | E !D.S.!|]", "CDEDE"),
        ("C !dacoda!| D !D.C.alcoda!|| !coda!E |]", "CDCE"),
        ("C O| D !D.C.!|| OE |]", "CDCE"),
        ("|: C :| D !D.C.!|]", "CCDCD"),
        ("C \"D.C.\"| D |]", "CD"),
        ("|: C \"^3×\":| D", "CCCD"),
    ] {
        assert_eq!(played(&format!("K:C\n{body}")), notes, "{body}");
    }
}

#[test]
fn one_voice_states_the_jumps_for_all() {
    let duet = piece("X:1\nK:C\nV:1\nC!fine!|D|E!D.C.!|]\nV:2\nF|G|");
    assert_eq!(keys(&duet.parts()[1].music()), [65, 67, 65]);
    let apart = piece("X:1\nK:C\nV:1\nC|D!D.C.!|]\nV:2\nFG|");
    assert_eq!(keys(&apart.music()).len(), 4);
    assert!(warnings(&apart)[0].ends_with("as the voices have different bars"));
}

#[test]
fn sections_keep_their_own_repeats_and_tempos() {
    let sections = "K:C\nP:A\n|:C|1D:|2E|]\nP:B\nF|\nP:C\n[1G:|[2A|]";
    assert_eq!(played(&format!("P:AABBBA\n{sections}")), "CDCECDCEFFFCDCE");
    assert_eq!(played(&format!("P:AC\n{sections}")), "CDCEGA");
    let tune = "X:1\nL:1/4\nQ:1/4=60\nP:ABAA\nK:C\nP:A\nC|\nP:B\n[Q:1/4=120]D|";
    assert_eq!(onsets(&piece(tune).music()), [0.0, 1000.0, 1500.0, 2500.0]);
}

#[test]
fn a_voice_waits_through_a_section_that_it_lacks() {
    let tune = "X:1\nL:1/4\nQ:1/4=60\nP:ABBA\nK:C\nP:A\nV:1\nCC|\nV:2\nE|\nP:B\nV:1\nD|";
    assert_eq!(onsets(&piece(tune).parts()[1].music()), [0.0, 4000.0]);
}

#[test]
fn voices_join_unless_they_have_names_or_programs_of_their_own() {
    let parts = |layout: &str, second: &str| -> Vec<_> {
        let tune = format!("X:1\n%%score {layout}\nK:C\nV:1 name=Harp\nc|\nV:2{second}\nC|");
        let parts = piece(tune).parts().to_vec();
        let described = |part: musikla::format::Part| {
            format!("{} {}", part.name().unwrap(), keys(&part.music()).len())
        };
        parts.into_iter().map(described).collect()
    };
    assert_eq!(parts("{1|2}", ""), ["Harp 2"]);
    assert_eq!(parts("(1 2)", ""), ["Harp 2"]);
    assert_eq!(parts("[2 1]", ""), ["2 1", "Harp 1"]);
    assert_eq!(parts("{1 2}", " name=Bass"), ["Harp 1", "Bass 1"]);
    assert_eq!(parts("(1 2)", "\n%%MIDI program 5"), ["Harp 1", "2 1"]);
}

#[test]
fn a_dynamic_holds_for_both_hands() {
    let notes = piece("X:1\n%%score {1 2}\nK:C\nV:1\n!p!c !f!c|\nV:2\nC !pp!C|")
        .music()
        .notes();
    let velocities = notes
        .unwrap()
        .into_iter()
        .map(|event| event.note().unwrap().velocity.get());
    assert_eq!(velocities.collect::<Vec<_>>(), [48, 48, 96, 32]);
}

#[test]
fn the_notes_of_a_chord_keep_their_own_lengths() {
    assert_eq!(
        timing(&piece("X:1\nL:1/4\nQ:1/4=60\nK:C\n[EC3] F>G").music()),
        [
            (0.0, 1000.0, 64),
            (0.0, 3000.0, 60),
            (1000.0, 1500.0, 65),
            (2500.0, 500.0, 67)
        ]
    );
}

#[test]
fn a_long_rest_has_its_bar_lines_and_a_huge_one_stays_small() {
    let lines = |music: Music| {
        music
            .events()
            .filter(|event| event.as_ref().unwrap().kind == EventKind::BarLine)
            .count()
    };
    assert_eq!(lines(piece("X:1\nM:2/4\nK:C\nZ3|C8|").music()), 3);
    assert_eq!(lines(piece("X:1\nM:2/4\nK:C\nZ9000000|C8|").music()), 1);
}

#[test]
fn what_is_printed_and_cannot_be_kept_gets_a_warning() {
    let tune = piece("X:1\nO:Wales\nK:D exp ^g\n!3!C D) (E\nw:a b c d\nW:Words\n%%text Slowly");
    assert_eq!(
        warnings(&tune),
        [
            "line 2, column 1: the origin is not kept",
            "line 3, column 1: this key signature is played, but is printed as accidentals",
            "line 4, column 1: the decoration !3! is not kept",
            "line 4, column 7: this slur has no start on an earlier note",
            "line 4, column 9: this slur has no end",
            "line 5, column 1: these lyrics have more syllables than there are notes",
            "line 6, column 1: words after the tune are not kept",
            "line 7, column 1: text between the staves is not kept",
        ]
    );
}
