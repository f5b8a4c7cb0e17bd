//! What is particular to a note.

use std::num::NonZeroU8;

use crate::theory::{Pitch, Velocity};

/// One sounding pitch. A chord is several notes with one start.
///
/// ```
/// use musikla::{Mark, Note, theory::*};
///
/// let note = Note::new(Pitch::MIDDLE_C, Velocity::new(90)?).marked(Mark::Accent);
/// assert!(note.has(Mark::Accent));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Note {
    /// The pitch that sounds.
    pub pitch: Pitch,
    /// How hard it is played.
    pub velocity: Velocity,
    /// The string that tablature must use, counted from 1 for the first line of a tab.
    pub(crate) string: Option<NonZeroU8>,
    pub(crate) chord: Option<ChordTone>,
    /// How many slurs join it to the next note, besides that of [`Mark::Legato`].
    pub(crate) outer_slurs: u8,
    /// If it is written as a tremolo, the halvings of the notes that are heard: 5 for 32nds.
    pub(crate) tremolo: Option<NonZeroU8>,
    marks: u16,
}

/// A note's place in a written chord, whose notes follow each other in the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ChordTone {
    /// The chord's first note, by which a transposed chord is spelled.
    pub first: Pitch,
    pub index: u8,
    pub count: u8,
}

/// A sign that a score prints on a note. It does not change the sound by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mark {
    /// A dot.
    Staccato,
    /// A dash.
    Tenuto,
    /// A wedge on its side.
    Accent,
    /// An upright wedge.
    Marcato,
    /// A slur joins this note to the next.
    Legato,
    /// A trill sign.
    Trill,
    /// A small note that takes no written time.
    Grace,
    /// A wavy line before a chord.
    Strum,
    /// A line to the next note.
    Glissando,
    /// A pause sign.
    Fermata,
}

impl Note {
    /// A note with no marks.
    pub const fn new(pitch: Pitch, velocity: Velocity) -> Self {
        Self {
            pitch,
            velocity,
            string: None,
            chord: None,
            outer_slurs: 0,
            tremolo: None,
            marks: 0,
        }
    }

    /// Adds a mark.
    #[must_use]
    pub const fn marked(self, mark: Mark) -> Self {
        Self {
            marks: self.marks | 1 << mark as u16,
            ..self
        }
    }

    /// All its marks, as bits.
    #[cfg(feature = "score")]
    pub(crate) const fn marks(self) -> u16 {
        self.marks
    }

    /// Whether it carries a mark.
    pub const fn has(self, mark: Mark) -> bool {
        self.marks & 1 << mark as u16 != 0
    }
}
