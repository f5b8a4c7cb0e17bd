//! The tablature staff under a part that has a tuning.

use std::num::NonZeroU8;

use super::{
    Clef, Staff, Tone,
    bars::Layout,
    tablature::{Pluck, finger},
};
use crate::{
    Result,
    theory::{Fraction, Tuning},
};

/// Fixes the string of every note, given in start order.
///
/// # Errors
/// If one cannot be played. That names its bar, and changes nothing.
pub(super) fn choose_strings(tones: &mut [Tone], tuning: &Tuning, layout: &Layout) -> Result<()> {
    // Grace notes come one by one before the chord whose place they share.
    const CHORD: usize = usize::MAX;
    let mut notes: Vec<((Fraction, usize), _, _)> = Vec::new();
    for tone in tones {
        for grace in &mut tone.graces {
            let moment = (tone.start, notes.len());
            notes.push((moment, moment, grace));
        }
        notes.push(((tone.start, CHORD), (tone.end, 0), &mut tone.note));
    }
    notes.sort_by_key(|(start, ..)| *start);
    let plucks = notes.iter().map(|(start, end, note)| Pluck {
        start: *start,
        end: *end,
        pitch: note.pitch,
        string: note.string,
    });
    let plucks: Vec<_> = plucks.collect();
    let stops = finger(&plucks, tuning).map_err(|fault| {
        let bar = layout.bar(plucks[fault.index].start.0);
        fault.in_bar(bar.number)
    })?;
    for ((.., note), stop) in notes.into_iter().zip(stops) {
        note.string = NonZeroU8::new(stop.string);
    }
    Ok(())
}

/// The same rhythm as a staff whose notes have their strings, with a fret on each head.
pub(super) fn staff(plain: &Staff, tuning: &Tuning) -> Staff {
    let mut staff = plain.clone();
    for measure in &mut staff.measures {
        measure.clef = Clef::Tab;
        for entry in measure.voices.iter_mut().flatten() {
            for head in entry.graces.iter_mut().chain(&mut entry.heads) {
                let string = head.note.string;
                head.stop = string.and_then(|string| tuning.stop(string.get(), head.pitch()));
            }
        }
    }
    staff
}
