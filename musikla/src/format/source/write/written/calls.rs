//! The functions around the runs of a line: slurs, tuplets, grace notes and marks.

use std::{cmp::Reverse, collections::HashMap, ops::Range};

use musikla_syntax::document::{Mark, Marks, Tuplet};
use musikla_syntax::rules::timing::usual_tuplet_time;

use super::page::SourceBars;
use super::runs::{EnclosingCall, SourceLine, TiedRun, is_graced};
use crate::format::losses::Losses;

pub(super) const SLUR: &str = "legato(";
/// The opening of the call whose first argument the printer writes from a run's grace notes.
pub(super) const GRACE: &str = "grace(";
const MOST_NESTED_SLURS: usize = 8;
const TUPLET_FIGURES: std::ops::RangeInclusive<i64> = 2..=64;

/// The calls for marks, the outermost first, each with the marks that it stands for.
const MARK_CALLS: [(&str, &str, &[Mark]); 7] = [
    (
        "staccato(",
        ")",
        &[Mark::Staccato, Mark::Staccatissimo, Mark::Portato],
    ),
    ("accent(", ")", &[Mark::Accent]),
    ("marcato(", ")", &[Mark::Marcato]),
    ("tenuto(", ")", &[Mark::Tenuto, Mark::Portato]),
    ("strum(", "; 30)", &[Mark::Arpeggio]),
    ("tremolo(", ")", &Mark::TREMOLOS),
    ("trill(", ")", &[Mark::Trill]),
];

impl SourceLine {
    /// Puts a call around some runs: outside the calls that lie within them, and inside all others.
    /// So one that crosses an earlier call is closed and opened again there, and the earlier is not.
    pub fn wrap(&mut self, runs: Range<usize>, opening: &str, closing: &str) {
        let is_within = |call: &usize| {
            let inner = &self.calls[*call].runs;
            runs.start <= inner.start && inner.end <= runs.end && *inner != runs
        };
        for run in &mut self.runs[runs.clone()] {
            let place = run.calls.iter().position(is_within);
            (run.calls).insert(place.unwrap_or(run.calls.len()), self.calls.len());
        }
        self.calls.push(EnclosingCall {
            opening: opening.to_owned(),
            closing: closing.to_owned(),
            runs,
        });
    }

    /// The stretches of two or more runs, or of one, in which each `joins` the one before.
    fn stretches(&self, joins: impl Fn(&TiedRun, &TiedRun) -> bool) -> Vec<Range<usize>> {
        let mut end = 0;
        let range = |runs: &[TiedRun]| {
            end += runs.len();
            end - runs.len()..end
        };
        self.runs.chunk_by(joins).map(range).collect()
    }

    /// Wraps each stretch of runs that have one value.
    fn wrap_alike<T: PartialEq>(
        &mut self,
        value: impl Fn(&TiedRun) -> Option<T>,
        call: impl Fn(T) -> (String, String),
    ) {
        // Grace notes must stay outside, or they would take the mark too.
        let joins = |a: &_, b: &_| value(a) == value(b) && !is_graced(a) && !is_graced(b);
        for runs in self.stretches(joins) {
            if let Some((opening, closing)) = value(&self.runs[runs.start]).map(&call) {
                self.wrap(runs, &opening, &closing);
            }
        }
    }

    /// They come before all other calls, since lyrics are counted by them.
    pub fn add_slurs(&mut self, page: &SourceBars, losses: &mut Losses) {
        let is_sung =
            (self.runs.iter()).any(|run| run.struck().any(|each| !each.lyrics.is_empty()));
        let mut enclosing = Vec::<usize>::new();
        for (mut first, last) in self.slurs(page, losses) {
            while enclosing.pop_if(|end| *end < first).is_some() {}
            let (bar, end) = (&page.bars[self.runs[first].bar()], self.runs[last].bar());
            let mut lose = |kind| losses.add(format!("the notation leaves out {kind}"), bar.number);
            if enclosing.last() == Some(&first) {
                while enclosing.pop_if(|end| *end == first).is_some() {}
                first += 1;
                lose("the first note of a slur that starts where another ends");
            }
            let is_crossed = enclosing.last().is_some_and(|end| *end < last);
            if is_crossed || enclosing.len() == MOST_NESTED_SLURS {
                lose("a slur that crosses another");
            } else if bar.block != page.bars[end].block {
                lose("a slur that crosses a repeat sign");
            } else if is_sung && first < last && !is_melisma(&self.runs[first..=last]) {
                lose("a slur over several syllables");
            } else if first < last {
                enclosing.push(last);
                self.wrap(first..last + 1, SLUR, ")");
            }
        }
    }

    /// The first and last run of each, the outer before the inner.
    fn slurs(&self, page: &SourceBars, losses: &mut Losses) -> Vec<(usize, usize)> {
        let (mut open, mut slurs, mut lost) = (HashMap::new(), Vec::new(), Vec::new());
        for (index, run) in self.runs.iter().enumerate() {
            let entries = run
                .graces
                .iter()
                .chain(run.entries.iter().map(|each| &each.1));
            for end in entries.flat_map(|entry| &entry.slurs) {
                match (end.is_start, open.remove(&end.number)) {
                    (true, earlier) => {
                        lost.extend(earlier);
                        open.insert(end.number, index);
                    }
                    (false, Some(first)) if first < index => slurs.push((first, index)),
                    (false, _) => lost.push(index),
                }
            }
        }
        if let Some(first) = lost.into_iter().chain(open.into_values()).min() {
            let message =
                "the notation leaves out slurs between voices, and on a grace note or tie";
            losses.add(message, page.bars[self.runs[first].bar()].number);
        }
        slurs.sort_by_key(|(first, last)| (*first, Reverse(*last)));
        slurs
    }

    pub fn add_tuplets(&mut self) {
        let figures = |run: &TiedRun| tuplet(run).map(|tuplet| (tuplet.actual, tuplet.normal));
        let joins = |a: &TiedRun, b: &TiedRun| {
            let opens = tuplet(b).is_some_and(|tuplet| tuplet.bracket.starts);
            a.bar() == b.bar() && figures(a) == figures(b) && !opens
        };
        for runs in self.stretches(joins) {
            match figures(&self.runs[runs.start]) {
                Some((count, time)) if time == usual_tuplet_time(count as u32).into() => {
                    self.wrap(runs, "tuplet(", &format!("; {count})"));
                }
                Some((count, time)) => {
                    self.wrap(runs, "tuplet_in(", &format!("; {count}, {time})"))
                }
                None => {}
            }
        }
    }

    pub fn add_ornaments(&mut self) {
        let slides = |a: &TiedRun, b: &TiedRun| {
            a.entries.iter().any(|each| each.1.glissando.starts) && b.first().glissando.stops
        };
        for runs in self
            .stretches(slides)
            .into_iter()
            .filter(|runs| runs.len() > 1)
        {
            self.wrap(runs, "glissando(", ")");
        }
        for index in 0..self.runs.len() {
            if is_graced(&self.runs[index]) {
                self.wrap(index..index + 1, GRACE, ")");
            }
        }
    }

    pub fn add_marks(&mut self, page: &SourceBars, losses: &mut Losses) {
        for (opening, closing, marks) in MARK_CALLS {
            let has = |run: &TiedRun| marks.iter().any(|mark| marks_of(run).has(*mark));
            let value = |run: &TiedRun| (run.has_notes() && has(run)).then_some(());
            self.wrap_alike(value, |()| (opening.to_owned(), closing.to_owned()));
        }
        let is_said = |mark: &Mark| {
            *mark == Mark::Fermata || MARK_CALLS.iter().any(|(.., marks)| marks.contains(mark))
        };
        for run in &self.runs {
            let mut lose = |message: &str| losses.add(message, page.bars[run.bar()].number);
            for mark in marks_of(run).iter().filter(|mark| !is_said(mark)) {
                lose(&format!("the notation leaves out each {}", mark.name()));
            }
            if marks_of(run).has(Mark::Staccatissimo) {
                lose("the notation writes staccatissimo as staccato");
            }
            if run
                .graces
                .iter()
                .any(|each| each.all_marks() != Marks::NONE)
            {
                lose("the notation leaves out the signs on grace notes");
            }
            if run.first().heads.iter().any(|head| head.crossing != 0) {
                lose("the notation keeps each voice on one staff");
            }
            if run.first().is_hidden && run.has_notes() {
                lose("the notation shows hidden notes");
            }
        }
    }

    /// For the only line of a piece. Others have their fermatas from the conductor.
    pub fn add_fermatas(&mut self) {
        for index in 0..self.runs.len() {
            if marks_of(&self.runs[index]).has(Mark::Fermata) {
                self.wrap(index..index + 1, "fermata(", ")");
            }
        }
    }

    pub fn add_strings(&mut self, page: &SourceBars, losses: &mut Losses) {
        self.wrap_alike(lowest_string, |string| {
            ("on_string(".to_owned(), format!("; {string})"))
        });
        let is_lost = |run: &&TiedRun| {
            lowest_string(run).is_none() && run.first().heads.iter().any(|h| h.string.is_some())
        };
        if let Some(run) = self.runs.iter().find(is_lost) {
            let message = "the notation leaves the strings open for a chord that skips one";
            losses.add(message, page.bars[run.bar()].number);
        }
    }
}

pub(super) fn marks_of(run: &TiedRun) -> Marks {
    let marks = run.entries.iter().map(|(_, entry)| entry.all_marks());
    marks.fold(Marks::NONE, Marks::union)
}

/// The tuplet that holds all of a run. Any other has plain fractions for its lengths.
pub(super) fn tuplet(run: &TiedRun) -> Option<Tuplet> {
    let first = run.first().tuplet?;
    let is_inside = run.entries.iter().all(|(bar, entry)| {
        *bar == run.bar() && entry.tuplet.is_some_and(|own| own.ratio() == first.ratio())
    });
    let is_usual = TUPLET_FIGURES.contains(&first.actual) && TUPLET_FIGURES.contains(&first.normal);
    (is_inside && is_usual).then_some(first)
}

/// Whether only the first note has a syllable, and it is plain which notes the slur leads to.
fn is_melisma(runs: &[TiedRun]) -> bool {
    let program = |run: &TiedRun| run.first().heads.first().map(|head| head.program);
    let is_plain = |run: &TiedRun| run.struck().count() == 1 && program(run) == program(&runs[0]);
    runs.iter().all(is_plain) && runs[1..].iter().all(|run| run.first().lyrics.is_empty())
}

/// The string of each chord's lowest note, if the others are on the next strings up.
fn lowest_string(run: &TiedRun) -> Option<u8> {
    let lowest = run.first().heads.first()?.string?;
    let heads = (run.entries.iter()).flat_map(|(_, entry)| entry.heads.iter().enumerate());
    let mut strings = heads.map(|(above, head)| Some(usize::from(head.string?) + above));
    strings
        .all(|string| string == Some(lowest.into()))
        .then_some(lowest)
}
