//! Finding the rhythm that a performance meant.

use std::collections::BTreeMap;

use super::{Beat, by_beat, can_write};
use crate::{
    score::former::{Tone, bars::Layout},
    theory::Fraction,
};

/// Notes this many seconds apart are heard as one chord.
const CHORD_SPREAD: f64 = 0.045;

/// The keys that are struck at each place.
type Onsets = BTreeMap<Fraction, Vec<Stroke>>;

#[derive(Clone, Copy)]
struct Stroke {
    key: i32,
    /// From here on a new note may be its successor, as legato overlaps the next note a little.
    yields: f64,
}

impl Stroke {
    fn of(tone: &Tone) -> Self {
        Self {
            key: tone.key(),
            yields: tone.end.to_f64() - 0.35 * (tone.end - tone.start).to_f64(),
        }
    }
}

/// Gives a performance the simplest rhythm that it could have meant, and tells where notes moved.
pub fn round_played(tones: &mut [Tone], layout: &Layout) -> Vec<Fraction> {
    let heard: Vec<_> = tones.iter().map(|tone| (tone.start, tone.end)).collect();
    let on_grid = tones
        .iter()
        .filter(|tone| can_write(tone.start, layout))
        .count();
    let is_sequenced = on_grid * 10 >= tones.len() * 9;
    if !is_sequenced {
        gather_chords(tones, layout);
    }
    let mut onsets: Vec<_> = tones.iter().map(|tone| tone.start).collect();
    onsets.dedup();
    let choose = |(beat, onsets): (Beat, &[Fraction])| {
        let seconds = beat.length.to_f64() * layout.whole_seconds(beat.start);
        let exact = beat
            .exact_steps(onsets, layout)
            .filter(|steps| is_sequenced && *steps <= 16);
        let steps = exact.unwrap_or_else(|| beat.best_steps(onsets, (0.03 / seconds).max(0.05)));
        (beat.start, steps)
    };
    let grids: BTreeMap<_, _> = by_beat(&onsets, layout).map(choose).collect();
    let steps = |beat: Beat| grids.get(&beat.start).copied().unwrap_or(1);
    for tone in &mut *tones {
        let beat = Beat::at(tone.start, layout);
        let start = beat.nearest(tone.start, steps(beat));
        (tone.start, tone.end) = (start, tone.end.max(start));
    }
    let mut onsets = Onsets::new();
    for tone in &*tones {
        onsets.entry(tone.start).or_default().push(Stroke::of(tone));
    }
    for chord in tones.chunk_by_mut(|a, b| a.start == b.start) {
        let mut order: Vec<_> = chord.iter_mut().collect();
        order.sort_by_key(|tone| std::cmp::Reverse(tone.end));
        // The fingers of a hand never leave a chord at quite the same time.
        let mut hands = Vec::<(f64, i32, Fraction)>::new();
        for tone in order {
            let (length, key) = ((tone.end - tone.start).to_f64(), tone.key());
            let mut near = hands.iter().rev().take(4);
            match near.find(|hand| length >= 0.75 * hand.0 && key.abs_diff(hand.1) <= 12) {
                Some(&(_, _, end)) => tone.end = end,
                None => {
                    tone.end = release(tone, &onsets, steps, layout);
                    hands.push((length, key, tone.end));
                }
            }
        }
    }
    // A key that is struck again has been let go.
    let mut next_strokes = [None; 128];
    for tone in tones.iter_mut().rev() {
        let next = next_strokes[usize::from(tone.note.pitch.midi())].replace(tone.start);
        if let Some(next) = next.filter(|next| *next > tone.start) {
            tone.end = tone.end.min(next);
        }
    }
    let moved = tones
        .iter()
        .zip(heard)
        .filter(|(tone, heard)| (tone.start, tone.end) != *heard);
    moved.map(|(tone, _)| tone.start).collect()
}

/// Gives the notes of each spread chord the start of its middle one.
fn gather_chords(mut tones: &mut [Tone], layout: &Layout) {
    while let Some(first) = tones.first().map(|tone| tone.start) {
        let spread = CHORD_SPREAD / layout.whole_seconds(first);
        let is_close = |pair: &&[Tone]| {
            (pair[1].start - pair[0].start).to_f64() < spread
                && (pair[1].start - first).to_f64() < 2.0 * spread
        };
        let count = 1 + tones.windows(2).take_while(|pair| is_close(pair)).count();
        let (chord, later) = tones.split_at_mut(count);
        let middle = chord[(count - 1) / 2].start;
        chord.iter_mut().for_each(|tone| tone.start = middle);
        tones = later;
    }
}

/// Where a played note ends on the page: players let go early, and seldom hold on for long.
fn release(tone: &Tone, onsets: &Onsets, steps: impl Fn(Beat) -> i64, layout: &Layout) -> Fraction {
    let beat = Beat::at(tone.end, layout);
    let steps = match (steps(beat), beat.is_compound) {
        (1, true) => 3,
        (1, false) => 2,
        (steps, _) => steps,
    };
    let held = (tone.end - tone.start).to_f64().max(1e-6);
    let limit = successor(tone, onsets);
    if let Some(limit) = limit.filter(|limit| *limit <= tone.end) {
        return limit;
    }
    let cost = |end: &Fraction| {
        let gap = (*end - tone.end).to_f64();
        let miss = match gap >= 0.0 {
            true => gap / (held + gap) + 0.15 * gap / beat.length.to_f64(),
            false => -2.0 * gap / held,
        };
        let division = beat.share(*end).denominator();
        let weakness = match division {
            _ if *end == layout.bar(tone.end).end => -0.2,
            1 => 0.0,
            2 | 3 => 0.2,
            _ => 0.25,
        };
        // What the other hand plays between the beats says nothing about this note.
        let is_relieved = limit == Some(*end) || (division == 1 && onsets.contains_key(end));
        miss + weakness - if is_relieved { 0.15 } else { 0.0 }
    };
    let points = (0..=steps).map(|step| beat.point(step, steps));
    let next = Some(Beat::at(beat.end, layout).end).filter(|end| onsets.contains_key(end));
    let ends = points
        .chain(next)
        .filter(|end| *end > tone.start && limit.is_none_or(|limit| *end <= limit));
    ends.min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .or(limit)
        .unwrap_or(beat.end)
}

/// Where the line of a note goes on: at a key nearby, to which no other ending note is nearer.
fn successor(tone: &Tone, onsets: &Onsets) -> Option<Fraction> {
    const REACH: u32 = 12;
    const LOOK_AHEAD: usize = 16;
    const MOST_KEYS: usize = 10;
    let (own, mut rivals) = (Stroke::of(tone), Vec::<Stroke>::new());
    for (at, strokes) in onsets.range(tone.start..).take(LOOK_AHEAD) {
        let follows = |next: &Stroke| {
            let leap = next.key.abs_diff(own.key);
            let is_nearer =
                |rival: &Stroke| rival.yields < at.to_f64() && next.key.abs_diff(rival.key) < leap;
            leap <= REACH && !rivals.iter().any(is_nearer)
        };
        let strokes = &strokes[..strokes.len().min(MOST_KEYS)];
        if *at > tone.start && at.to_f64() > own.yields && strokes.iter().any(follows) {
            return Some(*at);
        }
        rivals.extend(strokes);
    }
    None
}
