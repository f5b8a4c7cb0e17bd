//! Showing accidentals by the key and the bar.

use std::collections::HashMap;

use musikla_syntax::{
    document::{ClefSign, Head, Part, Wholes},
    tables::pitches::signature_alteration,
};

/// A staff, and a line or space of it.
type StaffStep = (isize, i32);

/// The alteration on each line or space. It is `None` where a reader could be in doubt, so that the
/// next note there has its sign.
type InForce = HashMap<StaffStep, Option<i32>>;

/// A head with its offset, whether it is on the beat rather than a grace note, and where it is drawn.
type DrawnHead<'a> = ((Wholes, bool), StaffStep, &'a mut Head);

/// Marks the heads that need a sign, and those that remind of the key one bar after it was left.
pub(super) fn show(part: &mut Part) {
    let mut before = InForce::new();
    for (index, bar) in part.bars.iter().enumerate() {
        let mut heads = Vec::new();
        let measures = (0_isize..).zip(
            part.staves
                .iter_mut()
                .map(|staff| &mut staff.measures[index]),
        );
        for (staff, measure) in measures.filter(|(_, measure)| measure.clef.sign != ClefSign::Tab) {
            for entry in measure.voices.iter_mut().flatten() {
                let moment = (entry.offset, entry.grace.is_none());
                let pitched = entry.heads.iter_mut().filter(|head| head.drum.is_none());
                heads.extend(pitched.map(|head| {
                    (
                        moment,
                        (staff + isize::from(head.crossing), head.pitch.step),
                        head,
                    )
                }));
            }
        }
        before = show_in_bar(heads, bar.key.unwrap_or_default().sharps.into(), &before);
    }
}

/// A sign holds for its line or space, in every voice of the bar.
fn show_in_bar(mut heads: Vec<DrawnHead<'_>>, sharps: i32, before: &InForce) -> InForce {
    heads.sort_by_key(|(moment, place, _)| (*moment, *place));
    let mut in_force = InForce::new();
    for together in heads.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let ((_, is_on_beat), place, first) = &together[0];
        let clashes = *is_on_beat
            && together
                .iter()
                .any(|(.., other)| other.pitch != first.pitch);
        let place = *place;
        for (.., head) in together {
            let alteration = Some(head.pitch.alteration);
            let reminds = !in_force.contains_key(&place)
                && before.get(&place).is_some_and(|was| *was != alteration);
            let state =
                (in_force.entry(place)).or_insert(Some(signature_alteration(sharps, place.1)));
            let differs = *state != alteration;
            head.shows_accidental = !head.tie.stops && (differs || clashes || reminds);
            let is_doubtful = clashes || (head.tie.stops && differs);
            *state = alteration.filter(|_| !is_doubtful);
        }
    }
    in_force
}
