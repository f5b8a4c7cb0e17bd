//! How single notes are attacked and released. Each keeps the written lengths.

use std::collections::VecDeque;

use musikla_syntax::rules::arguments::SHARE;

use super::{
    arguments::within,
    onsets::{Ahead, by_onset},
};
use crate::{
    Event, EventKind, Mark, Music, Note,
    theory::{Fraction, Numeric, Time},
};

/// How hard an accented note is, beside a plain one.
pub(super) const ACCENT: Fraction = Fraction::reduced(5, 4);
const MARCATO: Fraction = Fraction::reduced(3, 2);
/// How long a slurred note lasts into the next.
const OVERLAP_MILLIS: u32 = 25;

pub(super) fn accented(mut note: Note) -> Note {
    note.velocity = note.velocity.scaled(ACCENT);
    note.marked(Mark::Accent)
}

/// Adds a mark to an event that is a note.
pub(super) fn marked(mut event: Event, mark: Mark) -> Event {
    if let Some(note) = event.note_mut() {
        *note = note.marked(mark);
    }
    event
}

/// The notes of the same part that are written to start where a note ends.
pub(super) fn following<'a>(
    event: &'a Event,
    later: &'a VecDeque<Event>,
) -> impl Iterator<Item = &'a Event> {
    later.iter().filter(|next| {
        next.note().is_some()
            && next.written_start() == event.written_end()
            && next.context.part() == event.context.part()
    })
}

/// Sounds each note for half of its length, and prints a dot on it.
#[doc = example!("staccato(C2 D2)", "C r D r")]
pub fn staccato(music: impl Into<Music>) -> Music {
    staccato_by(music, 0.5)
}

/// As [`staccato`], sounding a share of each note from 0.01 to 1.
#[doc = example!("staccato_by(C4; 0.25)", "C r3")]
pub fn staccato_by(music: impl Into<Music>, share: impl Numeric) -> Music {
    let shorten = |share: Fraction| {
        music.into().map_in_place(move |event| {
            if event.note().is_none_or(|note| note.has(Mark::Grace)) {
                return event;
            }
            let (start, duration) = (event.start, event.duration * share);
            marked(event, Mark::Staccato).performed(start, duration)
        })
    };
    within(share, &SHARE).map(shorten).into()
}

/// Joins each note to the next with a slight overlap, and prints a slur. It reads one note ahead.
///
/// Around other slurs it prints a longer one over them.
#[doc = example!("legato(legato(C D) legato(E F))")]
pub fn legato(music: impl Into<Music>) -> Music {
    by_onset(music.into(), Ahead::NextNotes, |_| {
        |group: &mut Vec<Event>, later: &VecDeque<Event>| {
            for event in group {
                let Some(&note) = event.note().filter(|note| !note.has(Mark::Grace)) else {
                    continue;
                };
                let Some(next) = following(event, later).next() else {
                    continue;
                };
                // What is short on purpose, as the first note of a trill is, stays so.
                let is_short = [Mark::Staccato, Mark::Trill, Mark::Glissando]
                    .into_iter()
                    .any(|mark| note.has(mark));
                let duration = if is_short || note.tremolo.is_some() || !event.is_printed() {
                    event.duration
                } else {
                    next.start + overlap(event, next, later) - event.start
                };
                event.kind = EventKind::Note(slurred(note));
                *event = event.clone().performed(event.start, duration);
            }
            Ok(())
        }
    })
}

fn slurred(mut note: Note) -> Note {
    note.outer_slurs = (note.outer_slurs).saturating_add(note.has(Mark::Legato).into());
    note.marked(Mark::Legato)
}

/// How long a slurred note lasts into the next.
fn overlap(event: &Event, next: &Event, later: &VecDeque<Event>) -> Time {
    let key = |event: &Event| event.note().map(|note| note.pitch.midi());
    let is_pedalled = |other: &Event| {
        other.pedal_is_down() == Some(true)
            && other.written_start() == event.written_end()
            && other.context.part() == event.context.part()
    };
    // A key must come up before it is struck again, and before the pedal would catch it.
    if following(event, later).any(|next| key(next) == key(event)) || later.iter().any(is_pedalled)
    {
        return Time::ZERO;
    }
    Time::from_millis(OVERLAP_MILLIS).min(next.duration * Fraction::reduced(1, 4))
}

/// Plays each note a quarter harder, up to velocity 127, and prints an accent on it.
///
/// The default velocity is 127 already, so set a `V` or a [`dynamic`](super::dynamic) to hear it.
#[doc = example!("V80 accent(C) D E")]
pub fn accent(music: impl Into<Music>) -> Music {
    music.into().map_notes(accented)
}

/// Plays each note half as hard again, up to velocity 127, and prints an upright wedge on it.
#[doc = example!("V80 marcato(C) D E")]
pub fn marcato(music: impl Into<Music>) -> Music {
    music.into().map_notes(|mut note| {
        note.velocity = note.velocity.scaled(MARCATO);
        note.marked(Mark::Marcato)
    })
}

/// Prints a dash on each note. It sounds as a plain note does, for its full length.
#[doc = example!("tenuto(C D)", "C D")]
pub fn tenuto(music: impl Into<Music>) -> Music {
    music.into().map_notes(|note| note.marked(Mark::Tenuto))
}
