//! Finding the rhythm that a performance meant.

use std::collections::BTreeMap;

use musikla_syntax::document::Wholes;

use super::{BeatInBar, by_beat, can_write};
use crate::score::transcribe::{bar_map::BarMap, placed::PlacedNote};

/// Notes this many seconds apart are heard as one chord.
const CHORD_SPREAD: f64 = 0.045;

/// The keys that are struck at each place.
type Onsets = BTreeMap<Wholes, Vec<KeyPress>>;

#[derive(Clone, Copy)]
struct KeyPress {
    key: i32,
    /// From here on a new note may be its successor, as legato overlaps the next note a little.
    yields: f64,
}

impl KeyPress {
    fn of(placed: &PlacedNote) -> Self {
        Self {
            key: placed.key(),
            yields: placed.end.to_f64() - 0.35 * (placed.end - placed.start).to_f64(),
        }
    }
}

/// Gives a performance the simplest rhythm that it could have meant, and tells where notes moved.
pub fn round_played(notes: &mut [PlacedNote], map: &BarMap) -> Vec<Wholes> {
    let heard: Vec<_> = notes
        .iter()
        .map(|placed| (placed.start, placed.end))
        .collect();
    let on_grid = notes
        .iter()
        .filter(|placed| can_write(placed.start, map))
        .count();
    let is_sequenced = on_grid * 10 >= notes.len() * 9;
    if !is_sequenced {
        gather_chords(notes, map);
    }
    let mut onsets: Vec<_> = notes.iter().map(|placed| placed.start).collect();
    onsets.dedup();
    let choose = |(beat, onsets): (BeatInBar, &[Wholes])| {
        let seconds = beat.length.to_f64() * map.whole_time(beat.start).as_secs_f64();
        let exact = beat
            .exact_steps(onsets, map)
            .filter(|steps| is_sequenced && *steps <= 16);
        let steps = exact.unwrap_or_else(|| beat.best_steps(onsets, (0.03 / seconds).max(0.05)));
        (beat.start, steps)
    };
    let grids: BTreeMap<_, _> = by_beat(&onsets, map).map(choose).collect();
    let steps = |beat: BeatInBar| grids.get(&beat.start).copied().unwrap_or(1);
    for placed in &mut *notes {
        let beat = BeatInBar::at(placed.start, map);
        let start = beat.nearest(placed.start, steps(beat));
        (placed.start, placed.end) = (start, placed.end.max(start));
    }
    let mut onsets = Onsets::new();
    for placed in &*notes {
        onsets
            .entry(placed.start)
            .or_default()
            .push(KeyPress::of(placed));
    }
    for chord in notes.chunk_by_mut(|a, b| a.start == b.start) {
        let mut order: Vec<_> = chord.iter_mut().collect();
        order.sort_by_key(|placed| std::cmp::Reverse(placed.end));
        // The fingers of a hand never leave a chord at quite the same time.
        let mut hands = Vec::<(f64, i32, Wholes)>::new();
        for placed in order {
            let (length, key) = ((placed.end - placed.start).to_f64(), placed.key());
            let mut near = hands.iter().rev().take(4);
            match near.find(|hand| length >= 0.75 * hand.0 && key.abs_diff(hand.1) <= 12) {
                Some(&(_, _, end)) => placed.end = end,
                None => {
                    placed.end = release(placed, &onsets, steps, map);
                    hands.push((length, key, placed.end));
                }
            }
        }
    }
    // A key that is struck again has been let go.
    let mut next_strokes = [None; 128];
    for placed in notes.iter_mut().rev() {
        let next = next_strokes[usize::from(placed.note.pitch.midi())].replace(placed.start);
        if let Some(next) = next.filter(|next| *next > placed.start) {
            placed.end = placed.end.min(next);
        }
    }
    let moved = notes
        .iter()
        .zip(heard)
        .filter(|(placed, heard)| (placed.start, placed.end) != *heard);
    moved.map(|(placed, _)| placed.start).collect()
}

/// Gives the notes of each spread chord the start of its middle one.
fn gather_chords(mut notes: &mut [PlacedNote], map: &BarMap) {
    while let Some(first) = notes.first().map(|placed| placed.start) {
        let spread = CHORD_SPREAD / map.whole_time(first).as_secs_f64();
        let is_close = |pair: &&[PlacedNote]| {
            (pair[1].start - pair[0].start).to_f64() < spread
                && (pair[1].start - first).to_f64() < 2.0 * spread
        };
        let count = 1 + notes.windows(2).take_while(|pair| is_close(pair)).count();
        let (chord, later) = notes.split_at_mut(count);
        let middle = chord[(count - 1) / 2].start;
        chord.iter_mut().for_each(|placed| placed.start = middle);
        notes = later;
    }
}

/// Where a played note ends on the page: players let go early, and seldom hold on for long.
fn release(
    placed: &PlacedNote,
    onsets: &Onsets,
    steps: impl Fn(BeatInBar) -> i64,
    map: &BarMap,
) -> Wholes {
    let beat = BeatInBar::at(placed.end, map);
    let steps = match (steps(beat), beat.is_compound) {
        (1, true) => 3,
        (1, false) => 2,
        (steps, _) => steps,
    };
    let held = (placed.end - placed.start).to_f64().max(1e-6);
    let limit = successor(placed, onsets);
    if let Some(limit) = limit.filter(|limit| *limit <= placed.end) {
        return limit;
    }
    let cost = |end: &Wholes| {
        let gap = (*end - placed.end).to_f64();
        let miss = match gap >= 0.0 {
            true => gap / (held + gap) + 0.15 * gap / beat.length.to_f64(),
            false => -2.0 * gap / held,
        };
        let division = beat.share(*end).denominator();
        let weakness = match division {
            _ if *end == map.bar(placed.end).end => -0.2,
            1 => 0.0,
            2 | 3 => 0.2,
            _ => 0.25,
        };
        // What the other hand plays between the beats says nothing about this note.
        let is_relieved = limit == Some(*end) || (division == 1 && onsets.contains_key(end));
        miss + weakness - if is_relieved { 0.15 } else { 0.0 }
    };
    let points = (0..=steps).map(|step| beat.point(step, steps));
    let next = Some(BeatInBar::at(beat.end, map).end).filter(|end| onsets.contains_key(end));
    let ends = points
        .chain(next)
        .filter(|end| *end > placed.start && limit.is_none_or(|limit| *end <= limit));
    ends.min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .or(limit)
        .unwrap_or(beat.end)
}

/// Where the line of a note goes on: at a key nearby, to which no other ending note is nearer.
fn successor(placed: &PlacedNote, onsets: &Onsets) -> Option<Wholes> {
    const REACH: u32 = 12;
    const LOOK_AHEAD: usize = 16;
    const MOST_KEYS: usize = 10;
    let (own, mut rivals) = (KeyPress::of(placed), Vec::<KeyPress>::new());
    for (at, strokes) in onsets.range(placed.start..).take(LOOK_AHEAD) {
        let follows = |next: &KeyPress| {
            let leap = next.key.abs_diff(own.key);
            let is_nearer = |rival: &KeyPress| {
                rival.yields < at.to_f64() && next.key.abs_diff(rival.key) < leap
            };
            leap <= REACH && !rivals.iter().any(is_nearer)
        };
        let strokes = &strokes[..strokes.len().min(MOST_KEYS)];
        if *at > placed.start && at.to_f64() > own.yields && strokes.iter().any(follows) {
            return Some(*at);
        }
        rivals.extend(strokes);
    }
    None
}
