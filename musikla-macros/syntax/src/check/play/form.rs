//! Repeat signs, endings and jumps.

use std::mem::take;

use super::calls::Call;
use super::trace::{MarkKind, Trace};
use super::{Player, Recording};
use crate::check::{Leak, Phrase, Value};
use crate::rules::Fraction;
use crate::rules::arguments::PASSES;
use crate::rules::functions::END_OF;
use crate::rules::spans::Spans;

impl Player<'_> {
    /// `repeated` and `endings`.
    pub(super) fn repeat_signs(&mut self, call: &Call) {
        let (body, passes) = (call.phrase(0).grouped(), call.value(1));
        let ending = |value: &Value| Some(value.clone().into_phrase(&call.obstacle).grouped());
        let endings: Vec<_> = match (passes.items(), passes.integer()) {
            (Some(endings), _) => endings.iter().map(ending).collect(),
            (_, Some(times)) if PASSES.check(times as f64).is_ok() => vec![None; times as usize],
            _ => {
                let held = std::iter::once(body).chain(passes.phrases());
                return self.play(&Phrase::unfollowed(held, &call.obstacle, Leak::Never));
            }
        };
        let recording = self.streamed(|player| {
            let (now, meter) = (player.at.now, player.at.settings.meter.value);
            (player.at.count).change(|counter| counter.open_repeat(now, meter));
            for (index, ending) in endings.iter().enumerate() {
                let (start, first_note) = (player.at.now, player.trace.form.tune.len());
                player.play(&body);
                let notes = player.trace.form.tune[first_note..].iter_mut();
                notes.for_each(|note| note.is_again |= index > 0);
                ending.iter().for_each(|ending| player.play(ending));
                if index + 1 < endings.len() {
                    player.trace.form.early_passes.push(start..player.at.now);
                }
            }
            player.trace.form.has_signs = true;
        });
        self.follow(recording);
    }

    /// `da_capo` and its like. The bars of the opening are checked once, as the player does.
    pub(super) fn jump(&mut self, call: &Call) {
        let recording = self.streamed(|player| {
            let start = player.at.now;
            let opening = player.in_place(&call.phrase(0));
            let again = last_passes(&opening);
            player.follow(opening);
            player.play(&call.phrase(1).grouped());
            player.replay(again, start);
            if call.arguments.len() > 2 {
                player.play(&call.phrase(2).grouped());
            }
            player.trace.form.has_signs = true;
        });
        self.follow(recording);
    }

    /// Plays here what was recorded from the time `start`.
    fn replay(&mut self, mut recording: Recording, start: Fraction) {
        if self.at.is_endless || !self.checker.spend(recording.trace.notes.len()) {
            return;
        }
        if let Some(obstacle) = recording.trace.form.repeat_doubt.clone() {
            return self.unknown(&obstacle, Leak::Never);
        }
        let later = self.at.now - start;
        recording.trace.warp(|time| time + later);
        recording.end += later;
        self.follow(recording);
    }
}

/// What some music comes to after a jump, without its errors.
fn last_passes(opening: &Recording) -> Recording {
    let mut trace = Trace {
        faults: Vec::new(),
        ..opening.trace.clone()
    };
    let early = Spans::new(take(&mut trace.form.early_passes));
    trace.marks.retain(|mark| match &mark.kind {
        MarkKind::Unknown(_) => true,
        MarkKind::Sounding(end, _) => !early.holds(mark.time, *end),
        MarkKind::Cue(name, _) if !name.starts_with(END_OF) => !early.holds(mark.time, mark.time),
        MarkKind::Cue(..) | MarkKind::BarLine(_) => !early.closes_at(mark.time),
    });
    (trace.notes).retain(|note| !early.holds(note.start, note.end));
    trace.form.tune.retain_mut(|note| {
        note.is_again = true;
        !early.holds(note.span.start, note.span.end)
    });
    trace.warp(|time| early.without(time));
    Recording {
        trace,
        end: early.without(opening.end),
        is_endless: false,
    }
}
