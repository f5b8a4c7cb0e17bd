//! Choosing clefs.

use musikla_syntax::document::{Clef, Measure, Sign, Staff, Wholes};

use super::{directions::PlacedSign, placed::PlacedNote};
use crate::music;

/// The widest chord for one hand, in semitones.
pub(super) const HAND: i32 = 14;

/// How hard notes on these steps are to read: it grows with the square of the ledger lines.
pub(crate) fn strain(clef: Clef, steps: impl Iterator<Item = i32>) -> i64 {
    let ledgers = steps.map(|step| ((step - clef.middle_step()).abs() - 5).max(0));
    ledgers.map(|steps| i64::from(steps * steps)).sum()
}

/// The clef that a voice's players read, unless that depends on the range.
fn usual(voice: &music::Part) -> Option<Clef> {
    match (
        voice.instrument.program().get(),
        voice.instrument.title().or(voice.name.as_deref()),
    ) {
        (25..=32 | 106, _) | (53 | 54, Some("Tenor")) => Some(Clef::TREBLE.lowered()),
        (33..=40 | 44, _) => Some(Clef::BASS.lowered()),
        (42, _) => Some(Clef::ALTO),
        (53 | 54, Some("Soprano" | "Alto")) => Some(Clef::TREBLE),
        (53 | 54, Some("Bass")) => Some(Clef::BASS),
        _ => None,
    }
}

/// Whether notes, given in start order, need a grand staff.
pub(super) fn needs_two_staves(notes: &[PlacedNote], voice: &music::Part) -> bool {
    let steps = || notes.iter().map(|placed| placed.note.pitch.step());
    let (lowest, highest) = (steps().min().unwrap_or(0), steps().max().unwrap_or(0));
    let overlaps = notes.windows(2).any(|pair| pair[1].start < pair[0].end);
    let is_keyboard = matches!(voice.instrument.program().get(), 1..=9 | 17..=22 | 24 | 47);
    match (is_keyboard, overlaps) {
        (true, true) => lowest < -2 && highest > 1 || needs_two_hands(notes),
        (true, false) => lowest < -4 && highest > 4,
        (false, true) => usual(voice).is_none() && lowest < -6 && highest > 6,
        (false, false) => false,
    }
}

/// Whether one note in ten is out of a hand's reach from another that still sounds.
fn needs_two_hands(notes: &[PlacedNote]) -> bool {
    const LOOK_BACK: usize = 16;
    let is_beyond = |(index, placed): &(usize, &PlacedNote)| {
        let mut earlier = notes[..*index].iter().rev().take(LOOK_BACK);
        earlier.any(|other| other.end > placed.start && (other.key() - placed.key()).abs() > HAND)
    };
    let count = notes.iter().enumerate().filter(is_beyond).count();
    count >= 4 && 10 * count >= notes.len()
}

/// The clef that suits notes on one staff. `voice` is the only one that plays them, if one does.
pub(super) fn of_staff<'a>(
    notes: impl Iterator<Item = &'a PlacedNote> + Clone,
    voice: Option<&music::Part>,
    is_fretted: bool,
) -> Clef {
    let steps = || notes.clone().map(|placed| placed.note.pitch.step());
    let (lowest, highest) = (steps().min().unwrap_or(0), steps().max().unwrap_or(0));
    let program = voice.map(|voice| voice.instrument.program().get());
    let is_low = matches!(program, Some(43 | 48 | 58 | 59 | 71)) && highest < 6;
    let plain = match is_low || strain(Clef::BASS, steps()) < strain(Clef::TREBLE, steps()) {
        true => Clef::BASS,
        false => Clef::TREBLE,
    };
    let fretted = (is_fretted && lowest < -3).then_some(Clef::TREBLE.lowered());
    let suits =
        |clef: &Clef| strain(*clef, steps()) <= strain(plain, steps()) + 9 * steps().count() as i64;
    voice
        .and_then(usual)
        .or(fretted)
        .filter(suits)
        .unwrap_or(plain)
}

/// Gives the bars, as they are heard, the clefs that `signs` state. Only the changes within a bar
/// stay among the signs.
pub(super) fn set_stated(staves: &mut [Staff], signs: &mut Vec<PlacedSign>) {
    // For each staff, the clef in force and the first bar that does not have it yet.
    let mut states: Vec<_> = staves
        .iter()
        .map(|staff| (staff.measures[0].clef, 0))
        .collect();
    signs.retain(|placed| {
        let Sign::Clef(clef) = placed.direction.sign else {
            return true;
        };
        let (staff, (known, since)) = (
            &mut staves[placed.direction.staff],
            &mut states[placed.direction.staff],
        );
        let is_within = placed.direction.offset > Wholes::ZERO;
        let next = placed.bar + usize::from(is_within);
        (staff.measures[*since..next].iter_mut()).for_each(|measure| measure.clef = *known);
        (staff.has_stated_clefs, *since) = (true, next);
        let fills_bar = staff.measures[placed.bar].entries().all(|entry| {
            entry.offset < placed.direction.offset && entry.end() <= placed.direction.offset
        });
        std::mem::replace(known, clef) != clef && is_within && !fills_bar
    });
    for (staff, (clef, since)) in staves.iter_mut().zip(states) {
        (staff.measures[since..].iter_mut()).for_each(|measure| measure.clef = clef);
    }
}

/// Changes between treble and bass clef wherever that saves enough ledger lines.
pub(crate) fn change(measures: &mut [Measure]) {
    const CHANGE: i64 = 45;
    const AWAY: i64 = 8;
    let clefs = match measures.first().map(|measure| measure.clef) {
        Some(home @ Clef::TREBLE) => [home, Clef::BASS],
        Some(home @ (Clef::BASS | Clef::ALTO)) => [home, Clef::TREBLE],
        _ => return,
    };
    let mut costs = [0, CHANGE / 2];
    let mut came_from = Vec::with_capacity(measures.len());
    for measure in &*measures {
        let heads = || measure.entries().flat_map(|entry| &entry.heads);
        let from = [0, 1].map(|to| {
            if costs[1 - to] + CHANGE < costs[to] {
                1 - to
            } else {
                to
            }
        });
        costs = [0, 1].map(|to| {
            let change = if from[to] == to { 0 } else { CHANGE };
            let strain = strain(clefs[to], heads().map(|head| head.step()));
            costs[from[to]] + change + strain + AWAY * to as i64
        });
        came_from.push(from);
    }
    let mut choice = usize::from(costs[1] < costs[0]);
    for (measure, from) in measures.iter_mut().zip(came_from).rev() {
        measure.clef = clefs[choice];
        choice = from[choice];
    }
}
