//! The meters and keys that the line of `conduct` gives to its parts.
//!
//! Positions are those of [`BarCounter::position`], which all the parts share whatever they play.

use super::bars::{BarCounter, TOLERANCE, is_whole_bars};
use super::{Fraction, timing::Meter};

/// A setting that the line never changes is left to the parts.
#[derive(Debug)]
pub struct Signatures<Key> {
    /// The first is the last bar line before the call.
    bars: Vec<BarStart>,
    /// The first is the key before the call.
    keys: Vec<(Fraction, Key)>,
    sets_meter: bool,
}

/// A bar that starts because the meter changes, or a pickup ends.
#[derive(Clone, Copy, Debug)]
struct BarStart {
    position: Fraction,
    meter: Meter,
    pickup: Option<Fraction>,
}

impl<Key: Copy + PartialEq> Signatures<Key> {
    /// With the count, the meter and the key where the line starts.
    pub fn new(count: &BarCounter, meter: Meter, key: Key) -> Self {
        let position = count.last_bar_line();
        Self {
            bars: vec![BarStart {
                position,
                meter,
                pickup: None,
            }],
            keys: vec![(position, key)],
            sets_meter: false,
        }
    }

    /// Takes the settings of the line's next rest.
    pub fn add_settings(&mut self, position: Fraction, meter: Meter, key: Key) {
        if self.last_bar().meter != meter {
            self.sets_meter = true;
            self.bars.push(BarStart {
                position,
                meter,
                pickup: None,
            });
        }
        if self.keys[self.keys.len() - 1].1 != key {
            self.keys.push((position, key));
        }
    }

    /// Takes the line's next bar line.
    pub fn add_bar_line(&mut self, position: Fraction) {
        let last = self.last_bar();
        if !is_whole_bars(position - last.position, last.meter) {
            self.bars.push(BarStart {
                position,
                pickup: Some((position - last.position).modulo(last.meter.bar())),
                ..last
            });
        }
    }

    fn last_bar(&self) -> BarStart {
        self.bars[self.bars.len() - 1]
    }

    /// Whether the line decides the meter, and where bars start.
    pub fn sets_meter(&self) -> bool {
        self.sets_meter
    }

    /// Whether the line decides the key.
    pub fn sets_key(&self) -> bool {
        self.keys.len() > 1
    }

    /// Whether nothing changes after a position.
    pub fn is_settled_at(&self, position: Fraction) -> bool {
        let last_key = self.keys[self.keys.len() - 1].0;
        let last_meter = self.sets_meter.then(|| self.last_bar().position);
        last_meter.map_or(last_key, |last| last.max(last_key)) <= position + TOLERANCE
    }

    /// Where the parts start under `meter`, lets a line that opens with another have a pickup.
    pub fn open(&self, count: &mut BarCounter, now: Fraction, meter: Meter) {
        let opens = |bar: &BarStart| bar.pickup.is_none() && bar.position == count.position(now);
        if self.sets_meter && self.bars.get(1).is_some_and(opens) {
            count.start_bar(now, meter);
            count.open_with_meter();
        }
    }

    /// Starts the bars that a part has passed by the time `now`, and gives the meter there.
    pub fn meter(&self, count: &mut BarCounter, now: Fraction) -> Option<Meter> {
        if !self.sets_meter {
            return None;
        }
        let after = |position: Fraction| {
            let is_passed = |bar: &BarStart| bar.position <= position + TOLERANCE;
            self.bars.partition_point(is_passed).max(1)
        };
        let (known, passed) = (after(count.last_bar_line()), after(count.position(now)));
        for index in known..passed {
            let (bar, until_then) = (self.bars[index], self.bars[index - 1].meter);
            count.start_bar_at(bar.position, until_then, bar.pickup);
        }
        Some(self.bars[passed - 1].meter)
    }

    /// The key at a position.
    pub fn key(&self, position: Fraction) -> Option<Key> {
        let passed = (self.keys).partition_point(|(start, _)| *start <= position + TOLERANCE);
        self.sets_key().then(|| self.keys[passed.max(1) - 1].1)
    }
}
