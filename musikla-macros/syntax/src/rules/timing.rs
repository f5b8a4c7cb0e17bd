//! Meters, and how a tempo turns lengths into seconds.

use std::fmt;

use super::Fraction;
use crate::tables::limits::{figures_per_beat, is_meter};

/// The tempo before any `T`, in beats a minute.
pub const DEFAULT_TEMPO: Fraction = Fraction::reduced(60, 1);

/// The share of the tempo at which a fermata is played.
pub const FERMATA_SPEED: Fraction = Fraction::reduced(1, 2);

/// A time signature that has passed [`is_meter`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meter {
    /// The upper figure.
    pub upper: u8,
    /// The lower figure.
    pub lower: u8,
}

impl Meter {
    /// The meter before any `S`.
    pub const DEFAULT: Self = Self { upper: 4, lower: 4 };

    /// The meter of these figures, if music can have it.
    pub fn new(upper: i64, lower: i64) -> Option<Self> {
        is_meter(upper, lower).then_some(Self {
            upper: upper as u8,
            lower: lower as u8,
        })
    }

    /// The whole notes in a bar.
    pub fn bar(self) -> Fraction {
        Fraction::ratio(self.upper.into(), self.lower.into())
    }

    /// The whole notes in a beat.
    pub fn beat(self) -> Fraction {
        Fraction::ratio(figures_per_beat(self.upper.into()), self.lower.into())
    }

    /// Whether a beat is three of the lower figure.
    pub const fn is_compound(self) -> bool {
        figures_per_beat(self.upper as i64) > 1
    }

    /// The seconds that a whole note lasts. In the Python version a compound beat is half as long.
    pub fn whole_time(self, beats_per_minute: Fraction, is_legacy: bool) -> Fraction {
        let halves = if is_legacy && self.is_compound() {
            2
        } else {
            1
        };
        Fraction::from(60).over(beats_per_minute * self.beat().scaled(1, halves))
    }
}

impl fmt::Display for Meter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.upper, self.lower)
    }
}

/// Whether note values, with dots and triplets, can show a change of speed by this factor.
/// Any other factor changes the tempo.
pub fn changes_note_values(speed: Fraction) -> bool {
    const FIGURES: [i64; 8] = [1, 2, 3, 4, 6, 8, 12, 16];
    FIGURES.contains(&speed.numerator()) && FIGURES.contains(&speed.denominator())
}

/// In the time of how many notes a tuplet of so many is usually played: 3 in 2, 5 to 7 in 4, and a
/// power of two in three quarters of itself, as 4 in 3. The duplet is 2 in 3.
pub const fn usual_tuplet_time(count: u32) -> u32 {
    match count {
        ..=2 => 3,
        _ if count.is_power_of_two() => count / 4 * 3,
        _ => 1 << count.ilog2(),
    }
}
