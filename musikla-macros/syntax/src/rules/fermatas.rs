//! Fermatas that end together.

use std::collections::BTreeMap;

use super::{Fraction, timing::FERMATA_SPEED};

/// A fermata over more whole notes than this is held on its own.
pub const LONGEST_SHARED: Fraction = Fraction::reduced(4, 1);

/// How far one part may be played ahead of another, in fermatas.
const MOST_REMEMBERED: usize = 4096;

/// The fermatas of parts that play together.
///
/// In `e fermata(f) | fermata(E2)` the half note is doubled, and the quarter waits for it.
#[derive(Debug, Default)]
pub struct SharedFermatas {
    /// By the time at which one would end if it were not held, and by the time of a whole note.
    held_until: BTreeMap<(Fraction, Fraction), Fraction>,
}

impl SharedFermatas {
    /// The speed of a fermata that starts at a time, over music of a duration.
    pub fn speed(&mut self, start: Fraction, duration: Fraction, whole_time: Fraction) -> Fraction {
        if duration == Fraction::ZERO || duration > whole_time * LONGEST_SHARED {
            return FERMATA_SPEED;
        }
        if self.held_until.len() > MOST_REMEMBERED {
            self.held_until.pop_first();
        }
        let alone = start + duration.over(FERMATA_SPEED);
        let key = (start + duration, whole_time);
        duration.over(*self.held_until.entry(key).or_insert(alone) - start)
    }
}
