//! Repeats, endings and jumps.

use musikla::{compose::*, prelude::*, theory::Time};

use crate::{
    assert_refused, changes,
    page::{letters, page},
};

#[test]
fn repeats_and_endings_play_out() {
    assert_sounds!("repeated(C D; 3) E", "C D C D C D E");
    assert_sounds!("endings(C; @[D; E F; G]) A", "C D C E F C G A");
    assert_sounds!("repeated(C repeated(D; 2); 2)", "C D D C D D");
    assert_sounds!("repeated(C L/2 D; 2) E", "C D2 C D2 E");
    assert_refused(repeated(music! { C }, 65), "65 is outside 2-64");
    assert_refused(
        endings(music! { C }, [music! { D }]),
        "endings 1 is outside",
    );
}

#[test]
fn a_jump_takes_no_repeats_and_the_last_ending() {
    assert_sounds!("da_capo(C; D) E", "C D C E");
    assert_sounds!("G dal_segno_al_coda(C; D; E)", "G C D C E");
    assert_sounds!(
        "da_capo(repeated(C; 3) endings(D; @[E; F]); repeated(G; 2))",
        "C C C D E D F G G C D F"
    );
    assert_sounds!(
        "da_capo(repeated(c d; 2) | repeated(C2; 2); G)",
        "(c d c d | C2 C2) G (c d | C2)"
    );
    assert_sounds!(
        "da_capo(repeated(C repeated(D; 2); 2); E)",
        "C D D C D D E C D"
    );
    assert_sounds!("da_capo(da_capo(repeated(C; 2); D); E)", "C C D C E C D C");
    assert_sounds!(
        "da_capo(repeated(da_capo(C; D); 2); E)",
        "C D C C D C E C D C"
    );
}

#[test]
fn the_pedal_is_right_after_a_jump() {
    let music = played!("da_capo(repeated(pedal(C); 2) D; E)");
    assert_eq!(changes(&music, 64).last(), Some(&(5000.0, 0)));
}

#[test]
fn pickups_are_written_as_musicians_write_them() {
    assert_sounds!(
        "S3/4 repeated(G || c3 || c2 ||; 2) repeated(E || d3 || d2 ||; 2)",
        "G c3 c2 G c3 c2 E d3 d2 E d3 d2"
    );
    assert_sounds!(
        "S3/4 endings(G || c3 ||; @[d2 ||; e3 ||])",
        "G c3 d2 G c3 e3"
    );
    assert_sounds!(
        "S3/4 C3 || r2 repeated(G || c3 || c2 ||; 2)",
        "C3 r2 G c3 c2 G c3 c2"
    );
    assert_sounds!(
        "S3/4 da_capo(repeated(G || c3 || c2 ||; 2); E || d3 || d2 ||) G || c3 ||",
        "G c3 c2 G c3 c2 E d3 d2 G c3 c2 G c3"
    );
    let misfit = music! { S3/4 L/4 repeated(G || c3 ||; 2) };
    assert_refused(misfit, "2 beats too short");
}

#[test]
fn a_later_pass_reads_its_variables_late() {
    let pitch = Var::new(pitch!(C));
    let held = pitch.clone();
    let mut notes = repeated(Music::lazy(move |_| held.get()), 2).events();
    let mut next = || notes.find_map(|event| Some(event.ok()?.note()?.pitch));
    assert_eq!(next(), Some(pitch!(C)));
    pitch.set(pitch!(G));
    assert_eq!(next(), Some(pitch!(G)));
}

#[test]
fn the_page_has_each_bar_once() {
    let minuet = page(&played!(
        "S3/4 da_capo(endings(G || c3 ||; @[d2 ||; e2 ||]); repeated(A || B3 || F2 ||; 2))"
    ));
    assert_eq!(letters(&minuet), "GCDEABF");
    for sign in ["Fine", "D.C.", r#"<ending number="2""#] {
        assert!(minuet.contains(sign), "{sign}\n{minuet}");
    }
    let song = page(&played!("C4 double_bar() da_capo_al_coda(D4; E4; F4)"));
    assert_eq!(letters(&song), "CDEF");
    for sign in ["<segno", "<coda", "light-light"] {
        assert!(song.contains(sign), "{sign}\n{song}");
    }
    assert_eq!(
        letters(&page(&played!("endings(C4; @[D4; E4; F4]) G4"))),
        "CDEFG"
    );
}

#[test]
fn a_fermata_marks_no_tempo() {
    for music in [
        played!("C D fermata(r) F"),
        played!("ritardando(C D E F; 40) fermata(C4)"),
    ] {
        let page = page(&music);
        assert_eq!(crate::page::contents(&page, "per-minute"), ["60"]);
        assert_eq!(page.matches("<fermata").count(), 1);
    }
    let quick = page(&played!("T100 faster(ritardando(C D E F; 50) G4; 1.1)"));
    assert_eq!(crate::page::contents(&quick, "per-minute"), ["110"]);
    assert_eq!(quick.matches("rit.").count(), 1);
}

#[test]
fn parts_go_on_together_after_their_own_fermatas() {
    // The half note starts at 2 s and is doubled.
    let expected = "c d e f3 g4 | C,2 E,4 G,4";
    let expected = crate::heard(&expected.parse::<Music>().unwrap().with(Length::QUARTER));
    for music in [
        played!(":flute c d e fermata(f) g4 | :cello C,2 fermata(E,2) G,4"),
        played!(":cello C,2 fermata(E,2) G,4 | :flute c d e fermata(f) g4"),
    ] {
        assert_eq!(crate::heard(&music), expected);
        assert_eq!(music.length().unwrap(), Length::WHOLE * 2);
        let page = page(&music);
        assert_eq!(
            crate::page::contents(&page, "type"),
            [
                "quarter", "quarter", "quarter", "quarter", "whole", "half", "half", "whole"
            ]
        );
    }
    let apart = played!("fermata(c) d | C fermata(D)");
    assert_eq!(apart.duration().unwrap(), Time::from_secs(3));
}
