//! Beats a minute.

use std::fmt;

use musikla_syntax::tables::limits::TEMPO;

use super::{Fraction, Numeric};
use crate::{Error, Result};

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
        let tempo = Self::clamped(wanted);
        if tempo.0 != wanted {
            let (least, most) = TEMPO.into_inner();
            return Err(Error::value(format!(
                "tempo {wanted} is outside {least}-{most}"
            )));
        }
        Ok(tempo)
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
        Self(Fraction::reduced(60, 1))
    }
}

impl fmt::Display for Tempo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
