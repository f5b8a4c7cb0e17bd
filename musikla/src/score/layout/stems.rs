//! Which way stems point where voices share a staff.

use musikla_syntax::document::{ClefSign, Entry, Measure, Stem};

/// The mean step of a voice's notes, in sixteenths of a step.
fn height(voice: &[Entry]) -> Option<i64> {
    // A note on the next staff is about so many steps away.
    const STAFF: i64 = 12;
    let heads = voice
        .iter()
        .filter(|entry| entry.grace.is_none())
        .flat_map(|entry| &entry.heads);
    let steps = heads.map(|head| i64::from(head.step()) - STAFF * i64::from(head.crossing));
    let (count, sum) = steps.fold((0, 0), |(count, sum), step| (count + 1, sum + step));
    (16 * sum).checked_div(count)
}

/// The indices of the voices that show anything in a bar, from the highest down.
pub(in crate::score) fn voices_by_height(measure: &Measure) -> Vec<usize> {
    let is_seen = |index: &usize| measure.voices[*index].iter().any(|entry| !entry.is_hidden);
    let mut order: Vec<_> = (0..measure.voices.len()).filter(is_seen).collect();
    let heights = order.iter().map(|index| height(&measure.voices[*index]));
    if let Some(heights) = heights.collect::<Option<Vec<_>>>() {
        // Voices that cross for a moment keep their stems.
        let mut ranked: Vec<_> = (0..).zip(heights).zip(order).collect();
        ranked.sort_by_key(|((rank, height), _)| 2 * 16 * rank - height);
        order = ranked.into_iter().map(|(_, index)| index).collect();
    }
    order
}

/// Sets the stems that the source has not, if the bar has several voices or drums.
pub(super) fn direct(measure: &mut Measure) {
    let order = voices_by_height(measure);
    if order.len() < 2 && measure.clef.sign != ClefSign::Percussion {
        return;
    }
    let heights: Vec<_> = order
        .iter()
        .map(|index| height(&measure.voices[*index]))
        .collect();
    // The middle one of three has its stems down, unless there is far more room above.
    let upward = match heights[..] {
        [Some(top), Some(middle), Some(bottom)] if top - middle < 2 * (middle - bottom) => 1,
        _ => order.len().div_ceil(2),
    };
    for (rank, index) in order.into_iter().enumerate() {
        let stem = if rank < upward { Stem::Up } else { Stem::Down };
        for entry in measure.voices[index]
            .iter_mut()
            .filter(|entry| entry.grace.is_none())
        {
            entry.stem.get_or_insert(stem);
        }
    }
}
