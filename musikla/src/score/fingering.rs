//! The strings and frets of some music, without a score.

use super::{
    tablature::{Pluck, finger},
    transcribe::BarMap,
};
use crate::{
    Event, Mark, Music, Result,
    theory::{Stop, Time, Tuning},
};

impl Music {
    /// Each note with the string and fret on which tablature writes it. Drums are left out.
    ///
    /// Over the whole piece it avoids, worst first: stretching past four frets, cutting short a note
    /// that still rings, moving the hand, and high frets. Strings that are fixed already are kept.
    ///
    /// ```
    /// use musikla::{music, theory::Tuning};
    ///
    /// let notes = music! { [E,, B,, E, ^G, B, E] }.fingering(&Tuning::default())?;
    /// let frets: Vec<_> = notes.iter().map(|(_, stop)| stop.fret).collect();
    /// assert_eq!(frets, [0, 2, 2, 1, 0, 0]);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the music is endless or holds an error, or a note cannot be played. That names its bar.
    pub fn fingering(&self, tuning: &Tuning) -> Result<Vec<(Event, Stop)>> {
        let mut events = Vec::new();
        self.walk().drain(|event| {
            events.push(event);
            Ok(())
        })?;
        events.sort_by_cached_key(Event::written_start);
        let mut notes: Vec<_> = events
            .iter()
            .filter_map(|event| Some((pluck(event)?, event)))
            .collect();
        notes.sort_by_key(|(pluck, _)| pluck.start);
        let (plucks, notes): (Vec<_>, Vec<_>) = notes.into_iter().unzip();
        match finger(&plucks, tuning) {
            Ok(stops) => Ok(notes.into_iter().cloned().zip(stops).collect()),
            Err(fault) => {
                let note = notes[fault.index];
                let map = BarMap::new(&events, note.written_end(), 1)?;
                Err(fault.in_bar(map.bar(map.position(note.written_start())).number))
            }
        }
    }
}

/// Grace notes come one by one before the note whose written start they share.
fn pluck(event: &Event) -> Option<Pluck<(Time, bool, Time)>> {
    let is_plucked = event.is_printed() && !event.context.instrument().is_percussion();
    let note = event.note().filter(|_| is_plucked)?;
    let (start, end) = if note.has(Mark::Grace) {
        let moment = (event.written_start(), false, event.start);
        (moment, moment)
    } else {
        (
            (event.written_start(), true, Time::ZERO),
            (event.written_end(), false, Time::ZERO),
        )
    };
    Some(Pluck {
        start,
        end,
        pitch: note.pitch,
        string: note.string,
    })
}
