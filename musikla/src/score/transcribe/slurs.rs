//! Slurs and slides: drawing those that marks ask for, and pairing the ends of all.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use musikla_syntax::document::{Entry, Part, SlurEnd, Wholes};

use super::placed::PlacedNote;
use crate::Mark;

/// Above the numbers that a file's slurs have.
const FIRST_NUMBER: u32 = 1 << 31;

/// Joins the marked notes of each line, given in start order, to those that follow them.
pub(super) fn draw(notes: &mut [PlacedNote]) {
    let is_marked =
        |placed: &PlacedNote| placed.note.has(Mark::Legato) || placed.note.has(Mark::Glissando);
    if !notes.iter().any(is_marked) {
        return;
    }
    let mut lines = BTreeMap::<_, Vec<_>>::new();
    for note in notes.iter_mut().filter(|note| !note.is_grace()) {
        let voice = (note.file_values.as_ref())
            .map(|file_values| (file_values.figure().staff, file_values.figure().voice));
        lines.entry((note.line, voice)).or_default().push(note);
    }
    for (index, mut line) in (0_u32..).zip(lines.into_values()) {
        let mut chords: Vec<_> = line.chunk_by_mut(|a, b| a.start == b.start).collect();
        let mut depth = 0;
        for at in 0..chords.len() {
            let next = chords.get(at + 1).map(|chord| chord[0].start);
            let leading = || chords[at].iter().filter(|note| Some(note.end) == next);
            let slurred = leading().filter(|placed| placed.note.has(Mark::Legato));
            let wanted = slurred
                .map(|placed| 1 + u32::from(placed.note.outer_slurs))
                .max();
            let slides = leading().any(|placed| placed.note.has(Mark::Glissando));
            let wanted = wanted.unwrap_or(0);
            // The numbers are the same on every pass of a repeat.
            let ends = (depth.min(wanted)..depth.max(wanted)).map(|level| SlurEnd {
                number: FIRST_NUMBER | index << 9 | level,
                is_start: wanted > depth,
                placement: None,
            });
            chords[at][0].slurs.extend(ends);
            depth = wanted;
            if slides {
                chords[at][0].glissando.starts = true;
                chords[at + 1][0].glissando.stops = true;
            }
        }
    }
}

/// Numbers the slurs of a part from 1. It drops those with one end, whose bars it gives, and
/// those that double another, unless a file drew both.
pub(super) fn pair(part: &mut Part) -> Vec<usize> {
    let mut slurred = in_time_order(part);
    let (mut open, mut pairs, mut lone) = (HashMap::new(), Vec::new(), Vec::new());
    let mut first = 0;
    for moment in slurred.chunk_by_mut(|a, b| a.0 == b.0) {
        let ends = moment
            .iter_mut()
            .zip(first..)
            .flat_map(|((_, entry), index)| {
                let ends = std::mem::take(&mut entry.slurs);
                ends.into_iter().map(move |end| (index, end))
            });
        let mut ends: Vec<_> = ends.collect();
        ends.sort_by_key(|(_, end)| end.is_start);
        for (index, end) in ends {
            if end.is_start {
                lone.extend(
                    open.insert(end.number, (index, end))
                        .map(|(index, _)| index),
                );
            } else if let Some((start, opening)) = open.remove(&end.number) {
                pairs.push((start, index, opening));
            } else {
                lone.push(index);
            }
        }
        first += moment.len();
    }
    lone.extend(open.into_values().map(|(index, _)| index));
    // Of slurs that start together, the longer is the outer one.
    pairs.sort_by_key(|(start, stop, end)| (*start, std::cmp::Reverse(*stop), end.number));
    pairs.dedup_by(|later, first| {
        (later.0, later.1) == (first.0, first.1) && later.2.number >= FIRST_NUMBER
    });
    let (mut busy, mut free) = (BTreeSet::new(), BTreeSet::new());
    for (start, stop, SlurEnd { placement, .. }) in pairs {
        while let Some(&(_, number)) = busy.first().filter(|(until, _)| *until < slurred[start].0) {
            busy.pop_first();
            free.insert(number);
        }
        let number = free.pop_first().unwrap_or(busy.len() as u32 + 1);
        busy.insert((slurred[stop].0, number));
        let end = |is_start| SlurEnd {
            number,
            is_start,
            placement,
        };
        slurred[start].1.slurs.push(end(true));
        slurred[stop].1.slurs.insert(0, end(false));
    }
    lone.into_iter().map(|index| slurred[index].0.0).collect()
}

/// A bar, an offset, and a rank that puts grace notes in their order before the beat.
type Moment = (usize, Wholes, usize);

fn in_time_order(part: &mut Part) -> Vec<(Moment, &mut Entry)> {
    let mut slurred = Vec::new();
    for staff in &mut part.staves {
        for (bar, measure) in staff.measures.iter_mut().enumerate() {
            let entries = measure.voices.iter_mut().flatten().enumerate();
            slurred.extend(entries.filter(|(_, entry)| !entry.slurs.is_empty()).map(
                |(index, entry)| {
                    (
                        (bar, entry.offset, entry.grace.map_or(usize::MAX, |_| index)),
                        entry,
                    )
                },
            ));
        }
    }
    slurred.sort_by_key(|(moment, _)| *moment);
    slurred
}
