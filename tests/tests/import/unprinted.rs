//! What the formats with no page make of a file's signs, and what a score makes of a recording.

use musikla::prelude::*;
use musikla_tests::timing;

use crate::{midi::file, onsets, piece, written::saved};

const SONG: &[u8] = include_bytes!("files/song.gp5");
const TICKS: [u8; 2] = [0, 100];

#[test]
fn a_part_that_only_rests_gets_no_track_and_signs_no_warning() {
    let song = piece(SONG).music();
    let (midi, warnings) = saved(&song, "mid", false);
    assert_eq!((midi.matches("MTrk").count(), warnings), (3, vec![]));
    for extension in ["notes", "summary", "roll", "mkl", "rs"] {
        let (text, warnings) = saved(&song, extension, false);
        assert!(!text.contains("Tacet") && !text.contains("cc"), "{text}");
        assert_eq!(warnings.is_empty(), !matches!(extension, "mkl" | "rs"));
    }
}

#[test]
fn the_exact_source_warns_only_of_signs_that_there_are() {
    let warnings = |bytes: &[u8]| saved(&piece(bytes).music(), "mkl", false).1;
    assert_eq!(warnings(include_bytes!("files/riff.mid")), [""; 0]);
    assert_eq!(
        warnings(b"X:1\nM:2/4\nQ:1/4=80\nK:C bass\nC4 | z4 |]"),
        [""; 0]
    );
    assert_eq!(
        warnings(b"X:1\nK:C\n(CD) |]\nw: la _"),
        ["lyrics", "words and signs for the score"]
            .map(|loss| format!("the notation leaves out {loss}"))
    );
}

#[test]
fn tab_writes_repeats_out_and_lists_what_it_lacks() {
    let song = piece(SONG).music();
    let (tab, warnings) = saved(&song, "tab", false);
    let plucks = |music: &Music| {
        let mut rows: Vec<_> = (timing(music).iter())
            .map(|row| (row.0.round() as i64, row.2))
            .collect();
        rows.sort_unstable();
        rows
    };
    assert_eq!(plucks(&piece(&tab).music()), plucks(&song));
    assert_eq!(
        warnings,
        [
            "bar 1: text tablature leaves out chord symbols, dynamics, lyrics, rehearsal marks, signs on notes, slides, slurs and words"
        ]
    );
    assert_eq!(saved(&piece(&tab).music(), "tab", false).1, [""; 0]);
}

#[test]
fn a_tab_that_is_retuned_goes_on_in_a_new_part() {
    let system = |lowest| format!("G|-----|\nD|-----|\nA|-----|\n{lowest}|-0---|\n\n");
    let tab = piece(system("E") + &system("D"));
    assert_eq!(tab.parts().len(), 2);
    assert_eq!(onsets(&tab.music()), [0.0, 2000.0]);
}

#[test]
fn a_score_keeps_the_order_of_tracks_and_one_staff_through_a_change_of_program() {
    let late = b"\0\xFF\x03\x04Late\x64\x90\x3C\x40\x64\x3C\0";
    // A flute that turns into an oboe, and sets its volume before either.
    let early = [
        0, 0xB1, 7, 90, 0, 0xC1, 73, 0, 0x91, 72, 64, 100, 72, 0, 0, 0xC1, 68, 0, 0x91, 74, 64,
        100, 74, 0,
    ];
    let song = piece(file(1, TICKS, &[late, &early]));
    assert_eq!(song.parts()[1].name(), None);
    let (score, _) = saved(&song.music(), "musicxml", false);
    let names: Vec<_> = score
        .split("<part-name>")
        .skip(1)
        .map(|rest| &rest[..4])
        .collect();
    assert_eq!(names, ["Late", "Flut"]);
    let events = song.music().events().map(Result::unwrap);
    let mut controls = events.filter(|event| matches!(event.kind, musikla::EventKind::Control(_)));
    assert_eq!(
        controls.next().unwrap().context.instrument().name(),
        "flute"
    );
}

#[test]
fn a_slur_over_tablature_has_one_number_at_both_ends() {
    let (score, _) = saved(&piece(SONG).music(), "musicxml", false);
    let ends: Vec<_> = score
        .split("<slur number=")
        .skip(1)
        .map(|rest| &rest[..3])
        .collect();
    assert_eq!(ends, ["\"1\""; 4]);
}
