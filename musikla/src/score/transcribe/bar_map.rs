//! Where the bar lines fall, and how seconds become positions between them.
//!
//! A position counts whole notes from the start of the music as it is heard, repeats and all.

mod cutting;
mod span;
mod survey;

use musikla_syntax::document::Wholes;

pub(in crate::score) use self::span::BarSpan;
use self::survey::{TimingSurvey, tidy};
pub(super) use self::{span::is_near, survey::TempoSetting};
use crate::{
    Event, Result,
    music::TempoMap,
    theory::{Fraction, Length, Time},
};

#[derive(Debug)]
pub(in crate::score) struct BarMap {
    /// At least one.
    pub bars: Vec<BarSpan>,
    /// In order, and the first is at the start.
    pub(super) settings: Vec<TempoSetting>,
    pub(super) tempos: TempoMap,
}

impl BarMap {
    /// Finds the bars of events, in written order, that last until `end`.
    pub fn new(events: &[Event], end: Time, parts: usize) -> Result<Self> {
        let survey = TimingSurvey::of(events);
        let end = tidy(survey.tempos.position_at(end));
        Ok(Self {
            bars: cutting::cut(&survey, end, parts)?,
            settings: survey.settings,
            tempos: survey.tempos,
        })
    }

    /// Adds a bar for notes that rounding has pushed past the last one.
    pub(super) fn cover(&mut self, end: Wholes) {
        while let Some(last) = self.bars.last_mut().filter(|last| last.end < end) {
            let full = last.meter.bar();
            if last.end < last.downbeat + full {
                last.end = last.downbeat + full;
                continue;
            }
            let bar = BarSpan {
                number: last.number + 1,
                downbeat: last.end,
                start: last.end,
                end: last.end + full,
                is_from_file: false,
                source: last.source + last.length(),
                ..*last
            };
            self.bars.push(bar);
        }
    }

    /// Drops the bars after a position.
    pub(super) fn trim(&mut self, end: Wholes) {
        let count = self.bars.partition_point(|bar| bar.start < end).max(1);
        self.bars.truncate(count);
    }

    /// What set the tempo that holds at a time.
    pub(super) fn setting(&self, time: Time) -> &TempoSetting {
        let later = self
            .settings
            .partition_point(|setting| setting.time <= time);
        &self.settings[later.max(1) - 1]
    }

    /// How long a whole note lasts at a position.
    pub(super) fn whole_time(&self, position: Wholes) -> Time {
        let position = Length::clamped(Fraction(position));
        self.tempos.at_position(position).whole_time
    }

    /// The position that a time stands for.
    pub fn position(&self, time: Time) -> Wholes {
        let source = tidy(self.tempos.position_at(time));
        let later = self.bars.partition_point(|bar| bar.source <= source);
        let bar = &self.bars[later.max(1) - 1];
        match (bar.start + (source - bar.source)).min(bar.end) {
            position if !bar.is_from_file => position,
            position if is_near(position, bar.start) => bar.start,
            position if is_near(position, bar.end) => bar.end,
            position => position,
        }
    }

    /// If something is still where its file had it, at `offset` in a bar, the index of that bar.
    pub(super) fn bar_with(&self, position: Wholes, offset: Wholes) -> Option<usize> {
        let index = self.bar_index(position);
        let fits = |index: &usize| is_near(self.bars[*index].start + offset, position);
        [index, index.saturating_sub(1)].into_iter().find(fits)
    }

    /// The index of the bar that holds a position, or of the last one.
    pub(super) fn bar_index(&self, position: Wholes) -> usize {
        self.bars
            .partition_point(|bar| bar.start <= position)
            .max(1)
            - 1
    }

    /// As [`bar_index`](Self::bar_index), but a bar line belongs to the bar that it ends.
    pub(super) fn closing_bar_index(&self, position: Wholes) -> usize {
        self.bars.partition_point(|bar| bar.start < position).max(1) - 1
    }

    pub fn bar(&self, position: Wholes) -> &BarSpan {
        &self.bars[self.bar_index(position)]
    }
}
