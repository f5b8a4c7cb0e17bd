//! The page says what is heard. Expected values follow from the source by the rules of notation.

use musikla::{compose::*, prelude::*, theory::Instrument};

use crate::{page::Page, warnings};

#[cfg(feature = "script")]
fn script(text: &str) -> Music {
    musikla::script::Engine::new().run(text).unwrap().music()
}

#[test]
fn a_voice_loses_no_note_to_its_neighbour() {
    let page = Page::of(&music! { L/4 :choir (B c/2 B/2 A2 | D E F2) });
    assert_eq!(page.letters(|note| note.voice == "1"), "BCBA");
    assert_eq!(page.letters(|note| note.voice == "2"), "DEF");
}

#[test]
fn a_sign_on_one_line_does_not_spread_to_another() {
    let page = Page::of(&music! { L/2 (staccato(e f) | c d) });
    assert_eq!(page.letters(|note| note.has("staccato")), "EF");
    assert_eq!(page.with("chord").count(), 0);
}

#[test]
fn the_level_that_returns_after_a_dynamic_is_printed() {
    let page = Page::of(&music! { L/4 dynamic(C D E F; "p") G A B c });
    assert_eq!(page.signs("dynamics"), ["1:1 p", "2:1 fff"]);
    let page = Page::of(&music! { L/4 V80 C4 crescendo(C D E F; "p", "f") G4 });
    assert_eq!(
        page.signs("dynamics"),
        ["1:1 mf", "2:1 p", "2:4 f", "3:1 mf"]
    );
}

#[test]
fn no_note_has_two_dynamics() {
    let page = Page::of(&music! { L/4 diminuendo(C3 r; "f", "p") dynamic(G4; "mf") });
    assert_eq!(page.signs("dynamics"), ["1:1 f", "1:4 p", "2:1 mf"]);
    assert_eq!(page.signs("wedge"), ["1:1 diminuendo", "1:4 stop"]);
    let page = Page::of(&music! { L/4 dynamic(dynamic(C2; "p") D2; "f") });
    assert_eq!(page.signs("dynamics"), ["1:1 p", "1:3 f"]);
}

#[test]
fn fermatas_and_ritardandos_print_no_metronome_marks() {
    let marks = |music: Music| Page::of(&music).signs("per-minute");
    assert_eq!(
        marks(music! { T120 L/4 ritardando(C D E F G4; 60) }),
        ["1:1 120"]
    );
    assert_eq!(
        marks(music! { L/4 ritardando(C D E F; 40) fermata(C4) }),
        ["1:1 60"]
    );
    assert_eq!(marks(music! { L/4 C D fermata(r) F }), ["1:1 60"]);
    assert_eq!(marks(music! { T90 L/4 fermata(C4) D4 }), ["1:1 90"]);
    assert_eq!(
        marks(music! { T120 L/4 ritardando(C D E F; 60) T60 G4 }),
        ["1:1 120", "2:1 60"]
    );
}

#[test]
fn the_old_tempo_after_a_ritardando_is_named() {
    let page = Page::of(&music! { T120 L/4 ritardando(C D E F; 60) G4 fermata(A4) B4 });
    assert_eq!(page.signs("words"), ["1:1 rit.", "2:1 a tempo"]);
}

#[test]
fn a_rest_keeps_its_fermata() {
    let held = |music: Music| {
        let page = Page::of(&music);
        let held = page
            .with("fermata")
            .map(|rest| (rest.bar, rest.beat, rest.has("rest")));
        held.collect::<Vec<_>>()
    };
    assert_eq!(held(music! { L/4 C D fermata(r) F }), [(1, 2.0, true)]);
    assert_eq!(held(music! { L/4 C r fermata(r) r }), [(1, 2.0, true)]);
    assert_eq!(held(music! { L/4 C4 fermata(r4) D4 }), [(2, 0.0, true)]);
}

#[test]
fn fermatas_of_unequal_lengths_stand_in_one_bar() {
    let flute = music! { :flute c d e fermata(f) g4 };
    let cello = music! { :cello C,2 fermata(E,2) G,4 };
    for duet in [
        music! { L/4 ($flute | $cello) },
        music! { L/4 ($cello | $flute) },
    ] {
        assert_eq!(
            Page::of(&duet).signs("step"),
            [
                "1:1 C", "1:2 D", "1:3 E", "1:4 F", "2:1 G", "1:1 C", "1:3 E", "2:1 G"
            ]
        );
        assert_eq!(warnings(&duet), [""; 0]);
    }
}

#[test]
fn a_change_of_program_stays_on_its_staff() {
    let violin = Voice::from(Instrument::named("violin").unwrap()).named("Vn");
    let page = Page::of(&music! { L/4 c d e f I46 c d e f }.with(violin));
    assert_eq!(page.names, ["Vn"]);
    assert_eq!(page.signs("words"), ["2:1 pizz."]);
    let page = Page::of(&music! { :viola L/4 pizzicato(C D E F) G4 });
    assert_eq!(page.names, ["Viola"]);
    assert_eq!(page.signs("words"), ["1:1 pizz.", "2:1 arco"]);
}

#[test]
fn two_hands_above_the_bass_clef_get_two_staves() {
    let page = Page::of(&music! {
        S4/4 T120 L/8 :piano (
            c4 e2 g2 || B3 c/2 d/2 c2 r2 || a4 g2 c!2 ||
            | C G E G C G E G || D G F G C G E G || C A F A C G E G ||
        )
    });
    assert_eq!(page.letters(|note| note.staff == 1), "CEGBCDCrAGC");
    assert_eq!(
        page.letters(|note| note.staff == 2),
        "CGEGCGEGDGFGCGEGCAFACGEG"
    );
}

#[test]
fn a_key_is_printed_where_it_is_set_even_on_a_rest() {
    let page = Page::of(&music! { L/4 C E G c K[Dm] r4 K[AM] A B c d });
    assert_eq!(page.signs("fifths"), ["1:1 0", "2:1 -1", "3:1 3"]);
}

#[test]
fn each_part_has_its_own_key() {
    let page =
        Page::of(&music! { L/4 (:flute K[FM] f g a b | :clarinet K[GM] G A B c | :cello C,4) });
    assert_eq!(page.signs("fifths"), ["1:1 -1", "1:1 1", "1:1 -1"]);
}

#[test]
#[cfg(feature = "script")]
fn a_stored_phrase_brings_its_key_only_if_it_lasts() {
    let keys = |text| Page::of(&script(text)).signs("fifths");
    assert_eq!(
        keys("L/4 K[AM]; $m = A B c d; $m; K[Dm] D E F G $m D E F G"),
        ["1:1 3", "2:1 -1"]
    );
    assert_eq!(
        keys("L/1 K[AM]; $m = A B c d; K[Dm] D $m D"),
        ["1:1 -1", "2:1 3", "6:1 -1"]
    );
}

#[test]
fn a_key_moves_with_a_whole_piece_but_not_with_a_sequence() {
    let tune = music! { K[_EM] L/4 E G B e };
    let page = Page::of(&(tune.clone() + 1));
    assert_eq!(page.signs("fifths"), ["1:1 4"]);
    assert_eq!(page.letters(|note| !note.has("accidental")), "EGBE");
    assert_eq!(
        Page::of(&music! { $tune ($tune + 2) $tune }).signs("fifths"),
        ["1:1 -3"]
    );
}

#[test]
fn the_pedal_is_marked_over_notes_and_rests() {
    let marks = |music: Music| Page::of(&music).signs("pedal").len();
    assert!(marks(music! { L/4 (C D E F | pedal(r2) pedal(r2)) }) >= 3);
    let page = Page::of(&music! { L/4 C pedal(E G) c });
    assert_eq!(page.signs("pedal"), ["1:2 start", "1:4 stop"]);
}

#[test]
fn voices_on_a_chosen_staff_keep_their_stems_where_they_cross() {
    let page = Page::of(&music! {
        L/2 (staff(:soprano e d C C | :alto c B c B; 1) | staff(:tenor G, G, G, G, | :bass_voice C, G,, C, G,,; 2))
    });
    assert_eq!(page.names, ["Soprano/Alto", "Tenor/Bass"]);
    assert_eq!(page.with("chord").count(), 0);
    let upper = |stem| page.letters(|note| note.part == 0 && note.after("stem") == stem);
    assert_eq!((upper("up"), upper("down")), ("EDCC".into(), "CBCB".into()));
}

#[test]
fn slurs_nest() {
    let page = Page::of(&music! { L/4 legato(legato(C D) E legato(F G)) A });
    let ends = |kind| {
        page.with("slur")
            .flat_map(|note| {
                note.words
                    .iter()
                    .filter(move |word| *word == kind)
                    .map(|_| note.after("step"))
            })
            .collect::<String>()
    };
    assert_eq!((ends("start"), ends("stop")), ("CCF".into(), "DGG".into()));
}
