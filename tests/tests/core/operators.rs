//! What each combinator does to a small piece.

use musikla::{ErrorKind, EventKind, Music, Voice, cc, theory::*};
use musikla_tests::{keys, spelled, timing};

use crate::{beats, brisk, line, tempo};

#[test]
fn music_inherits_what_it_does_not_set() {
    let music = brisk(line("C4").then(line("D4").with(tempo(60))).then(line("E4")));
    assert_eq!(
        timing(&music),
        [(0.0, 500.0, 60), (500.0, 1000.0, 62), (1500.0, 500.0, 64)]
    );
    assert_eq!(music.length().unwrap(), Length::QUARTER * 3);
}

#[test]
fn a_modifier_ends_with_its_group_branch_or_pass() {
    let high = Music::from(Voice::from(Octave::new(5).unwrap()));
    let raised = high.then(line("C4"));
    assert_eq!(keys(&raised.clone().then(line("C4"))), [72, 72]);
    for closed in [
        raised.clone().grouped(),
        &raised * 1,
        &raised + 0,
        raised | Music::empty(),
    ] {
        assert_eq!(keys(&closed.then(line("C4"))), [72, 60]);
    }
}

#[test]
fn semitones_are_spelled_to_suit_the_key() {
    let in_key =
        |sharps, music: Music| spelled(&music.with(Key::from_sharps(sharps, Mode::Major).unwrap()));
    assert_eq!(in_key(4, line("C4 D4") + 1), "C#4 D#4");
    assert_eq!(in_key(-4, line("C4 D4") + 1), "Db4 Eb4");
    assert_eq!(in_key(0, line("Gb4") - 12), "Gb3");
    let triad = Chord::from_suffix(Pitch::MIDDLE_C, "M").unwrap();
    assert_eq!(in_key(0, Music::from(triad) + 1), "C#4 E#4 G#4");
}

#[test]
fn drums_are_not_transposed() {
    let kit = line("C2").with(Instrument::named("drums").unwrap());
    assert_eq!(
        keys(&((kit | line("C4")) + 2).with(Octave::new(5).unwrap())),
        [36, 74]
    );
}

#[test]
fn a_pitch_pushed_off_the_keyboard_is_named() {
    let error = brisk(line("C4 G9") + 2).notes().unwrap_err();
    assert_eq!(
        error.to_string(),
        "at 0:00.500: pitch A9 would be key 129, outside 0-127 (bar 1, part `acoustic_grand_piano`)"
    );
    assert_eq!(
        (line("C4") + i64::MAX).notes().unwrap_err().kind(),
        ErrorKind::Value
    );
}

#[test]
fn an_arpeggio_picks_by_letter_and_keeps_the_time_of_a_missing_note() {
    let music = brisk((line("A3 C4 E4") * line("E4 G4 C5 D3 B4")).then(line("C4")));
    assert_eq!(
        timing(&music),
        [
            (0.0, 500.0, 64),
            (1000.0, 500.0, 69),
            (1500.0, 500.0, 48),
            (2500.0, 500.0, 60)
        ]
    );
    assert_eq!(keys(&(line("C4 G4").forever() * line("F4"))), [67]);
}

#[test]
fn a_slice_cuts_notes_and_keeps_earlier_controllers() {
    let source = brisk(cc(7, 50).then(line("C4 D4 E4 F4")));
    let slice = source.slice(Time::from_millis(250)..Time::from_millis(1250));
    assert_eq!(
        timing(&slice),
        [(0.0, 250.0, 60), (250.0, 500.0, 62), (750.0, 250.0, 64)]
    );
    assert_eq!(
        slice.events().next().unwrap().unwrap().kind,
        EventKind::Control(Control::new(7, 50).unwrap())
    );
}

#[test]
fn a_written_length_is_taken_at_the_music_s_own_tempos() {
    let music = beats("C4", 2, 1)
        .with(tempo(120))
        .then(beats("D4", 1, 1).with(tempo(30)).forever());
    assert_eq!(
        timing(&music.take(Length::WHOLE)),
        [
            (0.0, 1000.0, 60),
            (1000.0, 2000.0, 62),
            (3000.0, 2000.0, 62)
        ]
    );
}

#[test]
fn mapped_events_are_sorted_again_but_cannot_go_back() {
    let moved = |later: bool| {
        brisk(line("C4 D4 E4")).map(move |mut event| {
            if event.note().is_some_and(|note| note.pitch.midi() == 62) {
                event.start = Time::from_millis(if later { 1200 } else { 0 });
            }
            event
        })
    };
    assert_eq!(keys(&moved(true)), [60, 64, 62]);
    assert!(
        moved(false)
            .notes()
            .unwrap_err()
            .message()
            .contains("moved back")
    );
}

#[test]
fn a_performed_note_keeps_its_written_length() {
    let short = brisk(line("C4")).map(|event| {
        let (start, duration) = (event.start, event.duration * Fraction::new(1, 2).unwrap());
        event.performed(start, duration)
    });
    assert_eq!(timing(&(short * 2)), [(0.0, 250.0, 60), (500.0, 250.0, 60)]);
}

#[test]
fn bad_operands_are_errors_when_played() {
    for bad in [
        line("C4").stretch(-1),
        line("C4").take(f64::NAN),
        cc(200, 0),
        line("C4").stretch(line("C4").forever()),
    ] {
        assert!(bad.duration().is_err());
    }
}
