//! Moving notes to places that can be written. Written music stays where it is.

mod played;

use std::collections::{BTreeMap, HashSet};

use musikla_syntax::document::Wholes;

pub(super) use self::played::round_played;
use super::{bar_map::BarMap, placed::PlacedNote};
use crate::score::pulse::{common_multiple, is_writable, odd_part};

/// Ways to divide a beat, and how much harder each is to read.
const SIMPLE: &[(i64, f64)] = &[(1, 0.0), (2, 1.0), (4, 2.5), (3, 3.0), (6, 6.0), (8, 7.0)];
const COMPOUND: &[(i64, f64)] = &[(1, 0.0), (3, 1.0), (6, 3.0), (2, 4.0), (12, 8.0)];

/// A beat, as far as it lies in its bar.
#[derive(Clone, Copy)]
pub(super) struct BeatInBar {
    /// Where its grid starts, which may be before a pickup.
    origin: Wholes,
    length: Wholes,
    pub start: Wholes,
    pub end: Wholes,
    is_compound: bool,
}

impl BeatInBar {
    pub fn at(position: Wholes, map: &BarMap) -> Self {
        let bar = map.bar(position);
        let pulse = bar.pulse().beat_at(position - bar.downbeat);
        let origin = bar.downbeat + pulse.start;
        let (origin, end) = match position < bar.end {
            true => (origin, (origin + pulse.length()).min(bar.end)),
            false => (bar.end, bar.end + pulse.length()),
        };
        Self {
            origin,
            length: pulse.length(),
            start: origin.max(bar.start),
            end,
            is_compound: pulse.is_ternary(),
        }
    }

    /// A position as it is if it can be written, or else the nearest half or third of a beat.
    pub fn writable(position: Wholes, map: &BarMap) -> Wholes {
        if can_write(position, map) {
            return position;
        }
        let beat = Self::at(position, map);
        beat.nearest(position, if beat.is_compound { 3 } else { 2 })
    }

    /// As [`writable`](Self::writable), but exact in a bar of a file, whose notes may be anywhere.
    pub fn near_if_odd(position: Wholes, map: &BarMap) -> Wholes {
        match map.bar(position).is_from_file && position.denominator() < 1 << 20 {
            true => position,
            false => Self::writable(position, map),
        }
    }

    fn share(self, position: Wholes) -> Wholes {
        (position - self.origin)
            .checked_div(self.length)
            .unwrap_or_default()
    }

    fn point(self, step: i64, steps: i64) -> Wholes {
        (self.origin + self.length * Wholes::ratio(step, steps)).clamp(self.start, self.end)
    }

    fn nearest(self, position: Wholes, steps: i64) -> Wholes {
        self.point(self.share(position).in_steps(steps as u32), steps)
    }

    /// The first point of the grid after a position.
    fn after(self, position: Wholes, steps: i64) -> Wholes {
        self.point(
            self.share(position).scaled(steps as u32, 1).floor() + 1,
            steps,
        )
    }

    /// The division that holds all the points as they are, if it can be written.
    fn exact_steps(self, points: &[Wholes], map: &BarMap) -> Option<i64> {
        let shares = points.iter().map(|at| self.share(*at).denominator());
        let steps = shares.fold(1, common_multiple);
        let is_exact = points.iter().all(|at| can_write(*at, map));
        (is_exact && odd_part(steps) <= 3 * 5 * 7 * 11).then_some(steps)
    }

    /// The division that best weighs closeness to the points against ease of reading.
    fn best_steps(self, points: &[Wholes], looseness: f64) -> i64 {
        let shares: Vec<_> = points.iter().map(|at| self.share(*at).to_f64()).collect();
        let cost = |&(steps, difficulty): &(i64, f64)| {
            let step = |share: f64| (share * steps as f64).round();
            let miss =
                |share: &f64| ((step(*share) / steps as f64 - share) / looseness).powi(2) / 2.0;
            let merged = shares
                .windows(2)
                .filter(|pair| step(pair[0]) == step(pair[1]));
            difficulty + shares.iter().map(miss).sum::<f64>() + 3.0 * merged.count() as f64
        };
        let choices = if self.is_compound { COMPOUND } else { SIMPLE }.iter();
        let finest = (self.length.to_f64() * 64.0) as i64;
        let choices = choices.filter(|(steps, _)| *steps <= finest);
        choices
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .map_or(1, |(steps, _)| *steps)
    }
}

fn can_write(position: Wholes, map: &BarMap) -> bool {
    is_writable(position - map.bar(position).downbeat)
}

/// Whether notes have the timing of a performance. `rests` are the starts of written rests.
pub(super) fn is_played(notes: &[PlacedNote], rests: &[Wholes], map: &BarMap) -> bool {
    let starts: HashSet<_> = notes
        .iter()
        .map(|placed| placed.start)
        .chain(rests.iter().copied())
        .collect();
    let offset = |at: Wholes| at - map.bar(at).downbeat;
    let grids = starts
        .iter()
        .map(|at| offset(*at))
        .filter(|at| is_writable(*at));
    let grid = grids.map(Wholes::denominator).fold(16, common_multiple);
    let is_off =
        |placed: &&PlacedNote| !can_write(placed.start, map) || !can_write(placed.end, map);
    // A sequencer lets go of each key at a fixed share of the note, which may be writable.
    let is_gated = |placed: &&PlacedNote| {
        !starts.contains(&placed.end) && grid % offset(placed.end).denominator() != 0
    };
    let off = notes.iter().filter(is_off).count();
    let odd = notes
        .iter()
        .filter(|placed| is_off(placed) || is_gated(placed))
        .count();
    off * 2 > notes.len() || (odd >= 6 && odd * 2 > notes.len())
}

/// The beats that hold these sorted points, each with its own.
fn by_beat<'a>(
    mut points: &'a [Wholes],
    map: &'a BarMap,
) -> impl Iterator<Item = (BeatInBar, &'a [Wholes])> {
    std::iter::from_fn(move || {
        let beat = BeatInBar::at(*points.first()?, map);
        let count = points.partition_point(|at| *at < beat.end).max(1);
        Some((beat, points.split_off(..count)?))
    })
}

/// Rounds the beats of written music that no note values reach, and tells where they are.
pub(super) fn round_written(notes: &mut [PlacedNote], map: &BarMap) -> Vec<Wholes> {
    let mut edges: Vec<_> = notes
        .iter()
        .flat_map(|placed| [placed.start, placed.end])
        .collect();
    edges.sort();
    edges.dedup();
    let inexact =
        by_beat(&edges, map).filter(|(beat, edges)| beat.exact_steps(edges, map).is_none());
    let grids: BTreeMap<_, _> = inexact
        .map(|(beat, edges)| (beat.start, beat.best_steps(edges, 0.02)))
        .collect();
    let mut places: Vec<_> = grids.keys().copied().collect();
    for placed in notes
        .iter_mut()
        .filter(|placed| !grids.is_empty() || placed.start == placed.end)
    {
        for edge in [&mut placed.start, &mut placed.end] {
            let beat = BeatInBar::at(*edge, map);
            *edge = grids
                .get(&beat.start)
                .map_or(*edge, |steps| beat.nearest(*edge, *steps));
        }
        if placed.end <= placed.start {
            let beat = BeatInBar::at(placed.start, map);
            let fine = if beat.is_compound { 6 } else { 4 };
            placed.end = beat.after(
                placed.start,
                grids.get(&beat.start).map_or(fine, |steps| *steps),
            );
            places.push(placed.start);
        }
    }
    notes.sort_by_key(|placed| placed.start);
    places
}
