//! The verdict on a `||`.

use std::rc::Rc;

use super::trace::{BarLine, Fault, MarkKind};
use super::{Count, Player};
use crate::check::findings::Arm;
use crate::check::site::Doubt;
use crate::check::{Finding, Obstacle, Site};
use crate::rules::bars::{BarFault, Passage, Verdict};

impl Player<'_> {
    pub(super) fn check_bar(&mut self, site: Site, may_be_last: bool) {
        self.follow_conductor();
        self.bar_events += 1;
        let (now, meter) = (self.at.now, self.at.settings.meter.value);
        let mut doubt = self.at.count.doubt.take();
        (self.at.settings.meter.doubt.iter()).for_each(|own| own.add_to(&mut doubt));
        if let Some(obstacle) = Doubt::serious(&doubt) {
            return self.pass_unproven(site, may_be_last, obstacle);
        }
        let slight = doubt.map(|doubt| doubt.obstacle);
        let mut ways = std::mem::take(&mut self.at.count.ways);
        let mut verdicts = Vec::new();
        for way in &mut ways {
            let counted = way.counter.counted(now);
            let verdict = way.counter.check(now, meter, may_be_last);
            if verdict == Verdict::BarLine {
                self.checker
                    .lint_missing_unit(site, counted, &self.trace, &self.at.settings);
            }
            verdicts.push(verdict);
        }
        let is_wrong =
            |verdict: &Verdict| matches!(verdict, Verdict::Wrong(_) | Verdict::AfterLastBar);
        let is_always_wrong = verdicts.iter().all(is_wrong);
        let starts_bar = |verdict: &Verdict| !matches!(verdict, Verdict::LastBar(_));
        let (starts_always, starts_ever) = (
            verdicts.iter().all(starts_bar),
            verdicts.iter().any(starts_bar),
        );
        let pickup_doubt = self.at.count.pickup_doubt.clone();
        for (way, verdict) in ways.iter_mut().zip(verdicts) {
            let arms = self.arms_with(way.arm.filter(|_| !is_always_wrong));
            let mut excuse = slight.clone();
            if !is_always_wrong && way.arm.is_none() {
                excuse = excuse.or(self.at.count.fork.clone());
            }
            match verdict {
                Verdict::BarLine => self.checker.findings.right_bar(site, &arms),
                Verdict::Pickup | Verdict::LastBar(_) if let Some(obstacle) = &pickup_doubt => {
                    self.unproven(site, obstacle);
                }
                Verdict::Pickup => self.checker.findings.short_bar(site),
                Verdict::LastBar(fault) => {
                    self.checker.findings.short_bar(site);
                    way.last_bar = Some(Rc::new(self.bar_error(site, fault)));
                }
                Verdict::Wrong(fault) => {
                    let may_complete_pickup = may_be_last && fault.is_short();
                    let excuse = excuse.or(pickup_doubt.clone().filter(|_| may_complete_pickup));
                    self.wrong_bar(self.bar_error(site, fault), arms, excuse.as_ref());
                }
                Verdict::AfterLastBar => {
                    self.checker.findings.short_bar(site);
                    if let Some(error) = way.last_bar.take() {
                        self.wrong_bar(Rc::unwrap_or_clone(error), arms, excuse.as_ref());
                    }
                }
            }
        }
        self.at.count.ways = ways;
        self.at.count.join_ways(now, meter);
        match (starts_always, starts_ever) {
            (true, _) => self.mark_bar_line(site, None),
            (_, true) => {
                self.mark_bar_line(site, Some((Obstacle::new("it may be a last bar"), true)))
            }
            _ => {}
        }
    }

    fn arms_with(&self, arm: Option<Arm>) -> Vec<Arm> {
        let mut arms = self.checker.arms.clone();
        arms.extend(arm);
        arms.sort();
        arms.dedup();
        arms
    }

    fn mark_bar_line(&mut self, site: Site, doubt: Option<(Obstacle, bool)>) {
        let line = BarLine {
            meter: self.at.settings.meter.value,
            site: Some(site),
            doubt,
        };
        self.trace.mark(self.at.now, MarkKind::BarLine(line));
    }

    fn pass_unproven(&mut self, site: Site, may_be_last: bool, obstacle: &Obstacle) {
        self.unproven(site, obstacle);
        self.leave_last_bar_unproven(obstacle);
        self.resume(obstacle, may_be_last);
        self.mark_bar_line(site, Some((obstacle.clone(), may_be_last)));
    }

    /// Counts on from a bar line that is not proven.
    pub(super) fn resume(&mut self, obstacle: &Obstacle, may_be_last: bool) {
        let settings = &self.at.settings;
        self.at.count = Count::resumed(
            self.at.now,
            settings.meter.value,
            settings.whole_time,
            obstacle,
        );
        // After a last bar, the pickup of the next verse may follow.
        if may_be_last {
            self.at.count.doubt_pickup(obstacle);
        }
    }

    fn unproven(&mut self, site: Site, obstacle: &Obstacle) {
        if self.checker.is_thorough {
            let warning = self
                .splices
                .explain(Finding::unproven(site, obstacle), self.checker);
            self.checker.findings.unproven_bar(warning);
        }
    }

    /// Gives up on telling whether a short bar was the last.
    pub(super) fn leave_last_bar_unproven(&mut self, obstacle: &Obstacle) {
        for way in &mut self.at.count.ways {
            if let Some(error) = way
                .last_bar
                .take()
                .filter(|_| way.counter.is_after_last_bar())
            {
                self.checker
                    .findings
                    .unproven_bar(Rc::unwrap_or_clone(error).doubted(obstacle));
            }
        }
    }

    fn bar_error(&self, site: Site, fault: BarFault) -> Finding {
        let mut mistake = fault.mistake();
        if !self.checker.is_thorough {
            return Finding::new(site, mistake);
        }
        let passage = Passage {
            bar: self.at.count.is_numbered.then(|| fault.bar_number()),
            part: self.at.settings.part(),
        };
        mistake.message += &passage.to_string();
        let mut error = Finding::new(site, mistake);
        if self.at.settings.unit.is_default() {
            error = error.note(
                "no `L` is set here, so the unit length is a whole note",
                None,
            );
        }
        self.splices.explain(error, self.checker)
    }

    fn wrong_bar(&mut self, error: Finding, arms: Vec<Arm>, excuse: Option<&Obstacle>) {
        match excuse {
            Some(obstacle) => self.checker.findings.unproven_bar(error.doubted(obstacle)),
            None => self.trace.faults.push(Fault {
                time: self.at.now,
                error,
                arms,
                is_bar: true,
            }),
        }
    }

    /// Starts a bar because a meter is certain to be set here, or to end.
    pub(super) fn start_bar(&mut self) {
        self.bar_events += 1;
        if let Some(doubt) = self.at.count.doubt.take() {
            self.leave_last_bar_unproven(&doubt.obstacle);
        }
        let meter = &self.at.settings.meter;
        self.at.count.start_bar(self.at.now, meter.value);
        self.at.count.join_ways(self.at.now, meter.value);
    }

    /// Reports a short bar that turned out not to be the last.
    pub(super) fn end_of_walk(&mut self) {
        if self.at.is_endless {
            return;
        }
        if let Some(doubt) = self.at.count.doubt.clone() {
            return self.leave_last_bar_unproven(&doubt.obstacle);
        }
        let (now, meter) = (self.at.now, self.at.settings.meter.value);
        let excuse = self
            .at
            .count
            .fork
            .clone()
            .filter(|_| self.at.count.ways.len() > 1);
        for index in 0..self.at.count.ways.len() {
            let way = &mut self.at.count.ways[index];
            if let Some(error) = way
                .last_bar
                .take_if(|_| way.counter.has_overrun(now, meter))
            {
                self.wrong_bar(
                    Rc::unwrap_or_clone(error),
                    self.arms_with(None),
                    excuse.as_ref(),
                );
            }
        }
    }
}
