//! Multi-bar rests.

use musikla_syntax::document::{Bar, BarLine, Document, Entry, Form, Marks, Part, Wholes};

/// Joins the bars in which every part rests, wherever no player would miss anything between them.
pub(crate) fn join_rests(document: &mut Document) {
    let bar_count = document.parts.first().map_or(0, |part| part.bars.len());
    let mut first = 0;
    while first < bar_count {
        let parts = &document.parts;
        let joins = |next: &usize| parts.iter().all(|part| joins_previous(part, *next));
        let count = 1 + (first + 1..bar_count).take_while(joins).count();
        for part in document.parts.iter_mut().filter(|_| count > 1) {
            part.bars[first].rest_bars = count;
            // A long rest is drawn from whole-bar rests, however they were written.
            for staff in &mut part.staves {
                for measure in &mut staff.measures[first..first + count] {
                    measure.voices = vec![vec![Entry {
                        length: part.bars[first].length,
                        ..Entry::default()
                    }]];
                }
            }
        }
        first += count;
    }
}

fn joins_previous(part: &Part, index: usize) -> bool {
    let (last, next) = (&part.bars[index - 1], &part.bars[index]);
    let mut pairs = part
        .staves
        .iter()
        .map(|staff| &staff.measures[index - 1..=index]);
    ends_plainly(last)
        && starts_plainly(next)
        && (last.time_signature(), last.key, last.form.ending)
            == (next.time_signature(), next.key, next.form.ending)
        && last.number + 1 == next.number
        && pairs.all(|pair| {
            pair[0].clef == pair[1].clef
                && pair
                    .iter()
                    .flat_map(|each| each.entries())
                    .all(is_bare_rest)
        })
}

fn is_bare_rest(entry: &Entry) -> bool {
    entry.heads.is_empty()
        && entry.marks == Marks::NONE
        && entry.lyrics.is_empty()
        && entry.slurs.is_empty()
}

fn ends_plainly(bar: &Bar) -> bool {
    let Form {
        times,
        to_coda,
        fine,
        jump,
        ..
    } = bar.form;
    bar.is_full()
        && bar.line == BarLine::Single
        && (times, to_coda, fine, jump) == (0, false, false, None)
        && bar
            .directions
            .iter()
            .all(|each| each.offset == Wholes::ZERO)
}

fn starts_plainly(bar: &Bar) -> bool {
    let Form {
        opens, segno, coda, ..
    } = bar.form;
    bar.is_full() && bar.directions.is_empty() && !(opens || segno || coda)
}
