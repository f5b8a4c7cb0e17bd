//! Counting bars along one line of music, and the verdict on a `||`.
//!
//! Times are in seconds and lengths in whole notes. Only tempo changes and bar lines touch the
//! counter, so it costs nothing for each note.

use std::fmt;

use super::{Fraction, timing::Meter};
use crate::Mistake;

/// Times that were rounded to the grid miss a bar line by far less than this.
pub(super) const TOLERANCE: Fraction = Fraction::reduced(1, 1_000_000);

/// How far a line of music is past its last known bar line.
#[derive(Clone, Copy, Debug)]
pub struct BarCounter {
    /// The length from that bar line up to the time `since`.
    counted: Fraction,
    /// The length from the start up to that bar line.
    elapsed: Fraction,
    since: Fraction,
    whole_time: Fraction,
    /// The length of the pickup, which a last bar may lack.
    pickup: Fraction,
    /// The bars before that bar line. A pickup is not one of them.
    completed: u32,
    may_be_pickup: bool,
    is_in_branch: bool,
    ending: Ending,
}

/// What became of a short bar that was accepted as the last one.
///
/// In 3/4, `G || C3 || C2 ||` ends with such a bar. It may be followed by silence, by a new meter,
/// or by the pickup of the next verse, which fills it. More music than that shows that it was not
/// the last, and so was wrong after all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ending {
    None,
    /// The count at which it ended.
    At(Fraction),
    Overrun,
}

/// What a `||` finds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A bar ends here.
    BarLine,
    /// The first bar ends here, and is short.
    Pickup,
    /// A last bar lacks just the length of the pickup. No bar starts here, and the fault holds if
    /// the music goes on.
    LastBar(BarFault),
    /// No bar ends here.
    Wrong(BarFault),
    /// The music has gone on after a [`LastBar`](Self::LastBar).
    AfterLastBar,
}

/// A stretch between two bar lines that is not a whole number of bars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BarFault {
    held: Fraction,
    meter: Meter,
    completed: u32,
    may_have_missed_pickup: bool,
}

/// The bar and the part in which something happens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Passage {
    /// Counted from 1, after any pickup.
    pub bar: Option<u32>,
    /// The name of the voice, or else of the instrument.
    pub part: Option<String>,
}

/// Whether a length is a whole number of bars, even none.
pub fn is_whole_bars(length: Fraction, meter: Meter) -> bool {
    (length + TOLERANCE).modulo(meter.bar()) < TOLERANCE + TOLERANCE
}

/// Whether two lengths or times differ by no more than rounding.
pub fn is_same(one: Fraction, other: Fraction) -> bool {
    one == other || (one - other).max(other - one) < TOLERANCE
}

fn saturated(bars: i64) -> u32 {
    bars.clamp(0, u32::MAX.into()) as u32
}

impl BarCounter {
    /// The start of a piece, at the time `now`.
    pub fn new(now: Fraction, whole_time: Fraction) -> Self {
        Self {
            counted: Fraction::ZERO,
            elapsed: Fraction::ZERO,
            since: now,
            whole_time,
            pickup: Fraction::ZERO,
            completed: 0,
            may_be_pickup: true,
            is_in_branch: false,
            ending: Ending::None,
        }
    }

    /// A count for music that is only measured or will be moved: it starts as a piece does, but
    /// keeps the bar's number.
    #[must_use]
    pub fn apart(&self, now: Fraction, meter: Meter, whole_time: Fraction) -> Self {
        Self {
            completed: self.bar_number(now, meter) - 1,
            ..Self::new(now, whole_time)
        }
    }

    /// The same count, on a clock that reads `reading` where this one reads `now`.
    #[must_use]
    pub fn rebased(&self, now: Fraction, reading: Fraction) -> Self {
        Self {
            counted: self.counted(now),
            since: reading,
            ..*self
        }
    }

    /// The length since the last known bar line.
    pub fn counted(&self, now: Fraction) -> Fraction {
        self.counted + (now - self.since).max(Fraction::ZERO).over(self.whole_time)
    }

    /// The length since the start.
    pub fn position(&self, now: Fraction) -> Fraction {
        self.elapsed + self.counted(now)
    }

    /// The position of the last known bar line.
    pub fn last_bar_line(&self) -> Fraction {
        self.elapsed
    }

    /// The length since the current bar started.
    pub fn in_bar(&self, now: Fraction, meter: Meter) -> Fraction {
        self.counted(now).modulo(meter.bar())
    }

    /// The number of the bar in which a note that starts now lies.
    pub fn bar_number(&self, now: Fraction, meter: Meter) -> u32 {
        let passed = (self.counted(now) + TOLERANCE).over(meter.bar()).floor();
        self.completed.saturating_add(saturated(passed + 1))
    }

    /// The seconds that it counts for a whole note.
    #[inline]
    pub fn whole_time(&self) -> Fraction {
        self.whole_time
    }

    /// Whether a [`Verdict::LastBar`] may still prove wrong.
    pub fn is_after_last_bar(&self) -> bool {
        self.ending != Ending::None
    }

    /// Whether the music has gone on for too long after a [`Verdict::LastBar`].
    pub fn has_overrun(&self, now: Fraction, meter: Meter) -> bool {
        match self.ending {
            Ending::None => false,
            Ending::At(_) => self.counted(now) > meter.bar() + TOLERANCE,
            Ending::Overrun => true,
        }
    }

    /// The count in a branch of `|` that starts here.
    #[must_use]
    pub fn branch(&self) -> Self {
        Self {
            is_in_branch: true,
            ..*self
        }
    }

    /// Orders the branches of `|` that end at these times: the first of the highest rank carries
    /// the count on. Of equally long branches, one that has checked its bars knows them best.
    pub fn rank(&self, end: Fraction) -> (Fraction, bool) {
        (end, !self.may_be_pickup)
    }

    /// The count after a `|` that started here, given that of its longest branch.
    #[must_use]
    pub fn after_branch(&self, longest: &Self) -> Self {
        Self {
            is_in_branch: self.is_in_branch && longest.is_in_branch,
            ..*longest
        }
    }

    /// Counts at another tempo from now on.
    #[inline]
    pub fn set_tempo(&mut self, now: Fraction, whole_time: Fraction) {
        if whole_time != self.whole_time {
            *self = Self {
                whole_time,
                ..self.rebased(now, now)
            };
        }
    }

    /// Starts a bar because a meter is set, or ends with its group. `meter` is the one until now.
    pub fn start_bar(&mut self, now: Fraction, meter: Meter) {
        self.ending = match self.has_overrun(now, meter) {
            true => Ending::Overrun,
            false => Ending::None,
        };
        let counted = self.counted(now);
        let begun = (counted - TOLERANCE).over(meter.bar()).ceil();
        self.completed = self.completed.saturating_add(saturated(begun));
        self.elapsed += counted;
        (self.counted, self.since) = (Fraction::ZERO, now);
    }

    /// Starts a bar at a position that has been passed, where the line of `conduct` has one.
    /// `meter` is the one until there, and `pickup` the length of a short bar that it closes.
    pub fn start_bar_at(&mut self, position: Fraction, meter: Meter, pickup: Option<Fraction>) {
        let (counted, until_there) = (self.counted, position - self.elapsed);
        self.counted = until_there - pickup.unwrap_or(Fraction::ZERO);
        self.start_bar(self.since, meter);
        (self.elapsed, self.counted) = (position, counted - until_there);
        self.pickup = pickup.unwrap_or(self.pickup);
        self.may_be_pickup = false;
    }

    /// A repeat that starts within a bar opens with a pickup, which its last bar may lack.
    pub fn open_repeat(&mut self, now: Fraction, meter: Meter) {
        if self.ending == Ending::None && !is_whole_bars(self.counted(now), meter) {
            self.pickup = meter.bar() - self.in_bar(now, meter);
        }
    }

    /// Gives a group that opens with a meter a first bar of its own.
    pub fn open_with_meter(&mut self) {
        self.may_be_pickup = true;
        self.pickup = Fraction::ZERO;
        self.is_in_branch = false;
    }

    /// Takes note of a bar line that has been checked already, inside a transformation.
    pub fn pass_bar_line(&mut self, now: Fraction, meter: Meter) {
        let counted = self.counted(now);
        if self.is_pickup(counted, meter) {
            self.elapsed += counted;
            (self.pickup, self.counted, self.since) = (counted, Fraction::ZERO, now);
        }
        self.ending = Ending::None;
        self.start_bar(now, meter);
        self.may_be_pickup = false;
    }

    fn is_pickup(&self, counted: Fraction, meter: Meter) -> bool {
        self.may_be_pickup && counted < meter.bar() && !is_whole_bars(counted, meter)
    }

    /// Judges a `||`. `may_be_last` is set if no note is written after it in its sequence.
    pub fn check(&mut self, now: Fraction, meter: Meter, may_be_last: bool) -> Verdict {
        let held = self.counted(now);
        let fault = BarFault {
            held,
            meter,
            completed: self.completed,
            may_have_missed_pickup: self.may_be_pickup && self.is_in_branch,
        };
        let verdict = match self.ending {
            Ending::At(end) if is_same(held, end) => return Verdict::LastBar(fault),
            Ending::At(_) if is_same(held, meter.bar()) => Verdict::BarLine,
            Ending::At(_) | Ending::Overrun => Verdict::AfterLastBar,
            Ending::None if is_whole_bars(held, meter) => Verdict::BarLine,
            Ending::None if self.is_pickup(held, meter) => Verdict::Pickup,
            Ending::None
                if may_be_last && fault.is_short() && is_whole_bars(held + self.pickup, meter) =>
            {
                let last = held.modulo(meter.bar());
                self.completed = self.bar_number(now, meter) - 1;
                self.elapsed += held - last;
                (self.counted, self.since, self.ending) = (last, now, Ending::At(last));
                return Verdict::LastBar(fault);
            }
            Ending::None => Verdict::Wrong(fault),
        };
        self.pass_bar_line(now, meter);
        if let Verdict::Wrong(fault) = verdict {
            self.completed = fault.bar_number();
        }
        verdict
    }

    /// Whether every later `||` gets the same verdict from both counts, read at these times.
    pub fn agrees(&self, now: Fraction, other: &Self, other_now: Fraction, meter: Meter) -> bool {
        let (counted, others) = (self.counted(now), other.counted(other_now));
        let is_exact =
            self.ending != Ending::None || self.may_be_pickup && counted.min(others) < meter.bar();
        (self.may_be_pickup, self.pickup, self.ending)
            == (other.may_be_pickup, other.pickup, other.ending)
            && match is_exact {
                true => is_same(counted, others),
                false => is_whole_bars(counted - others, meter),
            }
    }

    /// The count after `passes` more of a repeat, one of which led from `earlier` at the time
    /// `then` to this count now.
    #[must_use]
    pub fn extrapolated(&self, now: Fraction, earlier: &Self, then: Fraction, passes: i64) -> Self {
        let (counted, times) = (self.counted(now), Fraction::from(passes));
        let bars = i64::from(self.completed) - i64::from(earlier.completed);
        Self {
            counted: counted + (counted - earlier.counted(then)) * times,
            elapsed: self.elapsed + (self.elapsed - earlier.elapsed) * times,
            since: now + (now - then) * times,
            completed: (self.completed).saturating_add(saturated(bars.saturating_mul(passes))),
            ..*self
        }
    }
}

impl BarFault {
    /// How many bars the stretch was most likely meant to be.
    fn bars(self) -> i64 {
        let bars = self.held.over(self.meter.bar()) - Fraction::reduced(1, 2) - TOLERANCE;
        bars.ceil().max(1)
    }

    /// Whether something is missing, rather than too much.
    pub fn is_short(self) -> bool {
        self.held < self.meter.bar() * self.bars().into()
    }

    /// The number of the bar that the `||` closes.
    pub fn bar_number(self) -> u32 {
        self.completed.saturating_add(saturated(self.bars()))
    }

    /// What is wrong, and what to do.
    pub fn mistake(self) -> Mistake {
        let (meter, bars) = (self.meter, self.bars());
        let excess = self.held - meter.bar() * bars.into();
        let (fault, by, help) = match self.is_short() {
            true => (
                "short",
                -excess,
                "lengthen a note or add a rest; only a pickup and the last bar that completes it may be short",
            ),
            false => (
                "long",
                excess,
                "shorten a note, or tie the last one over the bar line, as in `C~ || C`",
            ),
        };
        let (by, held) = (in_beats(by, meter), in_beats(self.held, meter));
        let message = match bars {
            1 => format!("this bar is {by} too {fault}: it holds {held}, but the meter is {meter}"),
            _ => format!(
                "these {bars} bars are {by} too {fault}: they hold {held}, but the meter is {meter}"
            ),
        };
        let pickup = match self.may_have_missed_pickup {
            true => "; after a pickup, each part needs a `||` of its own, as in `r ||`",
            false => "",
        };
        Mistake::new(message, format!("{help}{pickup}"))
    }
}

/// A length in the meter's lower figure, as in `3 1/2 beats` or, in 6/8, `5 eighths`.
pub fn in_beats(length: Fraction, meter: Meter) -> String {
    let noun = match meter.lower {
        _ if !meter.is_compound() => "beat",
        4 => "quarter",
        8 => "eighth",
        16 => "sixteenth",
        _ => "pulse",
    };
    let figures = length.scaled(meter.lower.into(), 1);
    let figures = Fraction::near(figures.to_f64(), TOLERANCE.to_f64() / 2.0);
    let whole = figures.floor();
    let part = figures - whole.into();
    match (whole, part.numerator()) {
        (1, 0) => format!("1 {noun}"),
        (_, 0) => format!("{whole} {noun}s"),
        (0, _) => format!("{part} {noun}"),
        _ => format!("{whole} {part} {noun}s"),
    }
}

/// What is known of it, after a space and in brackets: `` (bar 3, part `flute`)``.
impl fmt::Display for Passage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = self.part.as_deref().map(crate::diagnostic::quoted);
        match (self.bar, part) {
            (Some(bar), Some(part)) => write!(f, " (bar {bar}, part {part})"),
            (Some(bar), None) => write!(f, " (bar {bar})"),
            (None, Some(part)) => write!(f, " (part {part})"),
            (None, None) => Ok(()),
        }
    }
}
