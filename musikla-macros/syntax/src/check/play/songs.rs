//! `lyrics` and `symbols`.

use std::collections::HashMap;
use std::mem::replace;
use std::ops::Range;

use super::calls::Call;
use super::form_trace::{FormTrace, TuneNote};
use super::{Player, Recording};
use crate::check::findings::Arm;
use crate::check::settings::Settings;
use crate::check::{Finding, Lint, Obstacle, Site};
use crate::rules::{Fraction, symbols};
use crate::templates::{self, VerseStep};

impl FormTrace {
    /// `legato`: a slur leads to each note that touches the one before in its line and part.
    pub(super) fn slur(&mut self) {
        let mut last = HashMap::new();
        for note in &mut self.tune {
            let part = (
                note.settings.name.value.clone(),
                note.settings.instrument.value,
            );
            let before = last.insert(note.line, (note.span.end, part.clone()));
            note.is_slurred |= before == Some((note.span.start, part));
        }
    }

    /// The notes that take a syllable, and whether they are in the very first line.
    fn sung(&self) -> Result<(Vec<&TuneNote>, bool), &Obstacle> {
        let first = self.tune.iter().map(|note| note.line).min();
        let lower_doubt = self.lower_doubt.as_ref().filter(|_| first != Some(0));
        if let Some(obstacle) = self.tune_doubt.as_ref().or(lower_doubt) {
            return Err(obstacle);
        }
        let is_sung =
            |note: &&TuneNote| Some(note.line) == first && !note.is_again && !note.is_slurred;
        let is_first = first.is_none_or(|first| first == 0);
        Ok((self.tune.iter().filter(is_sung).collect(), is_first))
    }
}

impl Player<'_> {
    /// What is kept of a note or chord for the `lyrics` around it, if there are any.
    pub(super) fn tune_note(
        &self,
        span: Range<Fraction>,
        settings: &Settings,
        site: Site,
    ) -> Option<TuneNote> {
        (self.is_in_lyrics && !span.is_empty()).then(|| TuneNote {
            span,
            line: 0,
            is_again: false,
            is_slurred: false,
            settings: settings.clone(),
            site,
        })
    }

    pub(super) fn lyrics(&mut self, call: &Call) {
        let was_in_lyrics = replace(&mut self.is_in_lyrics, true);
        let mut recording = self.subject(call);
        self.is_in_lyrics = was_in_lyrics;
        let site = call.arguments.get(1).map_or(call.site, |text| text.site);
        match call.value(1).text().map(templates::verse) {
            Some(Ok(steps)) => self.count_syllables(&steps, &recording, site),
            _ => self.unproven_lyrics(site, &call.obstacle, None),
        }
        if !was_in_lyrics {
            recording.trace.form.tune.clear();
        }
        self.follow(recording);
    }

    fn count_syllables(&mut self, steps: &[VerseStep], recording: &Recording, site: Site) {
        let endless = Obstacle::new("their music never ends");
        let sung = recording.trace.form.sung();
        let (notes, is_first) =
            match sung.and_then(|sung| (!recording.is_endless).then_some(sung).ok_or(&endless)) {
                Ok(sung) => sung,
                Err(obstacle) => return self.unproven_lyrics(site, obstacle, None),
            };
        let Err(mistake) = templates::fit_verse(steps, notes.len()) else {
            return;
        };
        let excuse = match is_first {
            true => Arm::doubt(&self.checker.arms),
            false => Some(Obstacle::new("their tune is not the first line of its `|`")),
        };
        if let Some(obstacle) = excuse {
            return self.unproven_lyrics(site, &obstacle, Some(mistake.message));
        }
        self.fail(site, mistake);
        if let Some((note, fault)) = notes.get(steps.len()).zip(self.trace.faults.last_mut()) {
            fault.error =
                (fault.error.clone()).note("the first note with none is", Some(note.site));
        }
    }

    fn unproven_lyrics(&mut self, site: Site, obstacle: &Obstacle, likely: Option<String>) {
        let warning = Finding::unproven_claim(site, "these lyrics are not counted", obstacle);
        let warning = likely.into_iter().fold(warning, |warning, message| {
            warning.note(format!("as far as can be told, {message}"), None)
        });
        let warning = self.splices.explain(warning, self.checker);
        self.checker.findings.lint(Lint::UnprovenLyrics, warning);
    }

    pub(super) fn symbols(&mut self, call: &Call) {
        let mut recording = self.subject(call);
        let trace = &mut recording.trace;
        let mut notes = std::mem::take(&mut trace.notes);
        notes.retain(|_| !trace.has_gaps);
        notes.sort_by_key(|note| note.start);
        for chord in notes.chunk_by(|one, other| one.start == other.start) {
            let pitches: Option<Vec<_>> = chord.iter().map(|note| Some(note.pitch?.0)).collect();
            if let Some(Err(mistake)) = pitches.as_deref().map(symbols::of_written) {
                let error = self.error_about(&chord[0], chord[0].site(), mistake);
                let error = chord[0].origin.splices.explain(error, self.checker);
                self.add_fault(error, chord[0].start);
            }
        }
        trace.form.silence();
        self.follow(recording);
    }
}
