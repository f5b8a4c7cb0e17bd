//! One line of tempos, meters and keys for all the parts.

use musikla::{EventKind, compose::*, prelude::*, theory::Time};

use crate::{
    assert_refused, events, heard,
    page::{contents, page},
};

#[test]
fn tempos_hold_for_every_part_even_in_mid_note() {
    assert_sounds!("conduct(c d e f | C4; r2 T120 r2)", "c d e/2 f/2 | C3");
    assert_sounds!("conduct(c d | T30 C D; T120 r) E", "(c/2 d/2 | C/2 D/2) E");
    assert_sounds!("conduct(C; r3) D", "C r2 D");
    assert_sounds!("conduct(c d e | C3; r fermata(r))", "c d2 e | C4");
    assert_eq!(
        heard(&played!("conduct(c d e f | C4; ritardando(r4; 30)) G")),
        heard(&played!("ritardando(c d e f | C4; 30) G"))
    );
}

#[test]
fn what_the_line_never_changes_is_left_to_the_parts() {
    assert_sounds!("conduct(T120 (c d | C2); r fermata(r))", "c/2 d | C3/2");
    assert_sounds!("conduct(K[GM] F | F; T120 r)", "^F/2 | F/2");
    assert_sounds!("conduct(fermata(C) D; T120 r2)", "C D/2");
}

#[test]
fn notes_are_read_in_the_keys_of_the_line() {
    assert_sounds!(
        "conduct(F B (F B) | staccato_by(F, B, F, B,; 1); K[GM] r2 K[FM] r2) F",
        "(^F B F _B | ^F, B, F, _B,) F"
    );
    assert_sounds!("conduct(K[FM] B =F F~F F; K[GM] r3 K[CM] r)", "B F ^F2 F");
}

#[test]
fn bars_are_checked_against_the_meters_of_the_line() {
    assert_sounds!(
        "conduct(c4 || (d3 || e) f || | C7 || D2 ||; r4 S3/4 r3 S2/4 r2)",
        "c4 d3 e f | C7 D2"
    );
    assert_sounds!("conduct(G c3 || d2 ||; S3/4 r || r3 || r2)", "G c3 d2");
    // The beat of 6/8 is a dotted quarter, so three quarters take two seconds.
    assert_sounds!(
        "conduct(c3 d4 || | C4 || D3 ||; r4 S6/8 r3)",
        "c3 d3 | C4 D2"
    );
    let wrong = music! { L/4 conduct(C4 || D4 ||; r4 S3/4 r3) };
    assert_refused(wrong, "it holds 4 beats, but the meter is 3/4");
}

#[test]
fn the_line_must_take_time_and_end() {
    assert_refused(conduct(music! { C }, music! { T90 }), "takes no time");
    assert_refused(conduct(music! { C }, music! { r * true }), "never ends");
}

#[test]
fn cues_keep_their_written_place() {
    let piece = played!(r#"conduct(C4; T120 r2 cue("B") r2)"#);
    let is_cue = |event: &musikla::Event| matches!(event.kind, EventKind::Cue(_));
    let cues: Vec<_> = events(&piece).into_iter().filter(is_cue).collect();
    assert_eq!((cues.len(), cues[0].start), (1, Time::from_secs(1)));
}

#[test]
fn the_page_has_the_line_in_every_part() {
    let page = page(&played!(
        r#"conduct(:flute c4 d2 r | :cello C,4 G,3;
            T90 K[GM] words("dolce") r4 double_bar() S3/4 K[FM] ritardando(r2; 60) fermata(r))"#
    ));
    assert_eq!(page.matches("<part id").count(), 2);
    assert_eq!(contents(&page, "beats"), ["4", "3", "4", "3"]);
    assert_eq!(contents(&page, "fifths"), ["1", "-1", "1", "-1"]);
    assert_eq!(contents(&page, "per-minute"), ["90"]);
    assert_eq!(contents(&page, "words"), ["dolce", "rit."]);
    assert_eq!(page.matches("<fermata").count(), 2);
    assert_eq!(page.matches("light-light").count(), 2);
}
