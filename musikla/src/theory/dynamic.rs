//! Dynamic marks.

use std::{fmt, str::FromStr};

use musikla_syntax::templates::{DYNAMICS, dynamic};

use super::{Fraction, Velocity};
use crate::{Error, Result};

/// A dynamic mark, from softest to loudest.
///
/// ```
/// use musikla::theory::Dynamic;
///
/// assert_eq!(Dynamic::Mf.to_string(), "mf");
/// assert_eq!(Dynamic::Mf.velocity().get(), 80);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Dynamic {
    /// Pianississimo.
    Ppp,
    /// Pianissimo.
    Pp,
    /// Piano.
    P,
    /// Mezzo piano.
    Mp,
    /// Mezzo forte.
    Mf,
    /// Forte.
    F,
    /// Fortissimo.
    Ff,
    /// Fortississimo.
    Fff,
}

impl Dynamic {
    pub(crate) const ALL: [Self; 8] = [
        Self::Ppp,
        Self::Pp,
        Self::P,
        Self::Mp,
        Self::Mf,
        Self::F,
        Self::Ff,
        Self::Fff,
    ];

    /// The velocity that it is played with: 16 for `ppp`, and 16 more for each step.
    pub const fn velocity(self) -> Velocity {
        Velocity::clamped(16 * (self as i64 + 1))
    }
}

impl fmt::Display for Dynamic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_ref())
    }
}

/// The mark as it is printed.
impl AsRef<str> for Dynamic {
    fn as_ref(&self) -> &str {
        DYNAMICS[*self as usize]
    }
}

impl FromStr for Dynamic {
    type Err = Error;

    fn from_str(mark: &str) -> Result<Self> {
        Ok(Self::ALL[dynamic(mark)?])
    }
}

impl Velocity {
    /// This velocity times a factor. A note that sounded still does.
    pub(crate) fn scaled(self, factor: Fraction) -> Self {
        let old = i64::from(self.get());
        Self::clamped((Fraction::from(old) * factor).in_steps(1).max(old.min(1)))
    }
}
