//! Where the bar lines fall, and how seconds become places between them.

use super::{Bar, pulse};
use crate::{
    Error, ErrorKind, Event, EventKind, Result,
    music::Timeline,
    theory::{Fraction, Key, Meter, Time},
};

/// The most bars in a score, counted over all its parts.
const MOST_BARS: usize = 200_000;

/// A stretch of one tempo.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub since: Time,
    position: Fraction,
    pub whole_time: Time,
    /// Whether a conductor set it for every part.
    pub is_conducted: bool,
}

#[derive(Debug)]
pub(super) struct Layout {
    pub bars: Vec<Bar>,
    pub paces: Vec<Pace>,
    /// Where each bar starts in the stream, which differs once a short bar has been rounded.
    sources: Vec<Fraction>,
}

impl Layout {
    /// Lays out events, in written order, that last until `end`.
    pub fn new(events: &[Event], end: Time, parts: usize) -> Result<Self> {
        // A take may open with silence, which is in the tempo of its first note.
        let leads = |event: &&Event| {
            event.kind == EventKind::Conduct || event.written_duration() > Time::ZERO
        };
        let opening = events.iter().find(leads);
        let mut timeline =
            opening.map_or_else(Timeline::default, |event| Timeline::new(&event.context));
        let mut paces = vec![Pace {
            since: Time::ZERO,
            position: Fraction::ZERO,
            whole_time: timeline.whole_time(),
            is_conducted: false,
        }];
        let mut meters = vec![(Fraction::ZERO, timeline.meter())];
        let mut checks = Vec::new();
        for event in events {
            let before = (timeline.whole_time(), timeline.meter());
            let since = event.written_start();
            // A note may bring the new tempo just before its conductor does.
            if let Some(pace) = paces.last_mut().filter(|pace| pace.since == since) {
                pace.is_conducted |= event.kind == EventKind::Conduct;
            }
            if !timeline.observe(event) {
                continue;
            }
            let position = tidy(timeline.position(since).whole_notes());
            if timeline.whole_time() != before.0 {
                paces.pop_if(|pace| pace.since == since);
                paces.push(Pace {
                    since,
                    position,
                    whole_time: timeline.whole_time(),
                    is_conducted: event.kind == EventKind::Conduct,
                });
            }
            if timeline.meter() != before.1 {
                meters.pop_if(|(at, _)| *at == position);
                meters.push((position, timeline.meter()));
            }
            if event.kind == EventKind::BarLine {
                checks.push(position);
            }
        }
        let mut layout = Self {
            bars: Vec::new(),
            paces,
            sources: Vec::new(),
        };
        layout.cut(
            &meters,
            &checks,
            layout.source(end),
            MOST_BARS / parts.max(1),
        )?;
        Ok(layout)
    }

    fn cut(
        &mut self,
        meters: &[(Fraction, Meter)],
        checks: &[Fraction],
        end: Fraction,
        most: usize,
    ) -> Result<()> {
        let (mut source, mut start) = (Fraction::ZERO, Fraction::ZERO);
        while source < end || self.bars.is_empty() {
            if self.bars.len() >= most {
                let message = format!("a score holds at most {MOST_BARS} bars over all its parts");
                return Err(Error::new(ErrorKind::Limit, message)
                    .with_help("`slice` the music into movements"));
            }
            let later = meters.partition_point(|(at, _)| *at <= source);
            let meter = meters[later - 1].1;
            let full = meter.bar().whole_notes();
            let mut next = source + full;
            // A line that enters off the beat has bar checks of its own, which must not cut the
            // bars that another line confirms.
            if checks.binary_search(&next).is_err()
                && let Some(check) = checks.get(checks.partition_point(|at| *at <= source))
                && (*check < end || self.bars.is_empty())
            {
                next = next.min(*check);
            }
            let is_pickup = self.bars.is_empty() && next < full;
            if let Some((change, _)) = meters.get(later) {
                next = next.min(*change);
            }
            let mut length = next - source;
            if !pulse::is_writable(length) {
                length = Fraction::ratio(length.in_steps(32).max(1), 32).min(full);
            }
            self.sources.push(source);
            self.bars.push(Bar {
                number: self
                    .bars
                    .last()
                    .map_or(usize::from(!is_pickup), |bar| bar.number + 1),
                downbeat: if is_pickup { length - full } else { start },
                start,
                end: start + length,
                meter,
                key: Key::default(),
            });
            (source, start) = (next, start + length);
        }
        // The last bar may complete the pickup.
        let (missing, end) = (-self.bars[0].downbeat, self.placed(end));
        if let [_, .., last] = &mut self.bars[..]
            && end - last.start == missing
        {
            last.end = end;
        }
        Ok(())
    }

    /// Adds a bar for notes that rounding has pushed past the last one.
    pub fn cover(&mut self, end: Fraction) {
        while let Some(last) = self.bars.last_mut().filter(|last| last.end < end) {
            let full = last.meter.bar().whole_notes();
            if last.end < last.downbeat + full {
                last.end = last.downbeat + full;
                continue;
            }
            let bar = Bar {
                number: last.number + 1,
                downbeat: last.end,
                start: last.end,
                end: last.end + full,
                ..*last
            };
            self.bars.push(bar);
        }
    }

    /// Drops the bars after a position.
    pub fn trim(&mut self, end: Fraction) {
        let count = self.bars.partition_point(|bar| bar.start < end).max(1);
        self.bars.truncate(count);
        self.sources.truncate(count);
    }

    pub fn pace(&self, time: Time) -> &Pace {
        &self.paces[self.paces.partition_point(|pace| pace.since <= time).max(1) - 1]
    }

    /// How many seconds a whole note lasts at a position.
    pub fn whole_seconds(&self, position: Fraction) -> f64 {
        let later = self.paces.partition_point(|pace| pace.position <= position);
        self.paces[later.max(1) - 1].whole_time.as_secs_f64()
    }

    /// The place in the score that a time stands for.
    pub fn position(&self, time: Time) -> Fraction {
        self.placed(self.source(time))
    }

    fn source(&self, time: Time) -> Fraction {
        let pace = self.pace(time);
        tidy(pace.position + (time - pace.since).over(pace.whole_time))
    }

    fn placed(&self, source: Fraction) -> Fraction {
        let index = self
            .sources
            .partition_point(|start| *start <= source)
            .max(1)
            - 1;
        let bar = &self.bars[index];
        (bar.start + (source - self.sources[index])).min(bar.end)
    }

    /// The index of the bar that holds a position, or of the last one.
    pub fn bar_index(&self, position: Fraction) -> usize {
        self.bars
            .partition_point(|bar| bar.start <= position)
            .max(1)
            - 1
    }

    pub fn bar(&self, position: Fraction) -> &Bar {
        &self.bars[self.bar_index(position)]
    }
}

/// Undoes the rounding that many tempos leave in a time.
fn tidy(position: Fraction) -> Fraction {
    // Every common note value and tuplet is a whole number of these steps.
    const STEPS: u32 = 128 * 9 * 5 * 7;
    if position.denominator() < 1 << 20 {
        return position;
    }
    let near = Fraction::ratio(position.in_steps(STEPS), STEPS.into());
    if (near - position).to_f64().abs() < 1e-6 {
        near
    } else {
        position
    }
}
