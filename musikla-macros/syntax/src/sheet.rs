//! A piece as every reader hands it over: parts whose items are placed in whole notes.
//!
//! Readers of notation fill [`Bar`]s as written; [`order`] works out the repeats and a
//! [`Layout`] puts the bars end to end and joins their ties.

mod layout;
mod spelling;
mod wholes;

pub use crate::document::{Allowance, Form as Signs, Jump, MOST_PASSES, playing_order as order};
pub use crate::notices::{Notice, Notices};
pub use layout::{Bar, Layout, Ties, Written};
pub use spelling::{Interval, Spelled};
pub use wholes::Wholes;

/// A whole piece, with its repeats written out.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    /// The title, if the file gives one.
    pub title: Option<String>,
    /// The composer, if the file names one.
    pub composer: Option<String>,
    /// The parts, in the file's order.
    pub parts: Vec<Part>,
}

/// One instrument's or voice's share of a [`Sheet`].
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// The name, if the file gives one.
    pub name: Option<String>,
    /// The keys of the open strings, from the first (highest) string. Empty unless fretted.
    pub strings: Vec<u8>,
    /// The fret of the capo, or 0.
    pub capo: u8,
    /// Everything that happens, in order of time.
    pub items: Vec<(Wholes, Item)>,
    /// Where the part ends.
    pub end: Wholes,
}

/// Something that happens in a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// A note.
    Note(Note),
    /// Whole notes a minute, for every part.
    Tempo(Wholes),
    /// The upper and lower figures of a meter.
    Meter(u8, u8),
    /// Sharps (or flats, if negative), and whether the key is minor.
    Key(i8, bool),
    /// The sound of the notes that follow.
    Sound(Sound),
    /// A MIDI controller and its value.
    Control(u8, u8),
    /// The pitch wheel, from -8192 to 8191.
    Bend(i16),
    /// A bar starts here.
    BarLine,
}

/// A General MIDI sound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sound {
    /// The program, from 0. For drums it picks the kit.
    pub program: u8,
    /// The bank.
    pub bank: u16,
    /// Whether keys pick drums.
    pub drums: bool,
}

/// A note with its ties joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// The sounding pitch, whose key lies in 0-127.
    pub pitch: Spelled,
    /// The written length.
    pub length: Wholes,
    /// From 0 to 127.
    pub velocity: u8,
    /// A set of the constants in [`marks`].
    pub marks: u8,
    /// The string, from 1 for the highest, or 0.
    pub string: u8,
}

/// The bits of [`Note::marks`].
pub mod marks {
    /// Short.
    pub const STACCATO: u8 = 1;
    /// Stressed.
    pub const ACCENT: u8 = 2;
    /// Held for its full length.
    pub const TENUTO: u8 = 4;
    /// Under a pause.
    pub const FERMATA: u8 = 8;
    /// A small note of no length, placed at the start of its main note.
    pub const GRACE: u8 = 16;
    /// Under a trill sign.
    pub const TRILL: u8 = 32;
}

/// The tempo of a file that states none: 120 quarter notes a minute.
pub const DEFAULT_TEMPO: Wholes = Wholes::new(30, 1);

/// The velocity of notes before any dynamic mark: mezzo forte.
pub const DEFAULT_VELOCITY: u8 = 80;

/// The velocity of a dynamic mark such as `mf`: 16 for `ppp`, and 16 more for each step.
pub fn dynamic(mark: &str) -> Option<u8> {
    let mark = mark
        .get(mark.len().saturating_sub(3)..)
        .filter(|_| mark.len() <= 6)?;
    let step = ["ppp", "pp", "p", "mp", "mf", "f", "ff", "fff"]
        .iter()
        .position(|known| *known == mark)?;
    Some((16 * (step as u8 + 1)).min(127))
}

impl Item {
    /// The item for a meter, if it is one that music can have.
    pub fn meter(upper: i64, lower: i64) -> Option<Self> {
        crate::tables::limits::is_meter(upper, lower)
            .then_some(Self::Meter(upper as u8, lower as u8))
    }
}

impl Part {
    /// Whether the part has a note.
    pub fn has_notes(&self) -> bool {
        self.items
            .iter()
            .any(|(_, item)| matches!(item, Item::Note(_)))
    }
}
