//! Calls of the library's functions, by what [their table](crate::rules::functions) says of them.

use std::rc::Rc;

use super::trace::MarkKind;
use super::{Player, Recording, argument_fault};
use crate::check::settings::Settings;
use crate::check::site::Doubt;
use crate::check::{Argument, Leak, Obstacle, Phrase, Site, Value, Voice};
use crate::rules::Fraction;
use crate::rules::functions::{Accepts, END_OF, Function, Pitches, Timing};
use crate::rules::pitch::Shift;
use crate::rules::timing::{FERMATA_SPEED, changes_note_values, usual_tuplet_time};
use crate::templates;
use crate::tree::Modifier;

/// A call that is being played.
pub(super) struct Call<'a> {
    pub function: &'static Function,
    pub arguments: &'a [Argument],
    pub site: Site,
    /// Stands for whatever keeps its length from being known.
    pub obstacle: Obstacle,
}

impl Call<'_> {
    /// An argument, or nothing if a script has left it out.
    pub fn value(&self, index: usize) -> Value {
        self.arguments
            .get(index)
            .map_or(Value::Nothing, |argument| argument.value.clone())
    }

    pub fn phrase(&self, index: usize) -> Phrase {
        self.value(index).into_phrase(&self.obstacle)
    }

    /// The indexes of the parameters that take one kind of value.
    pub fn taking(&self, accepts: Accepts) -> impl Iterator<Item = usize> {
        let parameters = self.function.parameters.iter().enumerate();
        parameters
            .filter(move |(_, each)| each.accepts == accepts)
            .map(|(index, _)| index)
    }

    fn tuplet_speed(&self) -> Option<Fraction> {
        let count = self.value(1).integer()?;
        let time = match self.function.arity() {
            2 => usual_tuplet_time(count.try_into().ok()?).into(),
            _ => self.value(2).integer()?,
        };
        Some(Fraction::ratio(count, time))
    }

    /// The music that it plays.
    fn music(&self) -> Phrase {
        self.phrase(self.taking(Accepts::Music).next().unwrap_or(0))
    }
}

impl Player<'_> {
    pub(super) fn call(&mut self, function: &'static Function, arguments: &[Argument], site: Site) {
        let unknown = arguments
            .iter()
            .find_map(|argument| argument.value.obstacle());
        let reason = || {
            Obstacle::new(format!(
                "the length of this `{}` is not known",
                function.name
            ))
            .at(site)
        };
        let call = Call {
            function,
            arguments,
            site,
            obstacle: unknown.cloned().unwrap_or_else(reason),
        };
        if let Some((site, mistake)) = argument_fault(function, arguments) {
            self.fail(site, mistake);
            return self.unknown(&call.obstacle, Leak::Never);
        }
        match function.timing {
            Timing::Instant => {}
            Timing::Cue => self.cue("", &call.value(0)),
            Timing::Instrument => {
                self.modify(&Voice::of_setinstrument(arguments, site, &call.obstacle))
            }
            Timing::Unchanged => self.unchanged(&call),
            Timing::Section => self.section(&call),
            Timing::Kept => self.kept(&call),
            Timing::Doubled => self.doubled(&call),
            Timing::Reversed => self.reversed(&call),
            Timing::Sequence | Timing::Together => self.phrases(&call),
            Timing::Delayed => self.delayed(&call),
            Timing::FillBar | Timing::NextBar => {
                self.rest_to_bar_line(function.timing == Timing::NextBar)
            }
            Timing::Faster | Timing::Slower | Timing::Tuplet | Timing::Fermata => self.sped(&call),
            Timing::Gradual => self.gradual(&call),
            Timing::LoopedUnder => self.loop_under(&call),
            Timing::Cued(at) => self.cued(&call, at),
            Timing::Repeated => self.repeat_signs(&call),
            Timing::Jump => self.jump(&call),
            Timing::Lyrics => self.lyrics(&call),
            Timing::Symbols => self.symbols(&call),
            Timing::Conducted => self.conduct(&call),
            Timing::Steps => self.steps(&call),
            Timing::Chords(_) | Timing::Counted(_) | Timing::Numerals | Timing::OneChord => {
                self.chords(&call)
            }
            Timing::Broken => self.broken(&call),
            Timing::Endless => self.endless(&call),
            Timing::Unknown | Timing::NoMusic => self.unknown(&call.obstacle, Leak::Never),
        }
    }

    fn cue(&mut self, prefix: &str, name: &Value) {
        // A cue of an unknown name has an empty one, which may be any.
        let name = name
            .text()
            .map_or_else(String::new, |name| format!("{prefix}{name}"));
        self.trace.mark(
            self.at.now,
            MarkKind::Cue(name.into(), self.at.settings.clone()),
        );
    }

    fn section(&mut self, call: &Call) {
        self.cue("", &call.value(1));
        self.play(&call.music().grouped());
        self.cue(END_OF, &call.value(1));
    }

    fn unchanged(&mut self, call: &Call) {
        if call.function.pitches != Pitches::Transposed {
            return self.play(&call.music());
        }
        let by = match call.value(1) {
            Value::Text(name) => templates::interval(&name).ok().map(Shift::interval),
            Value::Nothing => Some(Shift::default()),
            by => by.shift(),
        };
        let octaves = match call.value(2) {
            Value::Nothing => Some(0),
            octaves => octaves.integer(),
        };
        let shift = by
            .zip(octaves)
            .map(|(by, octaves)| by + Shift::semitones(octaves.saturating_mul(12)));
        let site = call
            .arguments
            .get(1)
            .map_or(call.site, |argument| argument.site);
        self.play(&call.music().transposed(shift, site));
    }

    /// Plays the music of a call in place, and looks at its other music.
    pub(super) fn subject(&mut self, call: &Call) -> Recording {
        for index in call.taking(Accepts::Model) {
            self.opening(&call.phrase(index), 1);
        }
        for index in call.taking(Accepts::Span) {
            drop(self.duration(&call.value(index)));
        }
        let mut recording = self.in_place(&call.music());
        self.check_chords(call, &recording.trace, "");
        match call.function.pitches {
            Pitches::Changed => recording.trace.forget_pitches(),
            Pitches::Tuned => recording.trace.forget_melodic_instruments(),
            Pitches::Slurred => recording.trace.form.slur(),
            Pitches::Mixed => recording.trace.has_gaps = true,
            _ => {}
        }
        recording
    }

    fn kept(&mut self, call: &Call) {
        let recording = self.subject(call);
        self.follow(recording);
    }

    fn reversed(&mut self, call: &Call) {
        let mut recording = self.subject(call);
        let (start, end) = (self.at.now, recording.end);
        let trace = &mut recording.trace;
        let is_steady = trace.shares_clock(&self.at.settings);
        if let Some(doubt) = trace
            .first_unknown()
            .cloned()
            .or((!is_steady).then(|| call.obstacle.doubt()))
        {
            return self.lose(recording, &doubt.obstacle);
        }
        trace.drop_bar_lines();
        (trace.form).blur(&Obstacle::new("`reverse` turns slurs and repeats round").at(call.site));
        trace.warp(|time| start + end - time);
        for mark in &mut trace.marks {
            if let MarkKind::Sounding(until, _) = &mut mark.kind {
                std::mem::swap(until, &mut mark.time);
            }
        }
        trace.marks.sort_by_key(|mark| mark.time);
        trace
            .notes
            .iter_mut()
            .for_each(|note| std::mem::swap(&mut note.start, &mut note.end));
        trace.faults.iter_mut().for_each(|fault| fault.time = start);
        self.follow(recording);
    }

    fn phrases(&mut self, call: &Call) {
        let list = call.value(0);
        let phrase = match (call.function.timing, &list) {
            (Timing::Sequence, Value::Music(line)) => line.clone().grouped(),
            (Timing::Sequence, _) if let Some(items) = list.items() => {
                let parts = items
                    .iter()
                    .map(|item| item.clone().into_phrase(&call.obstacle).grouped());
                Phrase::sequence(parts.collect())
            }
            (Timing::Sequence, _) => list.into_phrase(&call.obstacle).grouped(),
            (_, Value::Music(line)) => return self.notes_together(line, call),
            _ => list.together(&call.obstacle),
        };
        self.play(&phrase);
    }

    fn delayed(&mut self, call: &Call) {
        let (music, spans) = (call.music().grouped(), call.value(1));
        let is_list = call.taking(Accepts::Spans).next().is_some();
        let after = |player: &mut Self, span: &Value| {
            match player.duration(span) {
                Ok((time, clock)) if clock.shares_clock(&player.at.settings) => {
                    player.rest(time, None)
                }
                Ok(_) => player.unknown(&super::streams::unknown_tempo(), Leak::Never),
                Err(obstacle) => player.unknown(&obstacle, Leak::Never),
            }
            player.play(&music);
        };
        match spans.items() {
            _ if !is_list => after(self, &spans),
            Some(spans) => self.together(spans.len(), None, &mut |player, index| {
                after(player, &spans[index])
            }),
            None => {
                after(self, &Value::Unknown(call.obstacle.clone()));
                self.unknown(&call.obstacle, Leak::Never);
            }
        }
    }

    fn rest_to_bar_line(&mut self, may_be_whole: bool) {
        self.bar_events += 1;
        let settings = self.at.settings.clone();
        if let Some(obstacle) = Doubt::serious(&settings.meter.doubt) {
            return self.unknown(obstacle, Leak::Never);
        }
        let (count, meter) = (&mut self.at.count, settings.meter.value);
        let played = count.counter().in_bar(self.at.now, meter);
        let is_full = played == Fraction::ZERO && !may_be_whole;
        let length = if is_full {
            played
        } else {
            meter.bar() - played
        };
        // However long the rest is, it ends on a bar line.
        let several = || Obstacle::new("the music before it may have several lengths").doubt();
        let doubt = count
            .doubt
            .take()
            .or_else(|| (count.ways.len() > 1).then(several));
        if let Some(doubt) = &doubt {
            self.leave_last_bar_unproven(&doubt.obstacle);
            self.at.count.ways.truncate(1);
            self.at.count.is_numbered &= doubt.is_slight;
            self.at.count.doubt_pickup(&doubt.obstacle);
        }
        self.rest(length * settings.whole_time, doubt.as_ref());
    }

    fn sped(&mut self, call: &Call) {
        let speed = match call.function.timing {
            Timing::Fermata => Some(FERMATA_SPEED),
            Timing::Tuplet => call.tuplet_speed(),
            Timing::Slower => call
                .value(1)
                .fraction()
                .map(|factor| Fraction::ONE.over(factor)),
            _ => call.value(1).fraction(),
        };
        let Some(speed) = speed else {
            let held = std::iter::once(call.music());
            return self.play(&Phrase::unfollowed(held, &call.obstacle, Leak::Never));
        };
        let by_tempo = match call.function.timing {
            Timing::Fermata => true,
            Timing::Tuplet => false,
            _ => !changes_note_values(speed),
        };
        let (now, horizon) = (self.at.now, self.horizon);
        self.horizon = horizon.map(|horizon| now + (horizon - now) * speed);
        let mut recording = match by_tempo {
            true => self.subject(call),
            false => self.apart(&call.music()),
        };
        self.horizon = horizon;
        let speed = match call.function.timing {
            Timing::Fermata => self.share_fermata(&recording, call.site),
            _ => speed,
        };
        let warp = |time: Fraction| now + (time - now).over(speed);
        recording.trace.warp(warp);
        recording.end = warp(recording.end);
        if call.function.timing == Timing::Fermata && speed != FERMATA_SPEED {
            // The fermata that it ends with has doubled its own length.
            let unheld = now + (recording.end - now) * speed;
            let other_start = unheld - (recording.end - unheld);
            (recording.trace.form.shared_fermatas).push(other_start.min(now)..recording.end);
        }
        match by_tempo {
            true => change_tempos(&mut recording, |settings| {
                let mut voice =
                    Voice::of_modifier(Modifier::Tempo(settings.tempo.value * speed), call.site);
                voice
                    .tempo
                    .iter_mut()
                    .for_each(|tempo| tempo.doubt = settings.tempo.doubt.clone());
                voice
            }),
            false => recording.trace.drop_bar_lines(),
        }
        self.follow(recording);
    }

    /// The speed at which a fermata ends with those of the parts before it.
    fn share_fermata(&mut self, recording: &Recording, site: Site) -> Fraction {
        self.passing_tempos.insert(site);
        let (now, whole_time) = (self.at.now, self.at.settings.whole_time);
        match &self.at.fermatas {
            Some(shared) if !recording.is_endless => {
                (shared.borrow_mut()).speed(now, recording.end - now, whole_time)
            }
            _ => FERMATA_SPEED,
        }
    }

    /// Keeps the times as they are, and makes the tempo an unknown one. Lengths count the same.
    fn gradual(&mut self, call: &Call) {
        self.passing_tempos.insert(call.site);
        let mut recording = self.subject(call);
        let first = recording
            .trace
            .sounding()
            .next()
            .map(|(_, _, settings)| settings.tempo.clone());
        let ramp = (
            call.value(1).fraction(),
            recording.end - self.at.now,
            first.map(|tempo| (tempo.value, tempo.doubt)),
        );
        let known = self
            .ramps
            .iter()
            .find(|(known, _)| *known == ramp && ramp.0.is_some());
        let obstacle = known.map_or_else(
            || Obstacle::new("the tempo changes by degrees"),
            |(_, obstacle)| obstacle.clone(),
        );
        if known.is_none() {
            self.ramps.push((ramp, obstacle.clone()));
        }
        if recording.trace.pace().is_none() && recording.end > self.at.now {
            recording
                .trace
                .unknown(recording.end, &call.obstacle.doubt());
        }
        change_tempos(&mut recording, |settings| {
            Voice::of_unknown_modifier(Modifier::Tempo(settings.tempo.value), &obstacle, call.site)
        });
        self.follow(recording);
    }
}

/// What makes two gradual changes of tempo alike: the tempo to arrive at, the duration, and the
/// tempo to start from.
pub(super) type Ramp = (
    Option<Fraction>,
    Fraction,
    Option<(Fraction, Option<Doubt>)>,
);

pub(super) fn change_tempos(recording: &mut Recording, tempo: impl Fn(&Settings) -> Voice) {
    for mark in &mut recording.trace.marks {
        if let MarkKind::Sounding(_, settings) | MarkKind::Cue(_, settings) = &mut mark.kind {
            *settings = settings.with(&tempo(settings));
        }
    }
    // Whatever is modelled on these notes takes their tempo.
    for note in recording.trace.notes.iter_mut().take(1) {
        let settings = note.origin.settings.with(&tempo(&note.origin.settings));
        Rc::make_mut(&mut note.origin).settings = settings;
    }
}
