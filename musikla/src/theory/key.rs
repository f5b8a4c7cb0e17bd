//! Keys and their modes.

use std::fmt;

use musikla_syntax::{
    rules::pitch::{self, KeySignature},
    tables::pitches,
};

use super::{Letter, Pitch};
use crate::{Error, Result};

/// Whether a key is major, minor or in a church mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Major.
    #[default]
    Major,
    /// Minor.
    Minor,
    /// Minor with a raised sixth.
    Dorian,
    /// Minor with a lowered second.
    Phrygian,
    /// Major with a raised fourth.
    Lydian,
    /// Major with a lowered seventh.
    Mixolydian,
    /// Minor with a lowered second and fifth.
    Locrian,
}

impl Mode {
    /// In the order of the shared rules' modes.
    const ALL: [Self; 7] = [
        Self::Major,
        Self::Minor,
        Self::Dorian,
        Self::Phrygian,
        Self::Lydian,
        Self::Mixolydian,
        Self::Locrian,
    ];

    const fn shared(self) -> pitch::Mode {
        pitch::Mode::ALL[self as usize]
    }
}

/// A key in any mode, of at most seven sharps or flats. The default is C major.
///
/// ```
/// use musikla::theory::{Key, Mode};
///
/// let key = Key::new("Eb4".parse()?, Mode::Major)?;
/// assert_eq!(key.sharps(), -3);
/// assert_eq!(key.spell(68)?.to_string(), "Ab4");
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key {
    sharps: i8,
    mode: Mode,
}

impl Key {
    /// The key on a tonic, whose octave does not matter.
    ///
    /// # Errors
    /// If the key would need more than seven sharps or flats.
    pub fn new(tonic: Pitch, mode: Mode) -> Result<Self> {
        let key = KeySignature::on(tonic.spelled(), mode.shared())?;
        Ok(Self::of_signature(key))
    }

    /// The key with so many sharps, or flats if negative.
    ///
    /// # Errors
    /// Beyond seven.
    pub fn from_sharps(sharps: i32, mode: Mode) -> Result<Self> {
        if !(-7..=7).contains(&sharps) {
            return Err(Error::value(format!(
                "a key has at most 7 sharps or flats, not {sharps}"
            )));
        }
        Ok(Self {
            sharps: sharps as i8,
            mode,
        })
    }

    /// The thirty usual keys: the major ones from seven flats to seven sharps, then the minor ones.
    pub fn all() -> impl Iterator<Item = Self> {
        [Mode::Major, Mode::Minor]
            .into_iter()
            .flat_map(|mode| (-7..=7).map(move |sharps| Self { sharps, mode }))
    }

    /// Moves a pitch by so many letters within the key. A note outside the key stays as far out.
    ///
    /// # Errors
    /// If it would lie outside the MIDI keys.
    pub fn transpose(self, pitch: Pitch, steps: i32) -> Result<Pitch> {
        let step = pitch.step() + steps.clamp(-1000, 1000);
        let outside = pitch.alteration() - self.alteration(pitch.letter());
        Pitch::at_step(
            step,
            (self.alteration(Letter::of_step(step)) + outside).into(),
        )
    }

    /// The sharps in the signature, or flats if negative.
    pub const fn sharps(self) -> i8 {
        self.sharps
    }

    /// Major, minor or a church mode.
    pub const fn mode(self) -> Mode {
        self.mode
    }

    /// The tonic, in octave 4.
    pub fn tonic(self) -> Pitch {
        Pitch::of(self.signature().tonic()).unwrap_or(Pitch::MIDDLE_C)
    }

    /// The sharps (positive) or flats that the signature puts on a letter.
    pub const fn alteration(self, letter: Letter) -> i8 {
        pitches::signature_alteration(self.sharps as i32, letter as i32) as i8
    }

    /// A MIDI key as it is usually written in this key.
    ///
    /// # Errors
    /// Outside 0-127.
    pub fn spell(self, midi: i32) -> Result<Pitch> {
        let midi = midi.clamp(-1_000_000, 1_000_000);
        let step = self.signature().step_of(midi);
        Pitch::at_step(step, midi - pitches::natural_key(step))
    }

    /// The key as the shared rules take it.
    pub(crate) fn signature(self) -> KeySignature {
        KeySignature {
            sharps: self.sharps,
            mode: self.mode.shared(),
        }
    }

    pub(crate) fn of_signature(key: KeySignature) -> Self {
        Self {
            sharps: key.sharps.clamp(-7, 7),
            mode: Mode::ALL[key.mode as usize],
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.shared().name())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.tonic().spelled().class_name(), self.mode)
    }
}
