//! Packing the lines of one staff into voices.

use std::collections::HashSet;

use musikla_syntax::document::Wholes;

use super::{bar_map::BarMap, lines::LineSegment, placed::PlacedNote, quantize::BeatInBar};
use crate::{Note, score::pulse::needs_tuplet};

/// Puts segments of one bar on the same stems where they move together or take turns.
pub(super) fn join_chords(segments: Vec<LineSegment>) -> Vec<LineSegment> {
    let mut joined = Vec::<LineSegment>::new();
    for segment in segments {
        let is_written = segment.notes[0].line.is_some();
        let same_bar = joined
            .iter_mut()
            .rev()
            .take_while(|other| other.bar == segment.bar);
        // A written line does not reach across another one for a stem.
        let near = same_bar.take(if is_written { 1 } else { usize::MAX });
        match near.filter(|other| can_share_stems(other, &segment)).last() {
            Some(other) => {
                other.absorb(segment);
                other.notes.sort_by_key(|placed| placed.start);
            }
            None => joined.push(segment),
        }
    }
    joined
}

/// Signs on a stem are for all its notes.
fn have_same_signs(a: &PlacedNote, b: &PlacedNote) -> bool {
    let signs = |note: Note| (note.marks(), note.tremolo);
    let has_two_texts = !a.lyrics.is_empty() && !b.lyrics.is_empty() && a.lyrics != b.lyrics;
    a.line.is_none() || signs(a.note) == signs(b.note) && !has_two_texts
}

fn can_share_stems(a: &LineSegment, b: &LineSegment) -> bool {
    b.notes.iter().all(|placed| {
        let from = a.notes.partition_point(|other| other.start < placed.start);
        let during = a.notes[from..]
            .iter()
            .take_while(|other| other.start < placed.end);
        let is_clear = from == 0 || a.notes[from - 1].end <= placed.start;
        let mut during = during.enumerate().peekable();
        let is_plain = !needs_tuplet(placed.start) && !needs_tuplet(placed.end);
        is_clear
            && (is_plain || during.peek().is_some())
            && during.all(|(count, other)| {
                (other.start, other.end) == (placed.start, placed.end)
                    && other.key() != placed.key()
                    && count < 6
                    && have_same_signs(other, placed)
            })
    })
}

/// The notes of each voice. More than `most` are used only for one pitch many times over.
pub(super) fn pack(segments: Vec<LineSegment>, most: usize, map: &BarMap) -> Vec<Vec<PlacedNote>> {
    /// The time that a segment takes in a voice, and its keys.
    type Claim = (Wholes, Wholes, HashSet<i32>);
    let mut voices = vec![(Vec::<PlacedNote>::new(), Vec::<Claim>::new())];
    for mut segment in segments {
        // A tuplet keeps its whole beat to itself.
        if needs_tuplet(segment.start) {
            segment.start = BeatInBar::at(segment.start, map).start;
        }
        if needs_tuplet(segment.end) {
            segment.end = BeatInBar::at(segment.end, map).end;
        }
        let keys: HashSet<_> = segment.notes.iter().map(PlacedNote::key).collect();
        let meets = |(start, end, _): &&Claim| *start < segment.end && segment.start < *end;
        for (_, claims) in &mut voices {
            claims.retain(|(_, end, _)| *end > map.bars[segment.bar].start);
        }
        let free = voices
            .iter()
            .position(|(_, claims)| !claims.iter().any(|claim| meets(&claim)));
        // A voice can hold overlapping notes as tied chords, but not one pitch twice.
        let tolerant = || {
            let is_apart = |claim: &Claim| claim.2.is_disjoint(&keys);
            let found = voices
                .iter()
                .rposition(|(_, claims)| claims.iter().filter(meets).all(is_apart));
            found.filter(|_| voices.len() >= most)
        };
        let index = free.or_else(tolerant).unwrap_or(voices.len().min(most + 3));
        if index == voices.len() {
            voices.push(Default::default());
        }
        let (notes, claims) = &mut voices[index];
        match claims.last_mut().filter(|_| free.is_none()) {
            Some(claim) => {
                (claim.0, claim.1) = (claim.0.min(segment.start), claim.1.max(segment.end));
                claim.2.extend(keys);
            }
            None => claims.push((segment.start, segment.end, keys)),
        }
        notes.extend(segment.notes);
    }
    voices.into_iter().map(|(notes, _)| notes).collect()
}
