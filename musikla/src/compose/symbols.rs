//! Chord symbols.

use std::collections::VecDeque;

use musikla_syntax::{document::Sign, rules::symbols};

use super::onsets::{Ahead, by_onset};
use crate::{
    Event, EventKind, Mark, Music, Note, Result,
    music::PageSign,
    theory::{Pitch, Time},
};

/// A silent line of chord symbols, which stand over the top staff and transpose with the music.
///
/// It lasts as long as its chords, and a rest leaves a gap. A chord with no name is an error.
#[doc = example!("L/4 (B2 d B3 | symbols([GM]3 [G7/B]3))", "L/4 B2 d B3")]
pub fn symbols(chords: impl Into<Music>) -> Music {
    by_onset(chords.into(), Ahead::NextEvent, |_| {
        |group: &mut Vec<Event>, _: &VecDeque<Event>| {
            let symbol = symbol_of(group)?;
            let events = std::mem::take(group)
                .into_iter()
                .map(|event| match event.kind {
                    EventKind::Note(_) | EventKind::Rest => event.silenced().unprinted(),
                    _ => event,
                });
            group.extend(events.chain(symbol));
            Ok(())
        }
    })
}

/// The symbol of the notes that start together, if any do.
fn symbol_of(group: &[Event]) -> Result<Option<Event>> {
    let is_main = |note: &Note| !note.has(Mark::Grace);
    let chord =
        (group.iter()).filter(|event| event.is_printed() && event.note().is_some_and(is_main));
    let Some(first) = chord.clone().next() else {
        return Ok(None);
    };
    let pitches = chord.filter_map(Event::note).map(|note| note.pitch);
    let symbol = symbols::of_written(&pitches.map(Pitch::spelled).collect::<Vec<_>>())?;
    let sign = PageSign::shared(Sign::Symbol(symbol));
    let event = Event::new(first.start, Time::ZERO, sign.into(), first.context.clone());
    Ok(Some(event.in_line(first.line)))
}
