//! Keeping the pedal of one line from catching the slurred notes of another.
//!
//! In `legato(B c) | pedal(r) pedal(r)`, `B` lasts a moment into `c`. The second press then waits
//! until `B` is up, as a pianist's does, and stays where it is written.

use super::{Frame, Walk};
use crate::{Event, Mark, music::Part, theory::Time};

/// The slurred notes that still sound: the part of each, its written end, and its heard one.
#[derive(Default)]
pub(super) struct SlurOverlaps(Vec<(Part, Time, Time)>);

impl SlurOverlaps {
    #[inline]
    pub fn observe(&mut self, event: &Event) {
        if event.note().is_some_and(|note| note.has(Mark::Legato)) {
            self.add(event);
        }
    }

    fn add(&mut self, event: &Event) {
        let (from, to) = (event.written_end(), event.end());
        self.0.retain(|(.., end)| *end > event.start);
        if to > from {
            self.0.push((event.context.part().clone(), from, to));
        }
    }
}

impl Walk {
    /// When the slurred notes that a press of the pedal would catch are up.
    pub(super) fn overlap_end(&self, press: &Event) -> Option<Time> {
        let own = self.overlaps.0.iter().filter(|(part, from, to)| {
            part == press.context.part() && (*from..*to).contains(&press.start)
        });
        let nested = match self.frames.last() {
            Some(Frame::Parallel(merge)) => merge.overlap_end(press),
            _ => None,
        };
        own.map(|(.., to)| *to).chain(nested).max()
    }
}
