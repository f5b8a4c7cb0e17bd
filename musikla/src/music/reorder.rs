//! Putting rewritten events back in start order.

use std::{cmp::Ordering, collections::BinaryHeap};

use super::{Event, EventKind, Music, Position};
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
            waiting: BinaryHeap::new(),
            serial: 0,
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
    waiting: BinaryHeap<Waiting>,
    serial: u64,
    /// Nothing that is still to be made starts before this.
    settled: Time,
    /// The latest written end so far.
    end: Time,
    last_marker: Option<Event>,
}

/// Sorts so that a heap gives the soonest first, and events of one time in the order made.
struct Waiting(Event, u64);

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.0.start, other.1).cmp(&(self.0.start, self.1))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl Eq for Waiting {}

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
            self.serial += 1;
            self.waiting.push(Waiting(event, self.serial));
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
                .is_none_or(|next| next.0.start > self.settled)
        {
            if let Err(error) = self.fetch() {
                return Some(Err(error));
            }
        }
        self.waiting.pop().map(|next| Ok(next.0))
    }
}
