//! Putting rewritten events back in start order.

use super::{Agenda, Due, Event, EventKind, Music, Position};
use crate::{Error, Result, theory::Time};

/// Replaces events one by one. It never sees a marker.
pub(crate) trait Rewrite: Send {
    fn event(&mut self, event: Event, out: &mut Vec<Event>) -> Result<()>;
}

impl<F: FnMut(Event, &mut Vec<Event>) -> Result<()> + Send> Rewrite for F {
    fn event(&mut self, event: Event, out: &mut Vec<Event>) -> Result<()> {
        self(event, out)
    }
}

impl Music {
    /// Replaces each event by any number of others, which may start later than it, or up to
    /// `earliest` sooner. The music lasts at least as long as before.
    pub(crate) fn rewrite<R: Rewrite + 'static>(
        self,
        earliest: Time,
        start: impl Fn(&Position) -> R + Send + Sync + 'static,
    ) -> Self {
        self.transform(move |source, at| Reorder {
            source: Some(source),
            rewrite: start(at),
            earliest,
            made: Vec::new(),
            waiting: Agenda::with_capacity(0),
            settled: Time::ZERO,
            end: Time::ZERO,
            last_marker: None,
        })
    }
}

struct Reorder<R> {
    source: Option<super::Walk>,
    rewrite: R,
    earliest: Time,
    made: Vec<Event>,
    waiting: Agenda<Event>,
    /// Nothing that is still to be made starts before this.
    settled: Time,
    /// The latest written end so far.
    end: Time,
    last_marker: Option<Event>,
}

impl Due for Event {
    fn due(&self) -> impl Ord {
        self.start
    }
}

impl<R: Rewrite> Reorder<R> {
    fn fetch(&mut self) -> Result<()> {
        let Some(source) = &mut self.source else {
            return Ok(());
        };
        match source.next().transpose()? {
            Some(event) => {
                self.settled = event.start - self.earliest;
                let marker = Event::new(
                    self.settled,
                    Time::ZERO,
                    EventKind::Reached,
                    event.context.clone(),
                );
                if !event.is_marker() {
                    self.rewrite.event(event, &mut self.made)?;
                }
                // Time must be seen to pass even where every event is dropped.
                if self.made.is_empty() {
                    self.made.push(marker.clone());
                }
                self.last_marker = Some(marker);
            }
            None => {
                if let Some(marker) = self.last_marker.take().filter(|_| source.now() > self.end) {
                    self.made.push(Event::new(
                        source.now(),
                        Time::ZERO,
                        EventKind::Rest,
                        marker.context,
                    ));
                }
                self.source = None;
            }
        }
        for event in self.made.drain(..) {
            if event.start < self.settled {
                let message = format!(
                    "an event was moved back from {} to {}",
                    self.settled + self.earliest,
                    event.start
                );
                return Err(Error::value(message)
                    .with_help("a stream cannot go back: delay the other events instead"));
            }
            self.end = self.end.max(event.written_end());
            self.waiting.push(event);
        }
        Ok(())
    }
}

impl<R: Rewrite> Iterator for Reorder<R> {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.source.is_some()
            && self
                .waiting
                .peek()
                .is_none_or(|next| next.start > self.settled)
        {
            if let Err(error) = self.fetch() {
                return Some(Err(error));
            }
        }
        self.waiting.pop().map(Ok)
    }
}
