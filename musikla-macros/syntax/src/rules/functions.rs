//! One table of the library's functions: what each takes, what it does to length and pitch, and a
//! line of help.
//!
//! The checks read it to follow calls, the prompt to explain them, and a test holds each row
//! against the real function.

mod music;
mod scripts;

use std::fmt;

use super::arguments::Range;

/// A function of the library.
#[derive(Debug)]
pub struct Function {
    /// Its name in Rust, in `music!` and in scripts.
    pub name: &'static str,
    /// Its parameters, in order.
    pub parameters: &'static [Parameter],
    /// How long its music is.
    pub timing: Timing,
    /// What becomes of the notes that it is given.
    pub pitches: Pitches,
    /// One sentence.
    pub help: &'static str,
}

/// A parameter of a [`Function`].
#[derive(Debug)]
pub struct Parameter {
    /// The name by which a script may pass it.
    pub name: &'static str,
    /// What it takes.
    pub accepts: Accepts,
}

/// What a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accepts {
    /// Music that is played.
    Music,
    /// Music that is only looked at, such as the note that a scale starts on.
    Model,
    /// A major or minor triad that stands for its key.
    Triad,
    /// Music, or the names of drums.
    Sound,
    /// A list of phrases, or one line whose notes are the phrases.
    Phrases,
    /// As `Phrases`, and the list may be written as several arguments.
    SeveralPhrases,
    /// A list of 2 to 64 phrases.
    Endings,
    /// A number of whole notes, or as long as some music.
    Span,
    /// A list of spans.
    Spans,
    /// Semitones or an interval.
    Interval,
    /// A voice, or the name of an instrument.
    Voice,
    /// A list of those.
    Voices,
    /// A number in a range.
    Number(&'static Range),
    /// A list of such numbers.
    Numbers(&'static Range),
    /// Any whole number, such as a seed.
    Integer,
    /// An inversion that the chords of the first argument have.
    Inversion,
    /// No more hits than the next argument has steps.
    Hits,
    /// Text in one of the small grammars.
    Text(Grammar),
    /// A value that the checks do not look into.
    Any,
    /// As `Any`, and a script may leave it out.
    Optional,
}

/// The grammars of [`templates`](crate::templates).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// Any text.
    Free,
    /// `I vi ii7 V7`.
    Numerals,
    /// `D dorian`, which the note in the first argument rises through.
    RisingScale,
    /// The same, falling.
    FallingScale,
    /// `kick . snare`.
    Drums,
    /// `boom=36 tick=F#4`.
    KeyNames,
    /// A line of the names that the argument before gives.
    NamedKeys,
    /// `A-ma-zing _ grace`.
    Verse,
    /// `x..x`.
    Steps,
    /// `flute oboe`.
    Instruments,
    /// `fold`.
    Fitting,
    /// `bass`.
    Clef,
    /// `Bb`.
    Transposition,
    /// `mf`.
    Dynamic,
    /// A dynamic mark that is louder than the argument before.
    Louder,
    /// One that is softer.
    Softer,
}

/// How long a function's music is, and where its bar lines fall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// It takes no time.
    Instant,
    /// It takes no time, and marks a place by name.
    Cue,
    /// It takes no time, and sets the instrument.
    Instrument,
    /// As its music, with no transformation between them.
    Unchanged,
    /// As its music, between two cues.
    Section,
    /// As its music, whose events it transforms.
    Kept,
    /// As its music, on each of several instruments at once.
    Doubled,
    /// As its music, with the bar lines dropped.
    Reversed,
    /// Its phrases in turn.
    Sequence,
    /// Its longest phrase.
    Together,
    /// A span of silence and then its music, once for each span.
    Delayed,
    /// To the next bar line, or nothing at one.
    FillBar,
    /// To the next bar line, or a whole bar at one.
    NextBar,
    /// Its music, divided by a factor.
    Faster,
    /// Its music, multiplied by a factor.
    Slower,
    /// Its music, with so many notes in the time of another number.
    Tuplet,
    /// Its music at half the tempo.
    Fermata,
    /// Its music under a tempo that changes by degrees.
    Gradual,
    /// The first argument, with the second looped and cut off at its end.
    LoopedUnder,
    /// The first argument, with the last at its cues.
    Cued(CuedAt),
    /// Its music once for each pass, or before each ending.
    Repeated,
    /// Its first argument, its second, the first with no repeats, and any coda.
    Jump,
    /// As its music, which has a note for each syllable.
    Lyrics,
    /// As its chords, which have names.
    Symbols,
    /// The longer of its parts and its line, under the line's settings.
    Conducted,
    /// One unit length for each step of a line or pattern.
    Steps,
    /// Chords of so many tones, each as long as the first chord of its model.
    Chords(&'static [usize]),
    /// As many chords of so many tones as its last argument says, each as long as that chord.
    Counted(usize),
    /// One such chord for each Roman numeral.
    Numerals,
    /// One chord as long as the first note that it is given.
    OneChord,
    /// Each chord's length for each of its tones.
    Broken,
    /// For ever, from its phrases or the notes of its model.
    Endless,
    /// Only running it tells.
    Unknown,
    /// It gives no music.
    NoMusic,
}

/// Where a cued part comes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CuedAt {
    /// At each cue of a name.
    EachCue,
    /// After the first section of a name.
    FirstEnd,
    /// After each.
    EachEnd,
}

/// What the cue at the end of a section has before the section's name.
pub const END_OF: &str = "end of ";

/// What a function does to the notes that it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pitches {
    /// They stay as they are.
    Kept,
    /// They stay, and a slur joins them.
    Slurred,
    /// They stay, in another order or with others among them.
    Mixed,
    /// They stay, and its strings decide what the instrument can play.
    Tuned,
    /// They move by an interval.
    Transposed,
    /// Each may get another pitch or instrument.
    Changed,
    /// It makes notes of its own, or none.
    Made,
}

impl Function {
    /// The function that Rust, `music!` and scripts all have under a name.
    pub fn shared(name: &str) -> Option<&'static Self> {
        music::FUNCTIONS.iter().find(|row| row.name == name)
    }

    /// The function that scripts have under a name.
    pub fn in_scripts(name: &str) -> Option<&'static Self> {
        Self::all().find(|row| row.name == name)
    }

    /// Every function.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        music::FUNCTIONS.iter().chain(scripts::FUNCTIONS)
    }

    /// How many arguments a call in Rust has.
    pub fn arity(&self) -> usize {
        let is_required = |each: &&Parameter| each.accepts != Accepts::Optional;
        self.parameters.iter().filter(is_required).count()
    }

    /// Whether the notation may write its one list as several arguments.
    pub fn takes_several(&self) -> bool {
        matches!(self.parameters, [only] if only.accepts == Accepts::SeveralPhrases)
    }

    /// Whether a bare `music!` may take every call of this name for a call of this function.
    ///
    /// Release 0.1 did so for most of its own. A program may have a function of any other name.
    pub fn is_known_by_name(&self) -> bool {
        !music::UNKNOWN_BY_NAME.contains(&self.name)
    }
}

/// Its call, as in `swing(music; ratio)`, its help, and the range of each number.
impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.parameters.iter().map(|each| each.name).collect();
        write!(f, "{}({})\n  {}", self.name, names.join("; "), self.help)?;
        for Parameter { name, accepts } in self.parameters {
            if let Accepts::Number(range) | Accepts::Numbers(range) = accepts {
                write!(f, "\n  {name}: {} to {}", range.least, range.most)?;
            }
        }
        Ok(())
    }
}

/// Rows of the form `"name"(parameter: Accepts, …) Timing, Pitches, "Help.";`.
macro_rules! rows {
    ($($name:literal($($parameter:ident: $accepts:expr),*) $timing:expr, $pitches:ident, $help:literal;)*) => {
        &[$(Function {
            name: $name,
            parameters: &[$(Parameter { name: stringify!($parameter), accepts: $accepts }),*],
            timing: $timing,
            pitches: Pitches::$pitches,
            help: $help,
        }),*]
    };
}
use rows;
