//! Beats a minute.

use std::fmt;

use musikla_syntax::rules::{arguments, timing::DEFAULT_TEMPO};
use musikla_syntax::tables::limits::TEMPO;

use super::{Fraction, Numeric, levels::checked};
use crate::Result;

/// Beats a minute, from 1 to 10,000. The [`Meter`](super::Meter) says how long a beat is.
///
/// ```
/// use musikla::theory::Tempo;
///
/// assert!(Tempo::new(120).is_ok());
/// assert!(Tempo::new(0).is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tempo(Fraction);

impl Tempo {
    /// So many beats a minute.
    ///
    /// # Errors
    /// Outside 1 to 10,000.
    pub fn new(beats_per_minute: impl Numeric) -> Result<Self> {
        let wanted = beats_per_minute.fraction()?;
        checked(wanted.to_f64(), &arguments::TEMPO).map(|_| Self::clamped(wanted))
    }

    pub(crate) fn clamped(beats_per_minute: Fraction) -> Self {
        let (least, most) = TEMPO.into_inner();
        Self(beats_per_minute.clamp(least.into(), most.into()))
    }

    /// The exact number of beats a minute.
    pub const fn beats_per_minute(self) -> Fraction {
        self.0
    }
}

/// 60 beats a minute.
impl Default for Tempo {
    fn default() -> Self {
        Self(Fraction(DEFAULT_TEMPO))
    }
}

impl fmt::Display for Tempo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
