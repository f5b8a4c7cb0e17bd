//! The values that the library's functions accept.

use super::pitch::SpelledPitch;
use crate::Mistake;
use crate::document::MOST_PASSES;
use crate::tables::limits;

/// The numbers that a parameter or a setting accepts, and what errors call it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// What the number is.
    pub noun: &'static str,
    /// The lowest value.
    pub least: f64,
    /// The highest value.
    pub most: f64,
}

/// The most chords, notes or steps that one call makes.
const LONGEST: f64 = 100_000.0;

macro_rules! ranges {
    ($($name:ident: $noun:literal, $least:expr, $most:expr;)*) => {$(
        #[doc = concat!("The range of the ", $noun, ".")]
        pub const $name: Range = Range { noun: $noun, least: $least, most: $most };
    )*};
}

ranges! {
    TEMPO: "tempo", *limits::TEMPO.start() as f64, *limits::TEMPO.end() as f64;
    VELOCITY: "velocity", *limits::VELOCITY.start() as f64, *limits::VELOCITY.end() as f64;
    PROGRAM: "program", *limits::PROGRAM.start() as f64, *limits::PROGRAM.end() as f64;
    OCTAVE: "octave", *limits::OCTAVE.start() as f64, *limits::OCTAVE.end() as f64;
    BANK: "bank", 0.0, limits::DRUM_BANK as f64;
    CONTROLLER: "controller", 0.0, 127.0;
    CONTROLLER_VALUE: "controller value", 0.0, 127.0;
    BEND: "bend", -8192.0, 8191.0;
    BEND_SEMITONES: "bend in semitones", -2.0, 2.0;
    PAN: "pan position", -1.0, 1.0;
    CHORDS: "number of chords", 1.0, LONGEST;
    NOTES: "number of notes", 1.0, LONGEST;
    STEPS: "number of steps", 1.0, LONGEST;
    REACH: "reach", 1.0, 127.0;
    WEIGHT: "weight", 0.0, 1e6;
    ORDER: "order", 1.0, 16.0;
    STRING: "string", 1.0, 64.0;
    STRUM_GAP: "gap in milliseconds", -1000.0, 1000.0;
    TIME_SPREAD: "spread in milliseconds", 0.0, 1000.0;
    VELOCITY_SPREAD: "spread of velocity", 0.0, 127.0;
    PASSES: "number of passes", 2.0, MOST_PASSES as f64;
    ENDINGS: "number of endings", 2.0, MOST_PASSES as f64;
    SHARE: "share", 0.01, 1.0;
    SWING_RATIO: "swing ratio", 1.0, 3.0;
    STAFF: "staff", 1.0, 4.0;
    OTTAVA: "number of octaves", -2.0, 2.0;
    TUPLET_COUNT: "count of a tuplet", 2.0, 64.0;
    TUPLET_TIME: "time of a tuplet", 1.0, 64.0;
    FACTOR: "factor", 0.01, 100.0;
}

impl Range {
    /// The hits of a Euclidean rhythm with so many steps.
    pub const fn of_hits(steps: f64) -> Self {
        Self {
            noun: "number of hits",
            least: 0.0,
            most: steps,
        }
    }

    /// Checks that a number lies in it.
    #[inline]
    pub fn check(&self, number: f64) -> Result<(), Mistake> {
        let Self { noun, least, most } = *self;
        if (least..=most).contains(&number) {
            return Ok(());
        }
        let to = if least < 0.0 { " to " } else { "-" };
        Err(Mistake::new(
            format!("{noun} {number} is outside {least}{to}{most}"),
            format!("write {least} to {most}"),
        ))
    }
}

/// How many of the lowest tones an inversion lifts, if a chord of so many tones has it.
pub fn inversion(inversion: i64, tones: usize) -> Result<usize, Mistake> {
    let lifted = usize::try_from(inversion).ok();
    lifted.filter(|lifted| *lifted < tones).ok_or_else(|| {
        Mistake::new(
            format!("a chord of {tones} notes has no inversion {inversion}"),
            format!("write 0 to {}", tones - 1),
        )
    })
}

/// The mistake of starting on a pitch that is none of a scale's `notes`.
pub fn not_in_scale(pitch: SpelledPitch, notes: impl Iterator<Item = SpelledPitch>) -> Mistake {
    let names: Vec<_> = notes.map(SpelledPitch::class_name).collect();
    Mistake::new(
        format!("{pitch} is not in this scale"),
        format!("its notes are {}", names.join(" ")),
    )
}

/// The mistake of giving `conduct` a line with no rest or note in it.
pub fn empty_conductor() -> Mistake {
    Mistake::new(
        "the line of this `conduct` takes no time",
        "give it rests for as long as its settings hold, as in `T90 r4 fermata(r)`",
    )
}

/// Checks how many endings a repeat has.
pub fn ending_count(count: usize) -> Result<(), Mistake> {
    ENDINGS.check(count as f64).map_err(|mut mistake| {
        if count == 1 {
            mistake.help +=
                "; a comma after an upper-case note is an octave mark, so write `@[D; E]`";
        }
        mistake
    })
}
