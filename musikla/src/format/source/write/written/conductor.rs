//! The tempos, meters, keys and fermatas: a few modifiers, or a line of rests if they change.

use std::ops::Range;

use musikla_syntax::document::{DEFAULT_TEMPO, Document, Mark, Sign, Wholes};
use musikla_syntax::rules::timing::Meter;

use super::{calls::marks_of, page::SourceBars, part::PartLines, printer::length};
use crate::Result;
use crate::format::losses::Losses;
use crate::format::source::write::{lines::LineBreaker, tokens};
use crate::score::SettingChanges;
use crate::theory::{Fraction, Key};

/// The conductor counts in quarter notes.
const UNIT: Wholes = Wholes::reduced(1, 4);

/// The speed of a fermata, with room for the rounding of a metronome mark.
const HELD_SPEED: Wholes = Wholes::reduced(11, 20);

pub(super) struct SharedLine {
    /// Whole notes a minute, by position.
    tempos: SettingChanges<Wholes>,
    /// In order, and apart.
    fermatas: Vec<Range<Wholes>>,
    is_needed: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct SharedSettings {
    meter: Meter,
    tempo: Wholes,
    key: Key,
}

impl SharedLine {
    /// The only line of a piece is given its own fermatas.
    pub fn of(
        document: &Document,
        page: &SourceBars,
        parts: &mut [PartLines<'_>],
        losses: &mut Losses,
    ) -> Self {
        let (mut fermatas, reaches) = fermatas(parts);
        let tempos = tempos(document, page, &reaches, losses);
        if let [only] = parts
            && let Some(line) = only.only_line()
        {
            line.add_fermatas();
            fermatas.clear();
        }
        let first = &page.bars[0];
        let is_needed = !fermatas.is_empty()
            || tempos.positions().any(|position| position > Wholes::ZERO)
            || (page.bars.iter()).any(|bar| (bar.meter, bar.key) != (first.meter, first.key));
        Self {
            tempos,
            fermatas,
            is_needed,
        }
    }

    fn settings(&self, page: &SourceBars, bar: usize, position: Wholes) -> SharedSettings {
        SharedSettings {
            meter: page.bars[bar].meter,
            tempo: self.tempos.at(position).unwrap_or(DEFAULT_TEMPO),
            key: page.bars[bar].key,
        }
    }

    /// The modifiers with which each part opens, if no line gives them.
    pub fn opening(&self, page: &SourceBars) -> Result<Vec<String>> {
        match self.is_needed {
            true => Ok(Vec::new()),
            false => self.settings(page, 0, Wholes::ZERO).modifiers(None),
        }
    }

    /// It has its repeats written out, since a modifier would end with the bracket of one.
    pub fn text(&self, page: &SourceBars) -> Result<Option<String>> {
        if !self.is_needed {
            return Ok(None);
        }
        let edges = self.fermatas.iter().flat_map(|span| [span.start, span.end]);
        let mut cuts: Vec<_> = self.tempos.positions().chain(edges).collect();
        cuts.sort();
        let mut writer = RestWriter::default();
        writer.lines.word("L/4");
        for &index in &page.order {
            let (mut now, end) = (page.bars[index].start, page.bars[index].end());
            while now < end {
                let cut = cuts.get(cuts.partition_point(|cut| *cut <= now));
                let stop = cut.map_or(end, |cut| end.min(*cut));
                let fermata = self
                    .fermatas
                    .get(self.fermatas.partition_point(|f| f.end <= now));
                let is_held = fermata.is_some_and(|span| span.contains(&now));
                writer.rest(stop - now, self.settings(page, index, now), is_held)?;
                now = stop;
            }
            if page.is_checked(index) {
                writer.end_bar(page.bars[index].length == page.bars[index].meter.bar());
            }
        }
        writer.flush();
        Ok(Some(writer.lines.finish()))
    }
}

/// Without the slowing down in `fermatas`, which their calls will do again.
fn tempos(
    document: &Document,
    page: &SourceBars,
    fermatas: &[Range<Wholes>],
    losses: &mut Losses,
) -> SettingChanges<Wholes> {
    let mut tempos = Vec::<(Wholes, Wholes)>::new();
    for (position, direction) in page.directions(&document.parts[0].bars) {
        let Sign::Tempo {
            wholes_per_minute: heard,
            mark,
        } = direction.sign
        else {
            continue;
        };
        let last = tempos.last().map(|(_, tempo)| *tempo);
        let marked = mark.map(|mark| mark.beat.length() * mark.per_minute.into());
        let fermata = fermatas.get(fermatas.partition_point(|span| span.end <= position));
        let is_held = |tempo: &Wholes| {
            fermata.is_some_and(|span| span.contains(&position)) && heard <= *tempo * HELD_SPEED
        };
        let tempo = marked.or(last).filter(is_held).unwrap_or(heard);
        if mark.is_none() && last.is_some_and(|last| last != tempo) {
            let message = "the notation gives every change of tempo a metronome mark";
            losses.add(message, page.number_at(position));
        }
        tempos.push((position, tempo));
    }
    tempos.into_iter().collect()
}

/// Where fermatas overlap, the stretch that they all hold, and the one that any of them does.
fn fermatas(parts: &[PartLines<'_>]) -> (Vec<Range<Wholes>>, Vec<Range<Wholes>>) {
    let runs = parts.iter().flat_map(|part| &part.voices);
    let held = (runs.flat_map(|line| &line.runs)).filter(|run| marks_of(run).has(Mark::Fermata));
    let mut held: Vec<_> = held.map(|run| run.start..run.end).collect();
    held.sort_by_key(|span| (span.start, span.end));
    let (mut common, mut reaches) = (Vec::<Range<Wholes>>::new(), Vec::<Range<Wholes>>::new());
    for span in held {
        match common.last_mut().filter(|last| span.start < last.end) {
            Some(last) => *last = span.start..span.end.min(last.end),
            None => common.push(span.clone()),
        }
        match reaches.last_mut().filter(|last| span.start < last.end) {
            Some(last) => last.end = span.end.max(last.end),
            None => reaches.push(span),
        }
    }
    (common, reaches)
}

impl SharedSettings {
    fn modifiers(self, before: Option<Self>) -> Result<Vec<String>> {
        let beats = |settings: Self| settings.tempo.over(settings.meter.beat());
        let is_new_meter = before.map(|before| before.meter) != Some(self.meter);
        let is_new_tempo = before.map(beats) != Some(beats(self));
        let is_new_key = before.map_or(Key::default(), |before| before.key) != self.key;
        let modifiers = [
            is_new_meter.then(|| format!("S{}", self.meter)),
            (is_new_tempo.then(|| tokens::tempo(Fraction(beats(self))))).transpose()?,
            is_new_key.then(|| tokens::key(self.key)),
        ];
        Ok(modifiers.into_iter().flatten().collect())
    }
}

/// Joins rests for as long as nothing changes.
#[derive(Default)]
struct RestWriter {
    lines: LineBreaker,
    settings: Option<SharedSettings>,
    /// Whole bars that are still to be written, and the rest after them.
    waiting: (Wholes, Wholes),
    /// Whether something is written since the last bar line.
    is_in_bar: bool,
}

impl RestWriter {
    fn rest(&mut self, wholes: Wholes, settings: SharedSettings, is_held: bool) -> Result<()> {
        let before = self.settings.replace(settings);
        if is_held || before != Some(settings) {
            self.flush();
            (settings.modifiers(before)?.iter()).for_each(|each| self.lines.word(each));
        }
        if is_held {
            (self.lines).word(&format!("fermata(r{})", length(wholes, UNIT, false)));
            self.is_in_bar = true;
        } else {
            self.waiting.1 += wholes;
        }
        Ok(())
    }

    fn end_bar(&mut self, is_full: bool) {
        if is_full && !self.is_in_bar {
            self.waiting = (self.waiting.0 + self.waiting.1, Wholes::ZERO);
        } else {
            self.flush();
            self.check();
        }
    }

    fn check(&mut self) {
        self.lines.word("||");
        self.lines.end_bar();
        self.is_in_bar = false;
    }

    fn flush(&mut self) {
        let (bars, more) = std::mem::take(&mut self.waiting);
        if bars > Wholes::ZERO {
            self.lines.word(&format!("r{}", length(bars, UNIT, false)));
            self.check();
        }
        if more > Wholes::ZERO {
            self.lines.word(&format!("r{}", length(more, UNIT, false)));
            self.is_in_bar = true;
        }
    }
}
