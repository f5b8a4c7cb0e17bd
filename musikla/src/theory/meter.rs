//! Time signatures.

use std::fmt;

use musikla_syntax::rules::timing;
use musikla_syntax::tables::limits::{figures_per_beat, is_meter};

use super::{Fraction, Length};
use crate::{Error, Result};

/// A time signature.
///
/// ```
/// use musikla::theory::{Length, Meter};
///
/// let jig = Meter::new(6, 8)?;
/// assert_eq!(jig.beat(), Length::QUARTER.dotted());
/// assert_eq!(jig.beats(), 2);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meter {
    upper: u8,
    lower: u8,
}

impl Meter {
    /// `upper/lower` time.
    ///
    /// # Errors
    /// Unless `upper` is 1 to 255 and `lower` is a power of two up to 128.
    pub fn new(upper: u32, lower: u32) -> Result<Self> {
        if !is_meter(upper.into(), lower.into()) {
            return Err(
                Error::value(format!("{upper}/{lower} is not a meter")).with_help(
                    "the upper figure is 1-255; the lower is 1, 2, 4, 8, 16, 32, 64 or 128",
                ),
            );
        }
        Ok(Self {
            upper: upper as u8,
            lower: lower as u8,
        })
    }

    /// The upper figure.
    pub const fn upper(self) -> u32 {
        self.upper as u32
    }

    /// The lower figure.
    pub const fn lower(self) -> u32 {
        self.lower as u32
    }

    /// The length of a bar.
    pub fn bar(self) -> Length {
        Length::clamped(Fraction(self.figures().bar()))
    }

    /// The length of a beat: one of the lower figure, or three in 6, 9 and 12 time.
    pub fn beat(self) -> Length {
        Length::clamped(Fraction(self.figures().beat()))
    }

    /// The number of beats in a bar.
    pub const fn beats(self) -> u32 {
        self.upper() / figures_per_beat(self.upper as i64) as u32
    }

    /// The meter as the shared rules take it.
    pub(crate) const fn figures(self) -> timing::Meter {
        let Self { upper, lower } = self;
        timing::Meter { upper, lower }
    }
}

/// 4/4.
impl Default for Meter {
    fn default() -> Self {
        let timing::Meter { upper, lower } = timing::Meter::DEFAULT;
        Self { upper, lower }
    }
}

impl fmt::Display for Meter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.figures().fmt(f)
    }
}
