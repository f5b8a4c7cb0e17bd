//! What actions and other code ask of whatever is playing the keyboards.

use std::{cell::RefCell, mem, sync::Arc, thread::Thread};

use super::{InputEvent, Trigger, board::Id};
use crate::{Result, Var, theory::Time};

pub(crate) enum Command {
    /// A simulated event, for one keyboard or for all.
    Input(Option<Id>, InputEvent),
    /// Starts the music of one key, or of each.
    Start(Id, Option<Trigger>),
    Stop(Id, Option<Trigger>),
    /// Stops every keyboard's music and lifts the pedals.
    Silence,
    Notify(Notice),
}

/// Something for the person at the keys, which the studio shows or does.
#[cfg_attr(
    not(all(feature = "terminal", feature = "script")),
    allow(
        dead_code,
        reason = "only the studio reads notices, and scripts make some"
    )
)]
pub(crate) enum Notice {
    Failed(crate::Error),
    Warn(crate::Warning),
    /// An input has quit or failed.
    End(Result<()>),
    Editor,
    Steps,
    Ask(Question),
}

/// Asks for a line of text.
#[cfg_attr(not(feature = "terminal"), allow(dead_code, reason = "as for notices"))]
pub(crate) struct Question {
    pub title: String,
    pub default: String,
    pub answer: Answer,
}

/// Takes the reply to a question, and tells what came of it.
pub(crate) type Answer = Arc<dyn Fn(&str) -> Result<String> + Send + Sync>;

/// When an action runs.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub time: Time,
    /// For a looper's key on a grid, the time between its lines.
    pub cell: Option<Time>,
}

thread_local! {
    /// The time and the commands of the action that is running on this thread. They go to the
    /// engine that runs it, so reading a performance never disturbs live playing.
    static RUNNING: RefCell<Option<(Moment, Vec<Command>)>> = const { RefCell::new(None) };
}

/// Gives a command to the engine that is running an action here, or else gives it back.
pub(crate) fn issue(command: Command) -> Option<Command> {
    RUNNING.with_borrow_mut(|running| match running {
        Some((_, commands)) => {
            commands.push(command);
            None
        }
        None => Some(command),
    })
}

/// The time of the action that is running on this thread, if one is.
pub(super) fn now() -> Option<Moment> {
    RUNNING.with_borrow(|running| running.as_ref().map(|(now, _)| *now))
}

/// Runs user code, which must not unwind, and collects the commands that it issues.
pub(super) fn collecting<T>(now: Moment, code: impl FnOnce() -> T) -> (T, Vec<Command>) {
    let outer = RUNNING.replace(Some((now, Vec::new())));
    let result = code();
    let commands = RUNNING.replace(outer).map(|(_, commands)| commands);
    (result, commands.unwrap_or_default())
}

/// Commands from outside any action, which wait for a live performer.
#[derive(Clone, Default)]
pub(crate) struct Mailbox(Var<(Vec<Command>, Option<Thread>)>);

impl Mailbox {
    /// Keyboards that nobody plays must not fill the memory.
    const MOST: usize = 10_000;

    /// Gives a command to the running action's engine, or else keeps it and wakes the performer.
    pub fn post(&self, command: Command) {
        let Some(command) = issue(command) else {
            return;
        };
        self.0.update(|(commands, reader)| {
            if commands.len() < Self::MOST {
                commands.push(command);
            }
            reader.iter().for_each(Thread::unpark);
        });
    }

    /// The waiting commands. `waiter` is woken when there are more.
    pub(super) fn take(&self, waiter: Option<&Thread>) -> Vec<Command> {
        self.0.update(|(commands, reader)| {
            *reader = waiter.cloned();
            mem::take(commands)
        })
    }
}
