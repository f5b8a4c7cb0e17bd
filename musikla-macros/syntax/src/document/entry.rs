//! Notes, chords and rests.

use std::sync::Arc;

use super::{DEFAULT_VELOCITY, Mark, Marks, MidiProgram, Placement, Wholes};
use crate::rules::pitch::SpelledPitch;

/// A note, a chord or a rest: one stem's worth of a voice.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// The distance from the start of its bar.
    pub offset: Wholes,
    /// How long it lasts. A grace note takes no time, and stands before its main note.
    pub length: Wholes,
    /// The value that is drawn. A rest with none fills its bar, or is a gap if it is hidden.
    /// A reader gives none where its file has none, and the value is then found by the meter.
    pub value: Option<NoteValue>,
    /// The tuplet that it is in. Tuplets within tuplets are multiplied out.
    pub tuplet: Option<Tuplet>,
    /// Whether it is a small note, and of which kind.
    pub grace: Option<Grace>,
    /// Low to high. A rest has none.
    pub heads: Vec<Head>,
    /// The signs for the whole chord, or the rest.
    pub marks: Marks,
    /// The slurs that end here, then those that start.
    pub slurs: Vec<SlurEnd>,
    /// A line to the next note of the voice, or from the one before.
    pub glissando: Ends,
    /// At most one for each verse, in their order.
    pub lyrics: Vec<Syllable>,
    /// It only takes up room.
    pub is_hidden: bool,
    /// Layout: the direction of its stem, where the engraver is not free to choose.
    pub stem: Option<Stem>,
    /// Layout: whether a beam joins it to the next entry. Beams pass over grace notes, which
    /// are joined only to each other.
    pub is_beamed_to_next: bool,
}

/// One pitch of an [`Entry`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    /// As written for its part. For a drum, a spelling of its MIDI key.
    pub pitch: SpelledPitch,
    /// From 0 to 127. A reader works it out from the dynamics, which are only printed.
    pub velocity: u8,
    /// What plays it.
    pub program: MidiProgram,
    /// Its ties. One end is enough to join it to a note of its pitch that touches it.
    pub tie: Ends,
    /// It continues the last note on its string, however long ago that ended.
    pub continues_string: bool,
    /// The signs on this note alone.
    pub marks: Marks,
    /// The string, from 1 for the highest.
    pub string: Option<u8>,
    /// How many staves below that of its voice it is drawn, or above if negative.
    pub crossing: i8,
    /// Layout: the fret on a staff of tablature, counted from the capo.
    pub fret: Option<u8>,
    /// Layout: how it is drawn on a percussion staff.
    pub drum: Option<Drum>,
    /// Layout: whether its accidental is printed.
    pub shows_accidental: bool,
}

/// The ends of lines between notes that meet at one of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ends {
    /// A line from an earlier note ends here.
    pub stops: bool,
    /// A line to a later note starts here.
    pub starts: bool,
}

/// One end of a slur.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SlurEnd {
    /// Both ends have one number, which no other slur of the part has at the same time. The other
    /// end may be in another voice or staff. A transcription counts from 1 and has both ends.
    pub number: u32,
    /// Whether the slur starts here.
    pub is_start: bool,
    /// The side of the notes, if that was written.
    pub placement: Option<Placement>,
}

/// What is sung to one note in one verse.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Syllable {
    /// From 1.
    pub verse: u8,
    /// Without its hyphen. Syllables that share a note are joined by `‿`.
    pub text: Arc<str>,
    /// Whether its word goes on from an earlier note, and to a later one.
    pub hyphen: Ends,
    /// Whether a line shows that it is held over the next notes.
    pub is_held: bool,
}

/// The kind of a grace note.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grace {
    /// With no stroke.
    Plain,
    /// With a stroke through its stem.
    Slashed,
}

/// The direction of a stem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stem {
    /// Up.
    Up,
    /// Down.
    Down,
}

/// How a drum is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Drum {
    /// Its line or space, in letters above middle C as in the treble clef.
    pub step: i32,
    /// Its head.
    pub notehead: Notehead,
}

/// The shape of a drum's head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notehead {
    /// As for a pitch.
    Round,
    /// For cymbals and rims.
    Cross,
    /// For the open hi-hat and the bell.
    CircledCross,
}

/// A whole note, a dotted quarter or the like.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NoteValue {
    /// 0 for a whole note, 2 for a quarter and -1 for a breve.
    pub halvings: i32,
    /// At most four.
    pub dots: u8,
}

/// `actual` notes in the time of `normal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuplet {
    /// The printed number.
    pub actual: i64,
    /// How many would take their time.
    pub normal: i64,
    /// The value that they count.
    pub unit: NoteValue,
    /// Whether this is its first note, and its last. A transcription has both within a bar.
    pub bracket: Ends,
    /// Whether its number is printed.
    pub is_shown: bool,
}

impl Entry {
    /// Where it ends in its bar.
    pub fn end(&self) -> Wholes {
        self.offset + self.length
    }

    /// The signs of the chord and of all its notes.
    pub fn all_marks(&self) -> Marks {
        let of_heads = self.heads.iter().map(|head| head.marks);
        of_heads.fold(self.marks, Marks::union)
    }

    /// Whether a sign is printed here.
    pub fn shows(&self, mark: Mark) -> bool {
        self.all_marks().has(mark)
    }

    /// How many beams or flags it has.
    pub fn beam_count(&self) -> i32 {
        let value = self.value.filter(|_| !self.heads.is_empty());
        value.map_or(0, |value| (value.halvings - 2).max(0))
    }

    /// Whether it is a rest that only fills a gap in its voice.
    pub fn is_gap(&self) -> bool {
        self.is_hidden && self.heads.is_empty() && self.value.is_none()
    }
}

impl Head {
    /// A mezzo forte note with no signs.
    pub fn new(pitch: SpelledPitch, program: MidiProgram) -> Self {
        Self {
            pitch,
            velocity: DEFAULT_VELOCITY,
            program,
            tie: Ends::default(),
            continues_string: false,
            marks: Marks::NONE,
            string: None,
            crossing: 0,
            fret: None,
            drum: None,
            shows_accidental: false,
        }
    }

    /// Its line or space, in letters above middle C.
    pub fn step(&self) -> i32 {
        self.drum.map_or(self.pitch.step, |drum| drum.step)
    }
}

impl NoteValue {
    /// A value with no dot.
    pub const fn plain(halvings: i32) -> Self {
        Self { halvings, dots: 0 }
    }

    /// The value from a longa to a 1024th that lasts so long, if there is one.
    pub fn of_length(length: Wholes) -> Option<Self> {
        let halvings =
            length.denominator().ilog2() as i32 - length.numerator().checked_ilog2()? as i32;
        let mut dotted = (0..=4).map(|dots| Self { halvings, dots });
        dotted.find(|value| (-2..=10).contains(&halvings) && value.length() == length)
    }

    /// How long it lasts outside a tuplet.
    pub fn length(self) -> Wholes {
        let dots = i32::from(self.dots.min(4));
        let halvings = self.halvings.clamp(-3, 36) + dots;
        Wholes::ratio(((2 << dots) - 1) << 3, 1 << (halvings + 3))
    }
}

impl Tuplet {
    /// The share of its drawn value that a note in it lasts.
    pub fn ratio(self) -> Wholes {
        Wholes::ratio(self.normal, self.actual)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_dot_adds_half_of_what_came_before() {
        let length = |halvings, dots| NoteValue { halvings, dots }.length();
        assert_eq!(length(-1, 0), Wholes::from(2));
        assert_eq!(length(2, 1), Wholes::ratio(3, 8));
        assert_eq!(length(1, 2), Wholes::ratio(7, 8));
        let double_dotted = NoteValue::of_length(Wholes::ratio(7, 16));
        assert_eq!(
            double_dotted.map(|value| (value.halvings, value.dots)),
            Some((2, 2))
        );
        assert_eq!(NoteValue::of_length(Wholes::ratio(5, 8)), None);
    }
}
