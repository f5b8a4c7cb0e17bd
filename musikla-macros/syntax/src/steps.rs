//! Literal notation as the flat steps that the library plays.

use crate::rules::Fraction;
use crate::tree::{Expr, ExprKind, Modifier, Tones};

/// The alteration of a note with no accidental, which the key signature decides.
pub const PLAIN: i8 = i8::MIN;

/// One item of literal notation. Steps count letters from `C`; lengths are multiples of the unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Step, alteration, and the length's numerator and denominator.
    Note(i8, i8, u32, u32),
    /// Step and alteration of a chord's note. The chord ends with a `Note`, which has its length.
    Tone(i8, i8),
    /// The length's numerator and denominator.
    Rest(u32, u32),
    /// Joins the note or chord before it to the next one in the table.
    Tie,
    /// `||`, and whether it may close a last bar.
    BarCheck(bool),
    /// `T`, as numerator and denominator.
    Tempo(u32, u32),
    /// `L`, as numerator and denominator.
    Unit(u32, u32),
    /// `V`.
    Velocity(u8),
    /// `O`.
    Octave(u8),
    /// `S`.
    Meter(u8, u8),
    /// `I`.
    Program(u8),
    /// `:drums`.
    Drums,
    /// `K`: the sharps, and whether it is minor.
    Key(i8, bool),
}

impl Step {
    /// The step that sets a modifier.
    pub fn of_modifier(modifier: Modifier) -> Self {
        match modifier {
            Modifier::Tempo(beats) => with_figures(beats, Self::Tempo),
            Modifier::Length(length) => with_figures(length, Self::Unit),
            Modifier::Velocity(value) => Self::Velocity(value),
            Modifier::Octave(value) => Self::Octave(value),
            Modifier::Meter(upper, lower) => Self::Meter(upper, lower),
            Modifier::Program(value) => Self::Program(value),
            Modifier::Key(key) => Self::Key(key.sharps, key.is_minor()),
        }
    }
}

/// Appends the steps of a sound, a modifier or a bar check. For anything else it gives `false`.
pub fn lower(expr: &Expr, steps: &mut Vec<Step>) -> bool {
    match &expr.kind {
        ExprKind::Sound(sound) => {
            lower_tones(&sound.tones, sound.length, steps);
            for tie in &sound.ties {
                steps.push(Step::Tie);
                steps.extend(tie.bar_check.map(|_| Step::BarCheck(false)));
                lower_tones(&tie.tones, tie.length, steps);
            }
        }
        ExprKind::Modifier(modifier) => steps.push(Step::of_modifier(*modifier)),
        ExprKind::BarCheck { may_be_last } => steps.push(Step::BarCheck(*may_be_last)),
        _ => return false,
    }
    true
}

fn lower_tones(tones: &Tones, length: Fraction, steps: &mut Vec<Step>) {
    let start = steps.len();
    tones.for_each(|pitch| steps.push(Step::Tone(pitch.step, pitch.accidental.unwrap_or(PLAIN))));
    match steps[start..] {
        [.., ref mut last @ Step::Tone(step, alteration)] => {
            *last = with_figures(length, |top, bottom| {
                Step::Note(step, alteration, top, bottom)
            });
        }
        _ => steps.push(with_figures(length, Step::Rest)),
    }
}

/// The parser keeps both figures of every written number within 32 bits.
fn with_figures(number: Fraction, step: impl FnOnce(u32, u32) -> Step) -> Step {
    step(number.numerator() as u32, number.denominator() as u32)
}
