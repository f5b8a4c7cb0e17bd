//! Finds wrong bars, ties and pitches without playing anything.
//!
//! A check has two phases.
//!
//! 1. A *reader* works out what a text builds: a [`Value`], which for music is a [`Phrase`] of the
//!    same shape as the library's `Music`. What it cannot work out becomes an unknown value that
//!    carries its [`Obstacle`]. There are three readers: for a bare `music!` or a script that is
//!    being loaded, which follows no names; for [scripts](script); and for `#[musikla::checked]`,
//!    which lives with the macros.
//! 2. The [`Checker`] goes through the phrase as the player would, with the same
//!    [rules](crate::rules), and gives each `||` a verdict. A setting or a count that depends on an
//!    obstacle is *in doubt*, and a `||` under doubt is neither proven nor refused.

mod bare;
mod findings;
mod lints;
mod notation;
mod phrase;
mod play;
pub mod script;
mod settings;
mod site;
mod value;
mod variables;

use std::collections::HashSet;
use std::rc::Rc;

use crate::Span;
use crate::diagnostic::quoted;
use crate::tree::{ExprKind, Node};
pub(crate) use bare::check;
pub use bare::{computed_in_voice, literal_fault, unknown_voice};
use findings::{Arm, Findings};
pub use findings::{Finding, Report};
pub use lints::{Lint, NameKind};
pub use notation::{DeclaredVoices, NotationReader};
pub use phrase::{Argument, Leak, Phrase, Times};
pub use play::Start;
pub use settings::Voice;
pub use site::{Obstacle, Site, SourceId};
pub use value::{MOST_ITEMS, Value};
pub use variables::{Reader, Variable, Variables};

/// How much a check does before it gives up: so many steps, and more for each byte of notation.
/// A bare check has no way to say that it gave up, and many run in one build, so it gets fewer.
const STEPS: u64 = 1_000_000;
const BARE_STEPS: u64 = 20_000;
const STEPS_PER_BYTE: u64 = 40;

/// One check of some texts that belong together.
pub struct Checker {
    texts: Vec<Rc<str>>,
    /// Whether names are followed, so that bars have numbers and lints have something to go on.
    is_thorough: bool,
    findings: Findings,
    /// The variables of the reader.
    pub variables: Variables,
    /// The arms of the undecided `if`s that the reader or the player is in.
    arms: Vec<Arm>,
    /// The music that is written at each place, in case nothing plays it.
    written: Vec<(Site, Phrase)>,
    steps: u64,
    most_steps: u64,
}

impl Checker {
    /// A check that follows names.
    pub fn thorough() -> Self {
        Self {
            is_thorough: true,
            most_steps: STEPS,
            ..Self::bare()
        }
    }

    fn bare() -> Self {
        Self {
            texts: Vec::new(),
            is_thorough: false,
            findings: Findings::default(),
            variables: Variables::default(),
            arms: Vec::new(),
            written: Vec::new(),
            steps: 0,
            most_steps: BARE_STEPS,
        }
    }

    /// Adds a text that findings can point into.
    pub fn add_source(&mut self, text: &str) -> SourceId {
        self.most_steps += STEPS_PER_BYTE * text.len() as u64;
        self.texts.push(text.into());
        SourceId(self.texts.len() as u32 - 1)
    }

    /// Asks for a verdict on every `||` of a text, even one that is never reached.
    pub fn expect_verdicts(&mut self, source: SourceId, statements: &[Node]) {
        let mut expect = |span: Span| self.findings.expect(source.at(span));
        for statement in statements {
            statement.visit(&mut |node| match &node.kind {
                ExprKind::BarCheck { .. } => expect(node.span),
                ExprKind::Sound(sound) if !sound.ties.is_empty() => {
                    let checks = sound.ties.iter().filter_map(|tie| tie.bar_check);
                    checks.for_each(&mut expect);
                }
                _ => {}
            });
        }
    }

    /// A whole text.
    pub fn source(&self, source: SourceId) -> &Rc<str> {
        &self.texts[source.0 as usize]
    }

    /// What is written at a place, in backticks.
    pub fn quote(&self, site: Site) -> String {
        quoted(site.span.of(self.source(site.source)))
    }

    /// The obstacle of a value that only running the program tells.
    pub fn unknown_value(&self, site: Site) -> Obstacle {
        let reason = format!("the value of {} is not known", self.quote(site));
        Obstacle::new(reason).at(site)
    }

    /// The obstacle of a choice whose condition is not known.
    pub fn undecided(&self, condition: Site) -> Obstacle {
        Obstacle::new(format!("it depends on {}", self.quote(condition))).at(condition)
    }

    /// Counts work, and tells whether more may be done.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps += steps as u64;
        !self.is_exhausted()
    }

    /// Stops the check. Every `||` that has no error then gets a warning.
    pub fn give_up(&mut self) {
        self.steps = u64::MAX / 2;
    }

    fn is_exhausted(&self) -> bool {
        self.steps > self.most_steps
    }

    /// Whether a reader can still afford to unroll a loop or to enter a function.
    pub fn has_steps_to_spare(&self) -> bool {
        self.steps < self.most_steps / 4
    }

    /// Keeps the music that is written at a place, to be checked at the end if nothing plays it.
    pub fn remember(&mut self, site: Site, phrase: &Phrase) {
        self.written.push((site, phrase.clone()));
    }

    /// Checks the music in a value that goes where the reader cannot follow.
    pub fn escape(&mut self, value: &Value, obstacle: &Obstacle) {
        for phrase in value.phrases() {
            self.play(&phrase, Start::elsewhere(obstacle));
        }
    }

    /// A new check of the same texts, if this one has not reached some `||`.
    pub fn second_try(&self) -> Option<Self> {
        (self.findings.has_unreached_bars() && !self.is_exhausted()).then(|| Self {
            texts: self.texts.clone(),
            most_steps: self.most_steps,
            ..Self::thorough()
        })
    }

    /// Takes over from a [second try](Self::second_try) what only that has reached.
    pub fn complete_from(&mut self, second: Self) {
        if !second.is_exhausted() {
            self.findings.complete_from(second.findings);
            self.written.extend(
                second
                    .written
                    .into_iter()
                    .filter(|(_, phrase)| phrase.was_played()),
            );
        }
        self.texts = second.texts;
    }

    /// Checks what nothing has played, and gives all findings but the `allowed` lints.
    pub fn finish(mut self, allowed: &[Lint]) -> Report {
        let written = std::mem::take(&mut self.written);
        let played = written.iter().filter(|(_, phrase)| phrase.was_played());
        let mut played: HashSet<Site> = played.map(|(site, _)| *site).collect();
        // Later phrases hold the earlier ones, and give them their settings.
        for (site, phrase) in written.iter().rev() {
            if !phrase.was_played() && played.insert(*site) {
                self.play(phrase, Start::unplayed());
            }
        }
        let has_given_up = self.is_exhausted();
        self.findings.report(has_given_up, allowed)
    }
}
