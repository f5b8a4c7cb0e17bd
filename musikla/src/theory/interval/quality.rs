//! Intervals by quality and number.

use std::{fmt, str::FromStr};

use musikla_syntax::templates::{self, WIDEST_NUMBER, plain_interval as plain};

use super::Interval;
use crate::{Error, Result};

/// What sets apart intervals that span the same letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntervalQuality {
    /// So many semitones narrower than perfect or minor.
    Diminished(u8),
    /// Of seconds, thirds, sixths and sevenths.
    Minor,
    /// Of unisons, fourths, fifths and octaves.
    Perfect,
    /// Of seconds, thirds, sixths and sevenths.
    Major,
    /// So many semitones wider than perfect or major.
    Augmented(u8),
}

impl Interval {
    /// The interval upwards with a quality and a number: 1 for a unison, 3 for a third.
    ///
    /// ```
    /// use musikla::theory::{Interval, IntervalQuality};
    ///
    /// let tritone = Interval::new(IntervalQuality::Augmented(1), 4)?;
    /// assert_eq!(tritone, "A4".parse()?);
    /// assert_eq!(tritone.inverted().to_string(), "d5");
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such interval, as with a major fifth, or the number is outside 1-99.
    pub fn new(quality: IntervalQuality, number: u32) -> Result<Self> {
        use IntervalQuality::*;
        if !(1..=WIDEST_NUMBER).contains(&number) {
            return Err(Error::value(format!(
                "interval number {number} is outside 1-{WIDEST_NUMBER}"
            )));
        }
        let steps = number as i32 - 1;
        let (is_perfect, semitones) = plain(steps);
        let offset = match (quality, is_perfect) {
            (Perfect, true) | (Major, false) => 0,
            (Minor, false) => -1,
            (Augmented(by @ 1..), _) => by.into(),
            (Diminished(by @ 1..), _) => -i32::from(by) - i32::from(!is_perfect),
            _ => {
                let help = "unisons, fourths, fifths and octaves are perfect; the others are major or minor";
                return Err(
                    Error::value(format!("there is no interval {quality}{number}")).with_help(help),
                );
            }
        };
        Ok(Self::from_steps(steps, semitones + offset))
    }

    /// The letters that it spans, counting both ends: 3 for a third, up or down.
    pub const fn number(self) -> u32 {
        self.steps.unsigned_abs() + 1
    }

    /// Its quality, whether it leads up or down.
    pub fn quality(self) -> IntervalQuality {
        let up = self.upwards();
        let (is_perfect, semitones) = plain(up.steps);
        let count = |by: i32| u8::try_from(by).unwrap_or(u8::MAX);
        match (up.semitones - semitones, is_perfect) {
            (0, true) => IntervalQuality::Perfect,
            (0, false) => IntervalQuality::Major,
            (-1, false) => IntervalQuality::Minor,
            (by @ 1.., _) => IntervalQuality::Augmented(count(by)),
            (by, _) => IntervalQuality::Diminished(count(-by - i32::from(!is_perfect))),
        }
    }

    /// What is left of the octave above it: a minor sixth for a major third or tenth.
    #[must_use]
    pub fn inverted(self) -> Self {
        let up = self.upwards();
        Self::octaves((up.steps - 1).max(0) / 7 + 1) - up
    }

    fn upwards(self) -> Self {
        if self.steps < 0 { -self } else { self }
    }
}

impl fmt::Display for IntervalQuality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match *self {
            Self::Diminished(by) => "d".repeat(by.into()),
            Self::Minor => "m".into(),
            Self::Perfect => "P".into(),
            Self::Major => "M".into(),
            Self::Augmented(by) => "A".repeat(by.into()),
        })
    }
}

/// Quality and number, as in `m3`, `P5` and `AA4`, after a `-` if it leads down.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.steps < 0 { "-" } else { "" };
        f.pad(&format!("{sign}{}{}", self.quality(), self.number()))
    }
}

impl FromStr for Interval {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (steps, semitones) = templates::interval(text)?;
        Ok(Self::from_steps(steps, semitones))
    }
}
