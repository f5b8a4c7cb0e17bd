//! What a check finds, and the one verdict on a `||` that is played several times.

use std::collections::BTreeMap;

use super::{Lint, Obstacle, Site, SourceId};
use crate::{Diagnostic, MAX_ERRORS, Mistake};

/// An error or a warning.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The offending text.
    pub site: Site,
    /// The lint, if it is a warning.
    pub lint: Option<Lint>,
    message: String,
    help: String,
    /// Further facts, each with the place that it speaks of.
    notes: Vec<(String, Option<Site>)>,
}

/// The findings of a check, each list in the order of the texts.
#[derive(Debug, Default)]
pub struct Report {
    /// What would fail when it is played.
    pub errors: Vec<Finding>,
    /// The lints, and each `||` that is not proven.
    pub warnings: Vec<Finding>,
    /// Whether the check ran out of steps, so that some errors may be missing.
    pub has_given_up: bool,
}

/// One arm of a choice that is not decided.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arm {
    /// The place of the condition.
    pub site: Option<Site>,
    pub index: usize,
    /// Whether it may never be taken in any run, so that no error in it is certain.
    pub may_be_dead: bool,
}

impl Arm {
    /// Stands for whatever decides if some music is played at all.
    pub const TENTATIVE: Self = Self {
        site: None,
        index: 0,
        may_be_dead: true,
    };

    /// Why an error under these arms, other than a wrong bar, may never happen.
    pub fn doubt(arms: &[Self]) -> Option<Obstacle> {
        let is_certain = arms.len() < 2 && arms.iter().all(|arm| !arm.may_be_dead);
        (!is_certain).then(|| Self::excuse(arms))
    }

    /// Why an error under these arms is not certain.
    fn excuse(arms: &[Self]) -> Obstacle {
        match arms.iter().find(|arm| arm.may_be_dead) {
            Some(Self {
                site: Some(site), ..
            }) => Obstacle::new("it depends on a value that is not followed").at(*site),
            Some(_) => Obstacle::new("it may never be played"),
            None => Obstacle::new("it is wrong only for some outcomes of the conditions before it"),
        }
    }
}

impl Finding {
    pub(super) fn new(site: Site, mistake: Mistake) -> Self {
        Self {
            site,
            lint: None,
            message: mistake.message,
            help: mistake.help,
            notes: Vec::new(),
        }
    }

    #[must_use]
    pub(super) fn note(mut self, text: impl Into<String>, site: Option<Site>) -> Self {
        self.notes.push((text.into(), site));
        self
    }

    /// The warning for a `||` that depends on an obstacle.
    pub(super) fn unproven(site: Site, obstacle: &Obstacle) -> Self {
        Self::unproven_claim(site, "this `||` is not proven", obstacle)
    }

    /// The same for anything else that is left to the player.
    pub(super) fn unproven_claim(site: Site, claim: &str, obstacle: &Obstacle) -> Self {
        let message = format!("{claim}: {}", obstacle.reason());
        let help = obstacle
            .advice()
            .unwrap_or("it is checked when it is played");
        let finding = Self::new(site, Mistake::new(message, help));
        match obstacle.site() {
            Some(site) => finding.note("the obstacle is", Some(site)),
            None => finding,
        }
    }

    /// The warning that replaces this error when an obstacle may excuse it.
    pub(super) fn doubted(self, obstacle: &Obstacle) -> Self {
        let mut warning = Self::unproven(self.site, obstacle)
            .note(format!("as far as can be told, {}", self.message), None);
        warning.notes.extend(self.notes);
        warning
    }

    /// The finding as it is shown. `place` names a site, as in `song.mkl:3`, where it can.
    pub fn diagnostic(&self, place: impl Fn(Site) -> Option<String>) -> Diagnostic {
        let note = |(text, site): &(String, Option<Site>)| match site {
            Some(site) => Some(format!("{text} at {}", place(*site)?)),
            None => Some(text.clone()),
        };
        let mut diagnostic = Diagnostic::new(self.site.span, &self.message).help(&self.help);
        diagnostic.notes = self.notes.iter().filter_map(note).collect();
        diagnostic
    }
}

/// What the playings of one `||` have shown.
#[derive(Default)]
struct Verdicts {
    is_reached: bool,
    /// The arms under which it has closed a whole bar; `None` if it never has.
    right_under: Option<Vec<Arm>>,
    /// The first error under each set of arms.
    wrong: Vec<(Vec<Arm>, Finding)>,
    unproven: Option<Finding>,
}

impl Verdicts {
    /// Whether an error under these arms is certain to happen if the arms are ever taken.
    ///
    /// Two `if`s may test the same thing, so that a combination of their arms never plays.
    fn is_certain(&self, arms: &[Arm]) -> bool {
        match (arms, &self.right_under) {
            _ if arms.iter().any(|arm| arm.may_be_dead) => false,
            ([], _) | ([_], None) => true,
            ([only], Some(right)) => !right.contains(only),
            (_, right) => right.is_none() && self.unproven.is_none(),
        }
    }
}

#[derive(Default)]
pub(super) struct Findings {
    bars: BTreeMap<Site, Verdicts>,
    errors: BTreeMap<Site, Finding>,
    lints: BTreeMap<(Site, Lint), Finding>,
}

impl Findings {
    pub fn expect(&mut self, site: Site) {
        self.bars.entry(site).or_default();
    }

    fn reach(&mut self, site: Site) -> &mut Verdicts {
        let verdicts = self.bars.entry(site).or_default();
        verdicts.is_reached = true;
        verdicts
    }

    /// A `||` has closed a short bar that is allowed there. That says nothing of other places.
    pub fn short_bar(&mut self, site: Site) {
        self.reach(site);
    }

    pub fn right_bar(&mut self, site: Site, arms: &[Arm]) {
        let known = self.reach(site).right_under.get_or_insert_default();
        for arm in arms {
            known.extend((!known.contains(arm)).then_some(*arm));
        }
    }

    pub fn wrong_bar(&mut self, error: Finding, arms: Vec<Arm>) {
        let wrong = &mut self.reach(error.site).wrong;
        if wrong.len() < MAX_ERRORS && wrong.iter().all(|(known, _)| *known != arms) {
            wrong.push((arms, error));
        }
    }

    pub fn unproven_bar(&mut self, warning: Finding) {
        self.reach(warning.site).unproven.get_or_insert(warning);
    }

    /// Any other error. One that may never happen is left to the player.
    pub fn error(&mut self, error: Finding, arms: &[Arm]) {
        if Arm::doubt(arms).is_none() {
            self.errors.entry(error.site).or_insert(error);
        }
    }

    pub fn lint(&mut self, lint: Lint, warning: Finding) {
        self.lints.entry((warning.site, lint)).or_insert(warning);
    }

    pub fn has_lint(&self, lint: Lint, source: SourceId) -> bool {
        self.lints
            .keys()
            .any(|(site, own)| *own == lint && site.source == source)
    }

    pub fn has_unreached_bars(&self) -> bool {
        self.bars.values().any(|verdicts| !verdicts.is_reached)
    }

    /// Takes over the verdicts on each `||` that only the other check has reached.
    pub fn complete_from(&mut self, mut other: Self) {
        for (site, verdicts) in self
            .bars
            .iter_mut()
            .filter(|(_, verdicts)| !verdicts.is_reached)
        {
            *verdicts = other.bars.remove(site).unwrap_or_default();
        }
    }

    pub fn report(mut self, has_given_up: bool, allowed: &[Lint]) -> Report {
        let never_reached = Obstacle::new("the check never reaches it")
            .help("look for endless music before it, or for code that never runs");
        let too_long = Obstacle::new("this piece takes too many steps to follow");
        for (site, verdicts) in std::mem::take(&mut self.bars) {
            let mut wrong = verdicts.wrong.iter();
            if let Some((_, error)) = wrong.clone().find(|(arms, _)| verdicts.is_certain(arms)) {
                self.errors.insert(site, error.clone());
                continue;
            }
            let doubted = wrong
                .next()
                .map(|(arms, error)| error.clone().doubted(&Arm::excuse(arms)));
            let warning = doubted
                .or(verdicts.unproven)
                .or_else(|| match has_given_up {
                    true => Some(Finding::unproven(site, &too_long)),
                    false => {
                        (!verdicts.is_reached).then(|| Finding::unproven(site, &never_reached))
                    }
                });
            warning
                .into_iter()
                .for_each(|warning| self.lint(Lint::UnprovenBar, warning));
        }
        let has_errors = !self.errors.is_empty();
        let is_shown =
            |lint: Lint| !(allowed.contains(&lint) || has_errors && lint.follows_errors());
        let warnings = self
            .lints
            .into_iter()
            .filter(|((_, lint), _)| is_shown(*lint));
        let warnings = warnings.map(|((_, lint), warning)| Finding {
            lint: Some(lint),
            ..warning
        });
        Report {
            errors: self.errors.into_values().take(MAX_ERRORS).collect(),
            warnings: warnings.collect(),
            has_given_up,
        }
    }
}
