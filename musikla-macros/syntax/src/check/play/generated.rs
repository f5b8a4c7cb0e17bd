//! The functions that make notes of their own, after a model. Their pitches are not worked out.

use super::calls::Call;
use super::trace::{Note, Trace};
use super::{Player, Recording};
use crate::check::settings::Settings;
use crate::check::{Leak, Obstacle, Phrase, Times, Value};
use crate::rules::Fraction;
use crate::rules::functions::{Accepts, Grammar, Timing};
use crate::rules::pitch::broken_notes;
use crate::templates;

/// How many of the notes that a function makes are kept. Others are modelled on the first few.
const MOST_KEPT_NOTES: usize = 256;

impl Trace {
    /// Its first note, if that lasts until the next starts.
    fn model(&self, otherwise: &Obstacle) -> Result<&Note, Obstacle> {
        let is_plain = !self.has_gaps && !self.has_layers && self.pace().is_some();
        match (&self.vague, self.notes.first()) {
            (None, Some(note)) if is_plain => Ok(note),
            (doubt, _) => Err(doubt
                .as_ref()
                .map_or(otherwise, |doubt| &doubt.obstacle)
                .clone()),
        }
    }
}

impl Player<'_> {
    /// Plays chords of these sizes, each for a time. A size of zero is a rest or is not known.
    fn generated(&mut self, sizes: &[usize], each: Fraction, settings: &Settings, call: &Call) {
        let (now, origin) = (self.at.now, self.origin(call.site.source, settings));
        let end = now + each * Fraction::from(sizes.len() as i64);
        let mut trace = Trace::default();
        trace.sound(now, end, settings);
        for (index, &size) in (0_i64..).zip(sizes) {
            if trace.notes.len() > MOST_KEPT_NOTES || size == 0 {
                trace.has_gaps = true;
                let reason = format!("the notes of `{}` are not counted", call.function.name);
                trace.form.blur(&Obstacle::new(reason).at(call.site));
                break;
            }
            let start = now + each * index.into();
            (trace.form.tune).extend(self.tune_note(start..start + each, settings, call.site));
            trace.notes.extend((0..size).map(|tone| Note {
                start,
                end: start + each,
                pitch: None,
                chord_size: if tone == 0 { size } else { 0 },
                instrument: None,
                span: call.site.span,
                counted_at: start,
                origin: origin.clone(),
            }));
        }
        self.checker.spend(sizes.len() / 64);
        self.follow(Recording {
            trace,
            end,
            is_endless: false,
        });
    }

    /// Cadences, sequences, progressions, scales and `chord`.
    pub(super) fn chords(&mut self, call: &Call) {
        let (list, last) = (
            call.value(0),
            call.value(call.arguments.len().saturating_sub(1)),
        );
        let is_list = call.function.takes_several() && !matches!(list, Value::Music(_));
        let models = match list.items().filter(|_| is_list) {
            Some(items) => items.to_vec(),
            None if is_list => vec![Value::Unknown(call.obstacle.clone())],
            None => vec![list],
        };
        let traces: Vec<_> = (models.into_iter())
            .map(|model| self.opening(&model.into_phrase(&call.obstacle), 1))
            .collect();
        let Some(first) = traces.first() else {
            return self.unknown(&call.obstacle, Leak::Never);
        };
        self.check_chords(call, first, "");
        let sizes = match call.function.timing {
            Timing::Chords(sizes) => Some(sizes.to_vec()),
            Timing::Counted(size) => last.integer().map(|count| vec![size; count as usize]),
            Timing::Numerals => (last
                .text()
                .and_then(|line| templates::numerals(line, false).ok()))
            .map(|numerals| numerals.iter().map(|numeral| numeral.tones.len()).collect()),
            _ if is_list => Some(vec![traces.len()]),
            _ => Some(vec![
                first
                    .notes
                    .iter()
                    .filter(|note| note.chord_size > 0)
                    .count(),
            ]),
        };
        match (first.model(&call.obstacle), sizes) {
            (Ok(note), Some(sizes)) => {
                self.generated(&sizes, note.end - note.start, &note.origin.settings, call)
            }
            (model, _) => self.unknown(model.as_ref().err().unwrap_or(&call.obstacle), Leak::Never),
        }
    }

    /// `together` with one line, whose notes and rests all start at once.
    pub(super) fn notes_together(&mut self, line: &Phrase, call: &Call) {
        let recording = self.apart(line);
        let notes = &recording.trace.notes;
        let has_no_rests = notes
            .iter()
            .filter(|note| note.chord_size > 0)
            .map(|note| note.end - note.start)
            .fold(self.at.now, |sum, each| sum + each)
            == recording.end;
        let longest = notes
            .iter()
            .map(|note| note.end - note.start)
            .max()
            .filter(|_| has_no_rests);
        match (recording.trace.model(&call.obstacle), longest) {
            (Ok(note), Some(longest)) => self.generated(&[0], longest, &note.origin.settings, call),
            _ => self.unknown(&call.obstacle, Leak::Never),
        }
        self.trace.keep_faults(recording.trace, self.at.now);
    }

    /// `drums`, `steps` and their like.
    pub(super) fn steps(&mut self, call: &Call) {
        let text = |grammar| {
            let index = call.taking(Accepts::Text(grammar)).next()?;
            call.arguments.get(index)?.value.text()
        };
        let count = match (
            text(Grammar::Drums),
            text(Grammar::NamedKeys),
            text(Grammar::Steps),
        ) {
            (Some(line), ..) | (_, Some(line), _) => Some(templates::named_steps(line).count()),
            (_, _, Some(pattern)) => templates::steps(pattern).ok().map(|strokes| strokes.len()),
            _ => call
                .taking(Accepts::Hits)
                .next()
                .and_then(|hits| call.value(hits + 1).integer())
                .map(|count| count as usize),
        };
        let settings = match call
            .taking(Accepts::Sound)
            .next()
            .map(|index| call.value(index))
        {
            None | Some(Value::Text(_) | Value::Pitches(..)) => Ok(self.at.settings.clone()),
            Some(sound) => {
                let trace = self.opening(&sound.into_phrase(&call.obstacle), 1);
                step_settings(&trace).ok_or_else(|| {
                    trace
                        .model(&call.obstacle)
                        .err()
                        .unwrap_or(call.obstacle.clone())
                })
            }
        };
        match (settings, count) {
            (Ok(settings), Some(count)) => {
                if let Some(doubt) = &settings.unit.doubt {
                    self.at.count.add_doubt(doubt);
                    self.trace.unknown(self.at.now, doubt);
                }
                self.generated(&vec![0; count], settings.unit_time, &settings, call);
            }
            (settings, _) => self.unknown(
                settings.as_ref().err().unwrap_or(&call.obstacle),
                Leak::Never,
            ),
        }
    }

    /// `arpeggio_up` and `arpeggio_down`.
    pub(super) fn broken(&mut self, call: &Call) {
        let recording = self.apart(&call.phrase(0));
        let trace = &recording.trace;
        let added = |note: &Note| {
            (note.end - note.start)
                * Fraction::from(broken_notes(note.chord_size).max(1) as i64 - 1)
        };
        let duration = trace
            .notes
            .iter()
            .map(added)
            .fold(recording.end - self.at.now, |sum, each| sum + each);
        let settings = trace
            .model(&call.obstacle)
            .map(|note| note.origin.settings.clone());
        self.trace.keep_faults(recording.trace, self.at.now);
        match settings {
            Ok(settings) => self.generated(&[0], duration, &settings, call),
            Err(obstacle) => self.unknown(&obstacle, Leak::Never),
        }
        self.at.is_endless = recording.is_endless;
    }

    /// `choose`, `random_walk` and their like.
    pub(super) fn endless(&mut self, call: &Call) {
        let model = call.value(0);
        let is_list =
            call.taking(Accepts::Phrases).next().is_some() && !matches!(model, Value::Music(_));
        if let Some(items) = model.items().filter(|items| is_list && !items.is_empty()) {
            let chance = Obstacle::new(format!(
                "`{}` picks its phrases by chance",
                call.function.name
            ))
            .at(call.site)
            .varying(true);
            let arms = items
                .iter()
                .map(|item| item.clone().into_phrase(&chance).grouped());
            let arms = Phrase::choice(arms.collect(), &chance);
            // A weight of zero keeps a phrase from ever playing.
            let mut trace = self.traced(|player| player.repeat(&arms, &Times::Forever));
            let is_weighted = call
                .function
                .parameters
                .iter()
                .any(|each| matches!(each.accepts, Accepts::Numbers(_)));
            trace.excuse(self.checker, &chance, |_| is_weighted);
            return self.trace.append(trace);
        }
        let trace = self.opening(&model.into_phrase(&call.obstacle), 1);
        self.check_chords(call, &trace, "");
        match step_settings(&trace).filter(|_| trace.vague.is_none() && !is_list) {
            Some(settings) => self.generated(&[0], settings.unit_time, &settings, call),
            None => self.unknown(&call.obstacle, Leak::Never),
        }
        self.at.is_endless = true;
    }
}

/// The settings of the first note, if all the notes keep their pace.
fn step_settings(trace: &Trace) -> Option<Settings> {
    let pace = trace.pace()?;
    let unit_doubt = &pace.unit.doubt;
    if trace
        .first_unknown()
        .is_some_and(|doubt| unit_doubt.as_ref() != Some(doubt))
    {
        return None;
    }
    match trace.notes.first().filter(|_| !trace.has_gaps) {
        Some(note) => Some(note.origin.settings.clone()),
        None => trace
            .sounding()
            .all(|(_, _, own)| own.unit_time == pace.unit_time && own.unit.doubt == *unit_doubt)
            .then(|| pace.clone()),
    }
}
