//! Timed input in, starts and ends of sounds out. It reads no clock, so one engine serves live
//! playing and the reading of performances.

mod dispatch;
mod run;

use std::collections::VecDeque;

use self::{dispatch::Switch, run::Run};
use super::{
    Action, InputEvent, Keyboard, Rack, Trigger,
    board::Id,
    buffer::Taps,
    command::{self, Command, Notice},
    grid::Origins,
    take::Pedals,
};
use crate::{Error, ErrorKind, Event, Var, theory::Time};

/// The most commands that may follow from one event, as when a key presses itself.
const MOST_COMMANDS: u32 = 10_000;
/// The most presses whose music plays at once. The oldest gives way.
const MOST_RUNS: usize = 1024;

/// An engine's time, for buffers that are stopped from outside an action.
pub(super) type Clock = Var<Time>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SoundId(u64);

/// A change in what sounds. A grid may date it before the one that came last.
#[derive(Clone, Debug)]
pub(crate) enum Signal {
    /// An event starts. If it has an id, it lasts until the end with that id.
    Start(Option<SoundId>, Event),
    End(SoundId, Time),
}

/// Whose music a run is: a binding, and for one like `any_note` the key within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub keyboard: Id,
    pub key: Trigger,
    switch: Option<(Trigger, u8)>,
}

/// Where events come from. Each source holds its keys down by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Input(usize),
    Replay(usize),
    Simulated(Option<Id>),
}

pub(crate) struct Engine {
    rack: Rack,
    clock: Clock,
    runs: Vec<Run>,
    down: Vec<Switch>,
    pedals: Pedals,
    commands: VecDeque<(Time, Command)>,
    /// Set where the clock is not the live one.
    origins: Option<Origins>,
    pub signals: Vec<Signal>,
    pub notices: Vec<Notice>,
}

impl Engine {
    pub fn new(rack: Rack) -> Self {
        Self {
            rack,
            clock: Clock::default(),
            runs: Vec::new(),
            down: Vec::new(),
            pedals: Pedals::default(),
            commands: VecDeque::new(),
            origins: None,
            signals: Vec::new(),
            notices: Vec::new(),
        }
    }

    /// An engine with a clock of its own, which leaves the live origins of grids alone.
    pub fn apart(rack: Rack) -> Self {
        Self {
            origins: Some(Origins::default()),
            ..Self::new(rack)
        }
    }

    /// Takes an event, and tells whether any keyboard had a use for it.
    pub fn input(&mut self, now: Time, source: Source, event: InputEvent) -> bool {
        self.run_while(|due| due < now);
        self.clock.set(now);
        let is_bound = self.dispatch(now, source, event);
        self.advance(now, now);
        is_bound
    }

    pub fn command(&mut self, now: Time, command: Command) {
        self.commands.push_back((now, command));
    }

    /// Does all that is due by `horizon`, which may lie ahead of `now`.
    pub fn advance(&mut self, now: Time, horizon: Time) {
        self.clock.set(now);
        self.run_while(|due| due <= horizon);
    }

    /// When there is next something to do.
    pub fn due(&self) -> Option<Time> {
        self.runs.iter().filter_map(Run::due).min().map(|due| due.0)
    }

    /// Stops the keys' music that only a stop would end, or all music, and lifts the pedals.
    pub fn wind_up(&mut self, now: Time, everything: bool) {
        self.down.clear();
        for run in &mut self.runs {
            let flags = run.action.flags;
            if everything || flags.repeat || flags.extend || (flags.hold && !flags.toggle) {
                run.stop(now);
            }
        }
        if everything {
            self.lift_pedals(now);
        }
    }

    /// The keys whose music is playing.
    pub fn playing(&self) -> impl Iterator<Item = Slot> {
        let playing = self.runs.iter().filter(|run| run.is_playing());
        playing.map(|run| run.slot)
    }

    fn run_while(&mut self, is_due: impl Fn(Time) -> bool) {
        let mut obeyed = (Time::ZERO, 0);
        loop {
            while let Some((now, command)) = self.commands.pop_front() {
                obeyed = (now, if obeyed.0 == now { obeyed.1 + 1 } else { 0 });
                if obeyed.1 < MOST_COMMANDS {
                    self.obey(now, command);
                } else if obeyed.1 == MOST_COMMANDS {
                    let message = format!("keys pressed each other {MOST_COMMANDS} times at once");
                    self.notices
                        .push(Notice::Failed(Error::new(ErrorKind::Limit, message)));
                }
            }
            self.runs.retain(|run| !run.is_over());
            let dues = self.runs.iter().enumerate();
            let next = dues
                .filter_map(|(index, run)| Some((run.due()?, index)))
                .min();
            match next {
                Some(((now, _), index)) if is_due(now) => self.step(index, now),
                _ => return,
            }
        }
    }

    fn step(&mut self, index: usize, now: Time) {
        let (run, first) = (&mut self.runs[index], self.signals.len());
        let (stepped, commands) =
            command::collecting(run.moment(now), || run.step(&mut self.signals));
        self.commands
            .extend(commands.into_iter().map(|command| (now, command)));
        if let Err(error) = stepped {
            self.notices.push(Notice::Failed(
                error.in_file(format_args!("key `{}`", run.slot.key)),
            ));
        }
        for signal in &self.signals[first..] {
            Taps::broadcast(&run.action.taps, signal, &self.clock);
            if let Signal::Start(_, event) = signal {
                self.pedals.observe(event);
            }
        }
    }

    fn obey(&mut self, now: Time, command: Command) {
        match command {
            Command::Input(id, event) => _ = self.dispatch(now, Source::Simulated(id), event),
            Command::Start(id, only) => {
                let keyboard = self.keyboards(Some(id)).pop();
                let wanted = |key| only.is_none_or(|only| only == key);
                for (key, action) in keyboard
                    .map(|found| found.select(wanted))
                    .unwrap_or_default()
                {
                    let slot = Slot {
                        keyboard: id,
                        key,
                        switch: None,
                    };
                    if !self.playing().any(|playing| playing == slot) {
                        self.start(now, slot, action, InputEvent::press(key));
                    }
                }
            }
            Command::Stop(id, only) => {
                self.stop(now, |slot| {
                    slot.keyboard == id && only.is_none_or(|key| key == slot.key)
                });
            }
            Command::Silence => {
                self.stop(now, |_| true);
                self.lift_pedals(now);
            }
            Command::Notify(notice) => self.notices.push(notice),
        }
    }

    /// The open keyboards, or only one of them.
    fn keyboards(&self, only: Option<Id>) -> Vec<Keyboard> {
        let mut keyboards = self.rack.open();
        keyboards.retain(|keyboard| only.is_none_or(|id| id == keyboard.id));
        keyboards
    }

    fn start(&mut self, now: Time, slot: Slot, mut action: Action, event: InputEvent) {
        action.listen(&self.rack.taps);
        if action.buffer.is_some() {
            action.taps.clear();
        }
        if let (Some(origins), Some((grid, _))) = (&mut self.origins, &mut action.grid) {
            *grid = grid.apart(origins);
        }
        if self.playing().count() >= MOST_RUNS
            && let Some(oldest) = self.runs.iter_mut().find(|run| run.is_playing())
        {
            oldest.stop(now);
        }
        self.runs.push(Run::new(slot, action, event, now));
    }

    /// Tells whether there was anything to stop.
    fn stop(&mut self, now: Time, is_meant: impl Fn(Slot) -> bool) -> bool {
        let runs = self.runs.iter_mut();
        let meant = runs.filter(|run| run.is_playing() && is_meant(run.slot));
        meant.map(|run| run.stop(now)).count() > 0
    }

    fn lift_pedals(&mut self, now: Time) {
        let mut taps: Vec<_> = self
            .rack
            .all()
            .into_iter()
            .map(|keyboard| keyboard.taps)
            .collect();
        taps.push(self.rack.taps.clone());
        for lift in self.pedals.lift(now) {
            let signal = Signal::Start(None, lift);
            Taps::broadcast(&taps, &signal, &self.clock);
            self.signals.push(signal);
        }
    }
}
