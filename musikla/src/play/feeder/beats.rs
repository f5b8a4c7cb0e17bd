//! The beats and bars of a stream.

use crate::{
    Event,
    music::Timeline,
    play::protocol::Mark,
    theory::{Length, Time},
};

#[derive(Debug, Default)]
pub(super) struct Beats {
    timeline: Timeline,
    /// The position of the next beat.
    next: Length,
    /// The beats of its bar that come before it.
    counted: u32,
    bars: u32,
    last: Option<Length>,
}

impl Beats {
    /// Takes the next event. Every beat before its start must have been taken.
    pub fn observe(&mut self, event: &Event) {
        let known = self.timeline.downbeat();
        if self.timeline.observe(event) && self.timeline.downbeat() != known {
            (self.next, self.counted) = (self.timeline.downbeat(), 0);
            // A note that is played late shows its bar line after beats have been given.
            while self.last.is_some_and(|last| self.next <= last) {
                self.step();
            }
        }
    }

    /// When the next beat falls, as far as the events so far can tell.
    pub fn time(&self) -> Time {
        self.timeline.time_at(self.next)
    }

    pub fn take(&mut self) -> Mark {
        self.bars = self.bars.saturating_add((self.counted == 0).into());
        let mark = Mark::Beat {
            bar: self.bars,
            beat: self.counted + 1,
        };
        self.last = Some(self.next);
        self.step();
        mark
    }

    fn step(&mut self) {
        let meter = self.timeline.meter();
        self.next += meter.beat();
        self.counted = (self.counted + 1) % meter.beats();
    }
}
