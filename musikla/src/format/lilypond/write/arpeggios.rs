//! Arpeggio lines through the notes of several voices.

use std::collections::HashMap;

use musikla_syntax::document::{Entry, Mark, Part};

/// Whether the part has such a line, which LilyPond draws only if it is told to connect them.
/// The mark is taken from a note that is rolled alone, where there is nothing to draw.
pub(super) fn settle(part: &mut Part) -> bool {
    let mut joins_voices = false;
    for bar in 0..part.bars.len() {
        let measures = part.staves.iter_mut().map(|staff| &mut staff.measures[bar]);
        let entries = measures.flat_map(|measure| measure.voices.iter_mut().flatten());
        let rolled: Vec<&mut Entry> = entries
            .filter(|entry| entry.shows(Mark::Arpeggio))
            .collect();
        let mut counts = HashMap::<_, usize>::new();
        for entry in &rolled {
            *counts.entry(entry.offset).or_default() += 1;
        }
        for entry in rolled.into_iter().filter(|entry| entry.heads.len() < 2) {
            if counts[&entry.offset] > 1 && !entry.heads.is_empty() {
                joins_voices = true;
                continue;
            }
            entry.marks = entry.marks.without(Mark::Arpeggio);
            for head in &mut entry.heads {
                head.marks = head.marks.without(Mark::Arpeggio);
            }
        }
    }
    joins_voices
}
