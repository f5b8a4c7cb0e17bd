//! Showing accidentals by the key and the bar.

use std::collections::HashMap;

use super::{Bar, Measure};
use crate::theory::Key;

/// The alteration on each line or space. It is `None` where a reader could be in doubt, so that the
/// next note there has its sign.
type InForce = HashMap<i32, Option<i8>>;

/// Marks the heads that need a sign, and those that remind of the key one bar after it was left.
pub(super) fn show(measures: &mut [Measure], bars: &[Bar]) {
    let mut before = InForce::new();
    for (measure, bar) in measures.iter_mut().zip(bars) {
        before = show_in_bar(measure, bar.key, &before);
    }
}

/// A sign holds for its line or space, in every voice of the bar.
fn show_in_bar(measure: &mut Measure, key: Key, before: &InForce) -> InForce {
    let mut entries: Vec<_> = measure.voices.iter_mut().flatten().collect();
    entries.sort_by_key(|entry| entry.start);
    let mut in_force = InForce::new();
    for moment in entries.chunk_by_mut(|a, b| a.start == b.start) {
        let heads = moment.iter().flat_map(|entry| &entry.heads);
        let sounding: Vec<_> = heads.map(|head| head.pitch()).collect();
        for head in moment
            .iter_mut()
            .flat_map(|entry| entry.graces.iter_mut().chain(&mut entry.heads))
        {
            let pitch = head.pitch();
            let reminds = !head.tie.stops
                && !in_force.contains_key(&pitch.step())
                && before
                    .get(&pitch.step())
                    .is_some_and(|was| *was != Some(pitch.alteration()));
            let state = in_force
                .entry(pitch.step())
                .or_insert(Some(key.alteration(pitch.letter())));
            let differs = *state != Some(pitch.alteration());
            let clashes = sounding
                .iter()
                .any(|other| other.step() == pitch.step() && *other != pitch);
            head.shows_accidental = !head.tie.stops && (differs || clashes || reminds);
            let is_doubtful = clashes || (head.tie.stops && differs);
            *state = (!is_doubtful).then_some(pitch.alteration());
        }
    }
    in_force
}
