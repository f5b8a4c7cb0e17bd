//! Prints one line: its runs, the calls around them, and its repeats.

use std::ops::Range;

use musikla_syntax::document::{Entry, Jump, MidiProgram, NoteValue, Wholes};
use musikla_syntax::tables::limits::CHORD_NOTES;

use super::calls::{GRACE, tuplet};
use super::runs::{SourceLine, TiedRun};
use super::{form::FormSection, page::SourceBars};
use crate::format::source::dialect::Dialect;
use crate::format::source::write::lines::{LineBreaker, bracketed};
use crate::format::source::write::{names::selection, tokens};
use crate::score::instrument_of;
use crate::theory::{Fraction, Key, Velocity};

/// The modifiers in force. Each ends with its bracket, and must then be stated again.
#[derive(Clone, Copy)]
struct ModifierScope {
    velocity: u8,
    program: MidiProgram,
}

pub(super) struct LinePrinter<'a> {
    pub page: &'a SourceBars,
    pub dialect: Dialect,
    pub unit: Wholes,
    /// The sound that the part starts with.
    pub program: MidiProgram,
}

/// The words of a stretch between signs of the form.
struct BlockWriter<'a> {
    printer: &'a LinePrinter<'a>,
    line: &'a SourceLine,
    lines: LineBreaker,
    scope: ModifierScope,
    /// The calls that are open, each with the scope outside it.
    open: Vec<(usize, ModifierScope)>,
    /// The bar that has just ended.
    ended: Option<usize>,
}

/// A length as it follows a note: `2`, `/2` or `2.`.
pub(super) fn length(length: Wholes, unit: Wholes, may_dot: bool) -> String {
    let dotted = NoteValue::of_length(length).filter(|value| may_dot && value.dots <= 2);
    let plain = dotted.map_or(length, |value| NoteValue::plain(value.halvings).length());
    let dots = ".".repeat(dotted.map_or(0, |value| value.dots.into()));
    tokens::multiple(tokens::writable(Fraction(plain.over(unit)))) + &dots
}

/// The length that is written, which a `tuplet` around it then scales.
pub(super) fn drawn_length(run: &TiedRun, entry: &Entry) -> Wholes {
    tuplet(run).map_or(entry.length, |tuplet| entry.length.over(tuplet.ratio()))
}

impl LinePrinter<'_> {
    pub fn print(&self, line: &SourceLine) -> String {
        let scope = ModifierScope {
            velocity: Velocity::default().get(),
            program: self.program,
        };
        self.sections(line, &self.page.sections, scope)
    }

    fn sections(
        &self,
        line: &SourceLine,
        sections: &[FormSection],
        mut scope: ModifierScope,
    ) -> String {
        let print = |section: &FormSection| {
            let outer = scope;
            let inner = |bars: &Range<usize>| self.block(line, bars, &mut { outer });
            match section {
                FormSection::Bars(bars) => self.block(line, bars, &mut scope),
                FormSection::Repeated(bars, times) => {
                    bracketed("repeated(", &inner(bars), &format!("; {times})"))
                }
                FormSection::Endings(bars, endings) => {
                    let ending = |bars| bracketed("(", &inner(bars), ")");
                    let endings: Vec<_> = endings.iter().map(ending).collect();
                    let closing = format!("; @[{}])", endings.join(", "));
                    bracketed("endings(", &inner(bars), &closing)
                }
                FormSection::Jump(jump, arguments) => {
                    let name = match jump {
                        Jump::DaCapo => "da_capo",
                        Jump::DalSegno => "dal_segno",
                    };
                    let goal = if arguments.len() > 2 { "_al_coda" } else { "" };
                    let each = |own: &Vec<_>| bracketed("", &self.sections(line, own, outer), "");
                    let arguments: Vec<_> = arguments.iter().map(each).collect();
                    format!("{name}{goal}({})", arguments.join(";"))
                }
            }
        };
        sections.iter().map(print).collect::<Vec<_>>().join("\n")
    }

    fn block(&self, line: &SourceLine, bars: &Range<usize>, scope: &mut ModifierScope) -> String {
        let bars = &self.page.bars[bars.clone()];
        let (start, end) = (bars[0].start, bars[bars.len() - 1].end());
        let mut writer = BlockWriter {
            printer: self,
            line,
            lines: LineBreaker::keeping_bars(),
            scope: *scope,
            open: Vec::new(),
            ended: None,
        };
        let runs = &line.runs[line.index_from(start)..line.index_from(end)];
        for together in runs.chunk_by(|a, b| self.is_one_rest(a, b)) {
            writer.write(together);
        }
        writer.close(0);
        *scope = writer.scope;
        writer.lines.finish()
    }

    /// Whole bars of rest are written as one.
    fn is_one_rest(&self, earlier: &TiedRun, later: &TiedRun) -> bool {
        let is_silent_bar = |run: &TiedRun| {
            let bar = &self.page.bars[run.bar()];
            let is_whole = run.end - run.start == bar.meter.bar() && bar.length == bar.meter.bar();
            is_whole && !run.has_notes() && run.symbol.is_none()
        };
        let is_alike = earlier.calls == later.calls && later.signs.is_empty();
        is_silent_bar(earlier) && is_silent_bar(later) && is_alike
    }

    /// Drums have no key. A tie through a change of key has its accidentals written out.
    fn key(&self, run: &TiedRun) -> Option<Key> {
        let key = self.page.bars[run.bar()].key;
        let is_steady = (run.entries.iter()).all(|(bar, _)| self.page.bars[*bar].key == key);
        match run.first().heads.first() {
            Some(head) if head.program.is_drums => Some(Key::default()),
            _ => is_steady.then_some(key),
        }
    }

    /// A note, a chord or `r`, and whether a `~` follows its length.
    fn heads(&self, entry: &Entry, key: Option<Key>, next: Option<&Entry>) -> (String, bool) {
        let heads = &entry.heads[..entry.heads.len().min(CHORD_NOTES)];
        let is_all_tied = next.is_some_and(|next| next.heads.len() == entry.heads.len())
            && heads.iter().all(|head| head.tie.starts);
        let names = heads.iter().map(|head| {
            let is_tied = head.tie.starts && next.is_some() && !is_all_tied;
            tokens::pitch(head.pitch, key, self.dialect) + if is_tied { "~" } else { "" }
        });
        let names: String = names.collect();
        let text = match heads.len() {
            0 => "r".to_owned(),
            1 if next.is_none() || is_all_tied => names,
            _ => format!("[{names}]"),
        };
        (text, is_all_tied)
    }
}

impl BlockWriter<'_> {
    /// One run, or several bars of rest.
    fn write(&mut self, runs: &[TiedRun]) {
        let (run, last) = (&runs[0], &runs[runs.len() - 1]);
        let open = self.open.iter().zip(&run.calls);
        self.close(open.take_while(|(open, call)| open.0 == **call).count());
        run.signs.iter().for_each(|sign| self.lines.word(sign));
        self.modifiers(run);
        let (printer, mut word) = (self.printer, self.open_calls(run));
        if runs.len() > 1 {
            word += &format!("r{}", length(last.end - run.start, printer.unit, false));
            self.lines.word(&word);
            self.ended = Some(last.bar());
            return;
        }
        let (key, mut now) = (printer.key(run), run.start);
        for (index, (bar, entry)) in run.entries.iter().enumerate() {
            let next = run.entries.get(index + 1).map(|(_, next)| next);
            let (heads, is_tied) = printer.heads(entry, key, next);
            word += run.symbol.as_ref().unwrap_or(&heads);
            word += &length(
                drawn_length(run, entry),
                printer.unit,
                entry.value.is_some(),
            );
            word += if is_tied { "~" } else { "" };
            now += entry.length;
            let ends_bar = now == printer.page.bars[*bar].end();
            if !is_tied || ends_bar {
                self.lines.word(&std::mem::take(&mut word));
            }
            self.ended = ends_bar.then_some(*bar);
            if next.is_some() {
                self.end_bar();
            }
        }
    }

    fn modifiers(&mut self, run: &TiedRun) {
        if let Some(head) = run.first().heads.first()
            && std::mem::replace(&mut self.scope.program, head.program) != head.program
            && let Ok(instrument) = instrument_of(head.program)
        {
            self.lines.word(&selection(&instrument, |_| false));
        }
        if let Some(level) = &run.level {
            let is_new =
                std::mem::replace(&mut self.scope.velocity, level.velocity) != level.velocity;
            if level.is_marked || is_new && !run.shadings.contains(&"V[fp]") {
                self.lines.word(&level.modifier);
            }
        }
        run.shadings.iter().for_each(|each| self.lines.word(each));
    }

    fn open_calls(&mut self, run: &TiedRun) -> String {
        let mut text = String::new();
        for &index in &run.calls[self.open.len()..] {
            self.open.push((index, self.scope));
            let opening = &self.line.calls[index].opening;
            text += opening;
            if opening == GRACE {
                let key = self.printer.key(run);
                let notes = (run.graces.iter()).map(|each| self.printer.heads(each, key, None).0);
                text += &format!("{}; ", notes.collect::<Vec<_>>().join(" "));
            }
        }
        text
    }

    /// Closes all but so many calls. A bar line that is due stands outside them.
    fn close(&mut self, kept: usize) {
        for (index, outside) in self.open.drain(kept..).rev() {
            self.lines.append(&self.line.calls[index].closing);
            self.scope = outside;
        }
        self.end_bar();
    }

    fn end_bar(&mut self) {
        if self
            .ended
            .take()
            .is_some_and(|bar| self.printer.page.is_checked(bar))
        {
            self.lines.word("||");
            self.lines.end_bar();
        }
    }
}
