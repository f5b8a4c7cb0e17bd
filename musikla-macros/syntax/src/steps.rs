//! Literal notation as the flat steps that the library plays.

use crate::Span;
use crate::rules::Fraction;
use crate::rules::dynamics::DynamicMark;
use crate::rules::pitch::Mode;
use crate::tables::players::PlayerId;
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
    /// Joins only some notes of the chord before it. The lowest bit is for the first.
    TieSome(u32),
    /// `||`, and whether it may close a last bar.
    BarCheck(bool),
    /// `T`, as numerator and denominator.
    Tempo(u32, u32),
    /// `L`, as numerator and denominator.
    Unit(u32, u32),
    /// `V`.
    Velocity(u8),
    /// `V[…]`.
    Dynamic(DynamicMark),
    /// `O`.
    Octave(u8),
    /// `S`.
    Meter(u8, u8),
    /// `I`.
    Program(u8),
    /// `:soprano` or `:bass_clarinet`.
    Player(PlayerId),
    /// `:drums`.
    Drums,
    /// `K`: the sharps, and the mode.
    Key(i8, Mode),
}

impl Step {
    /// The step that sets a modifier.
    pub fn of_modifier(modifier: Modifier) -> Self {
        match modifier {
            Modifier::Tempo(beats) => with_figures(beats, Self::Tempo),
            Modifier::Length(length) => with_figures(length, Self::Unit),
            Modifier::Velocity(value) => Self::Velocity(value),
            Modifier::Dynamic(mark) => Self::Dynamic(mark),
            Modifier::Octave(value) => Self::Octave(value),
            Modifier::Meter(upper, lower) => Self::Meter(upper, lower),
            Modifier::Program(value) => Self::Program(value),
            Modifier::Key(key) => Self::Key(key.sharps, key.mode),
        }
    }
}

/// Appends the steps of a sound, a modifier or a bar check. For anything else it gives `false`.
pub fn lower(expr: &Expr, steps: &mut Vec<Step>) -> bool {
    lower_with_tokens(expr, &mut |step, _| steps.push(step))
}

/// As [`lower`], showing each step with the token that it stands for.
pub fn lower_with_tokens(expr: &Expr, add: &mut impl FnMut(Step, Span)) -> bool {
    match &expr.kind {
        ExprKind::Sound(sound) => {
            lower_tones(&sound.tones, sound.length, expr.span, add);
            for tie in &sound.ties {
                add(tie.only.map_or(Step::Tie, Step::TieSome), tie.span);
                if let Some(span) = tie.bar_check {
                    add(Step::BarCheck(false), span);
                }
                lower_tones(&tie.tones, tie.length, tie.span, add);
            }
        }
        ExprKind::Modifier(modifier) => add(Step::of_modifier(*modifier), expr.span),
        ExprKind::BarCheck { may_be_last } => add(Step::BarCheck(*may_be_last), expr.span),
        _ => return false,
    }
    true
}

fn lower_tones(tones: &Tones, length: Fraction, span: Span, add: &mut impl FnMut(Step, Span)) {
    let mut last = None;
    tones.for_each(|pitch| {
        let tone = (pitch.step, pitch.accidental.unwrap_or(PLAIN), pitch.span);
        if let Some((step, alteration, span)) = last.replace(tone) {
            add(Step::Tone(step, alteration), span);
        }
    });
    match last {
        Some((step, alteration, span)) => {
            let note = |top, bottom| Step::Note(step, alteration, top, bottom);
            add(with_figures(length, note), span);
        }
        None => add(with_figures(length, Step::Rest), span),
    }
}

/// The parser keeps both figures of every written number within 32 bits.
fn with_figures(number: Fraction, step: impl FnOnce(u32, u32) -> Step) -> Step {
    step(number.numerator() as u32, number.denominator() as u32)
}
