//! Reading a terminal on a thread of its own, so that drawing never delays a key.

mod keys;
mod modes;
mod repeats;

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, Receiver, Sender},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use crossterm::event::{self, Event, KeyCode, KeyEventKind, KeyModifiers};

use self::{modes::Modes, repeats::Repeats};
use super::Feed;
use crate::{Error, ErrorKind, Result, Warning, keyboard::InputEvent};

/// How long the reader may take to notice that it should end.
const PATIENCE: Duration = Duration::from_millis(50);

/// What is wanted of the terminal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wishes {
    pub mouse: bool,
    /// The alternate screen.
    pub screen: bool,
    /// Whether keys are played. Typing and Ctrl-C work without.
    pub keys: bool,
}

#[derive(Debug, Default)]
struct Switches {
    is_typing: AtomicBool,
    is_closed: AtomicBool,
}

/// A terminal in raw mode whose keys go to a feed. Dropping it restores the terminal.
#[derive(Debug)]
pub(crate) struct Console {
    modes: Modes,
    switches: Arc<Switches>,
    reader: JoinHandle<()>,
    /// What is typed while [`set_typing`](Self::set_typing) is on.
    pub typed: Receiver<Event>,
}

impl Console {
    pub fn open(wishes: Wishes, feed: Feed) -> Result<Self> {
        let modes = Modes::enter(wishes).map_err(|cause| {
            lost(&cause).with_help("keyboards are played in a terminal: run the program in one")
        })?;
        if wishes.keys && modes.has_releases == Some(false) {
            feed.warn(Warning::new(
                "this terminal does not report releases, so they are guessed from auto-repeat; \
                 kitty, foot, WezTerm and Alacritty report them",
            ));
        }
        let (sender, typed) = mpsc::channel();
        let reader = Reader {
            repeats: (modes.has_releases != Some(true)).then(Repeats::default),
            switches: Arc::default(),
            plays_keys: wishes.keys,
            typed: sender,
            feed,
        };
        let switches = Arc::clone(&reader.switches);
        let (watched, feed) = (Arc::clone(&switches), reader.feed.clone());
        thread::Builder::new()
            .name("musikla signals".into())
            .spawn(move || watch_signals(&watched, &feed))?;
        let thread = thread::Builder::new().name("musikla terminal".into());
        Ok(Self {
            reader: thread.spawn(move || reader.run())?,
            modes,
            switches,
            typed,
        })
    }

    /// Turns keys from notes into text, or back.
    pub fn set_typing(&mut self, is_typing: bool) -> io::Result<()> {
        self.switches.is_typing.store(is_typing, Relaxed);
        self.modes.report_releases(!is_typing)
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        // While the reader still runs, or the release of Ctrl-C would be typed into the shell.
        let _ = self.modes.report_releases(false);
        self.switches.is_closed.store(true, Relaxed);
        // Not a join, since the reader may never return from a terminal that has hung up.
        let started = Instant::now();
        while !self.reader.is_finished() && started.elapsed() < 20 * PATIENCE {
            thread::sleep(Duration::from_millis(2));
        }
    }
}

/// The reader cannot do this: once the terminal has hung up, crossterm's `poll` reads it for ever.
fn watch_signals(switches: &Switches, feed: &Feed) {
    while !switches.is_closed.load(Relaxed) {
        if modes::is_interrupted() {
            return feed.quit();
        }
        thread::sleep(PATIENCE);
    }
}

pub(crate) fn lost(cause: &io::Error) -> Error {
    Error::new(
        ErrorKind::Device,
        format!("cannot use the terminal: {cause}"),
    )
}

struct Reader {
    feed: Feed,
    typed: Sender<Event>,
    switches: Arc<Switches>,
    plays_keys: bool,
    /// Stands in for releases, until the terminal reports one.
    repeats: Option<Repeats>,
}

impl Reader {
    fn run(mut self) {
        let (started, mut was_typing) = (Instant::now(), false);
        while !self.switches.is_closed.load(Relaxed) {
            let due = self.repeats.as_ref().and_then(Repeats::due);
            let wait = due.map_or(PATIENCE, |due| {
                due.saturating_sub(started.elapsed()).min(PATIENCE)
            });
            let event =
                event::poll(wait).and_then(|is_ready| is_ready.then(event::read).transpose());
            let is_typing = self.switches.is_typing.load(Relaxed);
            if is_typing && !was_typing {
                self.release_all();
            }
            was_typing = is_typing;
            match event {
                Err(cause) => return self.feed.fail(lost(&cause)),
                Ok(Some(event)) if is_typing => drop(self.typed.send(event)),
                Ok(Some(event)) => self.play(&event, started.elapsed()),
                // Only with nothing left to read, or a stall would look like a release.
                Ok(None) => {
                    let guessed = self
                        .repeats
                        .as_mut()
                        .map(|repeats| repeats.expire(started.elapsed()));
                    guessed
                        .into_iter()
                        .flatten()
                        .for_each(|event| self.feed.send(event));
                }
            }
        }
    }

    fn release_all(&mut self) {
        self.feed.release_all();
        self.repeats.iter_mut().for_each(Repeats::forget_keys);
    }

    fn play(&mut self, event: &Event, now: Duration) {
        match event {
            // Not its release, which may be that of a Ctrl-C that has closed the editor.
            Event::Key(key)
                if key.code == KeyCode::Char('c')
                    && key.modifiers == KeyModifiers::CONTROL
                    && key.kind == KeyEventKind::Press =>
            {
                self.feed.quit();
            }
            _ if !self.plays_keys => {}
            // A shortcut of the desktop.
            Event::Key(key)
                if key.kind == KeyEventKind::Press
                    && key.modifiers.contains(KeyModifiers::SUPER) => {}
            Event::Key(event) => {
                if event.kind != KeyEventKind::Press {
                    self.repeats = None;
                }
                match (keys::trigger(event), event.kind, &mut self.repeats) {
                    (None, ..) | (_, KeyEventKind::Repeat, _) => {}
                    (Some(key), KeyEventKind::Release, _) => {
                        self.feed.send(InputEvent::release(key))
                    }
                    (Some(key), KeyEventKind::Press, None) => {
                        self.feed.send(InputEvent::press(key))
                    }
                    (Some(key), KeyEventKind::Press, Some(repeats)) => {
                        repeats
                            .typed(key, now)
                            .into_iter()
                            .for_each(|event| self.feed.send(event));
                    }
                }
            }
            Event::Mouse(event) => self.feed.send(keys::mouse(*event)),
            Event::FocusLost => self.release_all(),
            _ => {}
        }
    }
}
