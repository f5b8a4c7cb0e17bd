//! `|`, and the arms of an `if`.

use std::mem::take;

use super::trace::{MarkKind, Trace, clashes};
use super::{Count, GroupStart, Player, Position, Recording};
use crate::check::site::Doubt;
use crate::check::{Obstacle, Phrase, SourceId};
use crate::rules::Fraction;
use crate::rules::bars::is_same;
use crate::tree;

impl Player<'_> {
    pub(super) fn parallel(
        &mut self,
        branches: &[Phrase],
        written: Option<&(SourceId, tree::Node)>,
    ) {
        self.together(branches.len(), written, &mut |player, index| {
            player.group(&branches[index])
        });
    }

    /// Plays so many branches at once, and goes on from the end of the longest.
    pub(super) fn together(
        &mut self,
        count: usize,
        written: Option<&(SourceId, tree::Node)>,
        branch: &mut dyn FnMut(&mut Self, usize),
    ) {
        let outer_fermatas = self.at.fermatas.clone();
        self.at.fermatas.get_or_insert_default();
        let start = Box::new(self.at.clone());
        let (mut recordings, mut counts) = (Vec::new(), Vec::new());
        for index in 0..count {
            self.at.count.change(|counter| *counter = counter.branch());
            self.at.group_start = GroupStart::At(self.at.now);
            let trace = self.traced(|player| {
                branch(player, index);
                player.end_of_walk();
            });
            let end = std::mem::replace(&mut self.at, Position::clone(&start));
            counts.push((end.count, end.now));
            recordings.push(Recording {
                trace,
                end: end.now,
                is_endless: end.is_endless,
            });
        }
        if self.checker.is_thorough {
            self.checker
                .lint_parts(&recordings, start.now, &start.settings, written);
        }
        self.at.fermatas = outer_fermatas;
        self.join_branches(recordings, counts);
    }

    fn join_branches(&mut self, recordings: Vec<Recording>, counts: Vec<(Count, Fraction)>) {
        let ranks = counts.iter().map(|(count, end)| count.counter().rank(*end));
        let Some((longest, (end, _))) = ranks.enumerate().rev().max_by_key(|(_, rank)| *rank)
        else {
            return;
        };
        self.at.is_endless = recordings.iter().any(|branch| branch.is_endless);
        let trace = overlay(recordings, end);
        let mut count = match Doubt::serious(&trace.vague) {
            None => counts[longest].0.clone(),
            Some(obstacle) => Count {
                is_numbered: false,
                ..Count::any_of(counts, end, self.at.settings.meter.value, obstacle)
            },
        };
        if let Some(slight) = trace.vague.as_ref().filter(|doubt| doubt.is_slight) {
            count.add_doubt(slight);
        }
        let outer = *self.at.count.counter();
        count.change(|counter| *counter = outer.after_branch(counter));
        let start = std::mem::replace(&mut self.at.now, end);
        self.at.count = count;
        self.doubt_opening(start, &trace);
        self.trace.append(trace);
    }

    /// Plays each arm from here, and goes on with what holds after all of them.
    pub(super) fn choice(&mut self, arms: &[Phrase], obstacle: &Obstacle) {
        // This `if` may test the same thing as an earlier one.
        self.at.count.ways.iter_mut().for_each(|way| way.arm = None);
        let start = Box::new(self.at.clone());
        let mut played = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            self.checker.arms.push(obstacle.arm(index));
            let trace = self.traced(|player| player.play(arm));
            self.checker.arms.pop();
            let mut end = std::mem::replace(&mut self.at, Position::clone(&start));
            if let [only] = &mut end.count.ways[..] {
                only.arm = Some(obstacle.arm(index));
            }
            played.push((trace, end));
        }
        self.join_arms(played, obstacle);
    }

    fn join_arms(&mut self, mut played: Vec<(Trace, Position)>, obstacle: &Obstacle) {
        // The first arm that ends stands for all in the trace.
        played.sort_by_key(|(_, end)| end.is_endless);
        let Some((first, end)) = played.first() else {
            return;
        };
        let (start, now) = (self.at.now, end.now);
        let ends = || {
            played
                .iter()
                .map(|(_, end)| end)
                .filter(|end| !end.is_endless)
        };
        let is_alike = |(trace, end): &(Trace, Position)| {
            !end.is_endless && is_same(end.now, now) && counts_alike(trace, first)
        };
        let are_alike = played.iter().all(is_alike);
        let mut at = end.clone();
        for other in ends() {
            at.settings = at.settings.or(&other.settings, obstacle);
        }
        if !at.is_endless {
            let counts = ends().map(|end| (end.count.clone(), end.now)).collect();
            at.count = Count::any_of(counts, now, at.settings.meter.value, obstacle);
            at.count.set_tempo(now, at.settings.whole_time);
            let opens = |end: &Position| end.group_start == GroupStart::At(end.now);
            if !ends().all(opens) && ends().any(|end| end.group_start.may_be(end.now)) {
                at.group_start = GroupStart::Unknown(obstacle.clone(), now);
            }
        }
        self.at = at;
        for (index, (mut trace, _)) in played.into_iter().enumerate() {
            trace.form.blur(obstacle);
            if index > 0 {
                take(&mut trace.marks);
                trace.warp(|time| time.min(now).max(start));
            }
            self.trace.append(trace);
        }
        self.trace.has_gaps = true;
        if !are_alike {
            self.trace.unknown(now, &obstacle.doubt());
        }
    }
}

/// Whether a transformation around two arms of equal length counts the same after either.
fn counts_alike(one: &Trace, other: &Trace) -> bool {
    let is_plain = |trace: &Trace| {
        let has_cues = trace
            .marks
            .iter()
            .any(|mark| matches!(mark.kind, MarkKind::Cue(..)));
        trace.first_unknown().is_none() && !has_cues
    };
    let times = |trace: &Trace| trace.bar_lines().map(|(time, _)| time).collect::<Vec<_>>();
    let is_paced_alike = match other.pace() {
        Some(pace) => one.keeps_pace_of(pace),
        None => other.sounding().next().is_none(),
    };
    is_plain(one) && is_paced_alike && times(one) == times(other)
}

/// One trace of several that sound at once, the longest of which ends at `end`.
pub(super) fn overlay(recordings: Vec<Recording>, end: Fraction) -> Trace {
    let traces: Vec<_> = recordings.iter().map(|each| &each.trace).collect();
    let has_clash = !clashes(&traces).is_empty();
    let is_layered = recordings.len() > 1;
    let mut all = Trace::default();
    for (index, mut each) in recordings.into_iter().enumerate() {
        each.trace.form.move_to_branch(index);
        all.append(each.trace);
    }
    all.has_layers |= is_layered;
    if has_clash {
        let doubt = Obstacle::new("the parts before it differ in tempo").doubt();
        match all.has_one_clock() {
            true => all.mark(end, MarkKind::Unknown(doubt)),
            false => all.unknown(end, &doubt),
        }
    }
    if let Some(doubt) = all.vague.clone().filter(|_| is_layered) {
        all.mark(end, MarkKind::Unknown(doubt));
    }
    all
}
