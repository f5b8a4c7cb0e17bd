//! Literal notes that must make a key, or lie in a scale.

use super::{Checked, literal, tones};
use crate::Diagnostic;
use crate::tables::chords::{self, Tone};
use crate::tables::{pitches, scales};
use crate::templates::{self, ScaleTones};
use crate::tree::{Expr, Pitch, Tones};

/// A step from middle C and an alteration.
type Spelled = (i32, i32);

fn spelled(pitch: Pitch, sharps: Option<i32>) -> Option<Spelled> {
    let step = pitch.step.into();
    let signed = sharps.map(|sharps| pitches::signature_alteration(sharps, step));
    Some((step, pitch.accidental.map(i32::from).or(signed)?))
}

fn above((step, alteration): Spelled, (steps, semitones): Tone) -> Spelled {
    let key = pitches::natural_key(step) + alteration + i32::from(semitones);
    let step = step + i32::from(steps);
    (step, key - pitches::natural_key(step))
}

/// Checks that a chord is the tonic triad of one of the thirty keys.
pub(super) fn key(triad: &Expr, sharps: Option<i32>) -> Checked {
    let notes: Option<Vec<_>> = match tones(triad) {
        Some(&Tones::Suffixed(root, tones)) => {
            spelled(root, Some(0)).map(|root| tones.iter().map(|tone| above(root, *tone)).collect())
        }
        Some(Tones::Listed(notes)) => notes.iter().map(|note| spelled(*note, sharps)).collect(),
        Some(_) => Some(Vec::new()),
        None => None,
    };
    let Some(notes) = notes else {
        return Ok(());
    };
    let is = |suffix| {
        let built = chords::tones(suffix).zip(notes.first());
        built.is_some_and(|(tones, root)| {
            let tones = tones.iter().map(|tone| above(*root, *tone));
            tones.eq(notes.iter().copied())
        })
    };
    if !is("M") && !is("m") {
        return Err(Diagnostic::new(triad.span, "this is not a key")
            .help("write a key as its major or minor triad, as in `[DM]` or `[_Bm]`"));
    }
    if pitches::signature(notes[0].0, notes[0].1, is("m")).is_none() {
        let message = "this key would need more than seven sharps or flats";
        return Err(Diagnostic::new(triad.span, message)
            .help("spell the tonic the other way, as `_E` for `^D`"));
    }
    Ok(())
}

/// Checks that a note belongs to a scale that names its tonic.
pub(super) fn in_scale(note: &Expr, scale: &Expr, rising: bool, sharps: Option<i32>) -> Checked {
    let (Some(Tones::Note(pitch)), Some(notes)) = (tones(note), notes_of(scale, rising)) else {
        return Ok(());
    };
    let class = |(step, alteration): Spelled| pitches::fifths(step, alteration);
    let is_held = |own| notes.iter().any(|note| class(*note) == class(own));
    if spelled(*pitch, sharps).is_none_or(is_held) {
        return Ok(());
    }
    let names = notes.iter().map(|(step, by)| pitches::spell(*step, *by));
    let help = format!("start on one of {}", names.collect::<Vec<_>>().join(" "));
    Err(Diagnostic::new(note.span, "this note is not in the scale").help(help))
}

/// The notes of a literal scale, if each has one spelling.
fn notes_of(scale: &Expr, rising: bool) -> Option<Vec<Spelled>> {
    let scale = templates::scale(literal(scale)?).ok()?;
    let name = match scale.tones {
        ScaleTones::Named(scales::CHROMATIC | scales::WHOLE_TONE) | ScaleTones::Semitones(_) => {
            None
        }
        ScaleTones::Named(scales::MELODIC_MINOR) if !rising => Some("minor"),
        ScaleTones::Named(name) => Some(name),
    };
    let (tonic, tones) = (scale.tonic?, scales::tones(name?)?);
    Some(tones.iter().map(|tone| above(tonic, *tone)).collect())
}
