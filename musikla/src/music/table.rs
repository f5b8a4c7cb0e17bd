//! Runs of literal notation as flat tables.

pub use musikla_syntax::steps::{PLAIN, Step};
use musikla_syntax::{
    rules::pitch::{KeySignature, SpelledPitch},
    tree::{Level, Modifier},
};

use super::{Context, Extent, Music, StepOrigins, Voice, node::Node};
use crate::{
    Result,
    theory::{
        Fraction, Instrument, Key, Length, Meter, Octave, Pitch, Program, Tempo, Time, Velocity,
    },
};

impl Voice {
    /// The setting of a modifier whose number was worked out. A velocity is rounded.
    pub(crate) fn of_level(level: Level, number: Fraction) -> Result<Self> {
        match level.modifier(number.0)? {
            // Its figures may be too large for a step.
            Modifier::Tempo(_) => Tempo::new(number).map(Self::from),
            modifier => Self::of_step(Step::of_modifier(modifier)),
        }
    }

    /// The setting that a modifier changes. Any other step changes nothing.
    pub(crate) fn of_step(step: Step) -> Result<Self> {
        Ok(match step {
            Step::Tempo(top, bottom) => Tempo::new(Length::new(top, bottom)?.whole_notes())?.into(),
            Step::Unit(top, bottom) => Length::new(top, bottom)?.into(),
            Step::Velocity(value) => Velocity::new(value.into())?.into(),
            Step::Dynamic(mark) => Self::of_mark(mark),
            Step::Octave(value) => Octave::new(value.into())?.into(),
            Step::Meter(upper, lower) => Meter::new(upper.into(), lower.into())?.into(),
            Step::Program(value) => Program::new(value.into())?.into(),
            Step::Drums => Instrument::kit(Program::default()).into(),
            Step::Player(player) => Instrument::of_player(player).into(),
            Step::Key(sharps, mode) => Key::of_signature(KeySignature { sharps, mode }).into(),
            Step::Note(..)
            | Step::Tone(..)
            | Step::Rest(..)
            | Step::Tie
            | Step::TieSome(_)
            | Step::BarCheck(_) => Self::new(),
        })
    }
}

impl Music {
    /// Literal notation. Like a sequence it is not a group.
    pub(crate) fn table(steps: Vec<Step>, origins: StepOrigins) -> Self {
        Self::new(Node::Table(steps.into(), origins), Extent::Finite)
    }
}

/// What the note of a step stands for under the octave and key in force.
#[inline(always)]
pub(super) fn resolve(step: i8, alteration: i8, context: &Context) -> SpelledPitch {
    let accidental = (alteration != PLAIN).then_some(alteration);
    context.register().resolve(step, accidental)
}

/// The pitches of the note or chord that `steps` opens with.
pub(super) fn pitches<'a>(
    steps: &'a [Step],
    context: &'a Context,
) -> impl Iterator<Item = Result<Pitch>> + 'a {
    let count = steps
        .iter()
        .take_while(|step| matches!(step, Step::Tone(..)))
        .count()
        + 1;
    steps
        .iter()
        .take(count)
        .filter_map(move |step| match *step {
            Step::Tone(step, alteration) | Step::Note(step, alteration, ..) => {
                Some(Pitch::of(resolve(step, alteration, context)))
            }
            _ => None,
        })
}

/// How long so many unit lengths last.
#[inline]
pub(super) fn units(context: &Context, top: u32, bottom: u32) -> Time {
    Time::clamped(context.unit_time().seconds().scaled(top, bottom))
}
