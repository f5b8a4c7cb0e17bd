//! Runs of literal notation as flat tables.

use std::borrow::Cow;

pub use musikla_syntax::steps::{PLAIN, Step};
use musikla_syntax::{
    rules::pitch::SpelledPitch,
    tree::{Level, Modifier},
};

use super::{Context, Extent, Music, Voice, node::Node};
use crate::{
    Result,
    theory::{
        Fraction, Instrument, Key, Length, Meter, Mode, Octave, Pitch, Program, Tempo, Velocity,
    },
};

/// Where the bar checks of a table stand in Rust source. A script's tables have no places, since it
/// locates its errors itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct BarPlaces {
    /// The file, then a line number for each check, all on lines of their own.
    listed: &'static str,
    /// How many of them belong to earlier tables.
    earlier: usize,
}

impl BarPlaces {
    pub(crate) const fn new(listed: &'static str) -> Self {
        Self { listed, earlier: 0 }
    }

    /// The places of the checks that follow these steps.
    pub(crate) fn past(mut self, steps: &[Step]) -> Self {
        self.earlier += steps
            .iter()
            .filter(|step| matches!(step, Step::BarCheck(_)))
            .count();
        self
    }

    /// `file:line` of the bar check that follows these steps.
    pub(super) fn after(self, steps: &[Step]) -> Option<String> {
        let mut lines = self.listed.lines();
        Some(format!(
            "{}:{}",
            lines.next()?,
            lines.nth(self.past(steps).earlier)?
        ))
    }
}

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
            Step::Octave(value) => Octave::new(value.into())?.into(),
            Step::Meter(upper, lower) => Meter::new(upper.into(), lower.into())?.into(),
            Step::Program(value) => Program::new(value.into())?.into(),
            Step::Drums => Instrument::kit(Program::default()).into(),
            Step::Key(sharps, minor) => {
                Key::from_sharps(sharps.into(), if minor { Mode::Minor } else { Mode::Major })?
                    .into()
            }
            Step::Note(..) | Step::Tone(..) | Step::Rest(..) | Step::Tie | Step::BarCheck(_) => {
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
