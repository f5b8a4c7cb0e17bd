//! Choosing clefs.

use super::{Clef, Measure, Tone};
use crate::theory::Instrument;

impl Clef {
    /// Whether its notes sound an octave below where they are drawn.
    pub(crate) fn is_low(self) -> bool {
        matches!(self, Self::LowTreble | Self::LowBass)
    }

    /// The pitch that sounds on the middle line, in letters above middle C.
    fn middle_step(self) -> i32 {
        match self {
            Self::Treble | Self::Percussion | Self::Tab => 6,
            Self::LowTreble => -1,
            Self::Alto => 0,
            Self::Bass => -6,
            Self::LowBass => -13,
        }
    }

    /// How hard notes on these steps are to read: it grows with the square of the ledger lines.
    fn strain(self, steps: impl Iterator<Item = i32>) -> i64 {
        let ledgers = steps.map(|step| ((step - self.middle_step()).abs() - 5).max(0));
        ledgers.map(|steps| i64::from(steps * steps)).sum()
    }
}

/// One clef, or the two of a grand staff, which a fretted instrument never has.
pub(super) fn of_part(tones: &[Tone], instrument: &Instrument, is_fretted: bool) -> Vec<Clef> {
    let steps = || tones.iter().map(|tone| tone.note.pitch.step());
    let (lowest, highest) = (steps().min().unwrap_or(0), steps().max().unwrap_or(0));
    let overlaps = tones.windows(2).any(|pair| pair[1].start < pair[0].end);
    let program = instrument.program().get();
    let is_keyboard = matches!(program, 1..=9 | 17..=22 | 24 | 47);
    let usual = match program {
        25..=32 | 106 => Some(Clef::LowTreble),
        33..=40 | 44 => Some(Clef::LowBass),
        42 => Some(Clef::Alto),
        _ if is_fretted && lowest < -3 => Some(Clef::LowTreble),
        _ => None,
    };
    let needs_two = match (is_keyboard, overlaps) {
        (true, true) => lowest < -2 && highest > 1,
        (true, false) => lowest < -4 && highest > 4,
        (false, true) => usual.is_none() && lowest < -6 && highest > 6,
        (false, false) => false,
    };
    if needs_two && !is_fretted {
        return vec![Clef::Treble, Clef::Bass];
    }
    let plain = [Clef::Treble, Clef::Bass]
        .into_iter()
        .min_by_key(|clef| clef.strain(steps()));
    let plain = plain.unwrap_or(Clef::Treble);
    let plain = if matches!(program, 43 | 48 | 58 | 59 | 71) && highest < 6 {
        Clef::Bass
    } else {
        plain
    };
    let suits =
        |clef: &Clef| clef.strain(steps()) <= plain.strain(steps()) + 9 * tones.len() as i64;
    vec![usual.filter(suits).unwrap_or(plain)]
}

/// Changes between treble and bass clef wherever that saves enough ledger lines.
pub(super) fn change(measures: &mut [Measure], home: Clef) {
    const CHANGE: i64 = 45;
    const AWAY: i64 = 8;
    let clefs = match home {
        Clef::Treble => [home, Clef::Bass],
        Clef::Bass | Clef::Alto => [home, Clef::Treble],
        _ => return,
    };
    let mut costs = [0, CHANGE / 2];
    let mut came_from = Vec::with_capacity(measures.len());
    for measure in &*measures {
        let heads = || {
            measure
                .voices
                .iter()
                .flatten()
                .flat_map(|entry| &entry.heads)
        };
        let from = [0, 1].map(|to| {
            if costs[1 - to] + CHANGE < costs[to] {
                1 - to
            } else {
                to
            }
        });
        costs = [0, 1].map(|to| {
            let change = if from[to] == to { 0 } else { CHANGE };
            let strain = clefs[to].strain(heads().map(|head| head.step()));
            costs[from[to]] + change + strain + AWAY * to as i64
        });
        came_from.push(from);
    }
    let mut choice = usize::from(costs[1] < costs[0]);
    for (measure, from) in measures.iter_mut().zip(came_from).rev() {
        measure.clef = clefs[choice];
        choice = from[choice];
    }
}
