//! From concert pitch to what a player reads.

use std::collections::HashMap;

use musikla_syntax::{
    document::{ClefSign, Document, Interval, Part, Sign},
    rules::pitch::{KeySignature, SpelledPitch},
};

use super::{clefs, instruments};
use crate::Warning;

/// Which transposing instruments get their written pitch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WrittenParts {
    None,
    /// Those that had it in the score of their file.
    AsInSource,
    All,
}

/// The document is at concert pitch, and is not laid out yet.
pub(crate) fn transpose_parts(
    document: &mut Document,
    which: WrittenParts,
    warnings: &mut Vec<Warning>,
) {
    for part in document
        .parts
        .iter_mut()
        .filter(|part| !part.program.is_drums)
    {
        let (stated, usual) = (part.stated_transposition, instruments::notation_of(part));
        let was_in_score = stated.is_some_and(|stated| stated.is_in_score);
        let interval = stated
            .map(|stated| stated.interval)
            .or(usual.map(|usual| usual.interval));
        let Some(interval) = interval.filter(|interval| *interval != Interval::default()) else {
            continue;
        };
        let is_wanted =
            which == WrittenParts::All || which == WrittenParts::AsInSource && was_in_score;
        match is_wanted.then(|| written(part, interval)) {
            Some(Some(written)) => {
                *part = written;
                if !was_in_score {
                    name_the_key(part);
                }
                let has_own_clefs =
                    was_in_score && part.staves.iter().any(|staff| staff.has_stated_clefs);
                if !has_own_clefs {
                    clefs::suit(part, usual);
                }
                continue;
            }
            Some(None) => warnings.push(Warning::new(format!(
                "`{}` stays at concert pitch, since a written note would lie outside the MIDI keys",
                part.name.as_deref().unwrap_or_default()
            ))),
            None => {}
        }
        if was_in_score {
            clefs::suit(part, None);
        }
    }
}

/// The part for an instrument that sounds `interval` above what is written, if all its notes fit.
fn written(concert: &Part, interval: Interval) -> Option<Part> {
    let mut part = concert.clone();
    part.transposition = interval;
    let mut shifts = Vec::with_capacity(part.bars.len());
    for bar in &mut part.bars {
        let shift = respelled(-interval, bar.key.unwrap_or_default());
        bar.key = bar.key.map(|key| shift.key(key));
        for direction in &mut bar.directions {
            if let Sign::Symbol(symbol) = &mut direction.sign {
                *symbol = symbol.moved(|pitch| symbol_tone(pitch, shift));
            }
        }
        shifts.push(shift);
    }
    for staff in &mut part.staves {
        // Both ends of a tie need one spelling, even across a change of key.
        let mut tied = HashMap::new();
        for (measure, shift) in staff.measures.iter_mut().zip(&shifts) {
            let is_pitched = measure.clef.sign != ClefSign::Percussion;
            let entries = measure.voices.iter_mut().flatten().filter(|_| is_pitched);
            for head in entries.flat_map(|entry| &mut entry.heads) {
                let concert = head.pitch;
                let held = tied.get(&concert).copied().filter(|_| head.tie.stops);
                head.pitch = held.or(shift.pitch(concert))?;
                if head.tie.starts {
                    tied.insert(concert, head.pitch);
                }
            }
        }
    }
    Some(part)
}

/// The same shift, spelled the other way if its key would need more than six signs. So B major
/// is D flat major for a clarinet in B flat, and not C sharp major.
fn respelled(shift: Interval, key: KeySignature) -> Interval {
    let fifths = 7 * shift.semitones - 12 * shift.steps;
    let steps = match i32::from(key.sharps) + fifths {
        _ if fifths == 0 => 0,
        7.. => 1,
        ..=-7 => -1,
        _ => 0,
    };
    Interval {
        steps: shift.steps + steps,
        ..shift
    }
}

/// A chord symbol has no octave, and no double sharp or flat.
fn symbol_tone(pitch: SpelledPitch, shift: Interval) -> SpelledPitch {
    let moved = pitch.moved((shift.steps, shift.semitones));
    let key = (60 + moved.key().rem_euclid(12)) as u8;
    match moved.alteration {
        -1..=1 => SpelledPitch {
            step: moved.step.rem_euclid(7),
            ..moved
        },
        alteration => SpelledPitch::in_key(key, 2 * alteration.signum() as i8),
    }
}

/// "Clarinet" becomes "Clarinet in B♭".
fn name_the_key(part: &mut Part) {
    let Interval { steps, semitones } = part.transposition;
    let key = SpelledPitch::in_key(60, 0)
        .moved((steps, semitones))
        .class_name();
    let is_unsaid = |name: &&str| key != "C" && instruments::named_key(name).is_none();
    if let Some(name) = part.name.as_deref().filter(is_unsaid) {
        part.name = Some(format!("{name} in {}", key.replace('b', "♭").replace('#', "♯")).into());
    }
}
