//! Sets of stretches of time, such as the passes that are left out after a da capo.

use std::ops::Range;

use super::Fraction;

/// Stretches in order and apart, each with the length of all before it.
#[derive(Debug)]
pub struct Spans(Vec<(Range<Fraction>, Fraction)>);

impl Spans {
    /// The stretches may come in any order and overlap, as those of parallel parts do.
    pub fn new(spans: impl IntoIterator<Item = Range<Fraction>>) -> Self {
        let mut spans: Vec<_> = spans.into_iter().filter(|span| !span.is_empty()).collect();
        spans.sort_by_key(|span| span.start);
        let mut joined: Vec<(Range<Fraction>, Fraction)> = Vec::new();
        for span in spans {
            let before = match joined.last_mut() {
                Some((last, _)) if span.start <= last.end => {
                    last.end = last.end.max(span.end);
                    continue;
                }
                Some((last, before)) => *before + (last.end - last.start),
                None => Fraction::ZERO,
            };
            joined.push((span, before));
        }
        Self(joined)
    }

    fn last_from(&self, time: Fraction) -> Option<&(Range<Fraction>, Fraction)> {
        self.0[..self.0.partition_point(|(span, _)| span.start <= time)].last()
    }

    /// Whether they hold all of something that starts and ends at these times.
    pub fn holds(&self, start: Fraction, end: Fraction) -> bool {
        (self.last_from(start)).is_some_and(|(span, _)| start < span.end && end <= span.end)
    }

    /// Whether they hold any of it.
    pub fn overlap(&self, span: Range<Fraction>) -> bool {
        let before = self.0.partition_point(|(own, _)| own.start < span.end);
        !span.is_empty()
            && self.0[..before]
                .last()
                .is_some_and(|(own, _)| own.end > span.start)
    }

    /// Whether they hold what a bar line at this time closes.
    pub fn closes_at(&self, time: Fraction) -> bool {
        (self.last_from(time)).is_some_and(|(span, _)| span.start < time && time <= span.end)
    }

    /// Where a time comes to lie without them.
    pub fn without(&self, time: Fraction) -> Fraction {
        self.last_from(time).map_or(time, |(span, before)| {
            time - *before - (time.min(span.end) - span.start)
        })
    }
}
