//! Choosing strings and frets for a whole phrase.
//!
//! The choice is a shortest path through the places of the hand, chord by chord, so it takes
//! linear time.

mod grips;
mod pluck;

use std::collections::BTreeMap;

use self::grips::{Grip, SPAN, grips};
pub(crate) use self::pluck::{Pluck, Unplayable};
use crate::{
    Result,
    theory::{Stop, Tuning},
};

/// The most ways of playing that are followed at once. Only many ringing notes make more.
const MOST_PATHS: usize = 256;

/// What a player avoids, worst first. Stretches are worse still, and `grips` leaves them out.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct FingeringCost {
    notes_cut_short: u64,
    frets_moved: u64,
    height: u64,
}

/// All that the past means for the next chord.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Hand<T> {
    /// The fret of the first finger.
    position: u8,
    /// The string, fret and end of each note that still rings.
    ringing: Vec<(u8, u8, T)>,
}

/// How a hand was reached: from which hand of the chord before, and by which grip.
#[derive(Clone, Copy)]
struct PathStep {
    from: usize,
    grip: usize,
}

/// A string and fret for each pluck. They must come in start order.
pub(crate) fn finger<T: Ord + Copy>(
    plucks: &[Pluck<T>],
    tuning: &Tuning,
) -> Result<Vec<Stop>, Unplayable> {
    let anywhere = |position| {
        (
            Hand {
                position,
                ringing: Vec::new(),
            },
            FingeringCost::default(),
        )
    };
    let mut hands: Vec<_> = (1..=tuning.frets().max(1)).map(anywhere).collect();
    let (mut trail, mut done) = (Vec::new(), 0);
    for chord in plucks.chunk_by(|a, b| a.start == b.start) {
        let grips = grips(chord, tuning).map_err(|fault| Unplayable {
            index: done + fault.index,
            ..fault
        })?;
        done += chord.len();
        let links;
        (hands, links) = advance(
            &hands,
            chord,
            &grips,
            plucks.get(done).map(|next| next.start),
        );
        trail.push((grips, links));
    }
    let mut hand = (0..hands.len())
        .min_by_key(|index| hands[*index].1)
        .unwrap_or(0);
    let mut stops = Vec::with_capacity(plucks.len());
    for (grips, links) in trail.iter().rev() {
        stops.extend(grips[links[hand].grip].stops.iter().rev());
        hand = links[hand].from;
    }
    stops.reverse();
    Ok(stops)
}

/// The cheapest way to each hand that can play a chord.
fn advance<T: Ord + Copy>(
    hands: &[(Hand<T>, FingeringCost)],
    chord: &[Pluck<T>],
    grips: &[Grip],
    next_start: Option<T>,
) -> (Vec<(Hand<T>, FingeringCost)>, Vec<PathStep>) {
    let mut best: BTreeMap<Hand<T>, (FingeringCost, PathStep)> = BTreeMap::new();
    for (from, (hand, before)) in hands.iter().enumerate() {
        for (index, grip) in grips.iter().enumerate() {
            for position in grip.positions(hand.position) {
                let can_ring = |&(string, fret, _): &(u8, u8, T)| {
                    let is_held = fret == 0
                        || position == hand.position
                        || (position..position + SPAN).contains(&fret);
                    is_held && grip.stops.iter().all(|stop| stop.string != string)
                };
                let mut ringing: Vec<_> = hand.ringing.iter().copied().filter(can_ring).collect();
                let cost = FingeringCost {
                    notes_cut_short: before.notes_cut_short
                        + (hand.ringing.len() - ringing.len()) as u64,
                    frets_moved: before.frets_moved + u64::from(position.abs_diff(hand.position)),
                    height: before.height
                        + grip
                            .stops
                            .iter()
                            .map(|stop| u64::from(stop.fret))
                            .sum::<u64>(),
                };
                let struck = grip
                    .stops
                    .iter()
                    .zip(chord)
                    .map(|(stop, pluck)| (stop.string, stop.fret, pluck.end));
                let lasts = |(.., end): &(u8, u8, T)| next_start.is_some_and(|next| *end > next);
                ringing.retain(lasts);
                ringing.extend(struck.filter(lasts));
                ringing.sort();
                let reached = (cost, PathStep { from, grip: index });
                let known = best.entry(Hand { position, ringing }).or_insert(reached);
                if cost < known.0 {
                    *known = reached;
                }
            }
        }
    }
    let mut best: Vec<_> = best.into_iter().collect();
    best.sort_by_key(|(_, (cost, _))| *cost);
    best.truncate(MOST_PATHS);
    best.into_iter()
        .map(|(hand, (cost, link))| ((hand, cost), link))
        .unzip()
}
