//! Following the melodic lines through a part's notes.

use std::collections::HashMap;

use musikla_syntax::document::Wholes;

use super::{bar_map::BarMap, clefs::HAND, placed::PlacedNote};
use crate::{music, score::pulse::odd_part};

/// Further lines share a stem with one of these, which keeps the work in step with the notes.
const MOST_LINES: usize = 12;
/// Engravers put no more heads than this on one stem.
const MOST_HEADS: usize = 8;
/// The widest leap in one hand's line.
const WIDEST_LEAP: f64 = 24.0;

/// Notes of one line that must stay in one voice: a bar of it, or several that are tied together.
#[derive(Debug)]
pub(super) struct LineSegment {
    /// In start order.
    pub notes: Vec<PlacedNote>,
    pub start: Wholes,
    pub end: Wholes,
    /// The bar in which it starts.
    pub bar: usize,
    pub line: usize,
}

impl LineSegment {
    /// Its mean MIDI key.
    pub fn height(&self) -> f64 {
        height(&self.notes)
    }

    pub fn absorb(&mut self, other: Self) {
        (self.start, self.end) = (self.start.min(other.start), self.end.max(other.end));
        self.notes.extend(other.notes);
    }
}

pub(super) fn height(notes: &[PlacedNote]) -> f64 {
    notes
        .iter()
        .map(|placed| f64::from(placed.key()))
        .sum::<f64>()
        / notes.len() as f64
}

struct MelodicLine {
    height: f64,
    end: Wholes,
    /// The index of its latest segment.
    segment: usize,
    written_line: Option<music::Line>,
    /// Whether it last had several notes.
    is_chord: bool,
}

/// Sorts notes, given in start order, into segments: bar by bar, from the highest down.
/// For two hands, wide chords are divided.
pub(super) fn separate(
    notes: Vec<PlacedNote>,
    has_two_hands: bool,
    map: &BarMap,
) -> Vec<LineSegment> {
    let (mut lines, mut segments) = (Vec::<MelodicLine>::new(), Vec::<LineSegment>::new());
    let last_starts: HashMap<_, _> = notes
        .iter()
        .filter_map(|placed| Some((placed.line?, placed.start)))
        .collect();
    let mut notes = notes.into_iter().peekable();
    while let Some(start) = notes.peek().map(|placed| placed.start) {
        let struck = std::iter::from_fn(|| notes.next_if(|placed| placed.start == start)).collect();
        for line in &mut lines {
            line.written_line
                .take_if(|written_line| last_starts[written_line] < start);
        }
        let ending = || lines.iter().filter(|line| line.end == start);
        // Among chords, notes that start together are one more chord.
        let going_on = if ending().any(|line| line.is_chord) {
            0
        } else {
            ending().count()
        };
        let chords = chords(struck, going_on, has_two_hands);
        let bar = map.bar_index(start);
        let owners = owners(&chords, &lines, start, has_two_hands);
        for (chord, owner) in chords.into_iter().zip(owners) {
            let ends = || chord.iter().map(|placed| placed.end);
            let (free_at, end) = (ends().min().unwrap_or(start), ends().max().unwrap_or(start));
            let height = height(&chord);
            let (written_line, is_chord) = (chord[0].line, chord.len() > 1);
            let distance = |index: &usize| (lines[*index].height - height).abs() as i64;
            let shared = (0..lines.len())
                .filter(|_| lines.len() >= MOST_LINES)
                .min_by_key(distance);
            let line = owner.or(shared).unwrap_or(lines.len());
            let segment = LineSegment {
                notes: chord,
                start,
                end,
                bar,
                line,
            };
            let goes_on = lines
                .get(line)
                .filter(|line| segments[line.segment].end > map.bars[bar].start);
            let index = goes_on.map_or(segments.len(), |line| line.segment);
            match segments.get_mut(index) {
                Some(earlier) => earlier.absorb(segment),
                None => segments.push(segment),
            }
            let state = MelodicLine {
                height,
                end: if free_at < end || written_line.is_some() {
                    free_at
                } else {
                    segments[index].end
                },
                segment: index,
                written_line,
                is_chord,
            };
            match lines.get_mut(line) {
                Some(line) => *line = state,
                None => lines.push(state),
            }
        }
    }
    segments.sort_by(|a, b| a.bar.cmp(&b.bar).then(b.height().total_cmp(&a.height())));
    segments
}

/// Notes of one start as chords, from the highest down. Lines that were apart stay apart.
fn chords(
    mut struck: Vec<PlacedNote>,
    going_on: usize,
    has_two_hands: bool,
) -> Vec<Vec<PlacedNote>> {
    let written = |placed: &PlacedNote| {
        (
            placed.line,
            placed.note.chord.map(|chord| (chord.first, chord.count)),
        )
    };
    // A written chord stays on one stem even if some of its notes are tied on.
    let end = |placed: &PlacedNote| {
        placed
            .line
            .and(placed.note.chord)
            .is_none()
            .then_some(placed.end)
    };
    struck.sort_by_key(|placed| (end(placed), written(placed), placed.note.pitch));
    let together =
        struck.chunk_by(|a, b| end(a) == end(b) && written(a) == written(b) && a.key() != b.key());
    let mut chords: Vec<_> = together
        .flat_map(|chord| chord.chunks(MOST_HEADS))
        .map(<[_]>::to_vec)
        .collect();
    let mut index = 0;
    while let Some(chord) = chords.get(index) {
        let is_wide = has_two_hands && chord[chord.len() - 1].key() - chord[0].key() > HAND;
        let is_lines = chords.len() < going_on && chord[0].note.chord.is_none();
        // The widest gap, and of equal ones that nearest to middle C.
        let gap = |at: &usize| {
            let (low, high) = (chord[at - 1].key(), chord[*at].key());
            4 * (high - low) - if is_wide { (low + high - 119).abs() } else { 0 }
        };
        match (1..chord.len())
            .filter(|_| is_wide || is_lines)
            .max_by_key(gap)
        {
            Some(at) => {
                let upper = chords[index].split_off(at);
                chords.push(upper);
            }
            None => index += 1,
        }
    }
    chords.sort_by(|a, b| height(b).total_cmp(&height(a)));
    chords
}

/// The line that each chord continues: that of its written line, or else the nearest.
fn owners(
    chords: &[Vec<PlacedNote>],
    lines: &[MelodicLine],
    start: Wholes,
    has_two_hands: bool,
) -> Vec<Option<usize>> {
    let mut owners = Vec::new();
    for chord in chords {
        let distance = |index: &usize| (lines[*index].height - height(chord)).abs() as i64;
        let own = (0..lines.len()).filter(|index| {
            let line = &lines[*index];
            line.written_line.is_some()
                && line.written_line == chord[0].line
                && line.end <= start
                && !owners.contains(&Some(*index))
        });
        owners.push(own.min_by_key(distance));
    }
    let strays = chords
        .iter()
        .zip(&owners)
        .filter(|(_, owner)| owner.is_none());
    let heights: Vec<_> = strays.map(|(chord, _)| height(chord)).collect();
    let unowned = owners.iter_mut().filter(|owner| owner.is_none());
    for (owner, line) in unowned.zip(nearest(&heights, lines, start, has_two_hands)) {
        *owner = line;
    }
    owners
}

/// The free line for chords of these heights, so that lines move least and do not cross.
fn nearest(
    chords: &[f64],
    lines: &[MelodicLine],
    start: Wholes,
    has_two_hands: bool,
) -> Vec<Option<usize>> {
    const NEW_LINE: f64 = 200.0;
    let mut free: Vec<_> = (0..lines.len())
        .filter(|index| lines[*index].end <= start && lines[*index].written_line.is_none())
        .collect();
    free.sort_by(|a, b| lines[*b].height.total_cmp(&lines[*a].height));
    let leap = |chord: usize, line: usize| {
        let line = &lines[free[line]];
        let silence = (start - line.end).to_f64();
        let pause = if silence > 0.0 {
            5.0 + 6.0 * silence.min(2.0)
        } else {
            0.0
        };
        // One voice in two different tuplets at once would need a monstrous third.
        let tuplets = [line.end, start].map(|at| odd_part(at.denominator()));
        let clashes = silence < 0.25 && tuplets[0] != tuplets[1] && !tuplets.contains(&1);
        let distance = (line.height - chords[chord]).abs();
        let is_other_hand = has_two_hands && distance > WIDEST_LEAP;
        distance
            + pause
            + if clashes || is_other_hand {
                2.0 * NEW_LINE
            } else {
                0.0
            }
    };
    // costs[c][l] is the least cost of placing the chords from c on in the lines from l on.
    let mut costs = vec![vec![0.0; free.len() + 1]; chords.len() + 1];
    for chord in (0..chords.len()).rev() {
        costs[chord][free.len()] = NEW_LINE + costs[chord + 1][free.len()];
        for line in (0..free.len()).rev() {
            let taken = leap(chord, line) + costs[chord + 1][line + 1];
            costs[chord][line] = taken
                .min(costs[chord][line + 1])
                .min(NEW_LINE + costs[chord + 1][line]);
        }
    }
    let mut line = 0;
    let owner = |chord: usize| {
        while line < free.len() {
            if costs[chord][line] == leap(chord, line) + costs[chord + 1][line + 1] {
                line += 1;
                return Some(free[line - 1]);
            }
            if costs[chord][line] != costs[chord][line + 1] {
                break;
            }
            line += 1;
        }
        None
    };
    (0..chords.len()).map(owner).collect()
}
