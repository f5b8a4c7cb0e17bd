//! Runs of literal notation as flat tables.

use std::borrow::Cow;

pub use musikla_syntax::steps::{PLAIN, Step};
use musikla_syntax::tree::Level;

use super::{Context, Extent, Music, Voice, node::Node};
use crate::{
    Error, Result,
    theory::{
        Fraction, Instrument, Key, Length, Letter, Meter, Mode, Octave, Pitch, Program, Tempo,
        Velocity,
    },
};

/// Where the bar checks of a table stand in Rust source: the file, then a line number for each, all
/// on lines of their own. A script's tables have none, since it locates its errors itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct BarPlaces(pub &'static str);

impl BarPlaces {
    /// `file:line` of the bar check that follows these steps.
    pub(super) fn after(self, steps: &[Step]) -> Option<String> {
        let earlier = steps.iter().filter(|step| **step == Step::BarCheck).count();
        let mut lines = self.0.lines();
        Some(format!("{}:{}", lines.next()?, lines.nth(earlier)?))
    }
}

impl Voice {
    /// The setting of a modifier whose number was worked out. A velocity is rounded.
    pub(crate) fn of_level(level: Level, number: Fraction) -> Result<Self> {
        let nearest = number.to_f64().round() as i32;
        let whole = |noun| match Fraction::from(number.floor()) == number {
            true => Ok(nearest),
            false => Err(Error::value(format!(
                "{noun} {number} is not a whole number"
            ))),
        };
        Ok(match level {
            Level::Tempo => Tempo::new(number)?.into(),
            Level::Velocity => Velocity::new(nearest)?.into(),
            Level::Octave => Octave::new(whole("octave")?)?.into(),
            Level::Program => Program::new(whole("program")?)?.into(),
        })
    }

    /// The setting that a modifier changes. Any other step changes nothing.
    pub(crate) fn of_step(step: Step) -> Result<Self> {
        Ok(match step {
            Step::Tempo(top, bottom) => Tempo::new(Length::new(top, bottom)?.whole_notes())?.into(),
            Step::Unit(top, bottom) => Length::new(top, bottom)?.into(),
            Step::Velocity(value) => Velocity::new(value.into())?.into(),
            Step::Octave(value) => Octave::new(value.into())?.into(),
            Step::Meter(upper, lower) => Meter::new(upper.into(), lower.into())?.into(),
            Step::Program(value) => Program::new(value.into())?.into(),
            Step::Drums => Instrument::kit(Program::default()).into(),
            Step::Key(sharps, minor) => {
                Key::from_sharps(sharps.into(), if minor { Mode::Minor } else { Mode::Major })?
                    .into()
            }
            Step::Note(..) | Step::Tone(..) | Step::Rest(..) | Step::Tie | Step::BarCheck => {
                Self::new()
            }
        })
    }
}

impl Music {
    /// Literal notation. Like a sequence it is not a group.
    pub(crate) fn table(steps: impl Into<Cow<'static, [Step]>>, places: BarPlaces) -> Self {
        Self::new(Node::Table(steps.into(), places), Extent::Finite)
    }
}

/// The step and alteration that a written note stands for under the octave and key in force.
#[inline]
pub(super) fn resolve(step: i8, alteration: i8, context: &Context) -> (i32, i32) {
    let alteration = match (alteration, context.key()) {
        (PLAIN, Some(key)) if !context.instrument().is_percussion() => {
            key.alteration(Letter::of_step(step.into()))
        }
        (PLAIN, _) => 0,
        (written, _) => written,
    };
    (
        i32::from(step) + 7 * context.octave_shift(),
        alteration.into(),
    )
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
                let (step, alteration) = resolve(step, alteration, context);
                Some(Pitch::at_step(step, alteration))
            }
            _ => None,
        })
}
