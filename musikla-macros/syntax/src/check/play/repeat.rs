//! Repeats. Passes are played until one is like the last, and the rest are worked out.

use super::trace::Trace;
use super::{Count, GroupStart, Player, Position};
use crate::check::site::Doubt;
use crate::check::{Leak, Obstacle, Phrase, Times};
use crate::rules::Fraction;

/// Passes are skipped only where playing them would take more steps than this.
const STEPS_WORTH_SKIPPING: u64 = 2_000;
/// How many passes are tried in search of one that is like the last.
const MOST_UNLIKE_PASSES: u64 = 16;

/// One pass that has been played.
struct Pass {
    start: Box<Position>,
    trace: Trace,
    steps: u64,
    /// Whether the next pass is certain to give the same verdicts.
    is_settled: bool,
}

impl Player<'_> {
    pub(super) fn repeat(&mut self, phrase: &Phrase, times: &Times) {
        match times {
            Times::Exactly(times) => self.passes(phrase, Some(*times)),
            Times::Forever => self.passes(phrase, None),
            Times::Unknown(obstacle) => self.any_passes(phrase, obstacle),
        }
    }

    fn pass(&mut self, phrase: &Phrase, is_first: bool) -> Pass {
        let start = Box::new(self.at.clone());
        let (steps, bar_events) = (self.checker.steps, self.bar_events);
        let trace = self.traced(|player| player.group(phrase));
        let (count, meter) = (&self.at.count, self.at.settings.meter.value);
        let ignores_bars =
            self.bar_events == bar_events && count.ways.len() == 1 && start.count.ways.len() == 1;
        Pass {
            is_settled: !is_first
                && !(start.conducting.as_ref()).is_some_and(|line| line.has_changes_ahead())
                && (ignores_bars || count.agrees(self.at.now, &start.count, start.now, meter)),
            start,
            trace,
            steps: self.checker.steps - steps,
        }
    }

    /// Plays so many passes, or with no count until the horizon.
    fn passes(&mut self, phrase: &Phrase, times: Option<u64>) {
        let (mut played, mut unlike) = (0, 0);
        while times.is_none_or(|times| played < times)
            && !self.at.is_endless
            && self.checker.spend(1)
        {
            let pass = self.pass(phrase, played == 0);
            played += 1;
            let duration = self.at.now - pass.start.now;
            let left = match (times, self.horizon) {
                (Some(times), _) => times - played,
                (None, Some(horizon)) if Doubt::serious(&pass.trace.vague).is_none() => {
                    (horizon - self.at.now).over(duration).ceil().max(0) as u64
                }
                (None, _) => 0,
            };
            let is_settled = pass.is_settled;
            played = played.saturating_add(self.finish_pass(pass, left));
            unlike += u64::from(!is_settled);
            let is_long = times.is_none() && left == 0 || left > STEPS_WORTH_SKIPPING;
            if unlike == MOST_UNLIKE_PASSES && is_long {
                self.unknown(
                    &Obstacle::new("the passes of a loop keep differing"),
                    Leak::Never,
                );
            }
            if times.is_none() && left == 0 && (is_settled || unlike > MOST_UNLIKE_PASSES) {
                self.at.is_endless = true;
            }
        }
    }

    /// Keeps the trace of a pass, and skips all but two of the `left` if that is safe and saves
    /// work. It gives how many were skipped.
    fn finish_pass(&mut self, pass: Pass, left: u64) -> u64 {
        let pace = pass.trace.pace().cloned();
        let is_silent = pass.trace.sounding().next().is_none();
        let has_signs = pass.trace.form.has_signs;
        self.trace.append(pass.trace);
        if !pass.is_settled || left <= 2 || left.saturating_mul(pass.steps) <= STEPS_WORTH_SKIPPING
        {
            return 0;
        }
        let (now, then) = (self.at.now, pass.start.now);
        let skipped = i64::try_from(left - 2).unwrap_or(i64::MAX);
        for (way, earlier) in self.at.count.ways.iter_mut().zip(&pass.start.count.ways) {
            way.counter = way
                .counter
                .extrapolated(now, &earlier.counter, then, skipped);
        }
        self.at.now = now + (now - then) * Fraction::from(skipped);
        match pace {
            Some(pace) => self.trace.sound(now, self.at.now, &pace),
            None if is_silent => {}
            None => {
                let obstacle = Obstacle::new("a long repeat before it changes its tempo");
                self.trace.unknown(self.at.now, &obstacle.doubt());
            }
        }
        self.trace.has_gaps = true;
        let obstacle = Obstacle::new("a long `*` is not followed pass by pass");
        (self.trace.form.repeat_doubt) =
            (self.trace.form.repeat_doubt.take()).or(has_signs.then(|| obstacle.clone()));
        self.trace.form.tune_doubt.get_or_insert(obstacle);
        self.trace.abridged_until = Some(self.at.now);
        skipped as u64
    }

    /// Plays passes until they bring nothing new. Any of them may be the last, and so may none.
    fn any_passes(&mut self, phrase: &Phrase, obstacle: &Obstacle) {
        self.at.count.ways.iter_mut().for_each(|way| way.arm = None);
        let meter = self.at.settings.meter.value;
        let mut counts = vec![(self.at.count.clone(), self.at.now)];
        let opens_group = self.at.group_start.may_be(self.at.now);
        // A loop is written to be run, whatever its count depends on.
        self.checker
            .arms
            .push(obstacle.clone().varying(true).arm(0));
        for played in 0..=MOST_UNLIKE_PASSES {
            if played == MOST_UNLIKE_PASSES {
                self.unknown(obstacle, Leak::Never);
            }
            let mut trace = self.pass(phrase, true).trace;
            trace.excuse(self.checker, obstacle, |_| played > 0);
            self.trace.append(trace);
            let at = &mut self.at;
            let is_known =
                |(count, then): &(Count, Fraction)| at.count.agrees(at.now, count, *then, meter);
            if std::mem::take(&mut at.is_endless) {
                break;
            }
            let is_last = counts.iter().any(is_known);
            counts.push((at.count.clone(), at.now));
            if is_last {
                break;
            }
        }
        self.checker.arms.pop();
        self.at.count = Count::any_of(counts, self.at.now, meter, obstacle);
        self.at.count.ways.iter_mut().for_each(|way| way.arm = None);
        self.at.count.is_numbered = false;
        if opens_group {
            self.at.group_start = GroupStart::Unknown(obstacle.clone(), self.at.now);
        }
        self.trace.unknown(self.at.now, &obstacle.doubt());
        self.trace.form.blur(obstacle);
        self.trace.has_gaps = true;
    }
}
