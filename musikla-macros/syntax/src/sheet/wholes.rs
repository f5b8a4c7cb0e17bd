use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

/// A fraction of whole notes whose arithmetic cannot overflow, whatever a file holds.
///
/// It is exact while the denominator fits in 31 bits. Past that it is rounded to a grid of
/// about a billionth of a whole note, and its size is capped at 2³¹.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Wholes {
    numerator: i64,
    denominator: i64,
}

const LARGEST: i128 = 1 << 31;
const GRID: i128 = (1 << 14) * 9 * 5 * 7 * 11 * 13;

impl Wholes {
    /// No time.
    pub const ZERO: Self = Self::new(0, 1);
    /// One whole note.
    pub const ONE: Self = Self::new(1, 1);

    /// The fraction, or zero if the denominator is zero.
    pub const fn new(numerator: i64, denominator: i64) -> Self {
        Self::fit(numerator as i128, denominator as i128)
    }

    /// The numerator in lowest terms.
    pub const fn numerator(self) -> i64 {
        self.numerator
    }

    /// The denominator in lowest terms, which is positive.
    pub const fn denominator(self) -> i64 {
        self.denominator
    }

    /// The nearest whole number.
    pub const fn round(self) -> i64 {
        (2 * self.numerator + self.denominator).div_euclid(2 * self.denominator)
    }

    /// The value of a decimal such as `-1.5`.
    pub fn parse(text: &str) -> Option<Self> {
        const SCALE: f64 = 1e6;
        let value: f64 = text.trim().parse().ok()?;
        (value.abs() < LARGEST as f64)
            .then(|| Self::new((value * SCALE).round() as i64, SCALE as i64))
    }

    const fn fit(numerator: i128, denominator: i128) -> Self {
        if denominator == 0 {
            return Self::fit(0, 1);
        }
        let common = gcd(numerator.unsigned_abs(), denominator.unsigned_abs()) as i128
            * denominator.signum();
        let (numerator, denominator) = (numerator / common, denominator / common);
        if numerator.abs() > LARGEST * denominator {
            Self::fit(LARGEST * numerator.signum(), 1)
        } else if denominator > LARGEST {
            Self::fit(
                (numerator * GRID + denominator / 2).div_euclid(denominator),
                GRID,
            )
        } else {
            Self {
                numerator: numerator as i64,
                denominator: denominator as i64,
            }
        }
    }

    fn wide(self) -> (i128, i128) {
        (self.numerator.into(), self.denominator.into())
    }
}

const fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl Default for Wholes {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Wholes {
    fn cmp(&self, other: &Self) -> Ordering {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Wholes {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Wholes {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        Self::fit(a * d + c * b, b * d)
    }
}

impl AddAssign for Wholes {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Wholes {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + Self {
            numerator: -other.numerator,
            ..other
        }
    }
}

impl Mul for Wholes {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        Self::fit(a * c, b * d)
    }
}

impl Div for Wholes {
    type Output = Self;

    /// Dividing by zero gives zero.
    fn div(self, other: Self) -> Self {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        Self::fit(a * d, b * c)
    }
}

impl fmt::Display for Wholes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => write!(f, "{}", self.numerator),
            denominator => write!(f, "{}/{denominator}", self.numerator),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_fractions_are_exact() {
        assert_eq!(Wholes::new(1, 3) + Wholes::new(1, 6), Wholes::new(1, 2));
        assert_eq!(Wholes::new(3, -4) / Wholes::new(1, 8), Wholes::new(-6, 1));
    }

    #[test]
    fn a_sum_of_many_denominators_stays_close() {
        let sum = (1..=2000).fold(Wholes::ZERO, |sum, n| sum + Wholes::new(1, n));
        let harmonic: f64 = (1..=2000).map(|n| 1.0 / f64::from(n)).sum();
        assert!((sum.numerator as f64 / sum.denominator as f64 - harmonic).abs() < 1e-6);
    }

    #[test]
    fn huge_values_are_capped() {
        let huge = Wholes::new(i64::MAX, 3);
        assert_eq!(huge * huge + huge, Wholes::new(1 << 31, 1));
    }
}
