//! Going through a phrase as the library's player does, but keeping only times, bar lines and
//! pitches.
//!
//! Times are in seconds, as the player's are, since the longest branch of `|` depends on the
//! tempos. Unknown music takes no time on this clock, and leaves a doubt behind.

mod abc_tune;
mod arguments;
mod bar_checks;
mod calls;
mod conduct;
mod count;
mod form;
mod form_trace;
mod generated;
mod layers;
mod notes;
mod parallel;
mod repeat;
mod songs;
mod start;
mod streams;
pub(super) mod trace;
mod window;

use std::cell::RefCell;
use std::collections::HashSet;
use std::mem::{replace, take};
use std::rc::Rc;

use super::phrase::Node;
use super::settings::Settings;
use super::site::Doubt;
use super::{Checker, Finding, Leak, Obstacle, Phrase, Site, Voice};
use crate::Mistake;
use crate::rules::fermatas::SharedFermatas;
use crate::rules::pitch::Shift;
use crate::rules::{Fraction, bars::Passage};
pub(super) use arguments::argument_fault;
use count::Count;
pub use start::Start;
use trace::{Fault, Splices, Trace};

pub(super) struct Player<'a> {
    checker: &'a mut Checker,
    at: Position,
    /// What has been played in the innermost branch or transformation.
    trace: Trace,
    splices: Splices,
    /// The time up to which endless music is needed.
    horizon: Option<Fraction>,
    keeps_notes: bool,
    /// How often the count of bars has mattered. Music that leaves it alone is right anywhere.
    bar_events: u64,
    /// The gradual changes of tempo so far. Those that are alike share their unknown tempo.
    ramps: Vec<(calls::Ramp, Obstacle)>,
    /// The fermatas and gradual changes so far, whose tempos are no marked ones.
    passing_tempos: HashSet<Site>,
    is_in_lyrics: bool,
}

#[derive(Clone)]
struct Position {
    now: Fraction,
    settings: Settings,
    count: Count,
    group_start: GroupStart,
    transposition: Transposition,
    /// Settings that reach even into music that a script has stored.
    imposed: Option<Rc<Voice>>,
    /// Set in the parts of `conduct`.
    conducting: Option<conduct::Conducting>,
    /// Set in the branches of a `|`, which all share it.
    fermatas: Option<Rc<RefCell<SharedFermatas>>>,
    /// Whether endless music has been reached, so that nothing more is played.
    is_endless: bool,
}

/// When a group was last entered. A meter that is set at that time opens the group.
#[derive(Clone, PartialEq)]
enum GroupStart {
    At(Fraction),
    /// It may be now, as long as no note has been played since.
    Unknown(Obstacle, Fraction),
}

impl GroupStart {
    fn may_be(&self, now: Fraction) -> bool {
        matches!(self, Self::At(time) | Self::Unknown(_, time) if *time == now)
    }
}

#[derive(Clone, Copy)]
enum Transposition {
    None,
    /// The sum of the shifts, and where the outermost is written.
    By(Shift, Site),
    Unknown,
}

/// Some music that was played from the current time, without moving the player on.
pub(super) struct Recording {
    pub trace: Trace,
    pub end: Fraction,
    pub is_endless: bool,
}

impl Checker {
    /// Checks a phrase where it is played.
    pub fn play(&mut self, phrase: &Phrase, start: Start) {
        self.record(phrase, start);
    }

    /// The same, giving what was played unless the check has given up.
    pub(super) fn record(&mut self, phrase: &Phrase, start: Start) -> Option<Recording> {
        let is_placed = start.is_placed();
        let mut player = Player {
            at: start.position(),
            trace: Trace::default(),
            splices: Splices::default(),
            horizon: None,
            keeps_notes: self.is_thorough && is_placed,
            bar_events: 0,
            ramps: Vec::new(),
            passing_tempos: HashSet::new(),
            is_in_lyrics: false,
            checker: self,
        };
        let mut recording = player.walk(phrase);
        if self.is_exhausted() {
            return None;
        }
        for fault in take(&mut recording.trace.faults) {
            match fault.is_bar {
                true => self.findings.wrong_bar(fault.error, fault.arms),
                false => self.findings.error(fault.error, &fault.arms),
            }
        }
        if self.is_thorough && is_placed {
            self.lint_ranges(&recording.trace.notes);
        }
        Some(recording)
    }
}

impl Player<'_> {
    fn play(&mut self, phrase: &Phrase) {
        if self.at.is_endless || !self.checker.spend(1) {
            return;
        }
        self.follow_conductor();
        match phrase.open() {
            Node::Run(source, items) => self.run(*source, items),
            Node::Pitches(pitches, length, site) => {
                self.pitches(pitches.as_deref(), *length, *site)
            }
            Node::AbcTune(document, site) => {
                self.abc_tune(document, *site);
                self.trace.form.add_tune_of_file(document, *site);
            }
            Node::Set(voice) => self.modify(voice),
            Node::Sequence(parts) => parts.iter().for_each(|part| self.play(part)),
            Node::Parallel(branches, written) => self.parallel(branches, written.as_ref()),
            Node::Group(inner) => self.group(inner),
            Node::Fixed(inner, settings) => self.fixed(inner, settings),
            Node::Repeat(inner, times) => self.repeat(inner, times),
            Node::Transposed(inner, shift, site) => self.transposed(inner, *shift, *site),
            Node::Arpeggio(chord, pattern, site) => self.arpeggio(chord, pattern, *site),
            Node::Stretched(inner, span) => self.stretch(inner, span),
            Node::Window(inner, from, to) => self.window(inner, from.as_ref(), to.as_ref()),
            Node::Repitched(inner) => self.repitched(inner),
            Node::Call(function, arguments, site) => self.call(function, arguments, *site),
            Node::Arguments(function, arguments, path) => {
                self.literal_arguments(function, arguments, path)
            }
            Node::Choice(arms, obstacle) => self.choice(arms, obstacle),
            Node::Spliced(inner, site) => self.spliced(inner, *site),
            Node::Aside(inner, obstacle) => self.aside(inner, obstacle),
            Node::Unknown(obstacle, leak) => self.unknown(obstacle, *leak),
            Node::Failed(mistake, site) => self.fail(*site, mistake.clone()),
        }
    }

    /// Plays something, and gives its trace instead of adding it to the one in progress.
    fn traced(&mut self, play: impl FnOnce(&mut Self)) -> Trace {
        let outer = take(&mut self.trace);
        play(self);
        replace(&mut self.trace, outer)
    }

    /// Plays a phrase to its end, as a stream of its own does.
    fn walk(&mut self, phrase: &Phrase) -> Recording {
        self.walk_through(|player| player.play(phrase))
    }

    fn walk_through(&mut self, play: impl FnOnce(&mut Self)) -> Recording {
        self.at.group_start = GroupStart::At(self.at.now);
        let trace = self.traced(|player| {
            play(player);
            player.end_of_walk();
        });
        Recording {
            trace,
            end: self.at.now,
            is_endless: self.at.is_endless,
        }
    }

    fn group(&mut self, inner: &Phrase) {
        self.at.group_start = GroupStart::At(self.at.now);
        let outer = self.at.settings.clone();
        self.play(inner);
        self.set_settings(outer);
    }

    fn fixed(&mut self, inner: &Phrase, stored: &Settings) {
        let outer = self.at.settings.clone();
        self.set_settings(match &self.at.imposed {
            Some(imposed) => stored.with(&outer.voice().limited_to(imposed)),
            None => stored.clone(),
        });
        self.at.group_start = GroupStart::At(self.at.now);
        self.play(inner);
        self.set_settings(outer);
    }

    fn modify(&mut self, voice: &Voice) {
        if self.has_conducted_bars() {
            // The line says where bars start.
        } else if voice.meter.is_some() {
            self.start_bar();
            match &self.at.group_start {
                GroupStart::At(time) if *time == self.at.now => self.at.count.open_with_meter(),
                GroupStart::Unknown(obstacle, time) if *time == self.at.now => {
                    self.at.count.doubt_pickup(obstacle)
                }
                _ => {}
            }
        } else if let Some(obstacle) = Doubt::serious(&voice.others) {
            self.at.count.doubt_pickup(obstacle);
        }
        self.set_settings(self.at.settings.with(voice));
    }

    /// Changes the settings. A new meter starts a bar.
    fn set_settings(&mut self, settings: Settings) {
        if settings.is(&self.at.settings) {
            return;
        }
        let (old, new) = (&self.at.settings.meter, &settings.meter);
        match new.doubt.as_ref().or(old.doubt.as_ref()) {
            None if old.value != new.value && !self.has_conducted_bars() => self.start_bar(),
            // A bar may or may not start here, which matters unless one does anyway.
            Some(doubt) if old != new => {
                let meter = if new.doubt.is_some() {
                    old.value
                } else {
                    new.value
                };
                if !self.at.count.is_on_bar_line(self.at.now, meter) {
                    self.at.count.add_doubt(doubt);
                }
                if old.value != new.value {
                    self.at.count.start_bar(self.at.now, old.value);
                }
            }
            _ => {}
        }
        self.at.count.set_tempo(self.at.now, settings.whole_time);
        self.at.settings = settings;
    }

    fn transposed(&mut self, inner: &Phrase, shift: Option<Shift>, site: Site) {
        let outer = self.at.transposition;
        self.at.transposition = match (outer, shift) {
            (Transposition::None, Some(shift)) => Transposition::By(shift, site),
            (Transposition::By(sum, site), Some(shift)) => Transposition::By(sum + shift, site),
            _ => Transposition::Unknown,
        };
        self.play(inner);
        self.at.transposition = outer;
    }

    fn spliced(&mut self, inner: &Phrase, site: Site) {
        let inside = self.splices.through(site);
        let outer = replace(&mut self.splices, inside);
        self.play(inner);
        self.splices = outer;
    }

    /// Checks music that is played somewhere else, taking it to be in the octave and key in force.
    fn aside(&mut self, inner: &Phrase, obstacle: &Obstacle) {
        let elsewhere = Start::elsewhere_in(&self.at.settings, obstacle).position();
        let outer = replace(&mut self.at, elsewhere);
        let recording = self.walk(inner);
        self.at = outer;
        self.trace.keep_faults(recording.trace, self.at.now);
    }

    /// Passes over music of unknown length.
    fn unknown(&mut self, obstacle: &Obstacle, leak: Leak) {
        self.trace.unknown(self.at.now, &obstacle.doubt());
        self.trace.has_gaps = true;
        self.trace.form.blur(obstacle);
        self.at.count.add_doubt(&obstacle.doubt());
        self.at.count.doubt_pickup(obstacle);
        self.at.group_start = GroupStart::Unknown(obstacle.clone(), self.at.now);
        let others = match leak {
            Leak::Never => return,
            Leak::Rarely => obstacle.slight_doubt(),
            Leak::Maybe => obstacle.doubt(),
        };
        self.set_settings(self.at.settings.with(&Voice {
            others: Some(others),
            ..Voice::default()
        }));
    }

    /// After music of unknown length from the time `start` on. If it opened a group and took no
    /// time, a meter that follows still opens that group.
    fn doubt_opening(&mut self, start: Fraction, trace: &Trace) {
        if let Some(obstacle) =
            Doubt::serious(&trace.vague).filter(|_| self.at.group_start.may_be(start))
        {
            self.at.group_start = GroupStart::Unknown(obstacle.clone(), self.at.now);
        }
    }

    /// Reports a mistake that is not a wrong bar.
    fn fail(&mut self, site: Site, mut mistake: Mistake) {
        if self.checker.is_thorough {
            let Position {
                now,
                count,
                settings,
                ..
            } = &self.at;
            let bar = count
                .is_numbered
                .then(|| count.counter().bar_number(*now, settings.meter.value));
            mistake.message += &Passage {
                bar,
                part: settings.part(),
            }
            .to_string();
        }
        let error = self
            .splices
            .explain(Finding::new(site, mistake), self.checker);
        self.add_fault(error, self.at.now);
    }

    fn add_fault(&mut self, error: Finding, time: Fraction) {
        self.trace.faults.push(Fault {
            time,
            error,
            arms: self.checker.arms.clone(),
            is_bar: false,
        });
    }
}
