//! The public face of the exact arithmetic that the library shares with the compile-time checks.

use std::{
    fmt,
    ops::{Add, Mul, Neg, Sub},
};

use musikla_syntax::rules;

use crate::{Error, Result};

/// An exact ratio of two integers.
///
/// A result whose denominator would pass 2^40 is rounded to the nearest 1/705,600,000, and one too
/// large for an `i64` saturates.
///
/// ```
/// use musikla::theory::Fraction;
///
/// let third = Fraction::new(1, 3)?;
/// assert_eq!(third + third + third, Fraction::ONE);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fraction(pub(crate) rules::Fraction);

impl Fraction {
    /// Nought.
    pub const ZERO: Self = Self(rules::Fraction::ZERO);
    /// One.
    pub const ONE: Self = Self(rules::Fraction::ONE);

    /// `numerator / denominator`.
    ///
    /// # Errors
    /// If the denominator is zero.
    pub fn new(numerator: i64, denominator: i64) -> Result<Self> {
        if denominator == 0 {
            return Err(Error::value(format!("{numerator}/0 divides by zero")));
        }
        Ok(Self::ratio(numerator, denominator))
    }

    /// The simplest fraction within a billionth of `value`, so that `0.1` gives 1/10.
    ///
    /// # Errors
    /// If `value` is infinite or not a number.
    pub fn from_f64(value: f64) -> Result<Self> {
        rules::Fraction::from_f64(value)
            .map(Self)
            .ok_or_else(|| Error::value(format!("{value} is not a finite number")))
    }

    /// For constants: the figures must share no factor, and the denominator must be positive.
    pub(crate) const fn reduced(numerator: i64, denominator: i64) -> Self {
        Self(rules::Fraction::reduced(numerator, denominator))
    }

    /// As [`new`](Self::new), for a denominator known not to be zero. Zero gives zero.
    pub(crate) fn ratio(numerator: i64, denominator: i64) -> Self {
        Self(rules::Fraction::ratio(numerator, denominator))
    }

    /// The upper figure, in lowest terms.
    pub const fn numerator(self) -> i64 {
        self.0.numerator()
    }

    /// The lower figure, in lowest terms. It is always positive.
    pub const fn denominator(self) -> i64 {
        self.0.denominator()
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.0.to_f64()
    }

    /// The quotient, or `None` if `divisor` is zero.
    pub fn checked_div(self, divisor: Self) -> Option<Self> {
        self.0.checked_div(divisor.0).map(Self)
    }

    pub(crate) fn floor(self) -> i64 {
        self.0.floor()
    }

    pub(crate) fn ceil(self) -> i64 {
        self.0.ceil()
    }

    /// The nearest whole number of steps when one is `per_one` steps. Halves round up.
    pub(crate) fn in_steps(self, per_one: u32) -> i64 {
        self.0.in_steps(per_one)
    }

    /// `self * numerator / denominator` with one reduction.
    #[inline]
    pub(crate) fn scaled(self, numerator: u32, denominator: u32) -> Self {
        Self(self.0.scaled(numerator, denominator))
    }
}

macro_rules! from_integers {
    ($($type:ty)*) => {$(
        impl From<$type> for Fraction {
            fn from(whole: $type) -> Self {
                Self(whole.into())
            }
        }
    )*};
}

from_integers!(i32 i64 u32);

macro_rules! operators {
    ($($operator:ident::$method:ident)*) => {$(
        impl $operator for Fraction {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add::add Sub::sub Mul::mul);

impl Neg for Fraction {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
