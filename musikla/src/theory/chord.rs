//! Pitches that sound together.

mod name;
mod quality;

use std::fmt;

use musikla_syntax::tables::{chords, limits::CHORD_NOTES};

pub use self::quality::ChordQuality;
use super::{Interval, Pitch};
use crate::{Error, Result};

/// One to 32 pitches that sound together, in written order.
///
/// ```
/// use musikla::theory::{Chord, Pitch};
///
/// let chord = Chord::from_suffix(Pitch::MIDDLE_C, "dim7")?;
/// assert_eq!(chord.to_string(), "C4 Eb4 Gb4 Bbb4");
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Chord {
    // Places past `count` always hold middle C, so the derived equality is sound.
    pitches: [Pitch; CHORD_NOTES],
    count: u8,
}

impl Chord {
    /// The chord of these pitches.
    ///
    /// # Errors
    /// With no pitch, or more than 32.
    pub fn new(pitches: impl IntoIterator<Item = Pitch>) -> Result<Self> {
        let pitches: Vec<_> = pitches.into_iter().take(CHORD_NOTES + 1).collect();
        Self::checked(&pitches)
            .ok_or_else(|| Error::value(format!("a chord holds 1 to {CHORD_NOTES} notes")))
    }

    pub(crate) const fn checked(pitches: &[Pitch]) -> Option<Self> {
        if pitches.is_empty() || pitches.len() > CHORD_NOTES {
            return None;
        }
        let mut all = [Pitch::MIDDLE_C; CHORD_NOTES];
        all.split_at_mut(pitches.len()).0.copy_from_slice(pitches);
        Some(Self {
            pitches: all,
            count: pitches.len() as u8,
        })
    }

    /// The chord that a suffix of the notation, such as `m7`, builds on a root.
    ///
    /// # Errors
    /// If the suffix is unknown, or a pitch lies outside the MIDI keys.
    pub fn from_suffix(root: Pitch, suffix: &str) -> Result<Self> {
        let tones = chords::tones(suffix)
            .ok_or_else(|| Error::value(format!("`{suffix}` is not a chord suffix")))?;
        Self::from_tones(root, tones)
    }

    pub(crate) fn from_tones(root: Pitch, tones: &[chords::Tone]) -> Result<Self> {
        Self::collect(tones.iter().map(|&(steps, semitones)| {
            root.transpose(Interval::from_steps(steps.into(), semitones.into()))
        }))
    }

    pub(crate) fn collect(pitches: impl Iterator<Item = Result<Pitch>>) -> Result<Self> {
        Self::new(pitches.collect::<Result<Vec<_>>>()?)
    }

    /// The pitches, in written order.
    pub const fn pitches(&self) -> &[Pitch] {
        self.pitches.split_at(self.count as usize).0
    }

    /// The chord an interval away.
    ///
    /// # Errors
    /// If a pitch would lie outside the MIDI keys.
    pub fn transpose(self, interval: Interval) -> Result<Self> {
        Self::collect(self.pitches().iter().map(|pitch| pitch.transpose(interval)))
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.pitches().iter().map(Pitch::to_string).collect();
        f.pad(&names.join(" "))
    }
}

impl fmt::Debug for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}
