//! Spelled intervals.

mod quality;

use std::ops::{Add, Neg, Sub};

pub use self::quality::IntervalQuality;

/// Far beyond any keyboard, and small enough that sums of intervals cannot overflow.
const WIDEST: i32 = 1 << 24;

/// The distance between two spelled pitches. An augmented fourth is not a diminished fifth.
///
/// ```
/// use musikla::theory::Interval;
///
/// assert_eq!(Interval::MAJOR_THIRD + Interval::MINOR_THIRD, Interval::PERFECT_FIFTH);
/// assert_eq!((-Interval::OCTAVE).semitones(), -12);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    steps: i32,
    semitones: i32,
}

#[allow(missing_docs, reason = "the names explain themselves")]
impl Interval {
    pub const UNISON: Self = Self::from_steps(0, 0);
    pub const MINOR_SECOND: Self = Self::from_steps(1, 1);
    pub const MAJOR_SECOND: Self = Self::from_steps(1, 2);
    pub const MINOR_THIRD: Self = Self::from_steps(2, 3);
    pub const MAJOR_THIRD: Self = Self::from_steps(2, 4);
    pub const PERFECT_FOURTH: Self = Self::from_steps(3, 5);
    pub const AUGMENTED_FOURTH: Self = Self::from_steps(3, 6);
    pub const DIMINISHED_FIFTH: Self = Self::from_steps(4, 6);
    pub const PERFECT_FIFTH: Self = Self::from_steps(4, 7);
    pub const MINOR_SIXTH: Self = Self::from_steps(5, 8);
    pub const MAJOR_SIXTH: Self = Self::from_steps(5, 9);
    pub const MINOR_SEVENTH: Self = Self::from_steps(6, 10);
    pub const MAJOR_SEVENTH: Self = Self::from_steps(6, 11);
    pub const OCTAVE: Self = Self::from_steps(7, 12);
}

impl Interval {
    pub(crate) const fn from_steps(steps: i32, semitones: i32) -> Self {
        const fn bounded(value: i32) -> i32 {
            if value.unsigned_abs() > WIDEST as u32 {
                value.signum() * WIDEST
            } else {
                value
            }
        }
        Self {
            steps: bounded(steps),
            semitones: bounded(semitones),
        }
    }

    /// So many octaves up, or down if negative.
    pub const fn octaves(count: i32) -> Self {
        Self::from_steps(count.saturating_mul(7), count.saturating_mul(12))
    }

    /// The letters that it moves by: 4 for a fifth up, -2 for a third down.
    pub const fn steps(self) -> i32 {
        self.steps
    }

    /// The semitones that it moves by.
    pub const fn semitones(self) -> i32 {
        self.semitones
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::from_steps(self.steps + other.steps, self.semitones + other.semitones)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::from_steps(-self.steps, -self.semitones)
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
