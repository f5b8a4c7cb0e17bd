//! A piece as it is written: parts, staves, bars, voices and their signs, with repeats as signs.
//!
//! Readers of notation fill a [`Document`], and the library performs it as music. The other way,
//! the library transcribes events into one and lays it out, and the writers of scores print it.
//!
//! A reader may leave gaps in a voice, and need not set what is documented as layout. In a
//! transcription all parts have the same bars, and each voice fills its bar or is empty.

mod allowance;
mod entry;
mod form;
mod marks;
mod sign;
mod spelling;

use std::sync::Arc;

pub use allowance::Allowance;
pub use entry::{
    Drum, Ends, Entry, Grace, Head, NoteValue, Notehead, SlurEnd, Stem, Syllable, Tuplet,
};
pub use form::{Form, Jump, MOST_PASSES, playing_order};
pub use marks::{Mark, Marks};
pub use sign::{
    ChordSymbol, Direction, Hairpin, Metronome, Pedal, Placement, Sign, dynamic_velocity,
};
pub use spelling::Interval;

use crate::rules::{Fraction, pitch::KeySignature, timing::Meter};

/// A length, or a distance from a bar line, in whole notes.
pub type Wholes = Fraction;

/// The tempo of a file that states none, in whole notes a minute: 120 quarter notes.
pub const DEFAULT_TEMPO: Wholes = Wholes::reduced(30, 1);

/// The velocity of notes before any dynamic mark: mezzo forte.
pub const DEFAULT_VELOCITY: u8 = 80;

/// A whole piece.
#[derive(Clone, Debug, Default)]
pub struct Document {
    /// What stands above the first system.
    pub credits: Credits,
    /// From the top of the page down.
    pub parts: Vec<Part>,
}

/// The titles and authors.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Credits {
    /// The title of the work, or the only title.
    pub title: Option<Arc<str>>,
    /// The title of a movement or song within the work.
    pub subtitle: Option<Arc<str>>,
    /// Who wrote the music.
    pub composer: Option<Arc<str>>,
    /// Who wrote the words.
    pub lyricist: Option<Arc<str>>,
}

/// One player's staves.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// Its name, if it has one.
    pub name: Option<Arc<str>>,
    /// The name for every system but the first.
    pub abbreviation: Option<Arc<str>>,
    /// The sound that it starts with. Each [`Head`] has its own.
    pub program: MidiProgram,
    /// How far it sounds above its pitches, keys and chord symbols, which are all as written.
    pub transposition: Interval,
    /// In a transcription, the transposition that its voice or its file states for the player.
    pub stated_transposition: Option<StatedTransposition>,
    /// It was cut out of a score, so its name is printed even where it stands alone.
    pub is_cut_out: bool,
    /// With these, a transcription's last staff may be the tablature of its first.
    pub strings: Option<Strings>,
    /// Its bars, as they follow each other on the page.
    pub bars: Vec<Bar>,
    /// At least one, from the top down.
    pub staves: Vec<Staff>,
}

/// A transposition that was asked for, and not looked up by the instrument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StatedTransposition {
    /// How far the player's notes sound above where they are written.
    pub interval: Interval,
    /// Whether the full score had it too, as that of a file does.
    pub is_in_score: bool,
}

/// A General MIDI sound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MidiProgram {
    /// From 0. For drums it picks the kit.
    pub number: u8,
    /// From 0 to 127.
    pub bank: u8,
    /// Whether keys pick drums.
    pub is_drums: bool,
}

/// The strings of a fretted instrument.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Strings {
    /// The MIDI keys that the open strings sound, from the first (highest) string.
    pub keys: Vec<u8>,
    /// The fret of the capo, or 0.
    pub capo: u8,
}

/// What the staves of a part share in one bar. A repeat sign within a bar makes it two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bar {
    /// As printed. An opening pickup is bar 0, and both halves of a split bar have one number.
    pub number: usize,
    /// How far into the meter it starts: more than zero in a pickup or the second half of a bar.
    pub lead_in: Wholes,
    /// How long it lasts, which need not be what the meter says.
    pub length: Wholes,
    /// The meter in force.
    pub meter: Meter,
    /// Whether 4/4 and 2/2 are printed as their symbols; see [`Bar::time_signature`].
    pub has_meter_symbol: bool,
    /// The key in force at its start, if one was given.
    pub key: Option<KeySignature>,
    /// Its repeat signs and jumps.
    pub form: Form,
    /// The line that ends it, where `form` draws none.
    pub line: BarLine,
    /// In order of their offsets.
    pub directions: Vec<Direction>,
    /// Layout: if more than one, so many bars from this one on are drawn as one long rest.
    pub rest_bars: usize,
}

/// A meter as it is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeSignature {
    /// One figure over another.
    Figures(Meter),
    /// The C of 4/4.
    Common,
    /// The struck C of 2/2.
    Cut,
}

/// How a bar ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BarLine {
    /// One thin line.
    #[default]
    Single,
    /// Two thin lines.
    Double,
    /// A thin line and a thick one.
    Final,
    /// A broken line.
    Dashed,
    /// No line.
    Hidden,
}

/// Five lines, or a line for each string.
#[derive(Clone, Debug, Default)]
pub struct Staff {
    /// One for each of the part's bars.
    pub measures: Vec<Measure>,
    /// Whether its clefs were written. If not, they were chosen by the range, or mean nothing.
    pub has_stated_clefs: bool,
}

/// One bar of one staff.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Measure {
    /// The clef at its start. A change within the bar is a [`Sign::Clef`].
    pub clef: Clef,
    /// Each in order of offset. A voice keeps its index from bar to bar, and may be empty.
    pub voices: Vec<Vec<Entry>>,
}

/// A clef. Like an ottava, it moves notes on the staff and leaves their pitches alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Clef {
    /// Its shape.
    pub sign: ClefSign,
    /// The line that it names, from 1 for the lowest.
    pub line: u8,
    /// -1 with an 8 below it, and 1 with an 8 above.
    pub octaves: i8,
}

/// The shape of a clef.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClefSign {
    /// Names the G above middle C.
    G,
    /// Names the F below middle C.
    F,
    /// Names middle C.
    C,
    /// For drums.
    Percussion,
    /// For tablature.
    Tab,
}

impl Document {
    /// Refuses a piece whose repeats would come to more than a file of its size may.
    pub fn check_size(&self, allowance: &mut Allowance) -> Result<(), String> {
        for part in &self.parts {
            let size = |(index, bar): (usize, &Bar)| {
                let measures = part
                    .staves
                    .iter()
                    .filter_map(|staff| staff.measures.get(index));
                let heads = measures
                    .flat_map(Measure::entries)
                    .map(|entry| entry.heads.len().max(1));
                part.staves.len() + bar.directions.len() + heads.sum::<usize>()
            };
            let sizes: Vec<_> = part.bars.iter().enumerate().map(size).collect();
            for index in part.playing_order(allowance)? {
                allowance.spend(sizes[index])?;
            }
        }
        Ok(())
    }

    /// Whether the names of its parts are printed. A piece for one player needs none.
    pub fn shows_part_names(&self) -> bool {
        self.parts.len() > 1 || self.parts.iter().any(|part| part.is_cut_out)
    }

    /// Whether one bracket joins its parts, as in a choir or a quartet.
    pub fn is_ensemble(&self) -> bool {
        self.parts.len() > 1 && self.parts.iter().all(|part| part.staves.len() == 1)
    }
}

impl Part {
    /// The indices of its bars in the order of playing.
    pub fn playing_order(&self, allowance: &mut Allowance) -> Result<Vec<usize>, String> {
        let forms: Vec<_> = self.bars.iter().map(|bar| bar.form).collect();
        playing_order(&forms, allowance)
    }

    /// Every entry of every staff.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.staves.iter().flat_map(Staff::entries)
    }

    /// Whether it has a note.
    pub fn has_notes(&self) -> bool {
        self.entries().any(|entry| !entry.heads.is_empty())
    }
}

impl Bar {
    /// A full bar with no number, key or sign.
    pub fn new(meter: Meter) -> Self {
        Self {
            number: 0,
            lead_in: Wholes::ZERO,
            length: meter.bar(),
            meter,
            has_meter_symbol: false,
            key: None,
            form: Form::default(),
            line: BarLine::Single,
            directions: Vec::new(),
            rest_bars: 0,
        }
    }

    /// How its meter is printed.
    pub fn time_signature(&self) -> TimeSignature {
        match (self.has_meter_symbol, self.meter.upper, self.meter.lower) {
            (true, 4, 4) => TimeSignature::Common,
            (true, 2, 2) => TimeSignature::Cut,
            _ => TimeSignature::Figures(self.meter),
        }
    }

    /// Whether it lasts as long as its meter says.
    pub fn is_full(&self) -> bool {
        self.length == self.meter.bar()
    }
}

/// Sets the `number` and `lead_in` of bars from their lengths, counting from 1, or from 0 for a
/// pickup. A short bar that fills up the short one before it is the second half of that bar.
pub fn number_bars(bars: &mut [Bar]) {
    let has_several = bars.len() > 1;
    let (mut number, mut filled) = (0, None);
    for (index, bar) in bars.iter_mut().enumerate() {
        let missing = bar.meter.bar() - bar.length;
        let is_pickup = index == 0 && has_several && missing > Wholes::ZERO;
        let is_short = is_pickup || filled == Some((bar.meter, missing));
        number += usize::from(!is_short);
        bar.number = number;
        bar.lead_in = if is_short { missing } else { Wholes::ZERO };
        filled = (!is_short && bar.length > Wholes::ZERO).then_some((bar.meter, bar.length));
    }
}

/// For each bar, the words of its jump, such as `D.S. al Coda`.
pub fn jump_words(bars: &[Bar]) -> Vec<Option<String>> {
    let mut goal = "";
    let words = bars.iter().map(|bar| {
        match bar.form {
            Form { fine: true, .. } => goal = " al Fine",
            Form { to_coda: true, .. } => goal = " al Coda",
            _ => {}
        }
        let name = match bar.form.jump? {
            Jump::DaCapo => "D.C.",
            Jump::DalSegno => "D.S.",
        };
        Some(format!("{name}{}", std::mem::take(&mut goal)))
    });
    words.collect()
}

impl Staff {
    /// The most voices in any of its bars.
    pub fn voice_count(&self) -> usize {
        let counts = self.measures.iter().map(|measure| measure.voices.len());
        counts.max().unwrap_or(1)
    }

    /// Every entry, bar by bar and voice by voice.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.measures.iter().flat_map(Measure::entries)
    }
}

impl Measure {
    /// Every entry, voice by voice.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.voices.iter().flatten()
    }
}

impl Clef {
    /// G on the second line.
    pub const TREBLE: Self = Self::new(ClefSign::G, 2);
    /// C on the third line.
    pub const ALTO: Self = Self::new(ClefSign::C, 3);
    /// C on the fourth line.
    pub const TENOR: Self = Self::new(ClefSign::C, 4);
    /// F on the fourth line.
    pub const BASS: Self = Self::new(ClefSign::F, 4);
    /// For drums.
    pub const PERCUSSION: Self = Self::new(ClefSign::Percussion, 2);
    /// For tablature.
    pub const TAB: Self = Self::new(ClefSign::Tab, 5);

    /// A clef with no 8.
    pub const fn new(sign: ClefSign, line: u8) -> Self {
        Self {
            sign,
            line,
            octaves: 0,
        }
    }

    /// The same clef with an 8 below it, as guitars and tenors have.
    #[must_use]
    pub const fn lowered(self) -> Self {
        Self {
            octaves: -1,
            ..self
        }
    }

    /// The pitch on the middle line, in letters above middle C.
    pub fn middle_step(self) -> i32 {
        let named = match self.sign {
            ClefSign::G => 4,
            ClefSign::F => -4,
            ClefSign::C => 0,
            ClefSign::Percussion | ClefSign::Tab => return 6,
        };
        named + 2 * (3 - i32::from(self.line)) + 7 * i32::from(self.octaves)
    }
}

impl Default for Clef {
    fn default() -> Self {
        Self::TREBLE
    }
}
