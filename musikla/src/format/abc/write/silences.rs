//! Gaps, and rests of a bar or of several.

use std::{fmt::Write, ops::Range};

use musikla_syntax::document::Wholes;

use super::{
    lengths::{length, rests},
    plan::AbcVoiceRole,
    voice::AbcVoiceWriter,
};

/// abcm2ps counts no further in one rest.
const MOST_REST_BARS: usize = 100;

impl AbcVoiceWriter<'_> {
    pub fn long_rest(&mut self, bars: Range<usize>) {
        self.pass_signs((bars.start, Wholes::ZERO));
        if !self.dialect.is_played() {
            self.put_on_space();
        }
        // A player must meet any tempo within the rest in its own bar.
        if self
            .signs
            .first()
            .is_some_and(|sign| sign.at < (bars.end - 1, self.plan.part.bars[bars.end - 1].length))
            && self.plan.role != AbcVoiceRole::First
        {
            for index in bars.clone() {
                self.abc += if index > bars.start { "| " } else { "" };
                self.gap(index, Wholes::ZERO..self.plan.part.bars[index].length);
            }
            return;
        }
        self.abc += &std::mem::take(&mut self.waiting);
        let letter = if self.plan.role == AbcVoiceRole::First {
            'Z'
        } else {
            'X'
        };
        for start in bars.clone().step_by(MOST_REST_BARS) {
            self.abc += if start > bars.start { "| " } else { "" };
            let _ = write!(
                self.abc,
                "{letter}{} ",
                (bars.end - start).min(MOST_REST_BARS)
            );
            self.lyrics.add_rest();
        }
    }

    /// Hidden rests, which are cut wherever a sign stands.
    pub fn gap(&mut self, bar: usize, Range { mut start, end }: Range<Wholes>) {
        while start < end {
            self.follow_clef((bar, start));
            self.pass_signs((bar, start));
            let next = self.signs.first().map_or((bar, end), |sign| sign.at);
            let stop = next.min((bar, end)).1;
            self.rests('x', stop - start, bar);
            start = stop;
        }
    }

    pub fn rests(&mut self, letter: char, wholes: Wholes, bar: usize) {
        let fills_bar = wholes == self.plan.part.bars[bar].meter.bar() && wholes <= Wholes::from(4);
        let pieces = match fills_bar {
            true => vec![(String::new(), length(wholes))],
            false => rests(wholes, self.dialect),
        };
        self.abc.extend(self.settings.staff(self.plan.staff));
        for (tuplet, length) in pieces {
            if !tuplet.is_empty() {
                self.abc.extend(self.settings.tuplets(false));
            }
            let signs = std::mem::take(&mut self.waiting);
            let _ = write!(self.abc, "{tuplet}{signs}{letter}{length} ");
            self.lyrics.add_rest();
        }
    }
}
