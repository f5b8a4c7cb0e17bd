//! The tablature staff under a part that has a tuning.

use std::num::NonZeroU8;

use musikla_syntax::document::{Clef, Staff, Wholes};

use super::{bar_map::BarMap, placed::PlacedNote};
use crate::{
    Result,
    score::tablature::{Pluck, finger},
    theory::{Pitch, Tuning},
};

/// What a score does with the tunings of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tablature {
    /// The format has none.
    Omitted,
    /// A part that cannot be played gets a warning, and only its plain staff.
    WherePlayable,
    Required,
}

/// Fixes the string of every note, given in start order.
///
/// # Errors
/// If one cannot be played. That names its bar, and changes nothing.
pub(super) fn choose_strings(
    notes: &mut [PlacedNote],
    tuning: &Tuning,
    map: &BarMap,
) -> Result<()> {
    // Grace notes come one by one before the chord whose place they share.
    const CHORD: usize = usize::MAX;
    let mut struck: Vec<((Wholes, usize), _, _)> = Vec::new();
    for placed in notes {
        let is_grace = placed.is_grace();
        for grace in &mut placed.graces {
            let moment = (placed.start, struck.len());
            struck.push((moment, moment, grace));
        }
        let span = match is_grace {
            true => ((placed.start, struck.len()), (placed.start, struck.len())),
            false => ((placed.start, CHORD), (placed.end, 0)),
        };
        struck.push((span.0, span.1, &mut placed.note));
    }
    struck.sort_by_key(|(start, ..)| *start);
    let plucks = struck.iter().map(|(start, end, note)| Pluck {
        start: *start,
        end: *end,
        pitch: note.pitch,
        string: note.string,
    });
    let plucks: Vec<_> = plucks.collect();
    let stops = finger(&plucks, tuning).map_err(|fault| {
        let bar = map.bar(plucks[fault.index].start.0);
        fault.in_bar(bar.number)
    })?;
    for ((.., note), stop) in struck.into_iter().zip(stops) {
        note.string = NonZeroU8::new(stop.string);
    }
    Ok(())
}

/// The same rhythm as a staff whose notes have their strings, with a fret on each head.
pub(super) fn staff(plain: &Staff, tuning: &Tuning) -> Staff {
    let mut staff = plain.clone();
    for measure in &mut staff.measures {
        measure.clef = Clef::TAB;
        for entry in measure.voices.iter_mut().flatten() {
            for head in &mut entry.heads {
                let stop = (head.string.zip(Pitch::of(head.pitch).ok()))
                    .and_then(|(string, pitch)| tuning.stop(string, pitch));
                head.fret = stop.map(|stop| stop.fret);
            }
        }
    }
    staff
}
