//! Changing and dropping events with closures.

use std::sync::Arc;

use super::{Event, Music, Note};
use crate::theory::Time;

impl Music {
    /// Replaces each event. An event may be moved later, but moving it earlier is an error.
    ///
    /// The music lasts at least as long as before.
    pub fn map(self, change: impl Fn(Event) -> Event + Send + Sync + 'static) -> Self {
        self.flat_map(move |event| [change(event)])
    }

    /// Replaces each event by any number of others, under the rules of [`map`](Self::map).
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let echoed = Music::from(Pitch::MIDDLE_C).flat_map(|event| {
    ///     let mut echo = event.clone();
    ///     echo.start += Time::from_millis(300);
    ///     [event, echo]
    /// });
    /// assert_eq!(echoed.notes()?[1].start, Time::from_millis(300));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn flat_map<I>(self, change: impl Fn(Event) -> I + Send + Sync + 'static) -> Self
    where
        I: IntoIterator<Item = Event>,
    {
        let change = Arc::new(change);
        self.rewrite(Time::ZERO, move |_| {
            let change = Arc::clone(&change);
            move |event, out: &mut Vec<Event>| {
                out.extend(change(event));
                Ok(())
            }
        })
    }

    /// Changes the pitch, velocity or marks of each note.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let soft = Velocity::new(40)?;
    /// let music = Music::from(Pitch::MIDDLE_C).map_notes(move |mut note| {
    ///     note.velocity = soft;
    ///     note
    /// });
    /// assert_eq!(music.notes()?[0].note().map(|note| note.velocity), Some(soft));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn map_notes(self, change: impl Fn(Note) -> Note + Send + Sync + 'static) -> Self {
        self.map_in_place(move |mut event| {
            if let Some(note) = event.note_mut() {
                *note = change(*note);
            }
            event
        })
    }

    /// Keeps the events that pass a test. The others leave silence.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let scale = Music::sequence((60..72).map(Pitch::from_midi));
    /// let white = scale.filter(|event| event.note().is_none_or(|note| note.pitch.alteration() == 0));
    /// assert_eq!(white.notes()?.len(), 7);
    /// assert_eq!(white.length()?, Length::WHOLE * 12);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn filter(self, keep: impl Fn(&Event) -> bool + Send + Sync + 'static) -> Self {
        self.map_in_place(move |event| {
            if keep(&event) {
                event
            } else {
                event.silenced()
            }
        })
    }

    /// A cheaper `map` for changes that leave the start and the written end alone.
    pub(crate) fn map_in_place(
        self,
        change: impl Fn(Event) -> Event + Send + Sync + 'static,
    ) -> Self {
        let change = Arc::new(change);
        self.transform(move |events, _| {
            let change = Arc::clone(&change);
            events.map(move |event| {
                event.map(|event| {
                    if event.is_marker() {
                        event
                    } else {
                        change(event)
                    }
                })
            })
        })
    }
}
