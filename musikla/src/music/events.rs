//! Reading the events and measures of music.

use std::{fmt, iter::FusedIterator};

use super::{Context, Event, Extent, Music, Position, Timeline, Walk};
use crate::{
    Error, ErrorKind, Result,
    theory::{Length, Time},
};

/// Music whose end only its code knows counts as endless after this long, or this many events.
const LONGEST_OPEN: Time = Time::from_secs(24 * 60 * 60);
const MOST_OPEN_EVENTS: u32 = 5_000_000;

/// The lazy stream of a [`Music`]'s events, in start order. It ends after an error.
#[must_use = "streams are lazy"]
pub struct Events(Walk);

impl Iterator for Events {
    type Item = Result<Event>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0
            .find(|event| !event.as_ref().is_ok_and(Event::is_marker))
    }
}

impl FusedIterator for Events {}

impl fmt::Debug for Events {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Events")
            .field("now", &self.0.now())
            .finish_non_exhaustive()
    }
}

impl Music {
    /// The events in start order, made as they are asked for, in memory that does not grow.
    ///
    /// Chords come as their notes. The stream of endless music is endless.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let pulse = Music::note(Pitch::MIDDLE_C, Length::QUARTER).forever();
    /// let tenth = pulse.events().nth(9).expect("it never ends")?;
    /// assert_eq!(tenth.start, Time::from_secs(9));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn events(&self) -> Events {
        Events(self.walk())
    }

    /// The events with markers, from the start of a piece.
    pub(crate) fn walk(&self) -> Walk {
        Walk::new(self.clone(), Position::start(Context::default())).playing_dynamics()
    }

    /// Every event that is a note.
    ///
    /// # Errors
    /// If the music is endless or holds an error.
    pub fn notes(&self) -> Result<Vec<Event>> {
        let mut notes = Vec::new();
        self.walk().drain(|event| {
            notes.extend(event.note().is_some().then_some(event));
            Ok(())
        })?;
        Ok(notes)
    }

    /// How long it lasts, with any rests at its end.
    ///
    /// # Errors
    /// If the music is endless or holds an error.
    pub fn duration(&self) -> Result<Time> {
        self.walk().duration()
    }

    /// Its written length. Where parts differ in tempo, the first one counts.
    ///
    /// # Errors
    /// If the music is endless or holds an error.
    pub fn length(&self) -> Result<Length> {
        let mut timeline = Timeline::default();
        let end = self.walk().drain(|event| {
            timeline.observe(&event);
            Ok(())
        })?;
        Ok(timeline.position(end))
    }
}

impl Walk {
    /// Hands over every event but the markers, and gives the duration. Endless music is an error.
    pub fn drain(mut self, mut receive: impl FnMut(Event) -> Result<()>) -> Result<Time> {
        if self.extent() == Extent::Endless {
            return Err(endless("this music never ends"));
        }
        self.limited().try_for_each(|event| receive(event?))?;
        Ok(self.now())
    }

    /// Every event but the markers, with an error where music of unknown length seems endless.
    pub fn limited(&mut self) -> impl Iterator<Item = Result<Event>> {
        let is_finite = self.extent() == Extent::Finite;
        let mut count = 0_u32;
        self.filter_map(move |event| match event {
            Ok(event) if !is_finite && (event.start > LONGEST_OPEN || count > MOST_OPEN_EVENTS) => {
                let limit = format!("24 hours or {MOST_OPEN_EVENTS} events");
                Some(Err(endless(&format!(
                    "this music seems endless: it goes on past {limit}"
                ))))
            }
            Ok(event) if event.is_marker() => None,
            event => {
                count = count.saturating_add(1);
                Some(event)
            }
        })
    }

    /// Every event but the markers, and the duration. Endless music is an error.
    pub fn gather(self) -> Result<(Vec<Event>, Time)> {
        let mut events = Vec::new();
        let end = self.drain(|event| {
            events.push(event);
            Ok(())
        })?;
        Ok((events, end))
    }

    pub fn duration(self) -> Result<Time> {
        self.drain(|_| Ok(()))
    }
}

fn endless(message: &str) -> Error {
    Error::new(ErrorKind::Endless, message)
        .with_help("`take` some of it first, as in `music.take(Time::from_secs(60))`")
}
