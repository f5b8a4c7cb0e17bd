//! Moving notes to places that can be written. Written music stays where it is.

mod played;

use std::collections::{BTreeMap, HashSet};

pub(super) use self::played::round_played;
use super::{
    Tone,
    bars::Layout,
    pulse::{Pulse, common_multiple, is_writable, odd_part},
};
use crate::theory::Fraction;

/// Ways to divide a beat, and how much harder each is to read.
const SIMPLE: &[(i64, f64)] = &[(1, 0.0), (2, 1.0), (4, 2.5), (3, 3.0), (6, 6.0), (8, 7.0)];
const COMPOUND: &[(i64, f64)] = &[(1, 0.0), (3, 1.0), (6, 3.0), (2, 4.0), (12, 8.0)];

/// A beat, as far as it lies in its bar.
#[derive(Clone, Copy)]
pub(super) struct Beat {
    /// Where its grid starts, which may be before a pickup.
    origin: Fraction,
    length: Fraction,
    pub start: Fraction,
    pub end: Fraction,
    is_compound: bool,
}

impl Beat {
    pub fn at(position: Fraction, layout: &Layout) -> Self {
        let bar = layout.bar(position);
        let pulse = Pulse::of(bar).beat_at(position - bar.downbeat);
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
    pub fn writable(position: Fraction, layout: &Layout) -> Fraction {
        if can_write(position, layout) {
            return position;
        }
        let beat = Self::at(position, layout);
        beat.nearest(position, if beat.is_compound { 3 } else { 2 })
    }

    fn share(self, position: Fraction) -> Fraction {
        (position - self.origin)
            .checked_div(self.length)
            .unwrap_or_default()
    }

    fn point(self, step: i64, steps: i64) -> Fraction {
        (self.origin + self.length * Fraction::ratio(step, steps)).clamp(self.start, self.end)
    }

    fn nearest(self, position: Fraction, steps: i64) -> Fraction {
        self.point(self.share(position).in_steps(steps as u32), steps)
    }

    /// The first point of the grid after a position.
    fn after(self, position: Fraction, steps: i64) -> Fraction {
        self.point(
            self.share(position).scaled(steps as u32, 1).floor() + 1,
            steps,
        )
    }

    /// The division that holds all the points as they are, if it can be written.
    fn exact_steps(self, points: &[Fraction], layout: &Layout) -> Option<i64> {
        let shares = points.iter().map(|at| self.share(*at).denominator());
        let steps = shares.fold(1, common_multiple);
        let is_exact = points.iter().all(|at| can_write(*at, layout));
        (is_exact && odd_part(steps) <= 3 * 5 * 7 * 11).then_some(steps)
    }

    /// The division that best weighs closeness to the points against ease of reading.
    fn best_steps(self, points: &[Fraction], looseness: f64) -> i64 {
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

fn can_write(position: Fraction, layout: &Layout) -> bool {
    is_writable(position - layout.bar(position).downbeat)
}

/// Whether notes have the timing of a performance. `rests` are the starts of written rests.
pub(super) fn is_played(tones: &[Tone], rests: &[Fraction], layout: &Layout) -> bool {
    let starts: HashSet<_> = tones
        .iter()
        .map(|tone| tone.start)
        .chain(rests.iter().copied())
        .collect();
    let offset = |at: Fraction| at - layout.bar(at).downbeat;
    let grids = starts
        .iter()
        .map(|at| offset(*at))
        .filter(|at| is_writable(*at));
    let grid = grids.map(Fraction::denominator).fold(16, common_multiple);
    let is_off = |tone: &&Tone| !can_write(tone.start, layout) || !can_write(tone.end, layout);
    // A sequencer lets go of each key at a fixed share of the note, which may be writable.
    let is_gated =
        |tone: &&Tone| !starts.contains(&tone.end) && grid % offset(tone.end).denominator() != 0;
    let off = tones.iter().filter(is_off).count();
    let odd = tones
        .iter()
        .filter(|tone| is_off(tone) || is_gated(tone))
        .count();
    off * 2 > tones.len() || (odd >= 6 && odd * 2 > tones.len())
}

/// The beats that hold these sorted points, each with its own.
fn by_beat<'a>(
    mut points: &'a [Fraction],
    layout: &'a Layout,
) -> impl Iterator<Item = (Beat, &'a [Fraction])> {
    std::iter::from_fn(move || {
        let beat = Beat::at(*points.first()?, layout);
        let count = points.partition_point(|at| *at < beat.end).max(1);
        Some((beat, points.split_off(..count)?))
    })
}

/// Rounds the beats of written music that no note values reach, and tells where they are.
pub(super) fn round_written(tones: &mut [Tone], layout: &Layout) -> Vec<Fraction> {
    let mut edges: Vec<_> = tones
        .iter()
        .flat_map(|tone| [tone.start, tone.end])
        .collect();
    edges.sort();
    edges.dedup();
    let inexact =
        by_beat(&edges, layout).filter(|(beat, edges)| beat.exact_steps(edges, layout).is_none());
    let grids: BTreeMap<_, _> = inexact
        .map(|(beat, edges)| (beat.start, beat.best_steps(edges, 0.02)))
        .collect();
    let mut places: Vec<_> = grids.keys().copied().collect();
    for tone in tones
        .iter_mut()
        .filter(|tone| !grids.is_empty() || tone.start == tone.end)
    {
        for edge in [&mut tone.start, &mut tone.end] {
            let beat = Beat::at(*edge, layout);
            *edge = grids
                .get(&beat.start)
                .map_or(*edge, |steps| beat.nearest(*edge, *steps));
        }
        if tone.end <= tone.start {
            let beat = Beat::at(tone.start, layout);
            let fine = if beat.is_compound { 6 } else { 4 };
            tone.end = beat.after(
                tone.start,
                grids.get(&beat.start).map_or(fine, |steps| *steps),
            );
            places.push(tone.start);
        }
    }
    tones.sort_by_key(|tone| tone.start);
    places
}
