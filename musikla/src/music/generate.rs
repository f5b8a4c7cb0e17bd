//! Music made by code while it plays.

use std::sync::Arc;

use super::{Event, Extent, Music, Position, Walk, node::Node};
use crate::Result;

/// Gives parts one after another, each when the stream has played the one before.
///
/// The parts are not grouped, so their modifiers last.
pub(crate) trait Generator: Send {
    fn next(&mut self, at: &Position) -> Option<Music>;
}

impl<F: FnMut(&Position) -> Option<Music> + Send> Generator for F {
    fn next(&mut self, at: &Position) -> Option<Music> {
        self(at)
    }
}

impl Music {
    /// Music that a closure makes each time the stream reaches it.
    ///
    /// ```
    /// use musikla::{Music, Var, theory::Pitch};
    ///
    /// let pitch = Var::new(Pitch::MIDDLE_C);
    /// let held = pitch.clone();
    /// let music = Music::lazy(move |_| held.get());
    /// pitch.set("G4".parse()?);
    /// assert_eq!(music.notes()?[0].note().map(|note| note.pitch.midi()), Some(67));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn lazy<M: Into<Self>>(make: impl Fn(&Position) -> M + Send + Sync + 'static) -> Self {
        Self::new(
            Node::Lazy(Box::new(move |at| make(at).into())),
            Extent::Open,
        )
    }

    /// The parts of an iterator in sequence, each fetched when the one before has been played.
    ///
    /// The iterator may be endless. `start` makes a new one for each playing.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let fifths = Music::generate(|_| (0..).map(|n| Pitch::from_midi(60 + n * 7 % 12)));
    /// assert_eq!(fifths.take(Length::WHOLE * 12).notes()?.len(), 12);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn generate<I>(start: impl Fn(&Position) -> I + Send + Sync + 'static) -> Self
    where
        I: IntoIterator<Item: Into<Self>, IntoIter: Send + 'static>,
    {
        Self::from_generator(Extent::Open, move |at| {
            let mut parts = start(at).into_iter();
            move |_: &Position| Some(parts.next()?.into().grouped())
        })
    }

    pub(crate) fn from_generator<G: Generator + 'static>(
        extent: Extent,
        start: impl Fn(&Position) -> G + Send + Sync + 'static,
    ) -> Self {
        Self::new(
            Node::Generate(Box::new(move |at| Box::new(start(at)))),
            extent,
        )
    }

    /// Finished events, in any order. They keep their own times and settings wherever they are
    /// played, and the music lasts until the last one ends.
    pub fn from_events(events: impl IntoIterator<Item = Event>) -> Self {
        let mut events: Vec<Event> = events.into_iter().collect();
        events.sort_by_key(|event| event.start);
        let events = Arc::new(events);
        Self::stream(Extent::Finite, move |at| {
            let (events, lines) = (Arc::clone(&events), at.lines);
            Ok((0..events.len()).map(move |index| {
                let event = &events[index];
                Ok(event.clone().in_line(lines.nest(event.line)))
            }))
        })
    }

    /// Events in start order and timed from zero. The music lasts until the latest written end.
    pub(crate) fn stream<I>(
        extent: Extent,
        start: impl Fn(&Position) -> Result<I> + Send + Sync + 'static,
    ) -> Self
    where
        I: Iterator<Item = Result<Event>> + Send + 'static,
    {
        let node = Node::Stream(Box::new(move |at| match start(at) {
            Ok(events) => Box::new(events),
            Err(error) => Box::new(std::iter::once(Err(error))),
        }));
        Self::new(node, extent)
    }

    /// This music's events, passed through an adapter that keeps their order and the markers.
    pub(crate) fn transform<I>(
        self,
        adapt: impl Fn(Walk, &Position) -> I + Send + Sync + 'static,
    ) -> Self
    where
        I: Iterator<Item = Result<Event>> + Send + 'static,
    {
        Self::stream(self.extent(), move |at| Ok(adapt(at.walk(&self), at)))
    }
}
