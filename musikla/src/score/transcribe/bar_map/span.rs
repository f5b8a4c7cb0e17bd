//! The time that one bar takes.

use musikla_syntax::{document::Wholes, rules::timing::Meter};

use crate::score::pulse::Pulse;

/// A bar as it is heard.
#[derive(Clone, Copy, Debug)]
pub(in crate::score) struct BarSpan {
    /// That of its file, or else counted as it is heard. A pickup is bar 0.
    pub number: usize,
    /// Where its first beat is, which lies before `start` in a pickup.
    pub downbeat: Wholes,
    pub start: Wholes,
    pub end: Wholes,
    pub meter: Meter,
    pub has_meter_symbol: bool,
    pub is_from_file: bool,
    /// Where it starts in the stream, which differs once a short bar has been rounded.
    pub(super) source: Wholes,
}

/// Whether two positions differ by no more than the rounding of many tempos explains.
pub(in crate::score) fn is_near(a: Wholes, b: Wholes) -> bool {
    a == b || (a - b).to_f64().abs() < 1e-6
}

impl BarSpan {
    pub(in crate::score) fn length(&self) -> Wholes {
        self.end - self.start
    }

    pub(in crate::score) fn is_full(&self) -> bool {
        self.length() == self.meter.bar()
    }

    pub(in crate::score) fn pulse(&self) -> Pulse {
        Pulse::of_bar(self.meter, self.end - self.downbeat)
    }
}
