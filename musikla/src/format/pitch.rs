//! The pitch at which transposing instruments are printed.

use std::{fmt, str::FromStr};

use crate::{Error, Result};

/// How a score or a part prints clarinets, horns and the like. It parses from its name.
///
/// ```
/// use musikla::format::{SaveOptions, ScorePitch};
///
/// let transposed_score = SaveOptions::new().pitch(ScorePitch::Written);
/// assert_eq!("concert".parse::<ScorePitch>()?, ScorePitch::Concert);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScorePitch {
    /// As they sound.
    Concert,
    /// As their players read them.
    Written,
}

impl FromStr for ScorePitch {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "concert" => Ok(Self::Concert),
            "written" => Ok(Self::Written),
            _ => Err(Error::value(format!("`{name}` is not a pitch for a score"))
                .with_help("use concert or written")),
        }
    }
}

impl fmt::Display for ScorePitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Concert => "concert",
            Self::Written => "written",
        })
    }
}
