//! Bar checks.

use num_rational::Ratio;

use super::Checker;
use crate::steps::difference;
use crate::tree::{Fraction, Sound};
use crate::{Diagnostic, Span};

/// Whole notes. Figures stay under [`LARGEST`], so that no sum or product overflows.
type Time = Ratio<i128>;

const LARGEST: i128 = 1 << 40;

/// The meter and the place in it, as far as they are known.
#[derive(Clone, Copy, Default)]
pub struct Bars {
    meter: Option<(u8, u8)>,
    /// Counts changes of meter, each of which starts a new clock.
    meters: usize,
    clock: Option<Clock>,
    /// Whether the innermost group is known to have taken time.
    has_begun: bool,
}

#[derive(Clone, Copy, Default)]
struct Clock {
    now: Time,
    /// The last bar line that was checked.
    line: Time,
    may_be_pickup: bool,
    /// Counts the times that the place was lost and found, so that only like clocks are compared.
    restarts: u32,
}

fn bounded(time: Time) -> Option<Time> {
    (time.numer().abs() < LARGEST && *time.denom() < LARGEST).then_some(time)
}

impl Bars {
    pub fn set_meter(&mut self, upper: u8, lower: u8) {
        self.meter = Some((upper, lower));
        self.meters += 1;
        self.clock = Some(Clock {
            may_be_pickup: !self.has_begun,
            ..Clock::default()
        });
    }

    pub fn forget_meter(&mut self) {
        *self = Self {
            meter: None,
            meters: self.meters + 1,
            clock: None,
            ..*self
        };
    }

    pub fn lose_place(&mut self) {
        self.clock = None;
    }

    pub fn open_group(&mut self) {
        self.has_begun = false;
    }

    /// Where we are once a group that started here has ended at `inner`.
    pub fn after_group(self, inner: Self) -> Self {
        let clock = inner.clock.filter(|_| inner.meters == self.meters);
        Self {
            clock,
            has_begun: self.has_begun || inner.has_begun,
            ..self
        }
    }

    /// The end of the longer of two branches.
    pub fn or_later(self, other: Self) -> Self {
        let both = self
            .clock
            .zip(other.clock)
            .filter(|(one, two)| one.restarts == two.restarts);
        // A pickup in one branch moves the bar lines, and only playing tells whose lines last.
        let agreeing = both.filter(|(one, two)| {
            let is_on_grid = |clock: &Clock| {
                self.bar()
                    .is_some_and(|bar| (clock.line / bar).is_integer())
            };
            one.line == two.line || is_on_grid(one) && is_on_grid(two)
        });
        let clock = agreeing.map(|(one, two)| Clock {
            now: one.now.max(two.now),
            line: one.line.max(two.line),
            may_be_pickup: one.may_be_pickup || two.may_be_pickup,
            ..one
        });
        Self {
            clock,
            has_begun: self.has_begun || other.has_begun,
            ..self
        }
    }

    /// Makes what was played since `start` last `times` as long.
    pub fn repeat(&mut self, start: Self, times: i64) {
        let both = start
            .clock
            .zip(self.clock)
            .filter(|(start, end)| start.restarts == end.restarts);
        self.clock = both.and_then(|(start, end)| {
            let more = bounded(end.now - start.now)? * bounded(Time::from(i128::from(times - 1)))?;
            let now = bounded(end.now + bounded(more)?)?;
            match end.line == start.line {
                true => Some(Clock { now, ..end }),
                false => (more / self.bar()?)
                    .is_integer()
                    .then(|| bounded(end.line + more))?
                    .map(|line| Clock { now, line, ..end }),
            }
        });
    }

    fn bar(&self) -> Option<Time> {
        self.meter
            .map(|(upper, lower)| Time::new(upper.into(), lower.into()))
    }

    fn advance(&mut self, units: Fraction, unit: Option<Fraction>) {
        let widen = |narrow: Fraction| {
            bounded(Time::new_raw(
                (*narrow.numer()).into(),
                (*narrow.denom()).into(),
            ))
        };
        self.has_begun |= *units.numer() > 0;
        self.clock = self.clock.and_then(|clock| {
            let now = bounded(clock.now + bounded(widen(units)? * widen(unit?)?)?)?;
            Some(Clock { now, ..clock })
        });
    }

    /// Marks a bar line here, and returns how long it is since the last one if that is wrong.
    fn mark_line(&mut self, place: u32) -> Option<Time> {
        let bar = self.bar()?;
        let Some(clock) = &mut self.clock else {
            self.clock = Some(Clock {
                restarts: place + 1,
                may_be_pickup: !self.has_begun,
                ..Clock::default()
            });
            return None;
        };
        let held = clock.now - clock.line;
        let is_right = (held / bar).is_integer() || clock.may_be_pickup && held < bar;
        clock.may_be_pickup &= held == Time::ZERO;
        clock.line = clock.now;
        (!is_right).then_some(held)
    }
}

impl Checker<'_> {
    pub(super) fn sound_in_bars(&mut self, sound: &Sound) {
        let mut passed = Fraction::ZERO;
        let lines = sound.ties.iter().filter(|tie| tie.bar_check.is_some());
        for (offset, check) in lines
            .map(|tie| (tie.offset, tie.bar_check))
            .chain([(sound.length, None)])
        {
            match difference(offset, passed) {
                Some((top, bottom)) => self.known.bars.advance(
                    Fraction::new_raw(top.into(), bottom.into()),
                    self.known.unit,
                ),
                None => self.known.bars.lose_place(),
            }
            passed = offset;
            check.into_iter().for_each(|span| self.bar_check(span));
        }
    }

    pub(super) fn bar_check(&mut self, span: Span) {
        if let Some((held, meter)) = self
            .known
            .bars
            .mark_line(span.start)
            .zip(self.known.bars.meter)
        {
            self.report(wrong_bar(span, held, meter));
        }
    }
}

fn wrong_bar(span: Span, held: Time, (upper, lower): (u8, u8)) -> Diagnostic {
    let figures = held * Time::from(i128::from(lower));
    let per_bar = Time::from(i128::from(upper));
    let bars = ((figures / per_bar) - Time::new(1, 2))
        .ceil()
        .max(Time::ONE);
    let excess = figures - bars * per_bar;
    let (one, many) = match lower {
        _ if crate::tables::limits::figures_per_beat(upper.into()) == 1 => ("beat", "beats"),
        4 => ("quarter", "quarters"),
        8 => ("eighth", "eighths"),
        16 => ("sixteenth", "sixteenths"),
        _ => ("pulse", "pulses"),
    };
    let count = |amount: Time| match (amount.to_integer(), amount.fract()) {
        (1, _) if amount.is_integer() => format!("1 {one}"),
        (whole, _) if amount.is_integer() => format!("{whole} {many}"),
        (0, part) => format!("{part} {one}"),
        (whole, part) => format!("{whole} {part} {many}"),
    };
    let (fault, by, help) = match excess > Time::ZERO {
        true => (
            "long",
            excess,
            "shorten a note, or tie the last one over the bar line, as in `C~ || C`",
        ),
        false => (
            "short",
            -excess,
            "lengthen a note or add a rest; only the first bar may be short",
        ),
    };
    let (by, held) = (count(by), count(figures));
    let message = match bars.to_integer() {
        1 => format!(
            "this bar is {by} too {fault}: it holds {held}, but the meter is {upper}/{lower}"
        ),
        _ => format!(
            "these {bars} bars are {by} too {fault}: they hold {held}, but the meter is {upper}/{lower}"
        ),
    };
    Diagnostic::new(span, message).help(help)
}
