//! Scales.

use std::{str::FromStr, sync::Arc};

use musikla_syntax::{
    tables::{chords::Tone, scales},
    templates::{self, ScaleTones},
};

use musikla_syntax::rules::arguments::not_in_scale;

use super::{Interval, Key, Mode, Pitch};
use crate::{Error, Result};

/// A tonic and the intervals above it, repeated in every octave.
///
/// It parses from a tonic with a name or semitones: `F# dorian`, `A 0 3 5 10`. The names are
/// `major`, `minor`, `harmonic_minor`, `melodic_minor`, the seven modes, `major_pentatonic`,
/// `minor_pentatonic`, `blues`, `whole_tone` and `chromatic`.
///
/// ```
/// use musikla::theory::Scale;
///
/// let scale: Scale = "D major".parse()?;
/// assert_eq!(scale.degree(2)?.to_string(), "F#4");
/// assert_eq!(format!("{:?}", scale.descending("F#5".parse()?, 4)?), "[F#5, E5, D5, C#5]");
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scale {
    tonic: Pitch,
    up: Arc<[Interval]>,
    down: Arc<[Interval]>,
    spelling: Spelling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Spelling {
    ByInterval,
    /// By interval, unless that takes two accidentals.
    Simple,
    /// Sharps going up and flats going down.
    Chromatic,
}

fn intervals(tones: &[Tone]) -> Arc<[Interval]> {
    let interval =
        |&(steps, semitones): &Tone| Interval::from_steps(steps.into(), semitones.into());
    tones.iter().map(interval).collect()
}

impl Scale {
    /// A scale of one's own, from the intervals above its tonic. The unison may be left out.
    ///
    /// # Errors
    /// Unless the intervals rise and stay below an octave.
    pub fn new(tonic: Pitch, intervals: impl IntoIterator<Item = Interval>) -> Result<Self> {
        let mut up: Vec<_> = intervals.into_iter().take(13).collect();
        if up.first() != Some(&Interval::UNISON) {
            up.insert(0, Interval::UNISON);
        }
        if !up.is_sorted_by(|low, high| low.semitones() < high.semitones() && high.semitones() < 12)
        {
            return Err(Error::value(
                "the intervals of a scale must rise and stay below an octave",
            ));
        }
        let up: Arc<[Interval]> = up.into();
        Ok(Self {
            tonic,
            down: up.clone(),
            up,
            spelling: Spelling::ByInterval,
        })
    }

    /// The scale with a name such as `dorian`, or with semitones such as `0 3 5 10`, on a tonic.
    /// Where the text names a tonic too, that one counts.
    ///
    /// # Errors
    /// If there is no such scale.
    pub fn named(tonic: Pitch, name: &str) -> Result<Self> {
        let text = templates::scale(name)?;
        let tonic = text.tonic.map_or(Ok(tonic), |(letter, alteration)| {
            Pitch::at_step(letter, alteration)
        })?;
        match text.tones {
            ScaleTones::Named(name) => Ok(Self::of_table(tonic, name)),
            ScaleTones::Semitones(semitones) => {
                // Seven notes take a letter each.
                let is_diatonic = semitones.len() == 7;
                let interval = |(letter, &above): (i32, &i32)| {
                    let usual = scales::SEMITONES[above as usize].0.into();
                    Interval::from_steps(if is_diatonic { letter } else { usual }, above)
                };
                Self::new(tonic, (0..).zip(&semitones).map(interval))
            }
        }
    }

    fn of_table(tonic: Pitch, name: &str) -> Self {
        let of = |name| intervals(scales::tones(name).unwrap_or(&scales::SEMITONES));
        Self {
            tonic,
            up: of(name),
            down: of(if name == scales::MELODIC_MINOR {
                "minor"
            } else {
                name
            }),
            spelling: match name {
                scales::CHROMATIC => Spelling::Chromatic,
                scales::WHOLE_TONE => Spelling::Simple,
                _ => Spelling::ByInterval,
            },
        }
    }

    /// The pitch of degree 0.
    pub fn tonic(&self) -> Pitch {
        self.tonic
    }

    /// The intervals above the tonic going up, from the unison on.
    pub fn intervals(&self) -> &[Interval] {
        &self.up
    }

    /// The pitch so many steps above the tonic, or below it, in the scale's rising form.
    ///
    /// # Errors
    /// If it lies outside the MIDI keys.
    pub fn degree(&self, steps: i32) -> Result<Pitch> {
        self.pitch(steps, true)
    }

    /// Whether the scale has this note as spelled, in any octave and either direction.
    pub fn contains(&self, pitch: Pitch) -> bool {
        self.locate(pitch, true)
            .or_else(|_| self.locate(pitch, false))
            .is_ok()
    }

    /// So many notes going up from one of the scale's own.
    ///
    /// # Errors
    /// If the scale lacks that note as spelled, or the run leaves the MIDI keys.
    pub fn ascending(&self, from: Pitch, count: usize) -> Result<Vec<Pitch>> {
        self.run(from, count, true)
    }

    /// So many notes going down. The melodic minor comes down as the natural minor.
    ///
    /// # Errors
    /// As for [`ascending`](Self::ascending).
    pub fn descending(&self, from: Pitch, count: usize) -> Result<Vec<Pitch>> {
        self.run(from, count, false)
    }

    fn run(&self, from: Pitch, count: usize, rising: bool) -> Result<Vec<Pitch>> {
        let first = self.locate(from, rising)?;
        let later = (1..)
            .map(|steps| self.pitch(if rising { first + steps } else { first - steps }, rising));
        [Ok(from)].into_iter().chain(later).take(count).collect()
    }

    fn form(&self, rising: bool) -> &[Interval] {
        if rising { &self.up } else { &self.down }
    }

    /// The degree of a pitch.
    pub(crate) fn locate(&self, pitch: Pitch, rising: bool) -> Result<i32> {
        let (form, above) = (self.form(rising), self.tonic.interval_to(pitch));
        let octaves = above.semitones().div_euclid(12);
        let above = above - Interval::octaves(octaves);
        let index = form.iter().position(|interval| match self.spelling {
            Spelling::ByInterval => *interval == above,
            _ => interval.semitones() == above.semitones(),
        });
        index
            .map(|index| octaves * form.len() as i32 + index as i32)
            .ok_or_else(|| {
                let notes = (0..form.len() as i32).flat_map(|degree| self.pitch(degree, rising));
                not_in_scale(pitch.spelled(), notes.map(Pitch::spelled)).into()
            })
    }

    /// The pitch of a degree, as it is reached going up or down.
    pub(crate) fn pitch(&self, degree: i32, rising: bool) -> Result<Pitch> {
        let form = self.form(rising);
        let size = form.len() as i32;
        let interval =
            Interval::octaves(degree.div_euclid(size)) + form[degree.rem_euclid(size) as usize];
        let pitch = self.tonic.transpose(interval)?;
        let sharps = match self.spelling {
            Spelling::Chromatic => rising,
            Spelling::Simple if pitch.alteration().abs() > 1 => pitch.alteration() > 0,
            _ => return Ok(pitch),
        };
        Pitch::simplest(pitch.midi(), sharps)
    }
}

impl Pitch {
    /// A white key with no accidental, and a black one with a sharp or a flat.
    pub(crate) fn simplest(key: u8, sharps: bool) -> Result<Self> {
        // These keys spell F to A sharp, and G flat to B.
        Key::from_sharps(if sharps { 2 } else { -3 }, Mode::Major)?.spell(key.into())
    }
}

/// The scale of its mode, which for minor is the natural one, with its tonic in octave 4.
impl From<Key> for Scale {
    fn from(key: Key) -> Self {
        Self::of_table(key.tonic(), key.signature().mode.name())
    }
}

/// With no tonic in the text, it is middle C.
impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::named(Pitch::MIDDLE_C, text)
    }
}
