//! `take`, `skip` and `slice`.

use super::streams::unknown_tempo;
use super::trace::{MarkKind, TempoMap, Trace};
use super::{Player, Recording};
use crate::check::{Obstacle, Phrase, Value};
use crate::rules::Fraction;

/// An edge of a window, from the start of its music.
#[derive(Clone)]
enum Edge {
    Wholes(Fraction),
    Seconds(super::streams::Duration),
}

impl Player<'_> {
    pub(super) fn window(&mut self, phrase: &Phrase, from: Option<&Value>, to: Option<&Value>) {
        let [from, to] = [from, to].map(|span| span.map(|span| self.edge(span)).transpose());
        let is_from_start = match &from {
            Ok(Some(Edge::Wholes(amount) | Edge::Seconds((amount, _)))) => {
                *amount == Fraction::ZERO
            }
            other => other.is_ok(),
        };
        let play = |player: &mut Self, horizon| {
            let outer = std::mem::replace(&mut player.horizon, horizon);
            let recording = match is_from_start {
                true => player.in_place(phrase),
                false => player.counted_apart(phrase),
            };
            player.horizon = outer;
            recording
        };
        let mut recording = play(self, None);
        let mut times = from
            .and_then(|from| Ok((from, to?)))
            .and_then(|(from, to)| {
                let time = |edge: Option<Edge>| {
                    edge.map(|edge| self.time_of(&edge, &recording)).transpose()
                };
                Ok((time(from)?.unwrap_or(self.at.now), time(to)?))
            });
        if recording.is_endless
            && let Ok((from, to)) = times
        {
            let horizon = to.unwrap_or(from);
            // Only bar lines make it matter where in a pass the window ends.
            match recording.trace.pace().cloned() {
                Some(_) if recording.trace.bar_lines().next().is_some() => {
                    recording = play(self, Some(horizon))
                }
                Some(pace) => recording
                    .trace
                    .sound(self.at.now, horizon.max(self.at.now), &pace),
                None => times = Err(Obstacle::new("endless music before it changes its tempo")),
            }
            recording.trace.has_gaps = true;
            recording.end = recording.end.max(horizon);
        }
        match times {
            Ok((from, to)) => {
                self.cut(&mut recording, from, to);
                self.follow(recording);
            }
            Err(obstacle) => {
                recording.trace.excuse(self.checker, &obstacle, |_| true);
                self.lose(recording, &obstacle);
            }
        }
    }

    fn edge(&mut self, span: &Value) -> Result<Edge, Obstacle> {
        let (time, clock) = self.duration(span)?;
        Ok(match span {
            Value::Time(_) | Value::Music(_) => Edge::Seconds((time, clock)),
            _ => Edge::Wholes(time.over(clock.whole_time)),
        })
    }

    fn time_of(&self, edge: &Edge, recording: &Recording) -> Result<Fraction, Obstacle> {
        let trace = &recording.trace;
        if let Some(doubt) = trace.first_unknown() {
            return Err(doubt.obstacle.clone());
        }
        match edge {
            Edge::Wholes(wholes) => {
                Ok(TempoMap::of([trace], self.at.now, &self.at.settings).time(*wholes))
            }
            Edge::Seconds((time, clock)) => match trace.shares_clock(clock) {
                true => Ok(self.at.now + *time),
                false => Err(unknown_tempo()),
            },
        }
    }

    /// Keeps what lies between two times, moved to start now.
    pub(super) fn cut(&mut self, recording: &mut Recording, from: Fraction, to: Option<Fraction>) {
        let (now, trace) = (self.at.now, &mut recording.trace);
        let is_past = |time: Fraction| to.is_some_and(|to| time >= to);
        trace.excuse(
            self.checker,
            &Obstacle::new("the music is cut off before it"),
            is_past,
        );
        let is_abridged = trace
            .abridged_until
            .is_some_and(|until| from > now && from < until || to.is_some_and(|to| to < until));
        let has_lost_lines = is_abridged && trace.bar_lines().next().is_some();
        keep_between(trace, from, is_past);
        (trace.form).blur(&Obstacle::new(
            "music before it is cut by `take`, `skip` or `slice`",
        ));
        let end = to
            .map_or(recording.end, |to| to.min(recording.end))
            .max(from);
        trace.warp(|time| now + time.clamp(from, end) - from);
        recording.end = now + end - from;
        recording.is_endless &= to.is_none();
        if has_lost_lines {
            let obstacle = Obstacle::new("a long repeat before it is cut off");
            trace.mark(recording.end, MarkKind::Unknown(obstacle.doubt()));
        }
    }
}

fn keep_between(trace: &mut Trace, from: Fraction, is_past: impl Fn(Fraction) -> bool) {
    trace.marks.retain(|mark| match &mark.kind {
        MarkKind::Unknown(_) => true,
        _ if is_past(mark.time) => false,
        MarkKind::Sounding(end, _) => *end > from,
        _ => mark.time >= from,
    });
    (trace.notes).retain(|note| !is_past(note.start) && (note.start >= from || note.end > from));
}
