//! Chord symbols, as lead sheets write them.

use std::str::FromStr;

use musikla_syntax::{rules::symbols, templates};

use super::Chord;
use crate::{Error, Result, theory::Pitch};

impl Chord {
    /// Its symbol, such as `C`, `F#m7` or `Am/C`, whatever the order, octaves and doublings.
    ///
    /// A chord on the bass is preferred, and one that fits the spelling to one that only sounds
    /// alike. A seventh may lack its fifth. A bass that belongs to no chord is named after a `/`.
    ///
    /// ```
    /// use musikla::theory::Chord;
    ///
    /// let chord = Chord::new(["B3".parse()?, "F4".parse()?, "G4".parse()?, "D5".parse()?])?;
    /// assert_eq!(chord.name().as_deref(), Some("G7/B"));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn name(&self) -> Option<String> {
        let notes: Vec<_> = self.pitches().iter().map(|pitch| pitch.spelled()).collect();
        symbols::of_notes(&notes).map(|symbol| symbol.to_string())
    }
}

/// Reads a symbol such as `C`, `F#m7` or `Am/C`, with the root in octave 4.
impl FromStr for Chord {
    type Err = Error;

    fn from_str(symbol: &str) -> Result<Self> {
        let unreadable = || {
            Error::value(format!("{symbol:?} is not a chord symbol"))
                .with_help("write a root, a suffix and any bass note, as in `F#m7/C#`")
        };
        let (letter, alteration, rest) = templates::pitch(symbol).ok_or_else(unreadable)?;
        let (suffix, bass) = match rest.split_once('/') {
            Some((suffix, bass)) => (suffix, Some(templates::pitch(bass))),
            None => (rest, None),
        };
        let suffix = if suffix.is_empty() { "M" } else { suffix };
        let chord = Self::from_suffix(Pitch::at_step(letter, alteration)?, suffix)?;
        match bass {
            None => Ok(chord),
            Some(Some((letter, alteration, ""))) => chord.over(Pitch::at_step(letter, alteration)?),
            Some(_) => Err(unreadable()),
        }
    }
}
