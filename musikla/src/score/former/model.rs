//! What the writers read. Positions count whole notes from the start of the score.

use std::sync::Arc;

use super::{Drum, strands::Strand};
use crate::{
    Mark, Note, Warning,
    theory::{Dynamic, Fraction, Instrument, Key, Meter, Pitch, Stop, Time, Tuning},
};

/// A piece as it stands on the page.
#[derive(Debug)]
pub(crate) struct Score {
    pub title: Option<Arc<str>>,
    pub composer: Option<Arc<str>>,
    /// At least one.
    pub bars: Vec<Bar>,
    /// At least one.
    pub parts: Vec<Part>,
    pub warnings: Vec<Warning>,
}

impl Score {
    /// Whether one bracket joins its parts, as in a choir or a quartet.
    pub fn is_ensemble(&self) -> bool {
        self.parts.len() > 1 && self.parts.iter().all(|part| part.staves.len() == 1)
    }
}

/// What all staves share in one bar.
#[derive(Clone, Debug)]
pub(crate) struct Bar {
    /// As printed. A pickup is bar 0.
    pub number: usize,
    /// Where its first beat is, which lies before `start` in a pickup.
    pub downbeat: Fraction,
    pub start: Fraction,
    pub end: Fraction,
    pub meter: Meter,
    pub key: Key,
}

impl Bar {
    pub fn length(&self) -> Fraction {
        self.end - self.start
    }

    pub fn is_full(&self) -> bool {
        self.length() == self.meter.bar().whole_notes()
    }

    /// The beat and its whole number to the minute, as a metronome mark shows a tempo.
    pub fn metronome(&self, whole_time: Time) -> (Value, i64) {
        let is_dotted = self.meter.is_compound();
        let halvings = self.meter.lower().ilog2() as i32 - i32::from(is_dotted);
        let beat = Value {
            halvings,
            is_dotted,
        };
        let per_minute = Time::from_secs(60).over(whole_time * beat.length());
        (beat, per_minute.in_steps(1).max(1))
    }
}

/// One player's staves.
#[derive(Debug)]
pub(crate) struct Part {
    pub name: String,
    /// The name for every system but the first.
    pub abbreviation: String,
    pub instrument: Instrument,
    /// With a tuning, the last staff is the tablature of the first.
    pub tuning: Option<Tuning>,
    pub staves: Vec<Staff>,
    /// In order. The first part also holds those for the whole score.
    pub directions: Vec<Direction>,
}

#[derive(Clone, Debug)]
pub(crate) struct Staff {
    /// One for each bar.
    pub measures: Vec<Measure>,
}

impl Staff {
    pub fn voice_count(&self) -> usize {
        let counts = self.measures.iter().map(|measure| measure.voices.len());
        counts.max().unwrap_or(1)
    }

    pub fn heads(&self) -> impl Iterator<Item = &Head> {
        let voices = self.measures.iter().flat_map(|measure| &measure.voices);
        voices.flatten().flat_map(|entry| &entry.heads)
    }
}

/// One bar of one staff.
#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub clef: Clef,
    /// Each voice fills the bar or is empty. The first is never empty.
    pub voices: Vec<Vec<Entry>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clef {
    Treble,
    /// Sounds an octave lower, as a guitar does.
    LowTreble,
    Alto,
    Bass,
    /// Sounds an octave lower, as a double bass does.
    LowBass,
    Percussion,
    Tab,
}

/// A note, a chord or a rest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub start: Fraction,
    /// How long it lasts.
    pub length: Fraction,
    /// The value that is drawn. A rest for the whole bar has none.
    pub value: Option<Value>,
    pub tuplet: Option<Tuplet>,
    /// Low to high. A rest has none.
    pub heads: Vec<Head>,
    /// The small notes before it.
    pub graces: Vec<Head>,
    pub stem: Option<Stem>,
    /// A rest that only takes up room.
    pub is_hidden: bool,
    pub is_beamed_to_next: bool,
    pub slur: Joint,
    pub glissando: Joint,
}

impl Entry {
    pub fn end(&self) -> Fraction {
        self.start + self.length
    }

    /// Whether a sign is printed here. A tied note carries it once.
    pub fn shows(&self, mark: Mark) -> bool {
        let is_at_end = matches!(mark, Mark::Staccato | Mark::Fermata);
        let is_here = |head: &Head| match is_at_end {
            true => !head.tie.starts,
            false => !head.tie.stops,
        };
        self.heads
            .iter()
            .any(|head| head.note.has(mark) && is_here(head))
    }

    pub fn beam_count(&self) -> i32 {
        let value = self.value.filter(|_| !self.heads.is_empty());
        value.map_or(0, |value| (value.halvings - 2).max(0))
    }
}

/// The ends of a line between notes that meet at one of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Joint {
    pub stops: bool,
    pub starts: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stem {
    Up,
    Down,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Head {
    pub note: Note,
    pub tie: Joint,
    pub shows_accidental: bool,
    pub drum: Option<Drum>,
    pub stop: Option<Stop>,
}

impl Head {
    pub fn new(note: Note) -> Self {
        Self {
            note,
            tie: Joint::default(),
            shows_accidental: false,
            drum: None,
            stop: None,
        }
    }

    pub fn pitch(&self) -> Pitch {
        self.note.pitch
    }

    /// Its line or space, in letters above middle C.
    pub fn step(&self) -> i32 {
        self.drum.map_or(self.pitch().step(), |drum| drum.step)
    }
}

/// A note value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Value {
    /// 0 for a whole note, 2 for a quarter, -1 for a breve.
    pub halvings: i32,
    pub is_dotted: bool,
}

impl Value {
    pub fn length(self) -> Fraction {
        let halves = if self.is_dotted { 3 } else { 2 };
        Fraction::ratio(halves, 1 << (self.halvings + 1))
    }
}

/// `actual` notes in the time of `normal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tuplet {
    pub actual: i64,
    pub normal: i64,
    /// The value that they count.
    pub unit: Value,
    pub bracket: Joint,
}

/// Something printed beside a staff.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Direction {
    pub at: Fraction,
    pub sign: Sign,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sign {
    /// The small steps of a gradual change are not printed.
    Tempo {
        whole_time: Time,
        is_printed: bool,
    },
    Rehearsal(Arc<str>),
    Words(Arc<str>),
    Dynamic(Dynamic),
    HairpinStart(Hairpin),
    HairpinEnd(Hairpin),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hairpin {
    Opening,
    Closing,
}

/// A note on its way to the page.
#[derive(Clone, Debug)]
pub(super) struct Tone {
    pub start: Fraction,
    pub end: Fraction,
    pub note: Note,
    pub graces: Vec<Note>,
    pub strand: Option<Strand>,
}

impl Tone {
    pub fn key(&self) -> i32 {
        self.note.pitch.midi().into()
    }
}
