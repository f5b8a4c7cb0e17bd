//! Beaming by the meter.

use super::{Bar, Entry, Value, pulse::Pulse};
use crate::theory::Fraction;

const EIGHTH: Value = Value {
    halvings: 3,
    is_dotted: false,
};

/// Joins the short notes of each beat or tuplet, and four plain eighths that fill half a bar.
pub(super) fn join(entries: &mut [Entry], bar: &Bar) {
    let pulse = Pulse::of(bar);
    let beat = |entry: &Entry| pulse.beat_at(entry.start - bar.downbeat).start;
    for index in 1..entries.len() {
        let (before, after) = (&entries[index - 1], &entries[index]);
        let is_one_group = match (before.tuplet, after.tuplet) {
            (Some(tuplet), _) if !tuplet.bracket.stops => true,
            _ => beat(before) == beat(after),
        };
        entries[index - 1].is_beamed_to_next =
            is_one_group && before.beam_count() > 0 && after.beam_count() > 0;
    }
    if !pulse.is_binary() || pulse.length() < Fraction::ONE {
        return;
    }
    let is_plain = |entry: &Entry| {
        entry.value == Some(EIGHTH) && entry.tuplet.is_none() && !entry.heads.is_empty()
    };
    for index in 0..entries.len().saturating_sub(3) {
        let opens_half = (entries[index].start - bar.downbeat).denominator() <= 2;
        if opens_half && entries[index..index + 4].iter().all(is_plain) {
            entries[index + 1].is_beamed_to_next = true;
        }
    }
}
