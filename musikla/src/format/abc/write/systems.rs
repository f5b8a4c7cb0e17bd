//! Where the lines break.

use std::{collections::HashMap, ops::Range};

use musikla_syntax::document::{Document, Wholes};

use super::dialect::AbcDialect;

const LETTERS_TO_A_NOTE: usize = 3;

/// The size at which abcm2ps fits a whole system on a page.
pub(in crate::format) fn engraved_scale(document: &Document) -> f64 {
    match document.parts.iter().map(|part| part.staves.len()).sum() {
        ..=4_usize => 1.0,
        staves => (9.0 / staves as f64).min(0.9),
    }
}

/// About how many short notes a line has room for.
fn most_room(document: &Document, dialect: AbcDialect) -> usize {
    match dialect {
        AbcDialect::Standard => 40,
        AbcDialect::Abcjs => 54,
        AbcDialect::Abcm2ps => (44.0 / engraved_scale(document)) as usize,
    }
}

fn width(document: &Document, index: usize) -> usize {
    let staves = document.parts.iter().flat_map(|part| &part.staves);
    let mut widths = HashMap::<Wholes, usize>::new();
    for entry in staves.flat_map(|staff| staff.measures[index].entries()) {
        let letters = entry
            .lyrics
            .iter()
            .map(|syllable| syllable.text.chars().count() + 1);
        let width = widths.entry(entry.offset).or_default();
        *width = letters.fold(LETTERS_TO_A_NOTE.max(*width), usize::max);
    }
    (widths.values().sum::<usize>() / LETTERS_TO_A_NOTE).max(4) + 3
}

/// The bars of each line, which is as long as its notes and lyrics have room.
pub(super) fn systems(document: &Document, dialect: AbcDialect) -> Vec<Range<usize>> {
    let most = most_room(document, dialect);
    let bars = &document.parts[0].bars;
    // A long rest is one bar on the page.
    let starts = std::iter::successors(Some(0), |index| {
        Some(index + bars[*index].rest_bars.max(1)).filter(|next| *next < bars.len())
    });
    let widths: Vec<_> = starts
        .map(|index| (index, width(document, index)))
        .collect();
    // Lines of equal width, so that the last is not a single bar.
    let total: usize = widths.iter().map(|(_, width)| width).sum();
    let room = (total.div_ceil(total.div_ceil(most)) + 3).min(most);
    let (mut lines, mut start, mut used) = (Vec::new(), 0, 0);
    for (index, width) in widths {
        if used > 0 && used + width > room && used + width / 2 > room - 3 {
            lines.push(start..index);
            (start, used) = (index, 0);
        }
        used += width;
    }
    lines.push(start..bars.len());
    lines
}
