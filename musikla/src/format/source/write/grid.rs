//! Counts the piece in ticks: equal steps of written length, on which every event falls.

use crate::music::{TempoMap, Timeline};
use crate::theory::{Fraction, Length, Meter, Time};
use crate::{Context, Error, ErrorKind, Event, EventKind, Result};

/// The most ticks in a whole note that are used to keep every time exact.
const FINEST: i64 = 100_000_000;
/// Past that, times are rounded to these, which hold the usual tuplets and MIDI resolutions.
/// At 60 beats a minute a tick is 0.6 µs.
const ROUNDED: i64 = 4096 * 9 * 25 * 7;
/// The most whole notes in a piece, so that sums of ticks cannot overflow.
const LONGEST: i64 = 10_000_000;

/// The tempo and meter from some place on.
#[derive(Clone, Copy, Debug)]
pub(super) struct GridStretch {
    pub start: i64,
    pub whole_time: Time,
    pub meter: Meter,
    /// A bar line at or before the start, from which bars are counted.
    downbeat: i64,
}

#[derive(Debug)]
pub(super) struct TickGrid {
    pub per_whole: i64,
    tempos: TempoMap,
    stretches: Vec<GridStretch>,
}

pub(super) fn common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl TickGrid {
    pub fn of(events: &[Event], end: Time) -> Result<Self> {
        let mut timeline = Timeline::new(
            events
                .first()
                .map_or(&Context::default(), |event| &event.context),
        );
        let mut tempos = TempoMap::new(timeline.whole_time());
        let mut changes = vec![(Time::ZERO, timeline.meter(), timeline.downbeat())];
        let mut since = Time::ZERO;
        for event in events {
            if timeline.observe(event) {
                since = since.max(event.written_start());
                tempos.push(timeline.tempo());
                changes.push((since, timeline.meter(), timeline.downbeat()));
            }
        }
        let mut grid = Self {
            per_whole: 1,
            tempos,
            stretches: Vec::new(),
        };

        let last = events.iter().map(Event::end).fold(end, Time::max);
        if grid.tempos.position_at(last).whole_notes() > LONGEST.into() {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("notation is limited to {LONGEST} whole notes"),
            ));
        }
        let written = events
            .iter()
            .filter(|event| !matches!(event.kind, EventKind::Annotation(_)));
        let times = (written.flat_map(|event| [event.start, event.end()]))
            .chain(changes.iter().map(|(since, ..)| *since))
            .chain([end]);
        let bars = changes.iter().map(|(_, meter, _)| meter.bar());
        let mut lengths = times.map(|time| grid.tempos.position_at(time)).chain(bars);
        let exact = lengths.try_fold(16, |ticks: i64, length| {
            let denominator = length.whole_notes().denominator();
            (ticks / common_divisor(ticks, denominator))
                .checked_mul(denominator)
                .filter(|ticks| *ticks <= FINEST)
        });
        grid.per_whole = exact.unwrap_or(ROUNDED);
        grid.stretches = grid.find_stretches(&changes);
        Ok(grid)
    }

    /// One stretch for each change of tempo or meter, and for each bar line that is out of turn.
    fn find_stretches(&self, changes: &[(Time, Meter, Length)]) -> Vec<GridStretch> {
        let mut stretches: Vec<GridStretch> = Vec::new();
        for &(since, meter, downbeat) in changes {
            let start = self.tick_at(since);
            let downbeat = self.ticks(downbeat).min(start);
            let next = GridStretch {
                start,
                whole_time: self.tempos.at_time(since).whole_time,
                meter,
                downbeat,
            };
            stretches.pop_if(|last| last.start >= start);
            let goes_on = |last: &GridStretch| {
                (last.whole_time, last.meter) == (next.whole_time, next.meter)
                    && (downbeat - last.downbeat) % self.bar(next.meter) == 0
            };
            if !stretches.last().is_some_and(goes_on) {
                stretches.push(next);
            }
        }
        stretches
    }

    fn ticks(&self, length: Length) -> i64 {
        length.whole_notes().in_steps(self.per_whole as u32)
    }

    pub fn tick_at(&self, time: Time) -> i64 {
        self.ticks(self.tempos.position_at(time))
    }

    pub fn bar(&self, meter: Meter) -> i64 {
        self.ticks(meter.bar())
    }

    /// The stretch that holds a tick, and the tick at which the next one starts.
    pub fn stretch_at(&self, tick: i64) -> (GridStretch, i64) {
        let after = self
            .stretches
            .partition_point(|stretch| stretch.start <= tick);
        (
            self.stretches[after.saturating_sub(1)],
            self.stretches
                .get(after)
                .map_or(i64::MAX, |next| next.start),
        )
    }

    /// How far a tick lies past the last bar line.
    pub fn in_bar(&self, tick: i64) -> i64 {
        let (stretch, _) = self.stretch_at(tick);
        (tick - stretch.downbeat).rem_euclid(self.bar(stretch.meter))
    }

    /// The first bar line or change after a tick.
    pub fn next_stop(&self, tick: i64) -> i64 {
        let (stretch, end) = self.stretch_at(tick);
        end.min(tick - self.in_bar(tick) + self.bar(stretch.meter))
    }

    /// The parts of a span that lie in one stretch each, with their ticks.
    pub fn pieces(&self, mut start: i64, end: i64) -> impl Iterator<Item = (GridStretch, i64)> {
        std::iter::from_fn(move || {
            let (stretch, stretch_end) = self.stretch_at(start);
            let ticks = Some(stretch_end.min(end) - start).filter(|ticks| *ticks > 0)?;
            start += ticks;
            Some((stretch, ticks))
        })
    }

    pub fn wholes(&self, ticks: i64) -> Fraction {
        Fraction::ratio(ticks, self.per_whole)
    }
}
