//! Between seconds and whole notes.

use crate::theory::{Length, Time};

/// A tempo, and where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TempoChange {
    pub time: Time,
    pub position: Length,
    /// How long a whole note lasts.
    pub whole_time: Time,
}

/// All the tempos of a piece, in order. The first is at its start.
#[derive(Clone, Debug)]
pub(crate) struct TempoMap(Vec<TempoChange>);

impl TempoChange {
    pub fn opening(whole_time: Time) -> Self {
        Self {
            time: Time::ZERO,
            position: Length::ZERO,
            whole_time,
        }
    }

    /// The whole notes from the start of the piece to `time`, if this tempo holds.
    pub fn position_at(self, time: Time) -> Length {
        let seconds = time.seconds() - self.time.seconds();
        let wholes = seconds.checked_div(self.whole_time.seconds());
        Length::clamped(self.position.whole_notes() + wholes.unwrap_or_default())
    }

    /// The time at which the piece is at `position`, if this tempo holds.
    pub fn time_at(self, position: Length) -> Time {
        let wholes = position.whole_notes() - self.position.whole_notes();
        Time::clamped(self.time.seconds() + self.whole_time.seconds() * wholes)
    }
}

impl TempoMap {
    pub fn new(whole_time: Time) -> Self {
        Self(vec![TempoChange::opening(whole_time)])
    }

    pub fn changes(&self) -> &[TempoChange] {
        &self.0
    }

    /// Adds a change that is no earlier than the last. It replaces one at the same time.
    pub fn push(&mut self, change: TempoChange) {
        self.0.pop_if(|last| last.time == change.time);
        if (self.0.last()).is_none_or(|last| last.whole_time != change.whole_time) {
            self.0.push(change);
        }
    }

    /// As [`push`](Self::push), for a change whose time is not known yet.
    pub fn change_at(&mut self, position: Length, whole_time: Time) {
        self.push(TempoChange {
            time: self.time_at(position),
            position,
            whole_time,
        });
    }

    /// The tempo in force at a time.
    pub fn at_time(&self, time: Time) -> TempoChange {
        self.0[self.0.partition_point(|change| change.time <= time).max(1) - 1]
    }

    /// The tempo in force at a position.
    pub fn at_position(&self, position: Length) -> TempoChange {
        let later = self.0.partition_point(|change| change.position <= position);
        self.0[later.max(1) - 1]
    }

    pub fn position_at(&self, time: Time) -> Length {
        self.at_time(time).position_at(time)
    }

    pub fn time_at(&self, position: Length) -> Time {
        self.at_position(position).time_at(position)
    }
}
