//! The staves, voices and note values that a file had.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use musikla_syntax::document::{Entry, Wholes};

use super::{
    bar_map::BarSpan,
    draft::VoiceDraft,
    entries,
    placed::{FileValues, PlacedNote, PlacedRest},
};
use crate::music::Line;

/// The voices of each of so many staves.
///
/// Files that are played together in one part, such as a song and its echo, get voices apart.
pub(super) fn voices(
    notes: Vec<PlacedNote>,
    rests: Vec<PlacedRest>,
    staves: usize,
) -> Vec<Vec<VoiceDraft>> {
    let layers = layers(&notes);
    let mut drafts = BTreeMap::<_, VoiceDraft>::new();
    let place = |line: Option<Line>, file_values: &FileValues| {
        let (figure, layer) = (
            file_values.figure(),
            layers.get(&line).copied().unwrap_or(0),
        );
        (
            figure.staff.min(staves - 1),
            layer,
            figure.staff,
            figure.voice,
        )
    };
    for note in notes.into_iter().flat_map(PlacedNote::into_figures) {
        if let Some(file_values) = &note.file_values {
            drafts
                .entry(place(note.line, file_values))
                .or_default()
                .notes
                .push(note);
        }
    }
    for rest in rests {
        drafts
            .entry(place(rest.line, &rest.file_values))
            .or_default()
            .rests
            .push(rest);
    }
    let mut voices: Vec<Vec<_>> = (0..staves).map(|_| Vec::new()).collect();
    for ((staff, ..), draft) in drafts {
        voices[staff].push(draft);
    }
    voices
}

/// For each line, the lowest layer that no other line is in while it lasts.
fn layers(notes: &[PlacedNote]) -> HashMap<Option<Line>, usize> {
    let mut spans = BTreeMap::new();
    for note in notes {
        let (_, end) = spans.entry(note.line).or_insert((note.start, note.end));
        *end = note.end.max(*end);
    }
    let mut spans: Vec<_> = spans.into_iter().collect();
    spans.sort_by_key(|(_, (start, _))| *start);
    let mut busy_until = Vec::<Wholes>::new();
    let layer = |(line, (start, end))| {
        let free = busy_until.iter().position(|until| *until <= start);
        let layer = free.unwrap_or(busy_until.len());
        busy_until.resize(busy_until.len().max(layer + 1), end);
        busy_until[layer] = end;
        (line, layer)
    };
    spans.into_iter().map(layer).collect()
}

/// The entries of one voice in one bar, if its notes are all as their file had them.
pub(super) fn bar(notes: &[PlacedNote], rests: &[PlacedRest], bar: &BarSpan) -> Option<Vec<Entry>> {
    let mut written = Vec::new();
    for chord in notes.chunk_by(is_one_chord) {
        let file_values = chord[0]
            .file_values
            .as_ref()
            .filter(|file_values| file_values.is_intact)?;
        let mut entry = entries::as_filed(file_values, chord[0].start - bar.start);
        for note in chord {
            entries::add_note(&mut entry, note, bar.start);
        }
        written.push(entry);
    }
    for rest in rests {
        // The rest of a note that was filtered out leaves the others of its chord alone.
        if notes
            .binary_search_by_key(&rest.start, |note| note.start)
            .is_err()
        {
            written.push(entries::filed_rest(
                &rest.file_values,
                rest.start - bar.start,
            ));
        }
    }
    written.sort_by_key(|entry| entry.offset);
    written.dedup_by(|a, b| a.heads.is_empty() && (a.offset, a.length) == (b.offset, b.length));
    let (mut filled, mut end) = (Vec::with_capacity(written.len()), Wholes::ZERO);
    for entry in written {
        let is_odd_rest = entry.value.is_none() && !entry.is_gap() && entry.length != bar.length();
        if entry.offset < end || entry.end() > bar.length() || is_odd_rest {
            return None;
        }
        filled.extend(entries::gap(end, entry.offset));
        end = entry.end();
        filled.push(entry);
    }
    filled.extend(entries::gap(end, bar.length()));
    Some(filled)
}

pub(super) fn is_one_chord(a: &PlacedNote, b: &PlacedNote) -> bool {
    let entry = |note: &PlacedNote| {
        let file_values = note.file_values.as_ref()?;
        Some((
            Arc::as_ptr(&file_values.figure().entry),
            file_values.is_intact,
        ))
    };
    (a.start, a.end) == (b.start, b.end) && entry(a) == entry(b)
}
