//! When one player holds, all wait, so every part shows every fermata.

use std::collections::BTreeMap;

use musikla_syntax::document::{Entry, Mark, Measure, Part, Wholes};

/// For each bar, where each held note or rest ends, and the latest start of those that end there.
pub(super) struct Fermatas(Vec<BTreeMap<Wholes, Wholes>>);

fn is_held(entry: &&Entry) -> bool {
    entry.shows(Mark::Fermata) && entry.length > Wholes::ZERO
}

impl Fermatas {
    pub fn of(parts: &[Part], bar_count: usize) -> Self {
        let mut bars = vec![BTreeMap::new(); bar_count];
        for staff in parts.iter().flat_map(|part| &part.staves) {
            for (measure, holds) in staff.measures.iter().zip(&mut bars) {
                for entry in measure.entries().filter(is_held) {
                    let start = holds.entry(entry.end()).or_insert(entry.offset);
                    *start = entry.offset.max(*start);
                }
            }
        }
        Self(bars)
    }

    pub fn add_to(&self, part: &mut Part) {
        for (index, holds) in self.0.iter().enumerate() {
            for (&end, &start) in holds {
                let measures = part.staves.iter().map(|staff| &staff.measures[index]);
                let is_shown = (measures.flat_map(Measure::entries).filter(is_held))
                    .any(|entry| entry.offset < end && start < entry.end());
                if !is_shown {
                    for staff in &mut part.staves {
                        hold(&mut staff.measures[index], end, part.bars[index].length);
                    }
                }
            }
        }
    }
}

/// Marks what the staff has just before `end`, which is where the player waits.
fn hold(measure: &mut Measure, end: Wholes, bar_length: Wholes) {
    if measure.entries().all(Entry::is_gap) {
        measure.voices = vec![vec![Entry {
            length: bar_length,
            ..Entry::default()
        }]];
    }
    let entries = measure.voices.iter_mut().flatten();
    let there =
        entries.filter(|entry| !entry.is_hidden && entry.offset < end && end <= entry.end());
    if let Some(entry) = there.min_by_key(|entry| entry.heads.is_empty()) {
        entry.marks = entry.marks.with(Mark::Fermata);
    }
}
