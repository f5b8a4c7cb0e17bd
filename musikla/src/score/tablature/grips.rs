//! The ways to play one chord.

use std::ops::RangeInclusive;

use super::pluck::{Pluck, Unplayable};
use crate::theory::{Stop, Tuning};

/// The frets that a hand covers without stretching.
pub(super) const SPAN: u8 = 4;
/// The search is complete on up to eight strings. On more, it settles for what this much finds.
const MOST_TRIES: u32 = 120_000;
const MOST_GRIPS: usize = 64;

/// A stop for each note of a chord, each on a string of its own.
#[derive(Clone)]
pub(super) struct Grip {
    pub stops: Vec<Stop>,
}

impl Grip {
    /// The lowest and the highest fret that take a finger.
    fn reach(&self) -> Option<(u8, u8)> {
        let frets = || {
            self.stops
                .iter()
                .map(|stop| stop.fret)
                .filter(|fret| *fret > 0)
        };
        frets().min().zip(frets().max())
    }

    fn stretch(&self) -> u8 {
        self.reach()
            .map_or(0, |(low, high)| (high - low + 1).saturating_sub(SPAN))
    }

    /// Where the first finger can be. Open strings leave the hand where it was.
    pub fn positions(&self, before: u8) -> RangeInclusive<u8> {
        match self.reach() {
            Some((low, high)) => (high + 1).saturating_sub(SPAN).clamp(1, low)..=low,
            None => before..=before,
        }
    }
}

/// The grips that stretch the hand least.
pub(super) fn grips<T>(chord: &[Pluck<T>], tuning: &Tuning) -> Result<Vec<Grip>, Unplayable> {
    let strings = tuning.strings().len();
    let mut choices = Vec::new();
    for (index, pluck) in chord.iter().enumerate() {
        let allowed = pluck
            .string
            .map_or(1..=strings as u8, |fixed| fixed.get()..=fixed.get());
        let mut stops: Vec<_> = allowed
            .filter_map(|string| tuning.stop(string, pluck.pitch))
            .collect();
        if stops.is_empty() {
            let (string, help) = match pluck.string {
                Some(string) => (format!("string {string} of "), "fix it to another string"),
                None => (String::new(), "transpose it, or choose another tuning"),
            };
            let message = format!(
                "{} cannot be played on {string}the tuning {tuning}",
                pluck.pitch
            );
            return Err(Unplayable {
                index,
                message,
                help,
            });
        }
        stops.sort_by_key(|stop| stop.fret);
        choices.push((index, stops));
    }
    // The notes with the fewest choices go first, so that a dead end shows early.
    choices.sort_by_key(|(_, stops)| stops.len());
    let mut search = GripSearch {
        grip: Grip { stops: Vec::new() },
        found: Vec::new(),
        tries: 0,
    };
    if chord.len() <= strings {
        search.extend(&choices);
    }
    if search.found.is_empty() {
        let names: Vec<_> = chord
            .iter()
            .take(strings + 1)
            .map(|pluck| pluck.pitch.to_string())
            .collect();
        let message = format!(
            "{} cannot each have a string of the tuning {tuning}",
            names.join(" ")
        );
        return Err(Unplayable {
            index: 0,
            message,
            help: "leave a note out, or move one by an octave",
        });
    }
    for grip in &mut search.found {
        for ((index, _), stop) in choices.iter().zip(grip.stops.clone()) {
            grip.stops[*index] = stop;
        }
    }
    Ok(search.found)
}

struct GripSearch {
    grip: Grip,
    found: Vec<Grip>,
    tries: u32,
}

impl GripSearch {
    fn extend(&mut self, choices: &[(usize, Vec<Stop>)]) {
        let (stretch, least) = (
            self.grip.stretch(),
            self.found.first().map_or(u8::MAX, Grip::stretch),
        );
        self.tries += 1;
        if stretch > least || self.tries > MOST_TRIES {
            return;
        }
        let Some(((_, stops), rest)) = choices.split_first() else {
            if stretch < least {
                self.found.clear();
            }
            if self.found.len() < MOST_GRIPS {
                self.found.push(self.grip.clone());
            }
            return;
        };
        for stop in stops {
            if self
                .grip
                .stops
                .iter()
                .all(|taken| taken.string != stop.string)
            {
                self.grip.stops.push(*stop);
                self.extend(rest);
                self.grip.stops.pop();
            }
        }
    }
}
