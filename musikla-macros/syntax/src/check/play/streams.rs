//! Transformations, which play their music as a stream of its own. The count around them sees only
//! the events that come out.

use std::mem::replace;

use super::trace::{MarkKind, Note, Trace};
use super::{Player, Position, Recording, Transposition};
use crate::check::settings::Settings;
use crate::check::site::Doubt;
use crate::check::{Leak, Obstacle, Phrase, Site, Value};
use crate::rules::Fraction;
use crate::rules::bars::is_same;
use crate::rules::pitch::ARPEGGIO_POOL;

/// The seconds that a span lasts, and the settings on whose clock they are measured.
pub(super) type Duration = (Fraction, Settings);

impl Player<'_> {
    /// Plays a phrase here, with the count of bars so far.
    pub(super) fn in_place(&mut self, phrase: &Phrase) -> Recording {
        self.streamed(|player| player.play(phrase))
    }

    /// The same for whatever a closure plays.
    pub(super) fn streamed(&mut self, play: impl FnOnce(&mut Self)) -> Recording {
        let inner = Position {
            transposition: Transposition::None,
            ..self.at.clone()
        };
        let outer = Box::new(replace(&mut self.at, inner));
        let keeps_notes = replace(&mut self.keeps_notes, true);
        let recording = self.walk_through(play);
        (self.at, self.keeps_notes) = (*outer, keeps_notes);
        recording
    }

    /// Plays a phrase that will be moved or only looked at, so that it counts from its own start.
    pub(super) fn apart(&mut self, phrase: &Phrase) -> Recording {
        let (horizon, bar_events) = (self.horizon.take(), self.bar_events);
        let recording = self.counted_apart(phrase);
        (self.horizon, self.bar_events) = (horizon, bar_events);
        recording
    }

    pub(super) fn counted_apart(&mut self, phrase: &Phrase) -> Recording {
        self.streamed(|player| {
            let at = &mut player.at;
            at.count = (at.count).apart(at.now, at.settings.meter.value, at.settings.whole_time);
            (at.conducting, at.fermatas) = (None, None);
            player.play(phrase);
        })
    }

    /// Plays what comes out of a transformation, counting by its tempos and bar lines.
    pub(super) fn follow(&mut self, recording: Recording) {
        let Recording {
            mut trace,
            end,
            is_endless,
        } = recording;
        let start = self.at.now;
        if trace.has_layers {
            trace.marks.sort_by_key(|mark| mark.time);
        }
        for mark in &trace.marks {
            self.at.now = mark.time;
            match &mark.kind {
                MarkKind::Sounding(_, settings) => {
                    self.at.count.set_tempo(mark.time, settings.whole_time)
                }
                MarkKind::Unknown(doubt) => {
                    self.at.count.add_doubt(doubt);
                }
                MarkKind::Cue(..) => {}
                MarkKind::BarLine(line) => {
                    self.bar_events += 1;
                    let own = self.at.count.doubt.take().filter(|doubt| !doubt.is_slight);
                    match line
                        .doubt
                        .clone()
                        .or(own.map(|doubt| (doubt.obstacle, false)))
                    {
                        Some((obstacle, may_be_last)) => self.resume(&obstacle, may_be_last),
                        None => {
                            self.at
                                .count
                                .change(|counter| counter.pass_bar_line(mark.time, line.meter));
                            self.at.count.join_ways(mark.time, line.meter);
                        }
                    }
                }
            }
        }
        if let Some(obstacle) = trace.first_unknown().filter(|doubt| !doubt.is_slight) {
            self.at.count.pickup_doubt = Some(obstacle.obstacle.clone());
        }
        (self.at.now, self.at.is_endless) = (end, is_endless);
        self.doubt_opening(start, &trace);
        self.at.count.set_tempo(end, self.at.settings.whole_time);
        if !matches!(self.at.transposition, Transposition::None) {
            trace.notes.iter_mut().for_each(|note| self.transpose(note));
        }
        if !self.keeps_notes {
            trace.notes.clear();
        }
        self.checker.spend(trace.marks.len() / 4);
        self.trace.append(trace);
    }

    /// Keeps the errors of a recording whose length could not be worked out.
    pub(super) fn lose(&mut self, recording: Recording, obstacle: &Obstacle) {
        self.trace.keep_faults(recording.trace, self.at.now);
        self.unknown(obstacle, Leak::Never);
    }

    pub(super) fn repitched(&mut self, phrase: &Phrase) {
        let mut recording = self.in_place(phrase);
        (recording.trace.form.tune_doubt)
            .get_or_insert_with(|| Obstacle::new("a closure may slur their notes"));
        recording.trace.forget_pitches();
        self.follow(recording);
    }

    /// Plays a phrase of which only the first so many notes are read.
    pub(super) fn opening(&mut self, phrase: &Phrase, notes: usize) -> Trace {
        let Recording {
            mut trace,
            is_endless,
            ..
        } = self.apart(phrase);
        if trace.has_layers {
            trace.notes.sort_by_key(|note| note.start);
        }
        let last = trace.notes.get(notes - 1).map(|note| note.start);
        trace.has_gaps |= is_endless && last.is_none();
        let (has_gaps, obstacle) = (
            trace.has_gaps,
            Obstacle::new("only the first notes of this music are read"),
        );
        trace.excuse(self.checker, &obstacle, |time| {
            has_gaps || last.is_some_and(|last| time > last)
        });
        let faults = Trace {
            faults: std::mem::take(&mut trace.faults),
            ..Trace::default()
        };
        self.trace.keep_faults(faults, self.at.now);
        trace
    }

    pub(super) fn arpeggio(&mut self, chord: &Phrase, pattern: &Phrase, site: Site) {
        let chord = self.opening(chord, ARPEGGIO_POOL);
        let known = |note: &Note| Some(note.pitch?.0);
        let pool: Option<Vec<_>> = chord.notes.iter().take(ARPEGGIO_POOL).map(known).collect();
        let pool = pool.filter(|_| !chord.has_gaps);
        let mut recording = self.in_place(pattern);
        let trace = &mut recording.trace;
        let count = trace.notes.len();
        trace.notes.retain_mut(|note| {
            let Some(((pitch, _), pool)) = note.pitch.take().zip(pool.as_ref()) else {
                return true;
            };
            let picked = note.origin.settings.register().pick(pitch, pool);
            let is_alone = note.chord_size == 1;
            note.pitch = picked.map(|picked| (picked, if is_alone { picked } else { pool[0] }));
            self.check_range(note, Some(site));
            picked.is_some()
        });
        let may_drop = pool.is_none() || trace.notes.len() < count || trace.has_gaps;
        trace.has_gaps |= may_drop;
        if may_drop || trace.notes.iter().any(|note| note.pitch.is_none()) {
            let obstacle = Obstacle::new("an arpeggio may leave notes out").at(site);
            trace.form.tune_doubt.get_or_insert(obstacle);
        }
        self.follow(recording);
    }

    /// How long a number of whole notes, a time or some music lasts here.
    pub(super) fn duration(&mut self, span: &Value) -> Result<Duration, Obstacle> {
        let settings = self.at.settings.clone();
        let wholes = match span {
            Value::Time(time) => return Ok((*time, Settings::defaults(false))),
            Value::Length(length, _) => Some(*length),
            Value::Music(phrase) => {
                let recording = self.apart(phrase);
                let duration = self.measure(&recording);
                self.trace.keep_faults(recording.trace, self.at.now);
                return duration;
            }
            _ => span.fraction().filter(|wholes| *wholes >= Fraction::ZERO),
        };
        let unknown = || {
            span.obstacle()
                .cloned()
                .unwrap_or_else(|| Obstacle::new("a length before it is not known"))
        };
        Ok((wholes.ok_or_else(unknown)? * settings.whole_time, settings))
    }

    /// How long a recording lasts.
    pub(super) fn measure(&self, recording: &Recording) -> Result<Duration, Obstacle> {
        if let Some(doubt) = &recording.trace.vague {
            return Err(doubt.obstacle.clone());
        }
        if recording.is_endless {
            return Err(Obstacle::new("endless music before it has no length"));
        }
        let first = recording.trace.sounding().next();
        let clock = first.map_or(&self.at.settings, |(_, _, settings)| settings);
        match recording.trace.has_one_clock() {
            true => Ok((recording.end - self.at.now, clock.clone())),
            false => Err(unknown_tempo()),
        }
    }

    pub(super) fn stretch(&mut self, phrase: &Phrase, span: &Value) {
        let target = self.duration(span);
        let mut recording = self.apart(phrase);
        let (target, duration) = match (target, self.measure(&recording)) {
            (Ok((target, one)), Ok((duration, other))) if one.shares_clock(&other) => {
                (target, duration)
            }
            (Err(obstacle), _) | (_, Err(obstacle)) => return self.lose(recording, &obstacle),
            _ => return self.lose(recording, &unknown_tempo()),
        };
        let now = self.at.now;
        if !is_same(duration, target) {
            recording.trace.drop_bar_lines();
            let factor = target.over(duration);
            recording.trace.warp(|time| now + (time - now) * factor);
        }
        if duration == Fraction::ZERO {
            recording.trace.sound(now, now + target, &self.at.settings);
        }
        // The library gathers all of it before the first note sounds.
        recording
            .trace
            .faults
            .iter_mut()
            .for_each(|fault| fault.time = now);
        recording.end = now + target;
        self.follow(recording);
    }

    /// Rests for a time under the settings in force.
    pub(super) fn rest(&mut self, duration: Fraction, doubt: Option<&Doubt>) {
        self.advance(duration);
        doubt
            .into_iter()
            .for_each(|doubt| self.trace.unknown(self.at.now, doubt));
    }
}

pub(super) fn unknown_tempo() -> Obstacle {
    Obstacle::new("a length before it depends on a tempo that is not known")
}
