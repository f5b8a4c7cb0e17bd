//! Counting out bars along one line of music, for bar checks.

use super::{Context, Event, EventKind};
use crate::{
    Error, ErrorKind, Result,
    theory::{Fraction, Length, Meter, Time},
};

/// Times that were rounded to the grid miss a bar line by far less than this.
const TOLERANCE: Fraction = Fraction::reduced(1, 1_000_000);

/// How far a line of music is past its last known bar line.
///
/// Only tempo changes and bar lines touch it, so it costs nothing for each note.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bars {
    /// The length counted up to `since`.
    counted: Length,
    since: Time,
    whole_time: Time,
    pub may_be_pickup: bool,
}

impl Bars {
    pub fn new(context: &Context) -> Self {
        Self {
            counted: Length::ZERO,
            since: Time::ZERO,
            whole_time: context.whole_time(),
            may_be_pickup: true,
        }
    }

    pub fn counted(&self, now: Time) -> Length {
        self.counted + Length::clamped((now - self.since).over(self.whole_time))
    }

    /// The same count, on a clock that reads zero at `now`.
    pub fn rebased(self, now: Time) -> Self {
        Self {
            counted: self.counted(now),
            since: Time::ZERO,
            ..self
        }
    }

    #[inline]
    pub fn set_tempo(&mut self, now: Time, context: &Context) {
        if context.whole_time() != self.whole_time {
            *self = Self {
                counted: self.counted(now),
                since: now,
                whole_time: context.whole_time(),
                ..*self
            };
        }
    }

    pub fn start_bar(&mut self, now: Time) {
        *self = Self {
            counted: Length::ZERO,
            since: now,
            ..*self
        };
    }

    /// Keeps count through events that were made elsewhere and have been busy until `busy_until`.
    #[inline]
    pub fn follow(&mut self, event: &Event, busy_until: Time) {
        match event.kind {
            EventKind::BarLine => {
                self.start_bar(event.start);
                self.may_be_pickup = false;
            }
            EventKind::Conduct => self.set_tempo(event.start, &event.context),
            _ if event.context.whole_time() != self.whole_time
                && event.written_start() >= busy_until =>
            {
                self.set_tempo(event.written_start(), &event.context);
            }
            _ => {}
        }
    }

    /// An error unless a bar ends at `now`.
    pub fn check(&mut self, now: Time, meter: Meter) -> Result<()> {
        let (counted, bar) = (self.counted(now), meter.bar());
        let bars = counted.over(bar);
        let over = counted - bar * bars.floor();
        let under = bar - over;
        let fits =
            over.min(under).whole_notes() < TOLERANCE || (self.may_be_pickup && counted < bar);
        self.start_bar(now);
        let is_first = std::mem::take(&mut self.may_be_pickup);
        if fits {
            return Ok(());
        }
        let is_long = counted > bar && (bars.floor() == 1 || over <= under);
        let (fault, by, help) = if is_long {
            (
                "long",
                over,
                "shorten a note, or tie the last one over the bar line",
            )
        } else {
            ("short", under, "lengthen a note, or add a rest")
        };
        let pickup = match is_first && counted > bar {
            true => "; after a pickup, each part needs a `||` of its own, as in `r ||`",
            false => "",
        };
        let beats = by.over(meter.beat());
        let noun = if beats > Fraction::ONE {
            "beats"
        } else {
            "beat"
        };
        let message = format!("this bar of {meter} is {beats} {noun} too {fault}");
        Err(Error::new(ErrorKind::Notation, message).with_help(format!("{help}{pickup}")))
    }
}
