//! Literal notation as the flat steps that the library plays.

use crate::tables::pitches::{natural_key, signature};
use crate::tree::{Expr, ExprKind, Fraction, Modifier, Pitch, Sound, Tones};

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
    /// `||`.
    BarCheck,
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

/// Appends the steps of a sound, a modifier or a bar check.
///
/// For anything else, and for a length whose figures need more than 32 bits, it appends nothing
/// and gives `false`.
pub fn lower(expr: &Expr, steps: &mut Vec<Step>) -> bool {
    let start = steps.len();
    let lowered = match &expr.kind {
        ExprKind::Sound(sound) => lower_sound(sound, steps),
        ExprKind::Modifier(modifier) => lower_modifier(*modifier).map(|step| steps.push(step)),
        ExprKind::BarCheck => {
            steps.push(Step::BarCheck);
            Some(())
        }
        _ => None,
    };
    if lowered.is_none() {
        steps.truncate(start);
    }
    lowered.is_some()
}

fn lower_sound(sound: &Sound, steps: &mut Vec<Step>) -> Option<()> {
    let (mut tones, mut start) = (&sound.tones, Fraction::ZERO);
    for tie in &sound.ties {
        lower_tones(tones, difference(tie.offset, start)?, steps)?;
        if *tones != Tones::Rest {
            steps.push(Step::Tie);
        }
        steps.extend(tie.bar_check.map(|_| Step::BarCheck));
        (tones, start) = (&tie.tones, tie.offset);
    }
    lower_tones(tones, difference(sound.length, start)?, steps)
}

fn lower_tones(tones: &Tones, (top, bottom): (u32, u32), steps: &mut Vec<Step>) -> Option<()> {
    let tone = |pitch: &Pitch| Step::Tone(pitch.step, pitch.accidental.unwrap_or(PLAIN));
    match tones {
        Tones::Rest => steps.push(Step::Rest(top, bottom)),
        Tones::Note(pitch) => steps.push(tone(pitch)),
        Tones::Listed(pitches) => steps.extend(pitches.iter().map(tone)),
        Tones::Suffixed(root, tones) => {
            let root_key = natural_key(root.step.into()) + i32::from(root.accidental.unwrap_or(0));
            for &(letters, semitones) in *tones {
                let step = root.step.checked_add(letters)?;
                let alteration = root_key + i32::from(semitones) - natural_key(step.into());
                steps.push(Step::Tone(step, alteration.try_into().ok()?));
            }
        }
    }
    if let Some(last) = steps.last_mut()
        && let Step::Tone(step, alteration) = *last
    {
        *last = Step::Note(step, alteration, top, bottom);
    }
    Some(())
}

/// The step that sets a modifier.
pub fn lower_modifier(modifier: Modifier) -> Option<Step> {
    Some(match modifier {
        Modifier::Tempo(beats) => {
            let (top, bottom) = figures(beats)?;
            Step::Tempo(top, bottom)
        }
        Modifier::Length(length) => {
            let (top, bottom) = figures(length)?;
            Step::Unit(top, bottom)
        }
        Modifier::Velocity(value) => Step::Velocity(value),
        Modifier::Octave(value) => Step::Octave(value),
        Modifier::Meter(upper, lower) => Step::Meter(upper, lower),
        Modifier::Program(value) => Step::Program(value),
        Modifier::Key {
            letter,
            alteration,
            minor,
        } => {
            let sharps = signature(letter.into(), alteration.into(), minor)?;
            Step::Key(sharps as i8, minor)
        }
    })
}

fn figures(length: Fraction) -> Option<(u32, u32)> {
    let top = u32::try_from(*length.numer()).ok()?;
    Some((top, u32::try_from(*length.denom()).ok()?))
}

/// The figures of `end - start`, worked out in a type that they cannot overflow.
pub(crate) fn difference(end: Fraction, start: Fraction) -> Option<(u32, u32)> {
    if *start.numer() == 0 {
        return figures(end);
    }
    let wide = |length| {
        let (top, bottom) = figures(length)?;
        Some(num_rational::Ratio::new_raw(i128::from(top), bottom.into()))
    };
    let (top, bottom) = (wide(end)? - wide(start)?).into_raw();
    Some((top.try_into().ok()?, bottom.try_into().ok()?))
}
