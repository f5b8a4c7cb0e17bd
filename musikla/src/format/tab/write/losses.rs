//! The signs that text tablature has no place for.

use std::collections::BTreeMap;

use musikla_syntax::document::{Entry, Marks, Part, Sign};

use crate::format::losses::Losses;

/// One warning that lists them all.
pub(super) fn report<'a>(parts: impl Iterator<Item = &'a Part>, losses: &mut Losses) {
    let mut kinds = BTreeMap::new();
    for part in parts {
        let mut velocities = (part.entries().flat_map(|entry| &entry.heads)).map(|h| h.velocity);
        let first = velocities.next();
        let is_even = velocities.all(|velocity| Some(velocity) == first);
        for (index, bar) in part.bars.iter().enumerate() {
            let measures = part.staves.iter().map(|staff| &staff.measures[index]);
            let of_notes = (measures.flat_map(|measure| measure.entries())).flat_map(on_entry);
            let beside = (bar.directions.iter()).filter_map(|each| beside(&each.sign, is_even));
            for kind in of_notes.chain(beside) {
                let first = kinds.entry(kind).or_insert(bar.number);
                *first = bar.number.min(*first);
            }
        }
    }
    let names: Vec<_> = kinds.keys().copied().collect();
    let list = match names.split_last() {
        None => return,
        Some((only, [])) => (*only).to_owned(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    };
    let message = format!("text tablature leaves out {list}");
    losses.add(message, kinds.into_values().min());
}

fn on_entry(entry: &Entry) -> impl Iterator<Item = &'static str> {
    let kinds = [
        (entry.grace.is_some(), "grace notes"),
        (!entry.lyrics.is_empty(), "lyrics"),
        (!entry.slurs.is_empty(), "slurs"),
        (entry.glissando.starts, "slides"),
        (entry.all_marks() != Marks::NONE, "signs on notes"),
    ];
    (kinds.into_iter()).filter_map(|(is_there, kind)| is_there.then_some(kind))
}

/// Clefs and ottavas say nothing about frets, and neither does one level for a whole part.
fn beside(sign: &Sign, is_even: bool) -> Option<&'static str> {
    match sign {
        Sign::Dynamic(_) if !is_even => Some("dynamics"),
        Sign::HairpinStart(..) => Some("dynamics"),
        Sign::TempoName(_) | Sign::Words(_) => Some("words"),
        Sign::Rehearsal(_) => Some("rehearsal marks"),
        Sign::Symbol(_) => Some("chord symbols"),
        Sign::Pedal(_) => Some("pedal marks"),
        _ => None,
    }
}
