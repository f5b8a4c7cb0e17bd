//! Exact arithmetic that never panics or wraps.

use std::{
    cmp::Ordering,
    fmt,
    ops::{Add, AddAssign, Mul, Neg, Sub},
};

use num_rational::Ratio;

/// Divides every common sample rate and tuplet. As seconds, one step is 1.4 ns.
const GRID: i128 = 705_600_000;
const LARGEST_DENOMINATOR: i64 = 1 << 40;

/// An exact ratio of two integers.
///
/// A result whose denominator would pass 2^40 is rounded to the nearest 1/705,600,000, and one too
/// large for an `i64` saturates.
#[derive(Clone, Copy)]
pub struct Fraction(Ratio<i64>);

impl Fraction {
    /// Nought.
    pub const ZERO: Self = Self::reduced(0, 1);
    /// One.
    pub const ONE: Self = Self::reduced(1, 1);

    /// The simplest fraction within a billionth of a finite `value`, so that `0.1` gives 1/10.
    pub fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self::near(value, 1e-9))
    }

    /// The simplest fraction within `tolerance` of a finite `value`.
    pub(super) fn near(value: f64, tolerance: f64) -> Self {
        if value.abs() >= 1e15 {
            return Self::from(value as i64);
        }
        // The convergents of the continued fraction, as (numerator, denominator).
        let (mut previous, mut best) = ((1_i128, 0_i128), (value.floor() as i128, 1_i128));
        let mut rest = value - value.floor();
        while rest > 0.0 && (best.0 as f64 / best.1 as f64 - value).abs() > tolerance {
            let inverse = rest.recip();
            let term = inverse as i128;
            (previous, best) = (
                best,
                (term * best.0 + previous.0, term * best.1 + previous.1),
            );
            rest = inverse.fract();
        }
        Self::wide(best.0, best.1)
    }

    /// For constants: the figures must share no factor, and the denominator must be positive.
    #[inline]
    pub const fn reduced(numerator: i64, denominator: i64) -> Self {
        Self(Ratio::new_raw(numerator, denominator))
    }

    /// `numerator / denominator`, or zero if the denominator is zero.
    #[inline]
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::wide(numerator.into(), denominator.into())
    }

    #[inline]
    fn wide(numerator: i128, denominator: i128) -> Self {
        match (u64::try_from(numerator), u32::try_from(denominator)) {
            // Halves, quarters and the like need no division, which is slow.
            (Ok(top), Ok(bottom)) if bottom.is_power_of_two() && top <= i64::MAX as u64 => {
                let twos = (top | u64::from(bottom)).trailing_zeros();
                Self::reduced((top >> twos) as i64, (bottom >> twos).into())
            }
            // Nearly every other time in a piece takes this path.
            (Ok(top), Ok(bottom)) if bottom != 0 && top <= i64::MAX as u64 => {
                let (mut divisor, mut rest) = (bottom, (top % u64::from(bottom)) as u32);
                while rest != 0 {
                    (divisor, rest) = (rest, divisor % rest);
                }
                Self::reduced((top / u64::from(divisor)) as i64, (bottom / divisor).into())
            }
            _ => Self::narrow(numerator, denominator),
        }
    }

    fn narrow(numerator: i128, denominator: i128) -> Self {
        if denominator == 0 {
            return Self::ZERO;
        }
        let fit = |ratio: Ratio<i128>| {
            let top = i64::try_from(*ratio.numer())
                .ok()
                .filter(|top| *top != i64::MIN)?;
            let bottom = i64::try_from(*ratio.denom()).ok()?;
            (bottom <= LARGEST_DENOMINATOR).then(|| Self::reduced(top, bottom))
        };
        let exact = Ratio::new(numerator, denominator);
        fit(exact).unwrap_or_else(|| {
            let (top, bottom) = (*exact.numer(), *exact.denom());
            let whole = top
                .div_euclid(bottom)
                .clamp(-i128::from(i64::MAX), i64::MAX.into());
            let part = top.rem_euclid(bottom) as f64 / bottom as f64;
            let steps = whole * GRID + (part * GRID as f64).round() as i128;
            fit(Ratio::new(steps, GRID)).unwrap_or(Self::reduced(whole as i64, 1))
        })
    }

    /// The upper figure, in lowest terms.
    #[inline]
    pub const fn numerator(self) -> i64 {
        *self.0.numer()
    }

    /// The lower figure, in lowest terms. It is always positive.
    #[inline]
    pub const fn denominator(self) -> i64 {
        *self.0.denom()
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.numerator() as f64 / self.denominator() as f64
    }

    /// The quotient, or `None` if `divisor` is zero.
    pub fn checked_div(self, divisor: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts(), divisor.parts());
        (c != 0).then(|| Self::wide(a * d, b * c))
    }

    /// How many times `other` fits into this; zero if `other` is zero.
    pub fn over(self, other: Self) -> Self {
        self.checked_div(other).unwrap_or_default()
    }

    /// What is left after whole multiples of a positive `period`.
    #[must_use]
    pub fn modulo(self, period: Self) -> Self {
        self - period * self.over(period).floor().into()
    }

    /// The whole number at or below it.
    #[inline]
    pub fn floor(self) -> i64 {
        self.numerator().div_euclid(self.denominator())
    }

    /// The whole number at or above it.
    pub fn ceil(self) -> i64 {
        -(-self).floor()
    }

    /// The nearest whole number of steps when one is `per_one` steps. Halves round up.
    pub fn in_steps(self, per_one: u32) -> i64 {
        let (top, bottom) = self.parts();
        let steps = (2 * top * i128::from(per_one) + bottom).div_euclid(2 * bottom);
        steps.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// `self * numerator / denominator` with one reduction.
    #[inline]
    #[must_use]
    pub fn scaled(self, numerator: u32, denominator: u32) -> Self {
        if numerator == denominator {
            return self;
        }
        let (top, bottom) = self.parts();
        Self::wide(
            top * i128::from(numerator),
            bottom * i128::from(denominator),
        )
    }

    #[inline(always)]
    fn parts(self) -> (i128, i128) {
        (self.numerator().into(), self.denominator().into())
    }
}

impl Default for Fraction {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Fraction {
    fn from(whole: i64) -> Self {
        Self::ratio(whole, 1)
    }
}

impl From<i32> for Fraction {
    fn from(whole: i32) -> Self {
        Self::reduced(whole.into(), 1)
    }
}

impl From<u32> for Fraction {
    fn from(whole: u32) -> Self {
        Self::reduced(whole.into(), 1)
    }
}

impl Add for Fraction {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match (self.parts(), other.parts()) {
            ((0, _), _) => other,
            (_, (0, _)) => self,
            ((a, b), (c, d)) if b == d => Self::wide(a + c, b),
            ((a, b), (c, d)) => Self::wide(a * d + c * b, b * d),
        }
    }
}

impl AddAssign for Fraction {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Fraction {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::reduced(-self.numerator(), self.denominator())
    }
}

impl Sub for Fraction {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Fraction {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Self::wide(a * c, b * d)
    }
}

// Values are always in lowest terms, which makes these cheaper than `Ratio`'s own.
impl PartialEq for Fraction {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.numerator() == other.numerator() && self.denominator() == other.denominator()
    }
}

impl Eq for Fraction {}

impl std::hash::Hash for Fraction {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.numerator(), self.denominator()).hash(state);
    }
}

impl Ord for Fraction {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Fraction {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator() {
            1 => write!(f, "{}", self.numerator()),
            denominator => write!(f, "{}/{denominator}", self.numerator()),
        }
    }
}

impl fmt::Debug for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
