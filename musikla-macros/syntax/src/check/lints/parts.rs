//! Lints about parts that play together but do not agree.

use super::Lint;
use crate::check::play::Recording;
use crate::check::play::trace::{BarLine, TempoMap, clashes};
use crate::check::settings::Settings;
use crate::check::{Checker, Finding, Site, SourceId};
use crate::rules::Fraction;
use crate::rules::bars::{in_beats, is_same, is_whole_bars};
use crate::rules::spans::Spans;
use crate::rules::timing::Meter;
use crate::{Mistake, tree};

/// A part with bar checks, measured in whole notes from the start of the `|`.
struct CheckedPart<'a> {
    /// In order.
    lines: Vec<(Fraction, &'a BarLine)>,
    /// `None` if it never ends.
    length: Option<Fraction>,
    last_check: Site,
    /// The name of its voice or instrument.
    name: Option<String>,
}

impl CheckedPart<'_> {
    /// How far a position is past a bar line of this part, if the part is certain to have none there.
    fn misses(&self, position: Fraction) -> Option<(Fraction, Meter, Option<Site>)> {
        let next = self
            .lines
            .partition_point(|(at, _)| *at < position && !is_same(*at, position));
        let (after, line) = self.lines.get(next)?;
        let fits_before = |(before, own): &(Fraction, &BarLine)| {
            [own.meter, line.meter]
                .iter()
                .any(|meter| is_whole_bars(position - *before, *meter))
        };
        let fits = is_whole_bars(*after - position, line.meter)
            || self.lines[..next].last().is_some_and(fits_before);
        (!fits).then(|| {
            (
                (position - *after).modulo(line.meter.bar()),
                line.meter,
                line.site,
            )
        })
    }

    fn called(&self, beside: &Self) -> String {
        match self.name.as_ref().filter(|_| self.name != beside.name) {
            Some(name) => format!("the part {}", crate::diagnostic::quoted(name)),
            None => "the part beside it".to_owned(),
        }
    }
}

impl Checker {
    /// Looks at the branches of a `|` that starts at a time, under `settings`.
    pub(in crate::check) fn lint_parts(
        &mut self,
        branches: &[Recording],
        start: Fraction,
        settings: &Settings,
        written: Option<&(SourceId, tree::Node)>,
    ) {
        if written.is_some_and(|(source, node)| {
            self.lint_written_parallel(*source, node, branches, settings)
        }) || self.lint_tempos(branches, start, settings)
        {
            return;
        }
        let map = TempoMap::of(branches.iter().map(|branch| &branch.trace), start, settings);
        let parts: Vec<_> = branches
            .iter()
            .filter_map(|branch| checked_part(branch, &map))
            .collect();
        let Some((first, others)) = parts.split_first() else {
            return;
        };
        for other in others {
            if !self.lint_bar_lines(first, other) && !self.lint_bar_lines(other, first) {
                self.lint_lengths(first, other);
            }
        }
    }

    /// Warns of a tempo that changes in one part only, and tells whether the parts differ in pace.
    pub(in crate::check) fn lint_tempos(
        &mut self,
        parts: &[Recording],
        start: Fraction,
        settings: &Settings,
    ) -> bool {
        let traces: Vec<_> = parts
            .iter()
            .map(|part| &part.trace)
            .filter(|trace| trace.vague.is_none())
            .collect();
        let clashes = clashes(&traces);
        let is_of_tempo = |[one, other]: &&[(usize, Fraction, &Settings); 2]| {
            let (one, other, is_apart) = (&one.2.tempo, &other.2.tempo, one.0 != other.0);
            is_apart && (one.value != other.value || one.doubt != other.doubt)
        };
        let waits = traces.iter().flat_map(|trace| &trace.form.shared_fermatas);
        let waits = Spans::new(waits.cloned());
        let drifts = |[one, other]: &&[(usize, Fraction, &Settings); 2]| {
            !waits.holds(one.1.max(other.1), one.1.max(other.1))
        };
        let Some(clash) = clashes.iter().filter(drifts).find(is_of_tempo) else {
            return !clashes.is_empty();
        };
        let changed: Vec<_> = clash
            .iter()
            .filter(|(_, _, own)| own.tempo.site != settings.tempo.site)
            .collect();
        // Parts that each open with a tempo of their own are meant to differ, and an unknown voice
        // most likely sets none.
        let is_meant = changed.len() == 2 && changed.iter().all(|(_, since, _)| *since == start);
        let latest = changed
            .iter()
            .max_by_key(|(_, since, _)| *since)
            .filter(|_| !is_meant);
        if let Some(site) = latest.and_then(|(_, _, own)| own.tempo.site) {
            let written = site.span.of(self.source(site.source));
            let (what, help) = match written.split_once('(') {
                _ if written.contains("K:") => (
                    "the tempo of this tune".to_owned(),
                    "an ABC tune has a tempo of its own, even with no `Q:`; give the other parts the same".to_owned(),
                ),
                Some((name, _)) => (
                    format!("this `{name}`"),
                    format!(
                        "put it around all the parts, as in `{name}(a | b)`, or write it in each"
                    ),
                ),
                None => (
                    "this tempo".to_owned(),
                    "write it in each part, or before a bracket that holds them all".to_owned(),
                ),
            };
            let message = format!("{what} reaches one part only, so the parts drift apart");
            self.warn(Lint::LoneTempoChange, site, message, help);
        }
        true
    }

    fn lint_bar_lines(&mut self, part: &CheckedPart, other: &CheckedPart) -> bool {
        let stray = part
            .lines
            .iter()
            .find_map(|(at, line)| Some((line.site?, other.misses(*at)?)));
        let Some((site, (past, meter, others))) = stray else {
            return false;
        };
        let mistake = Mistake::new(
            format!(
                "this `||` falls {} into a bar of {}",
                in_beats(past, meter),
                other.called(part)
            ),
            "give the parts the same meters, and each the pickup, as in `r ||`",
        );
        let warning = Finding::new(site, mistake);
        let warning = others.into_iter().fold(warning, |warning, site| {
            warning.note("its next `||` is", Some(site))
        });
        self.findings.lint(Lint::MisalignedBars, warning);
        true
    }

    fn lint_lengths(&mut self, one: &CheckedPart, other: &CheckedPart) {
        // The voices of a round end one after another.
        let Some((length, others)) = one
            .length
            .zip(other.length)
            .filter(|_| one.last_check != other.last_check)
        else {
            return;
        };
        let (short, long) = if length < others {
            (one, other)
        } else {
            (other, one)
        };
        let (missing, meter) = (
            (length - others).max(others - length),
            short.lines[short.lines.len() - 1].1.meter,
        );
        let amount = match missing.over(meter.bar()).in_steps(1) {
            _ if is_same(length, others) => return,
            _ if !is_whole_bars(missing, meter) => in_beats(missing, meter),
            1 => "1 bar".to_owned(),
            bars => format!("{bars} bars"),
        };
        let mistake = Mistake::new(
            format!("this part ends {amount} before {}", long.called(short)),
            "add what is missing, or fill it with rests",
        );
        let warning =
            Finding::new(short.last_check, mistake).note("its last `||` is", Some(long.last_check));
        self.findings.lint(Lint::UnequalParts, warning);
    }
}

fn checked_part<'a>(branch: &'a Recording, map: &TempoMap) -> Option<CheckedPart<'a>> {
    let trace = &branch.trace;
    let mut lines: Vec<_> = trace
        .bar_lines()
        .map(|(time, line)| (map.position(time), line))
        .collect();
    lines.sort_by_key(|(position, _)| *position);
    let is_known = trace.vague.is_none() && lines.iter().all(|(_, line)| line.doubt.is_none());
    Some(CheckedPart {
        last_check: lines
            .iter()
            .rev()
            .find_map(|(_, line)| line.site)
            .filter(|_| is_known)?,
        lines,
        length: (!branch.is_endless).then(|| map.position(branch.end)),
        name: trace
            .sounding()
            .next()
            .and_then(|(_, _, settings)| settings.part()),
    })
}
