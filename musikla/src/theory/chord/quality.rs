//! Triads, sevenths, inversions and bass notes.

use musikla_syntax::rules::arguments;
use musikla_syntax::tables::chords::bass_step;

use super::Chord;
use crate::{
    Error, Result,
    theory::{Interval, Pitch},
};

/// The kind of a triad or a seventh chord.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChordQuality {
    /// C E G, and B.
    Major,
    /// C E♭ G, and B♭.
    Minor,
    /// C E G♯, and B♭.
    Augmented,
    /// C E♭ G♭, and B𝄫.
    Diminished,
    /// C E♭ G♭ B♭.
    HalfDiminished,
    /// C E G B♭.
    Dominant,
    /// C E♭ G B.
    MinorMajor,
    /// C E G♯ B.
    AugmentedMajor,
}

impl Chord {
    /// A triad in root position.
    ///
    /// # Errors
    /// If only sevenths have the quality, or a pitch lies outside the MIDI keys.
    pub fn triad(root: Pitch, quality: ChordQuality) -> Result<Self> {
        let suffix = match quality {
            ChordQuality::Major => "M",
            ChordQuality::Minor => "m",
            ChordQuality::Augmented => "aug",
            ChordQuality::Diminished => "dim",
            _ => {
                return Err(Error::value(format!(
                    "only a seventh chord can be {quality:?}"
                )));
            }
        };
        Self::from_suffix(root, suffix)
    }

    /// A seventh chord in root position.
    ///
    /// ```
    /// use musikla::theory::{Chord, ChordQuality};
    ///
    /// let chord = Chord::seventh("F#4".parse()?, ChordQuality::HalfDiminished)?;
    /// assert_eq!(chord.invert(3)?.to_string(), "E5 F#5 A5 C6");
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a pitch lies outside the MIDI keys.
    pub fn seventh(root: Pitch, quality: ChordQuality) -> Result<Self> {
        let suffix = match quality {
            ChordQuality::Major => "M7",
            ChordQuality::Minor => "m7",
            ChordQuality::Augmented => "aug7",
            ChordQuality::Diminished => "dim7",
            ChordQuality::HalfDiminished => "m7b5",
            ChordQuality::Dominant => "7",
            ChordQuality::MinorMajor => "mM7",
            ChordQuality::AugmentedMajor => "augM7",
        };
        Self::from_suffix(root, suffix)
    }

    /// Lifts so many of the lowest tones by octaves, each to the first free place above the new
    /// bass. The result is listed from low to high.
    ///
    /// # Errors
    /// Unless the chord has more tones than that, or if a pitch would leave the MIDI keys.
    pub fn invert(self, inversion: i32) -> Result<Self> {
        let mut pitches = self.pitches().to_vec();
        pitches.sort();
        let lifted = arguments::inversion(inversion.into(), pitches.len())?;
        let mut kept = pitches.split_off(lifted);
        for mut pitch in pitches {
            while pitch < kept[0] || kept.contains(&pitch) {
                pitch = pitch.transpose(Interval::OCTAVE)?;
            }
            kept.push(pitch);
        }
        kept.sort();
        Self::new(kept)
    }

    /// Adds a bass note, in the nearest octave below the first note: `[Am7/G]` in the notation.
    ///
    /// # Errors
    /// If the chord is full, or the bass would lie below the MIDI keys.
    pub fn over(self, bass: Pitch) -> Result<Self> {
        let step = bass_step(self.pitches[0].step(), bass.step());
        let bass = Pitch::at_step(step, bass.alteration().into())?;
        Self::new([bass].into_iter().chain(self.pitches().iter().copied()))
    }
}
