//! Lints about notes: their range, their unit length, and names that are read as them.

use std::collections::BTreeMap;

use super::Lint;
use crate::check::play::trace::{Note, Trace};
use crate::check::settings::{Instrument, Settings};
use crate::check::{Checker, Finding, Site, SourceId};
use crate::diagnostic::quoted;
use crate::lexer::{is_word, prefix};
use crate::rules::Fraction;
use crate::rules::functions::Function;
use crate::rules::pitch::{KeySignature, SpelledPitch};
use crate::tables::pitches::natural_key;
use crate::tree::{ExprKind, Node};
use crate::{Mistake, Span};

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameKind {
    /// A variable.
    Variable,
    /// A function.
    Function,
}

fn pitch_of_key(key: u8) -> SpelledPitch {
    let step = KeySignature::default().step_of(key.into());
    let alteration = i32::from(key) - natural_key(step);
    SpelledPitch { step, alteration }
}

impl Checker {
    /// Warns once for each instrument and text, at the first note that is out of its range.
    pub(in crate::check) fn lint_ranges(&mut self, notes: &[Note]) {
        let mut strays = BTreeMap::new();
        let mut last = (None, None);
        for note in notes {
            if last.0 != note.instrument {
                last = (
                    note.instrument,
                    note.instrument.and_then(Instrument::name_and_range),
                );
            }
            let (Some((pitch, _)), Some((name, (lowest, highest)))) = (note.pitch, last.1) else {
                continue;
            };
            if !(i32::from(lowest)..=i32::from(highest)).contains(&pitch.key()) {
                let (_, _, count) = strays
                    .entry((note.origin.source, note.instrument, name, (lowest, highest)))
                    .or_insert((note, pitch, 0));
                *count += 1;
            }
        }
        for ((.., name, (lowest, highest)), (note, pitch, count)) in strays {
            let (side, way) = if pitch.key() < lowest.into() {
                ("below", "up")
            } else {
                ("above", "down")
            };
            let passage = note.passage();
            let (lowest, highest) = (pitch_of_key(lowest), pitch_of_key(highest));
            let mistake = Mistake::new(
                format!(
                    "{pitch} is {side} the range of the {name}, {lowest} to {highest}{passage}"
                ),
                format!(
                    "move it {way} with its octave marks or with `O`, or write `fit_range(…; \"fold\")`"
                ),
            );
            let mut warning = Finding::new(note.site(), mistake);
            if count > 1 {
                warning = warning.note(format!("{count} notes are out of its range"), None);
            }
            let warning = note.origin.splices.explain(warning, self);
            self.findings.lint(Lint::OutOfRange, warning);
        }
    }

    /// Warns once for each text if a `||` closes several bars of notes that no `L` has reached.
    pub(in crate::check) fn lint_missing_unit(
        &mut self,
        site: Site,
        counted: Fraction,
        trace: &Trace,
        settings: &Settings,
    ) {
        if !self.is_thorough || !settings.unit.is_default() || settings.meter.doubt.is_some() {
            return;
        }
        let bars = counted.over(settings.meter.value.bar()).in_steps(1);
        let is_own_unit = trace
            .sounding()
            .next_back()
            .is_some_and(|(_, _, last)| last.unit.is_default());
        if bars < 2 || !is_own_unit || self.findings.has_lint(Lint::MissingUnit, site.source) {
            return;
        }
        let message = format!(
            "this `||` closes {bars} bars, since no `L` is set and a plain note is a whole note"
        );
        let unit = if (bars as u64).is_power_of_two() {
            bars
        } else {
            4
        };
        let help = format!("write `L/{unit}` before the notes, or `L1` if whole notes are meant");
        self.warn(Lint::MissingUnit, site, message, help);
    }

    /// The words of two letters or more that a run of notation spells.
    pub(in crate::check) fn words_read_as_notes(
        &self,
        source: SourceId,
        run: &[Node],
    ) -> Vec<(Site, String)> {
        if !self.is_thorough {
            return Vec::new();
        }
        let text = self.source(source);
        let word = |item: &Node| {
            let start = item.span.start as usize;
            let is_letter =
                |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_alphabetic);
            let is_candidate =
                matches!(item.kind, ExprKind::Sound(_)) && is_letter(start) && is_letter(start + 1);
            let word = (is_candidate && !text[..start].ends_with(is_word))
                .then(|| prefix(&text[start..], is_word))?;
            Some((
                source.at(Span::new(start, start + word.len())),
                word.to_owned(),
            ))
        };
        run.iter().filter_map(word).collect()
    }

    /// `kind` is what the user's own code gives that name to.
    pub(in crate::check) fn lint_name_as_notes(
        &mut self,
        site: Site,
        word: &str,
        kind: Option<NameKind>,
    ) {
        let is_before_bracket = self.source(site.source)[site.span.end as usize..]
            .trim_start()
            .starts_with('(');
        // `cc` is also two ordinary notes.
        let is_library = Function::shared(word).is_some() && (is_before_bracket || word.len() > 2);
        let (noun, help) = match kind.or(is_library.then_some(NameKind::Function)) {
            Some(NameKind::Variable) => {
                ("variable", format!("write `${word}` to play the variable"))
            }
            Some(NameKind::Function) => (
                "function",
                format!("write `{word}(…)`, with no space before the `(`, to call it"),
            ),
            None => return,
        };
        let message = format!(
            "{} is read as notes, though a {noun} has that name",
            quoted(word)
        );
        self.warn(
            Lint::NameAsNotes,
            site,
            message,
            format!("{help}, or put spaces between the notes"),
        );
    }
}
