//! Time on the clock and length on the page.

use std::{
    fmt,
    iter::Sum,
    ops::{Add, AddAssign, Mul, Sub},
    time::Duration,
};

use super::Fraction;
use crate::{Error, Result};

/// An exact number of seconds, never negative: a moment in a piece, or how long something lasts.
///
/// ```
/// use musikla::theory::Time;
///
/// assert_eq!(Time::from_millis(500) * 4, Time::from_secs(2));
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(Fraction);

/// A written length in whole notes, never negative. The tempo turns it into [`Time`].
///
/// ```
/// use musikla::theory::Length;
///
/// assert_eq!(Length::QUARTER.dotted(), Length::new(3, 8)?);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length(Fraction);

impl Time {
    /// So many whole seconds.
    pub const fn from_secs(seconds: u32) -> Self {
        Self(Fraction::reduced(seconds as i64, 1))
    }

    /// So many milliseconds.
    pub fn from_millis(milliseconds: u32) -> Self {
        Self(Fraction::ratio(milliseconds.into(), 1000))
    }

    /// The time of a frame at a sample rate, or of any other tick.
    pub(crate) fn from_ticks(ticks: u64, per_second: u32) -> Self {
        Self(Fraction::ratio(
            ticks.try_into().unwrap_or(i64::MAX),
            per_second.into(),
        ))
    }

    /// The exact number of seconds.
    pub const fn seconds(self) -> Fraction {
        self.0
    }

    /// The seconds as the shared rules take them.
    #[inline]
    pub(crate) const fn exact(self) -> musikla_syntax::rules::Fraction {
        self.0.0
    }

    /// The seconds as a floating-point number.
    pub fn as_secs_f64(self) -> f64 {
        self.0.to_f64()
    }

    /// The nearest frame at a sample rate, or any other tick.
    pub(crate) fn ticks(self, per_second: u32) -> u64 {
        self.0.in_steps(per_second).unsigned_abs()
    }
}

impl From<Duration> for Time {
    fn from(duration: Duration) -> Self {
        let seconds = i64::try_from(duration.as_secs()).unwrap_or(i64::MAX);
        let part = Fraction::ratio(duration.subsec_nanos().into(), 1_000_000_000);
        Self(Fraction::from(seconds) + part)
    }
}

impl From<Time> for Duration {
    fn from(time: Time) -> Self {
        let seconds = time.0.floor();
        let nanoseconds = (time.0 - seconds.into()).in_steps(1_000_000_000);
        Self::new(seconds.unsigned_abs(), nanoseconds as u32)
    }
}

/// Minutes and seconds, as in `1:02.500`.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let millis = self.ticks(1000);
        write!(
            f,
            "{}:{:02}.{:03}",
            millis / 60_000,
            millis / 1000 % 60,
            millis % 1000
        )
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} s", self.0)
    }
}

impl Length {
    /// A whole note, or semibreve.
    pub const WHOLE: Self = Self(Fraction::ONE);
    /// A half note, or minim.
    pub const HALF: Self = Self(Fraction::reduced(1, 2));
    /// A quarter note, or crotchet.
    pub const QUARTER: Self = Self(Fraction::reduced(1, 4));
    /// An eighth note, or quaver.
    pub const EIGHTH: Self = Self(Fraction::reduced(1, 8));
    /// A sixteenth note, or semiquaver.
    pub const SIXTEENTH: Self = Self(Fraction::reduced(1, 16));

    /// `numerator / denominator` of a whole note.
    ///
    /// # Errors
    /// If the denominator is zero.
    pub fn new(numerator: u32, denominator: u32) -> Result<Self> {
        Fraction::new(numerator.into(), denominator.into()).map(Self)
    }

    /// The exact number of whole notes.
    pub const fn whole_notes(self) -> Fraction {
        self.0
    }

    /// Half as long again.
    #[must_use]
    pub fn dotted(self) -> Self {
        Self(self.0.scaled(3, 2))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

macro_rules! amount {
    ($type:ident, $noun:literal) => {
        impl $type {
            /// None at all.
            pub const ZERO: Self = Self(Fraction::ZERO);

            /// A negative amount gives zero.
            #[inline]
            pub(crate) fn clamped(amount: Fraction) -> Self {
                if amount.numerator() < 0 {
                    Self::ZERO
                } else {
                    Self(amount)
                }
            }

            /// How many times `other` fits into this; zero if `other` is zero.
            pub(crate) fn over(self, other: Self) -> Fraction {
                self.0.checked_div(other.0).unwrap_or_default()
            }
        }

        impl TryFrom<Fraction> for $type {
            type Error = Error;

            fn try_from(amount: Fraction) -> Result<Self> {
                if amount.numerator() < 0 {
                    return Err(Error::value(format!(
                        "a {} cannot be negative, as {amount} is",
                        $noun
                    )));
                }
                Ok(Self(amount))
            }
        }

        impl Add for $type {
            type Output = Self;

            #[inline]
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl AddAssign for $type {
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        /// Stops at zero.
        impl Sub for $type {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self::clamped(self.0 - other.0)
            }
        }

        /// A negative factor gives zero.
        impl<F: Into<Fraction>> Mul<F> for $type {
            type Output = Self;

            fn mul(self, factor: F) -> Self {
                Self::clamped(self.0 * factor.into())
            }
        }

        impl Sum for $type {
            fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
                amounts.fold(Self::ZERO, Add::add)
            }
        }
    };
}

amount!(Time, "time");
amount!(Length, "length");
