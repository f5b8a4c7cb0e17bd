//! What stands beside the staff.

use std::sync::Arc;

use super::{Clef, NoteValue, Wholes};
use crate::rules::{
    pitch::{KeySignature, SpelledPitch},
    timing::Meter,
};
use crate::templates::{self, DYNAMICS};

/// A sign at its place in a bar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Direction {
    /// The distance from the start of the bar, up to the bar's length.
    pub offset: Wholes,
    /// The staff of its part, from 0.
    pub staff: usize,
    /// The side of the staff.
    pub placement: Placement,
    /// It is for every player: the score has it in one part, and each cut-out part gets a copy.
    pub is_shared: bool,
    /// What it says.
    pub sign: Sign,
}

/// A side of the staff, or of the notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Placement {
    /// Above.
    Above,
    /// Below.
    Below,
}

/// What a [`Direction`] says. In a transcription every hairpin and ottava has both of its ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    /// The tempo of every part from here on.
    Tempo {
        /// What is heard, in whole notes a minute. It is positive.
        wholes_per_minute: Wholes,
        /// What is printed, if anything.
        mark: Option<Metronome>,
    },
    /// Words in bold that name a tempo, such as `Allegro`.
    TempoName(Arc<str>),
    /// A letter or name in a box.
    Rehearsal(Arc<str>),
    /// Words such as `dolce`. Those that name a jump are printed for the bar's `Form` instead.
    Words(Arc<str>),
    /// A dynamic mark, such as `p` or `sfz`.
    Dynamic(Arc<str>),
    /// A hairpin starts. Its number, from 1, tells it from others of the part that overlap it.
    HairpinStart(Hairpin, u8),
    /// The hairpin of this number ends.
    HairpinEnd(u8),
    /// The staff is drawn so many octaves lower than it sounds: 1 for 8va, and -1 for 8vb.
    OttavaStart(i8),
    /// The staff's ottava ends.
    OttavaEnd,
    /// A mark for the sustain pedal. What is heard is a [`Control`](Self::Control) beside it.
    Pedal(Pedal),
    /// A chord symbol, which is not heard.
    Symbol(ChordSymbol),
    /// A change of clef after the start of the bar.
    Clef(Clef),
    /// A change of key after the start of the bar. A transcription has none.
    Key(KeySignature),
    /// A MIDI controller and its value, both up to 127. A transcription has none.
    Control(u8, u8),
    /// The pitch wheel, from -8192 to 8191. A transcription has none.
    Bend(i16),
}

/// A metronome mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Metronome {
    /// The beat.
    pub beat: NoteValue,
    /// How many there are to the minute.
    pub per_minute: u32,
}

/// The way that a hairpin points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hairpin {
    /// Louder.
    Crescendo,
    /// Softer.
    Diminuendo,
}

/// What the foot does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pedal {
    /// Presses.
    Down,
    /// Lifts, and presses again.
    Change,
    /// Lifts.
    Up,
}

/// A chord symbol such as `G7/B`. The octaves of its pitches mean nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ChordSymbol {
    /// None for "no chord".
    pub root: Option<SpelledPitch>,
    /// What is printed after the root, such as `m7b5`. A major triad has nothing.
    pub suffix: Arc<str>,
    /// The note after the stroke.
    pub bass: Option<SpelledPitch>,
}

impl Direction {
    /// A sign on the first staff, on its usual side.
    pub fn new(offset: Wholes, sign: Sign) -> Self {
        let placement = match sign {
            Sign::Dynamic(_) | Sign::HairpinStart(..) | Sign::HairpinEnd(_) | Sign::Pedal(_) => {
                Placement::Below
            }
            Sign::OttavaStart(..0) => Placement::Below,
            _ => Placement::Above,
        };
        Self {
            offset,
            staff: 0,
            placement,
            is_shared: matches!(
                sign,
                Sign::Tempo { .. } | Sign::TempoName(_) | Sign::Rehearsal(_)
            ),
            sign,
        }
    }
}

impl Metronome {
    /// The mark for a tempo, in the beat of a meter.
    pub fn in_meter(wholes_per_minute: Wholes, meter: Meter) -> Self {
        let beat = NoteValue::of_length(meter.beat()).unwrap_or(NoteValue::plain(2));
        Self::in_beat(wholes_per_minute, beat)
    }

    /// The mark for a tempo, rounded to a whole number of beats.
    pub fn in_beat(wholes_per_minute: Wholes, beat: NoteValue) -> Self {
        let per_minute = wholes_per_minute.over(beat.length()).in_steps(1);
        Self {
            beat,
            per_minute: per_minute.clamp(1, u32::MAX.into()) as u32,
        }
    }
}

impl ChordSymbol {
    /// The symbol of a text such as `F#m7/A` or `N.C.`. Words such as `Chorus` are none.
    pub fn parse(text: &str) -> Option<Self> {
        let class = |text| {
            let (step, alteration, rest) = templates::pitch(text)?;
            Some((SpelledPitch { step, alteration }, rest))
        };
        let (root, suffix) = match text.trim() {
            "N.C." | "N.C" | "NC" => (None, ""),
            text => class(text).map(|(root, rest)| (Some(root), rest))?,
        };
        let slash = suffix.rsplit_once('/');
        let (suffix, bass) = match slash.and_then(|(before, after)| Some((before, class(after)?))) {
            Some((before, (bass, ""))) => (before, Some(bass)),
            _ => (suffix, None),
        };
        is_chord_suffix(suffix).then(|| Self {
            root,
            suffix: suffix.into(),
            bass,
        })
    }

    /// The symbol with each of its pitches changed, as by a transposition.
    #[must_use]
    pub fn moved(&self, change: impl Fn(SpelledPitch) -> SpelledPitch) -> Self {
        Self {
            root: self.root.map(&change),
            suffix: self.suffix.clone(),
            bass: self.bass.map(&change),
        }
    }
}

/// Whether it holds only figures, signs and the words of chords, so that `D.C.` is no chord.
fn is_chord_suffix(mut text: &str) -> bool {
    const WORDS: [&str; 17] = [
        "maj", "Maj", "min", "dim", "aug", "sus", "add", "alt", "omit", "dom", "no", "ma", "mi",
        "m", "M", "b", "o",
    ];
    loop {
        text =
            text.trim_start_matches(|c: char| c.is_ascii_digit() || " #♯♭+-(),/°^øΔ".contains(c));
        match WORDS.iter().find_map(|word| text.strip_prefix(word)) {
            Some(rest) => text = rest,
            None => return text.is_empty(),
        }
    }
}

/// As it is printed, in ASCII.
impl std::fmt::Display for ChordSymbol {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let root = self.root.map_or("N.C.".into(), SpelledPitch::class_name);
        write!(f, "{root}{}", self.suffix)?;
        self.bass
            .map_or(Ok(()), |bass| write!(f, "/{}", bass.class_name()))
    }
}

/// The velocity of a dynamic mark such as `mf`: 16 for `ppp`, and 16 more for each step.
pub fn dynamic_velocity(mark: &str) -> Option<u8> {
    let mark = mark
        .get(mark.len().saturating_sub(3)..)
        .filter(|_| mark.len() <= 6)?;
    let step = DYNAMICS.iter().position(|known| *known == mark)?;
    Some((16 * (step as u8 + 1)).min(127))
}
