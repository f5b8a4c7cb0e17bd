//! Values that move evenly, as controllers do.

use std::ops::Range;

use crate::theory::{Fraction, Time};

/// A ramp is as smooth as this allows, and no denser than a MIDI cable likes.
const CHANGES_PER_SECOND: i64 = 100;
const MOST_CHANGES: i64 = 512;

/// The times and values of a ramp, the last of them just before the span ends.
pub(crate) fn ramp_points(
    span: Range<Time>,
    from: Fraction,
    to: Fraction,
) -> impl Iterator<Item = (Time, i64)> {
    let (duration, distance) = (span.end - span.start, (to - from).in_steps(1).abs());
    let changes = (duration * CHANGES_PER_SECOND)
        .seconds()
        .floor()
        .clamp(1, MOST_CHANGES)
        .min(distance);
    (0..=changes).map(move |index| {
        let value = from + (to - from) * Fraction::ratio(index, changes);
        let start = span.start + duration * Fraction::ratio(index, changes + 1);
        (start, value.in_steps(1))
    })
}

/// The values of the expression controller that lead a held note from one velocity to another, if it
/// is struck with the louder. The last puts the controller back.
pub(crate) fn swell_points(
    span: Range<Time>,
    from: u8,
    to: u8,
) -> impl Iterator<Item = (Time, i64)> {
    let value = |level: u8| Fraction::ratio(127 * i64::from(level), from.max(to).max(1).into());
    let end = span.end;
    ramp_points(span, value(from), value(to)).chain([(end, 127)])
}
