//! The notes and rests of a part in the order of playing, with their ties joined.

use std::{collections::HashMap, sync::Arc};

use musikla_syntax::document::{Ends, Entry, Form, Head, Marks, Wholes};

use super::route::{PlayedBar, PlayingOrder};
use crate::music::Figure;

/// A note with all those that are tied to it, or a rest.
pub(super) struct HeldNote<'a> {
    pub start: Wholes,
    pub end: Wholes,
    /// A rest has none.
    pub head: Option<&'a Head>,
    /// The first is where it is struck.
    pub figures: Vec<Figure>,
    /// Whether it is the note of its chord that carries the lyrics.
    pub has_lyrics: bool,
    /// The verses that have words in its bar, as in `Notation::verses`, and the pass of the bar.
    pub verses: u64,
    pub pass: u8,
}

/// An entry at its place in a bar, shared by every playing of it.
struct PlacedEntry<'a> {
    staff: usize,
    voice: usize,
    entry: &'a Entry,
    shared: Arc<Entry>,
}

/// A voice and one of its strings. A tie prefers a note in the same lane.
type Lane = (usize, usize, Option<u8>);

#[derive(Default)]
struct TieJoiner<'a> {
    notes: Vec<HeldNote<'a>>,
    /// By lane and key, the last note, where it ends there, and whether it is tied forward.
    last_in_lane: HashMap<(Lane, i32), (usize, Wholes, bool)>,
    /// By key, the last note that is tied forward, and where its tie starts.
    last_tied: HashMap<i32, (usize, Wholes)>,
}

/// In order of their starts.
pub(super) fn held_notes<'a>(route: &PlayingOrder<'a>) -> Vec<HeldNote<'a>> {
    let mut bars: Vec<Vec<PlacedEntry<'a>>> = route.part.bars.iter().map(|_| Vec::new()).collect();
    for (staff, measures) in route.part.staves.iter().enumerate() {
        for (placed, measure) in bars.iter_mut().zip(&measures.measures) {
            for (voice, entries) in measure.voices.iter().enumerate() {
                placed.extend(entries.iter().filter(|entry| !entry.is_gap()).map(|entry| {
                    PlacedEntry {
                        staff,
                        voice,
                        entry,
                        shared: Arc::new(Entry {
                            heads: Vec::new(),
                            slurs: entry.slurs.clone(),
                            lyrics: entry.lyrics.clone(),
                            ..*entry
                        }),
                    }
                }));
            }
        }
    }
    for placed in &mut bars {
        placed.sort_by_key(|placed| placed.entry.offset);
    }
    let mut joiner = TieJoiner::default();
    for visit in &route.visits {
        joiner.play(visit, &bars[visit.index]);
    }
    joiner.notes
}

fn verses_in(entries: &[PlacedEntry<'_>]) -> u64 {
    let syllables = entries.iter().flat_map(|placed| &placed.entry.lyrics);
    syllables.fold(0, |all, syllable| all | Form::pass(syllable.verse.into()))
}

impl PlacedEntry<'_> {
    fn figure(&self, head: Option<&Head>) -> Figure {
        Figure {
            entry: self.shared.clone(),
            held: self.entry.length,
            staff: self.staff,
            voice: self.voice,
            crossing: head.map_or(0, |head| head.crossing),
            tie: head.map_or(Ends::default(), |head| head.tie),
            marks: head.map_or(Marks::NONE, |head| head.marks),
            is_rest: head.is_none(),
        }
    }

    fn lane(&self, head: &Head) -> Lane {
        (self.staff, self.voice, head.string)
    }
}

impl<'a> TieJoiner<'a> {
    fn play(&mut self, visit: &PlayedBar<'_>, entries: &[PlacedEntry<'a>]) {
        let verses = verses_in(entries);
        let mut unheld = Vec::new();
        for together in entries.chunk_by(|a, b| a.entry.offset == b.entry.offset) {
            let start = visit.start + together[0].entry.offset;
            // A tie with no partner of its own takes a note of another lane, so it must come last.
            for placed in together {
                let heads = &placed.entry.heads;
                unheld.extend(heads.is_empty().then_some((placed, None)));
                let struck = heads
                    .iter()
                    .filter(|head| !self.hold(start, placed, head, false));
                unheld.extend(struck.map(|head| (placed, Some(head))));
            }
            let mut last_entry = None;
            for (placed, head) in unheld.drain(..) {
                if head.is_some_and(|head| self.hold(start, placed, head, true)) {
                    continue;
                }
                let entry = std::ptr::from_ref(placed);
                self.notes.push(HeldNote {
                    start,
                    end: start + placed.entry.length,
                    head,
                    figures: vec![placed.figure(head)],
                    has_lyrics: last_entry.replace(entry) != Some(entry),
                    verses,
                    pass: visit.pass,
                });
                if let Some(head) = head {
                    self.remember(placed, head, self.notes.len() - 1);
                }
            }
        }
    }

    /// Joins a note to the one that is tied to it, and tells whether there is one.
    fn hold(
        &mut self,
        at: Wholes,
        placed: &PlacedEntry<'_>,
        head: &Head,
        from_any_lane: bool,
    ) -> bool {
        if placed.entry.length <= Wholes::ZERO {
            return false;
        }
        let (key, back) = (head.pitch.key(), head.tie.stops);
        let in_lane = self.last_in_lane.get(&(placed.lane(head), key));
        // A tie that is marked at both ends may pass over a short gap.
        let bridges = |end: Wholes| back && end <= at && at - end <= Wholes::ONE;
        // A note that has gone on in another lane has used its tie.
        let is_waiting = |index: usize, end: Wholes| self.notes[index].end == end;
        let in_lane = in_lane.filter(|&&(index, end, forward)| {
            let reaches = end == at && (forward || back)
                || end <= at && head.continues_string
                || forward && bridges(end);
            reaches && is_waiting(index, end)
        });
        let elsewhere = || {
            let &(index, end) = self.last_tied.get(&key)?;
            let reaches = (back || from_any_lane) && end == at || bridges(end);
            (reaches && is_waiting(index, end)).then_some(index)
        };
        let Some(index) = in_lane.map(|&(index, ..)| index).or_else(elsewhere) else {
            return false;
        };
        let note = &mut self.notes[index];
        if let Some(last) = note.figures.last_mut() {
            last.held += at - note.end;
        }
        note.figures.push(placed.figure(Some(head)));
        note.end = at + placed.entry.length;
        self.remember(placed, head, index);
        true
    }

    /// Notes that the held note at `index` ends with this written one.
    fn remember(&mut self, placed: &PlacedEntry<'_>, head: &Head, index: usize) {
        if placed.entry.length <= Wholes::ZERO {
            return;
        }
        let key = head.pitch.key();
        self.last_in_lane.insert(
            (placed.lane(head), key),
            (index, self.notes[index].end, head.tie.starts),
        );
        if head.tie.starts {
            self.last_tied.insert(key, (index, self.notes[index].end));
        }
    }
}
