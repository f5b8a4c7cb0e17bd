//! The composer's vocabulary, in `music!` and in scripts.

/// The music of some notation in `L/4`, where a note lasts a second. A script of the same text must
/// give the same events.
macro_rules! played {
    ($text:literal) => {{
        let music = musikla::music!($text).with(musikla::theory::Length::QUARTER);
        #[cfg(feature = "script")]
        crate::scripts::assert_same($text, &music);
        music
    }};
}

/// Asserts that two texts sound the same spelled pitches at the same times.
macro_rules! assert_sounds {
    ($text:literal, $plain:literal) => {
        assert_eq!(
            crate::heard(&played!($text)),
            crate::heard(&played!($plain))
        )
    };
}

mod arrangement;
mod band;
mod chance;
mod conduct;
mod expression;
mod form;
mod harmony;
mod instruments;
mod judge;
mod lyrics;
mod marks;
mod melody;
mod ornaments;
mod page;
#[cfg(feature = "script")]
mod scripts;
mod spelling;
mod techniques;

use musikla::{Event, EventKind, Music, theory::Time};

fn millis(time: Time) -> f64 {
    (time * 1000).as_secs_f64()
}

#[track_caller]
fn notes(music: &Music) -> Vec<Event> {
    music.notes().expect("the music plays")
}

#[track_caller]
fn events(music: &Music) -> Vec<Event> {
    let events = music.events().collect::<Result<_, _>>();
    events.expect("the music plays")
}

fn listing(notes: &[Event], span: fn(&Event) -> (Time, Time)) -> Vec<String> {
    let row = |event: &Event| Some((span(event), event.note()?.pitch));
    let mut rows: Vec<_> = notes.iter().filter_map(row).collect();
    rows.sort();
    rows.into_iter()
        .map(|((start, length), pitch)| format!("{pitch} at {start} for {length}"))
        .collect()
}

/// Each note as it is heard.
#[track_caller]
fn heard(music: &Music) -> Vec<String> {
    listing(&notes(music), |note| (note.start, note.duration))
}

/// Each note as a score shows it.
#[track_caller]
fn written(music: &Music) -> Vec<String> {
    let mut notes = notes(music);
    notes.retain(Event::is_printed);
    listing(&notes, |note| {
        (note.written_start(), note.written_duration())
    })
}

/// The spelled chords, as in `C4 E4 G4 | C4 F4 A4`.
#[track_caller]
fn chords(music: &Music) -> String {
    let chord = |notes: &[Event]| {
        let names = notes
            .iter()
            .flat_map(Event::note)
            .map(|note| note.pitch.to_string());
        names.collect::<Vec<_>>().join(" ")
    };
    let all: Vec<_> = notes(music)
        .chunk_by(|a, b| a.start == b.start)
        .map(chord)
        .collect();
    all.join(" | ")
}

fn velocities(music: &Music) -> Vec<u8> {
    let notes = notes(music);
    notes
        .iter()
        .flat_map(Event::note)
        .map(|note| note.velocity.get())
        .collect()
}

fn players(music: &Music) -> Vec<&'static str> {
    notes(music)
        .iter()
        .map(|note| note.context.instrument().name())
        .collect()
}

/// The time in milliseconds and the value of each change of a controller.
fn changes(music: &Music, controller: u8) -> Vec<(f64, u8)> {
    let change = |event: Event| match event.kind {
        EventKind::Control(control) if control.controller() == controller => {
            Some((millis(event.start), control.value()))
        }
        _ => None,
    };
    events(music).into_iter().filter_map(change).collect()
}

#[track_caller]
fn assert_refused(music: Music, words: &str) {
    let error = music.events().take(10_000).find_map(Result::err);
    let error = error.expect("the music is refused").to_string();
    assert!(error.contains(words), "{error}");
}
