//! How a meter divides its bar, level by level.

use musikla_syntax::{document::Wholes, rules::timing::Meter};

const QUARTER: Wholes = Wholes::reduced(1, 4);

/// A bar, a group of beats, a beat or a part of one. It counts from the bar's first beat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pulse {
    pub start: Wholes,
    /// It lasts `count` times `unit`.
    count: u32,
    unit: Wholes,
}

impl Pulse {
    /// A bar whose notes reach so far from its first beat. It has more beats if they must fit.
    pub fn of_bar(meter: Meter, reach: Wholes) -> Self {
        let needed = reach.scaled(meter.lower.into(), 1).ceil();
        Self {
            start: Wholes::ZERO,
            count: u32::try_from(needed).unwrap_or(0).max(meter.upper.into()),
            unit: Wholes::ratio(1, meter.lower.into()),
        }
    }

    pub fn length(self) -> Wholes {
        self.unit.scaled(self.count, 1)
    }

    pub fn end(self) -> Wholes {
        self.start + self.length()
    }

    /// Whether it divides in two at every level below.
    pub fn is_binary(self) -> bool {
        self.count.is_power_of_two()
    }

    pub fn is_ternary(self) -> bool {
        self.count == 3
    }

    /// Whether it is no longer than what a reader takes in as one beat.
    pub fn is_beat(self) -> bool {
        self.length() <= QUARTER || (self.is_ternary() && self.unit < QUARTER)
    }

    /// The next level down: 7 is 2+2+3, 5 is 3+2, and 12 is 6+6.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (count, unit) = match self.count {
            1 => (2, self.unit.scaled(1, 2)),
            count => (count, self.unit),
        };
        let size = match count {
            3 => 1,
            _ if count.is_power_of_two() || count == 12 => count / 2,
            _ if count == 5 || count % 3 == 0 => 3,
            _ => 2,
        };
        let groups = if count == 5 { 2 } else { count / size };
        (0..groups).map(move |group| Self {
            start: self.start + unit.scaled(group * size, 1),
            count: if group + 1 == groups {
                count - group * size
            } else {
                size
            },
            unit,
        })
    }

    /// The child that holds an offset, or the last one.
    pub fn child_at(self, offset: Wholes) -> Self {
        let earlier = self.children().take_while(|child| child.start <= offset);
        earlier.last().unwrap_or(self)
    }

    /// The beat that holds an offset.
    pub fn beat_at(mut self, offset: Wholes) -> Self {
        while !self.is_beat() {
            self = self.child_at(offset.max(self.start));
        }
        self
    }
}

/// Whether note values down to the 128th reach an offset, in a tuplet of at most 31.
pub(super) fn is_writable(offset: Wholes) -> bool {
    offset.denominator() < 256 && odd_part(offset.denominator()) <= 31
}

/// Whether only a tuplet reaches a position.
pub(super) fn needs_tuplet(position: Wholes) -> bool {
    odd_part(position.denominator()) > 1
}

pub(super) fn odd_part(number: i64) -> i64 {
    number >> number.trailing_zeros()
}

/// The least common multiple of positive numbers, which saturates.
pub(crate) fn common_multiple(a: i64, b: i64) -> i64 {
    a.saturating_mul(Wholes::ratio(a, b).denominator())
}
