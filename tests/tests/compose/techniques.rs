//! Tuplets, tremolos, plucked strings, the pedal beside slurs, and what only the page shows.

use musikla::{Mark, cc, compose::*, music};

use crate::*;

fn has_marks(music: &Music, mark: Mark) -> Vec<bool> {
    let notes = notes(music);
    let notes = notes.iter().flat_map(Event::note);
    notes.map(|note| note.has(mark)).collect()
}

#[test]
fn signs_of_the_page_change_no_sound() {
    assert_sounds!(
        r#"tempo_name("Lento") staff(clef("alto") words("dolce") C ottava(d! e!; 1); 1) | staff(C,3; 2)"#,
        "C d! e! | C,3"
    );
    assert_sounds!("ottava(C ottava(D r; -2) E; 0) F", "C D r E F");
    assert_refused(staff(music! { C }, 5), "staff 5 is outside 1-4");
    assert_refused(ottava(music! { C }, -3), "outside -2 to 2");
    assert_refused(clef("base"), "there is no clef `base`");
}

#[test]
fn a_tuplet_takes_its_usual_time_or_a_given_one() {
    for (count, time) in [
        (2, 3),
        (3, 2),
        (4, 3),
        (5, 4),
        (6, 4),
        (7, 4),
        (8, 6),
        (9, 8),
        (17, 16),
    ] {
        let played = tuplet(music! { C * $count }, count);
        assert_eq!(
            played.length().unwrap(),
            music! { C * $time }.length().unwrap()
        );
    }
    assert_sounds!("tuplet(C2 D; 3) E", "C4/3 D2/3 E");
    assert_sounds!("tuplet_in(C D E F G; 5; 6)", "C6/5 D6/5 E6/5 F6/5 G6/5");
    assert_sounds!("tuplet(C tuplet(D E F; 3); 3)", "C2/3 D4/9 E4/9 F4/9");
    // Unlike `faster`, it never touches the tempo.
    let odd = notes(&played!("tuplet_in(C; 23; 19)"));
    assert_eq!(odd[0].context.tempo().to_string(), "60");
    assert_refused(tuplet(music! { C }, 1), "outside 2-64");
    assert_refused(tuplet_in(music! { C }, 3, 0), "outside 1-64");
}

#[test]
fn tenuto_and_marcato() {
    let music = played!("V60 tenuto(C) marcato(D) V100 marcato(E)");
    assert_eq!(velocities(&music), [60, 90, 127]);
    assert_eq!(has_marks(&music, Mark::Tenuto), [true, false, false]);
    assert_eq!(has_marks(&music, Mark::Marcato), [false, true, true]);
}

#[test]
fn a_tremolo_is_heard_in_32nds_and_written_once() {
    assert_sounds!("tremolo([CE]/2 r) G", "[CE]/8 * 4 r G");
    assert_sounds!("tremolo(C/8)", "C/16 * 2");
    assert_sounds!("legato(tremolo(C/4 D/4))", "C/8 C/8 D/8 D/8");
    assert_eq!(
        written(&played!("tremolo(C2 D)")),
        written(&played!("C2 D"))
    );
}

#[test]
fn a_trill_on_timpani_is_a_roll() {
    let roll = notes(&played!(":timpani trill(C,4)"));
    assert!(roll.len() > 40);
    assert!(
        roll.iter()
            .flat_map(Event::note)
            .all(|note| note.pitch.midi() == 48)
    );
}

#[test]
fn plucked_notes_stay_in_their_part() {
    let music = played!(":violin c pizzicato(d) e | :drums pizzicato(C,,)");
    assert_eq!(
        players(&music),
        ["violin", "drums", "pizzicato_strings", "violin"]
    );
    assert_eq!(notes(&music)[2].context.name(), Some("Violin"));
    let named = played!(":solo = :cello; :solo pizzicato(cc(7; 90) C,)");
    assert_eq!(notes(&named)[0].context.name(), Some("solo"));
    assert_eq!(changes(&named, 7), [(0.0, 90), (0.0, 90)]);
}

#[test]
fn a_pedal_over_rests_presses_and_lifts() {
    assert_eq!(
        changes(&played!("C D E F | pedal(r2) pedal(r2)"), 64),
        [(0.0, 127), (2000.0, 0), (2000.0, 127), (4000.0, 0)]
    );
    assert_eq!(
        changes(&played!("pedal(r C)"), 64),
        [(1000.0, 127), (2000.0, 0)]
    );
}

#[test]
fn a_pedal_never_catches_the_slurred_note_before_it() {
    for music in [
        played!("legato(pedal(B2) pedal(c2))"),
        played!("legato(B2 pedal(c2))"),
        played!("legato(B2 c2) | pedal(r2) pedal(r2)"),
        played!("pedal(G,2) pedal(C2) | T60 (legato(B2 c2) | r4)"),
    ] {
        let is_b = |event: &&Event| event.note().is_some_and(|note| note.pitch.midi() == 71);
        let release = notes(&music).iter().find(is_b).unwrap().end();
        let mut events = events(&music);
        events.retain(
            |event| matches!(event.kind, EventKind::Control(control) if control.value() == 127),
        );
        let press = events.last().unwrap();
        assert!(release <= press.start && millis(press.start) <= 2025.0);
        assert_eq!(millis(press.written_start()), 2000.0);
        assert_eq!(changes(&music, 64).last(), Some(&(4000.0, 0)));
    }
}
