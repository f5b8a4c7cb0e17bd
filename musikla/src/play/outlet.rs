//! Outputs and ports, each on a thread of its own so that a slow one delays no other.

mod recorder;

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
        mpsc::{self, Receiver, Sender},
    },
    thread::{self, JoinHandle},
};

pub(super) use self::recorder::Recorder;
use super::{
    feeder::{guarded, no_thread},
    protocol::{DeckId, Ticket},
};
use crate::{Error, ErrorKind, Event, Output, Result, theory::Time};

/// An output that is this many events behind is given up.
const LONGEST_BACKLOG: usize = 500_000;

/// Ties the end of an event to its start.
pub(super) type Key = (DeckId, Ticket);

#[derive(Clone, Debug)]
pub(super) enum Heard {
    /// An event, with a key if its end will follow.
    Start(Option<Key>, Event),
    End(Key, Time),
    /// Some music began or ended.
    Edge(Time),
}

pub(super) trait Listener: Send + 'static {
    fn hear(&mut self, heard: Heard) -> Result<()>;

    /// Every event has ended, and the player's clock reads `now`.
    fn finish(&mut self, now: Time) -> Result<()>;

    /// Something that went wrong without stopping it.
    fn complaint(&mut self) -> Option<Error> {
        None
    }
}

/// Gives an output each event as it starts.
pub(super) struct Timely<O>(pub O);

impl<O: Output + Send + 'static> Listener for Timely<O> {
    fn hear(&mut self, heard: Heard) -> Result<()> {
        match heard {
            Heard::Start(_, event) => self.0.write(&event),
            Heard::End(..) | Heard::Edge(_) => Ok(()),
        }
    }

    fn finish(&mut self, now: Time) -> Result<()> {
        self.0.finish(now)
    }
}

enum Letter {
    Heard(Heard),
    /// Its sender is dropped once all before it has been handled.
    Receipt(Sender<()>),
    Finish(Time),
}

pub(super) struct Outlet {
    letters: Option<Sender<Letter>>,
    backlog: Arc<AtomicUsize>,
    failures: (Sender<Error>, Receiver<Error>),
    thread: JoinHandle<Result<()>>,
    /// The start of the last event. Outputs are promised that none comes before it.
    latest: Time,
}

impl Outlet {
    pub fn spawn(mut listener: impl Listener) -> Result<Self> {
        let (letters, inbox) = mpsc::channel();
        let failures = mpsc::channel();
        let backlog = Arc::new(AtomicUsize::new(0));
        let (complaints, waiting) = (failures.0.clone(), Arc::clone(&backlog));
        let run = move || {
            for letter in inbox.iter() {
                match letter {
                    Letter::Heard(heard) => {
                        let outcome = guarded(|| listener.hear(heard));
                        if let Some(error) = outcome.clone().err().or_else(|| listener.complaint())
                        {
                            let _ = complaints.send(error);
                        }
                        outcome?;
                        waiting.fetch_sub(1, Ordering::Release);
                    }
                    Letter::Receipt(receipt) => drop(receipt),
                    Letter::Finish(now) => return guarded(|| listener.finish(now)),
                }
            }
            Ok(())
        };
        let thread = thread::Builder::new()
            .name("musikla output".to_owned())
            .spawn(run);
        let thread = thread.map_err(no_thread)?;
        Ok(Self {
            letters: Some(letters),
            backlog,
            failures,
            thread,
            latest: Time::ZERO,
        })
    }

    pub fn send(&mut self, heard: &Heard) {
        let Some(letters) = &self.letters else {
            return;
        };
        let mut heard = heard.clone();
        if let Heard::Start(_, event) = &mut heard {
            self.latest = self.latest.max(event.start);
            event.start = self.latest;
        }
        let backlog = self.backlog.fetch_add(1, Ordering::Relaxed);
        if letters.send(Letter::Heard(heard)).is_ok() && backlog > LONGEST_BACKLOG {
            let _ = self.failures.0.send(fallen_behind());
            self.letters = None;
        }
    }

    /// If it has work left, a receiver that is cut off when that is done.
    pub fn receipt(&self) -> Option<Receiver<()>> {
        if self.backlog.load(Ordering::Acquire) == 0 {
            return None;
        }
        let (receipt, waiter) = mpsc::channel();
        self.letters
            .as_ref()?
            .send(Letter::Receipt(receipt))
            .ok()
            .map(|()| waiter)
    }

    pub fn new_failure(&mut self) -> Option<Error> {
        self.failures.1.try_recv().ok()
    }

    /// Asks it to finish, and gives the means to wait for that.
    pub fn finish(self, now: Time) -> impl FnOnce() -> Result<()> {
        let asked = self
            .letters
            .map(|letters| letters.send(Letter::Finish(now)));
        move || match asked {
            Some(_) => guarded(|| {
                self.thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }),
            // It may never return from the event that it is stuck on.
            None => Err(fallen_behind()),
        }
    }
}

fn fallen_behind() -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("an output has fallen {LONGEST_BACKLOG} events behind"),
    )
}
