//! Spelled pitches.

use std::{cmp::Ordering, fmt, str::FromStr};

use musikla_syntax::{rules::pitch::SpelledPitch, tables::pitches};

use super::{Interval, Key};
use crate::{Error, Result};

/// The letter of a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs, reason = "the letters explain themselves")]
pub enum Letter {
    C,
    D,
    E,
    F,
    G,
    A,
    B,
}

impl Letter {
    pub(crate) const fn of_step(step: i32) -> Self {
        [
            Self::C,
            Self::D,
            Self::E,
            Self::F,
            Self::G,
            Self::A,
            Self::B,
        ][step.rem_euclid(7) as usize]
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pitches::LETTERS[*self as usize].fmt(f)
    }
}

/// A spelled pitch on one of the 128 MIDI keys. F♯ is not G♭, though both sound alike.
///
/// It prints and parses as letter, accidentals and octave, where `C4` is middle C.
///
/// ```
/// use musikla::theory::{Letter, Pitch};
///
/// let sharp = Pitch::new(Letter::F, 1, 4)?;
/// let flat: Pitch = "Gb4".parse()?;
/// assert_ne!(sharp, flat);
/// assert_eq!(sharp.midi(), flat.midi());
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pitch {
    step: i8,
    alteration: i8,
    midi: u8,
}

impl Pitch {
    /// Middle C, key 60.
    pub const MIDDLE_C: Self = Self {
        step: 0,
        alteration: 0,
        midi: 60,
    };

    /// The pitch with so many sharps (positive) or flats, in the octave that holds its letter.
    ///
    /// # Errors
    /// If it lies outside the MIDI keys.
    pub fn new(letter: Letter, alteration: i8, octave: i8) -> Result<Self> {
        Self::at_step(
            letter as i32 + 7 * (i32::from(octave) - 4),
            alteration.into(),
        )
    }

    /// The pitch of a MIDI key, spelled as in C major.
    ///
    /// # Errors
    /// Outside 0-127.
    pub fn from_midi(key: i32) -> Result<Self> {
        Key::default().spell(key)
    }

    /// The pitch so many letters above middle C.
    #[inline]
    pub(crate) fn at_step(step: i32, alteration: i32) -> Result<Self> {
        Self::of(SpelledPitch { step, alteration })
    }

    /// A pitch that the shared rules have worked out.
    #[inline]
    pub(crate) fn of(pitch: SpelledPitch) -> Result<Self> {
        Self::checked(pitch.step, pitch.alteration).ok_or_else(|| Error::value(pitch.fault()))
    }

    #[inline(always)]
    pub(crate) const fn checked(step: i32, alteration: i32) -> Option<Self> {
        match (SpelledPitch { step, alteration }).midi() {
            Some(midi) => Some(Self {
                step: step as i8,
                alteration: alteration as i8,
                midi,
            }),
            None => None,
        }
    }

    /// The pitch as the shared rules take it.
    #[inline]
    pub(crate) const fn spelled(self) -> SpelledPitch {
        SpelledPitch {
            step: self.step as i32,
            alteration: self.alteration as i32,
        }
    }

    /// The MIDI key, where middle C is 60.
    pub const fn midi(self) -> u8 {
        self.midi
    }

    /// The letter.
    pub const fn letter(self) -> Letter {
        Letter::of_step(self.step())
    }

    /// The number of sharps (positive) or flats.
    pub const fn alteration(self) -> i8 {
        self.alteration
    }

    /// The octave of the letter, so that C♭5 is in octave 5 though it sounds as B4.
    pub const fn octave(self) -> i8 {
        self.step.div_euclid(7) + 4
    }

    /// Letters above middle C.
    pub(crate) const fn step(self) -> i32 {
        self.step as i32
    }

    /// The pitch an interval away, spelled by that interval.
    ///
    /// # Errors
    /// If it lies outside the MIDI keys.
    pub fn transpose(self, interval: Interval) -> Result<Self> {
        Self::of(
            self.spelled()
                .moved((interval.steps(), interval.semitones())),
        )
    }

    /// The interval from this pitch to another.
    pub const fn interval_to(self, other: Self) -> Interval {
        Interval::from_steps(
            other.step() - self.step(),
            other.midi as i32 - self.midi as i32,
        )
    }
}

/// Low to high; of two that sound alike, the lower letter comes first.
impl Ord for Pitch {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.midi, self.step).cmp(&(other.midi, other.step))
    }
}

impl PartialOrd for Pitch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Pitch {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unreadable = || {
            Error::value(format!("{text:?} is not a pitch"))
                .with_help("write a letter, any `#` or `b`, and an octave, as in `F#4`")
        };
        let letter = pitches::LETTERS
            .iter()
            .position(|letter| text.starts_with(*letter));
        let letter = Letter::of_step(letter.ok_or_else(unreadable)? as i32);
        let octave = text[1..].trim_start_matches(['#', '♯', 'b', '♭']);
        let signs = text[1..text.len() - octave.len()].chars();
        let alteration = signs.fold(0_i8, |sum, sign| {
            sum.saturating_add(if matches!(sign, '#' | '♯') { 1 } else { -1 })
        });
        Self::new(
            letter,
            alteration,
            octave.parse().map_err(|_| unreadable())?,
        )
    }
}

impl fmt::Display for Pitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spelled().fmt(f)
    }
}

impl fmt::Debug for Pitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
