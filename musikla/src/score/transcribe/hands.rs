//! Sharing lines between the two staves of a keyboard.

use std::collections::HashMap;

use super::lines::LineSegment;

const MIDDLE_C: f64 = 60.0;
/// Lines that are more semitones apart, on the whole, are hard for one hand.
const REACH: f64 = 10.0;

/// The segments of each hand. They are given bar by bar, from the highest down.
pub(super) fn share(segments: Vec<LineSegment>) -> Vec<Vec<LineSegment>> {
    let Some(lower) = lower_of_two_lines(&segments) else {
        return share_by_height(segments);
    };
    let (lower, upper) =
        (segments.into_iter()).partition(|segment| segment.notes[0].line == Some(lower));
    vec![upper, lower]
}

/// Two written lines that lie apart and play throughout are the two hands, wherever they roam.
fn lower_of_two_lines(segments: &[LineSegment]) -> Option<crate::music::Line> {
    const APART: f64 = 5.0;
    let bars = segments.chunk_by(|a, b| a.bar == b.bar).count();
    let mut lines = HashMap::<_, (usize, f64)>::new();
    for segment in segments {
        let (count, sum) = lines.entry(segment.notes[0].line?).or_default();
        (*count, *sum) = (*count + 1, *sum + segment.height());
    }
    let is_hand = |count: usize| 2 * count >= bars && 2 * count <= 3 * bars;
    let heights = (lines.into_iter())
        .map(|(line, (count, sum))| is_hand(count).then_some((line, sum / count as f64)));
    match heights.collect::<Option<Vec<_>>>()?[..] {
        [a, b] if (a.1 - b.1).abs() >= APART => Some(if a.1 < b.1 { a.0 } else { b.0 }),
        _ => None,
    }
}

/// Divides each bar's segments, given from the highest down, where that needs the fewest ledger lines.
fn share_by_height(segments: Vec<LineSegment>) -> Vec<Vec<LineSegment>> {
    // Two of three written lines may share a staff, but a tune and its accompaniment do not.
    let is_counterpoint = segments
        .chunk_by(|a, b| a.bar == b.bar)
        .any(|bar| bar.len() > 2 && bar.iter().all(|segment| segment.notes[0].line.is_some()));
    let mut was_lower = HashMap::new();
    let mut is_lower = Vec::new();
    for bar in segments.chunk_by(|a, b| a.bar == b.bar) {
        let cost = |split: &usize| {
            let strain = |(index, segment): (usize, &LineSegment)| {
                let lower = index >= *split;
                let beyond = (segment.height() - MIDDLE_C + 0.5) * if lower { 1.0 } else { -1.0 };
                let moves = was_lower
                    .get(&segment.line)
                    .is_some_and(|was| *was != lower);
                beyond.max(0.0) + if moves { 2.5 } else { 0.0 }
            };
            let crowding = |hand: &[LineSegment]| {
                let spread = match hand {
                    [top, .., bottom] if top.start < bottom.end && bottom.start < top.end => {
                        top.height() - bottom.height()
                    }
                    _ => 0.0,
                };
                let weight = if is_counterpoint || spread == 0.0 {
                    2.5
                } else {
                    7.0
                };
                weight * (hand.len().saturating_sub(1) as f64).powi(2)
                    + 1.5 * (spread - REACH).max(0.0)
            };
            bar.iter().enumerate().map(strain).sum::<f64>()
                + crowding(&bar[..*split])
                + crowding(&bar[*split..])
        };
        let split = (0..=bar.len())
            .rev()
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(0);
        for (index, segment) in bar.iter().enumerate() {
            was_lower.insert(segment.line, index >= split);
            is_lower.push(index >= split);
        }
    }
    let mut hands = vec![Vec::new(), Vec::new()];
    for (segment, is_lower) in segments.into_iter().zip(is_lower) {
        hands[usize::from(is_lower)].push(segment);
    }
    hands
}
