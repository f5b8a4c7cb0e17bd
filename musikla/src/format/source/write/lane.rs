//! Writes one line of music, in which nothing overlaps.

use musikla_syntax::tables::limits::LENGTH_FIGURE;

use super::grid::{GridStretch, TickGrid};
use super::lines::LineBreaker;
use super::tokens::{self, multiple, writable};
use crate::format::source::dialect::Dialect;
use crate::theory::{Fraction, Key, Meter, Pitch, Velocity};
use crate::{Error, ErrorKind, Result};

/// A note that is longer than this many bars is written whole, and not as a chain of ties.
const MOST_TIED_BARS: i64 = 8;

/// Something to write, from one tick to another.
#[derive(Debug)]
pub(super) struct LaneItem {
    pub start: i64,
    pub end: i64,
    pub content: LaneContent,
}

#[derive(Debug)]
pub(super) enum LaneContent {
    Chord {
        pitches: Vec<Pitch>,
        velocity: Velocity,
        key: Option<Key>,
    },
    Call(String),
}

/// The modifiers that have been written.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StatedSettings {
    meter: Option<Meter>,
    tempo: Option<Fraction>,
    key: Option<Key>,
    velocity: Option<Velocity>,
}

pub(super) struct LaneWriter<'a> {
    grid: &'a TickGrid,
    dialect: Dialect,
    /// The ticks in the unit length.
    unit: i64,
    settings: StatedSettings,
    lines: LineBreaker,
    now: i64,
    /// Where a reader of the text believes that a bar last started, if that is certain.
    counted_from: Option<i64>,
}

impl<'a> LaneWriter<'a> {
    pub fn new(grid: &'a TickGrid, dialect: Dialect, unit: i64, settings: StatedSettings) -> Self {
        Self {
            grid,
            dialect,
            unit,
            settings,
            lines: LineBreaker::default(),
            now: 0,
            counted_from: Some(0),
        }
    }

    /// The modifiers that open a part, and the settings that they leave for its lanes.
    pub fn heading(mut self, first: Option<&LaneContent>) -> Result<(String, StatedSettings)> {
        self.follow_grid()?;
        let unit = multiple(self.grid.wholes(self.unit));
        self.lines
            .word(&format!("L{}", if unit.is_empty() { "1" } else { &unit }));
        if let Some(LaneContent::Chord { velocity, key, .. }) = first {
            self.set_voice(*velocity, *key);
        }
        Ok((self.lines.finish(), self.settings))
    }

    /// Writes the entries, and then rests until `end`.
    pub fn write(mut self, entries: &[LaneItem], end: i64) -> Result<String> {
        for entry in entries {
            self.rest_until(entry.start)?;
            self.follow_grid()?;
            match &entry.content {
                LaneContent::Call(call) => self.lines.word(call),
                LaneContent::Chord {
                    pitches,
                    velocity,
                    key,
                } => {
                    self.set_voice(*velocity, *key);
                    let heads: String = pitches.iter().map(|pitch| self.head(*pitch)).collect();
                    self.sound(
                        &if pitches.len() > 1 {
                            format!("[{heads}]")
                        } else {
                            heads
                        },
                        entry.end,
                    )?;
                }
            }
        }
        self.rest_until(end)?;
        Ok(self.lines.finish())
    }

    fn rest_until(&mut self, end: i64) -> Result<()> {
        while self.now < end {
            self.follow_grid()?;
            let (stretch, stretch_end) = self.grid.stretch_at(self.now);
            let (room, bar) = (
                end.min(stretch_end) - self.now,
                self.grid.bar(stretch.meter),
            );
            let ticks = match self.grid.in_bar(self.now) {
                0 if room >= bar => room - room % bar,
                _ => room.min(self.grid.next_stop(self.now) - self.now),
            };
            self.lines.word(&self.lasting("r", ticks, " "));
            self.advance(ticks);
        }
        Ok(())
    }

    fn sound(&mut self, heads: &str, end: i64) -> Result<()> {
        let (first, first_end) = self.grid.stretch_at(self.now);
        if self
            .grid
            .pieces(self.now, end)
            .any(|(stretch, _)| stretch.whole_time != first.whole_time)
        {
            return self.sound_through_tempos(heads, first, end);
        }
        let is_short = end - self.now <= MOST_TIED_BARS * self.grid.bar(first.meter);
        loop {
            let stop = self.grid.next_stop(self.now);
            // No modifier may stand within a tie, so it only crosses bar lines that can be checked.
            let is_tied = is_short
                && stop < end
                && stop <= first_end
                && self.grid.in_bar(stop) == 0
                && self.check_holds(stop);
            let ticks = if is_tied { stop } else { end } - self.now;
            self.lines
                .word(&(self.lasting(heads, ticks, "~") + if is_tied { "~" } else { "" }));
            self.advance(ticks);
            if !is_tied {
                return Ok(());
            }
        }
    }

    /// The note is measured in its first tempo, beside rests that follow the changes.
    fn sound_through_tempos(&mut self, heads: &str, first: GridStretch, end: i64) -> Result<()> {
        let outer = self.settings;
        let (mut opening, mut units) = ("(", Fraction::ZERO);
        for (stretch, ticks) in self.grid.pieces(self.now, end) {
            self.set_tempo(stretch)?;
            self.lines.word(&format!(
                "{}{}",
                std::mem::take(&mut opening),
                self.lasting("r", ticks, " ")
            ));
            units = units
                + Fraction::ratio(ticks, self.unit) * stretch.whole_time.over(first.whole_time);
        }
        let wholes = units * self.grid.wholes(self.unit);
        let (unit, amount) = [("", units), ("L1 ", wholes)]
            .into_iter()
            .find(|(_, amount)| amount.floor() < LENGTH_FIGURE)
            .ok_or_else(|| Error::new(ErrorKind::Limit, "a note is too long for notation"))?;
        self.lines
            .word(&format!("| {unit}{heads}{})", multiple(writable(amount))));
        self.settings = outer;
        // The longer side counts the bar, each in its own tempo, and rounding may favour either.
        self.counted_from = None;
        self.advance(end - self.now);
        Ok(())
    }

    /// A length whose figures are too large is written as a sum.
    fn lasting(&self, heads: &str, ticks: i64, joint: &str) -> String {
        let units = Fraction::ratio(ticks, self.unit);
        if units.numerator() <= LENGTH_FIGURE {
            return format!("{heads}{}", multiple(units));
        }
        let first = (ticks / self.unit).min(LENGTH_FIGURE) * self.unit;
        format!(
            "{}{joint}{}",
            self.lasting(heads, first, joint),
            self.lasting(heads, ticks - first, joint)
        )
    }

    /// Moves on, and marks a bar line if one is reached.
    fn advance(&mut self, ticks: i64) {
        self.now += ticks;
        if ticks == 0 || self.grid.in_bar(self.now) != 0 {
            return;
        }
        if self.check_holds(self.now) {
            self.lines.word("||");
            self.counted_from = Some(self.now);
        } else {
            // Stating the meter again starts a bar where a check would fail.
            self.settings.meter = None;
        }
        self.lines.end_bar();
    }

    fn check_holds(&self, tick: i64) -> bool {
        let (Some(meter), Some(start)) = (self.settings.meter, self.counted_from) else {
            return false;
        };
        let bar = self.grid.bar(meter);
        (tick - start) % bar == 0 || start == 0 && tick < bar
    }

    fn follow_grid(&mut self) -> Result<()> {
        let (stretch, _) = self.grid.stretch_at(self.now);
        if self.settings.meter.replace(stretch.meter) != Some(stretch.meter) {
            self.lines.word(&format!("S{}", stretch.meter));
            self.counted_from = Some(self.now);
        }
        self.set_tempo(stretch)
    }

    fn set_tempo(&mut self, stretch: GridStretch) -> Result<()> {
        let beat = stretch.whole_time.seconds()
            * self.settings.meter.unwrap_or_default().beat().whole_notes();
        let exact = Fraction::from(60).checked_div(beat).unwrap_or_default();
        if self.settings.tempo.replace(exact) != Some(exact) {
            self.lines.word(&tokens::tempo(exact)?);
        }
        Ok(())
    }

    fn set_voice(&mut self, velocity: Velocity, key: Option<Key>) {
        if let Some(key) = key.filter(|key| self.settings.key.replace(*key) != Some(*key)) {
            self.lines.word(&tokens::key(key));
        }
        if self.settings.velocity.replace(velocity) != Some(velocity) {
            self.lines.word(&format!("V{}", velocity.get()));
        }
    }

    fn head(&self, pitch: Pitch) -> String {
        let key = self.settings.key.unwrap_or_default();
        tokens::pitch(pitch.spelled(), Some(key), self.dialect)
    }
}
