//! Sizes of paper.

use std::{fmt, str::FromStr};

use crate::{Error, Result};

/// The size of a score's pages. It parses from its name.
///
/// ```
/// use musikla::format::{Paper, SaveOptions};
///
/// let options = SaveOptions::new().paper("letter".parse::<Paper>()?);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Paper {
    /// 210 by 297 mm.
    #[default]
    A4,
    /// 8.5 by 11 inches.
    Letter,
}

impl FromStr for Paper {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "a4" => Ok(Self::A4),
            "letter" => Ok(Self::Letter),
            _ => {
                Err(Error::value(format!("`{name}` is not a paper size"))
                    .with_help("use a4 or letter"))
            }
        }
    }
}

impl fmt::Display for Paper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::A4 => "a4",
            Self::Letter => "letter",
        })
    }
}
