//! Playing keyboards live.

mod stage;

use std::{
    fmt,
    path::Path,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError, Weak,
        atomic::{AtomicUsize, Ordering},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

pub(crate) use self::stage::Stage;
use super::{
    Feed, Input, InputEvent, Keyboard, Performance, Rack,
    command::{self, Command, Notice},
    input::{Listener, Report},
    performance::Recorder,
};
use crate::{Error, Result, Warning, play::Player, theory::Time};

/// Plays keyboards on a player, with events from inputs or straight from a game.
///
/// An event's first notes go to the audio thread before [`send`](Self::send) returns; a thread of
/// the performer's own plays the rest on time. Dropping it releases every note and pedal.
///
/// ```
/// use musikla::{keyboard::*, play::*};
///
/// let (player, mut audio) = Player::detached(Settings::default())?;
/// let performer = Performer::new(&player, [Keyboard::piano()])?;
/// performer.send(InputEvent::press("z".parse()?));
///
/// let mut buffer = [0.0; 2048];
/// audio.fill(&mut buffer);
/// assert!(buffer.iter().any(|sample| *sample != 0.0));
/// # Ok::<(), musikla::Error>(())
/// ```
#[must_use = "dropping a performer ends the playing"]
pub struct Performer {
    shared: Arc<Shared>,
    rack: Rack,
    inputs: Vec<Box<dyn Input>>,
    own: Feed,
    ticker: Option<JoinHandle<()>>,
}

struct Shared {
    stage: Mutex<Stage>,
    sources: AtomicUsize,
}

impl Shared {
    fn stage(&self) -> MutexGuard<'_, Stage> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn feed(self: &Arc<Self>) -> Feed {
        let listener: Weak<Self> = Arc::downgrade(self);
        Feed {
            listener,
            source: self.sources.fetch_add(1, Ordering::Relaxed),
        }
    }

    fn tick_until_closed(&self) {
        loop {
            let Some(pause) = self.stage().tick() else {
                return;
            };
            thread::park_timeout(pause);
        }
    }
}

impl Listener for Shared {
    fn hear(&self, source: usize, report: Report) {
        // An action that reports would wait for its own stage.
        let command = match report {
            report if command::now().is_none() => return self.stage().hear(source, report),
            Report::Event(event) => Command::Input(None, event),
            Report::ReleaseAll => Command::Silence,
            Report::Warning(warning) => Command::Notify(Notice::Warn(warning)),
            Report::End(ended) => Command::Notify(Notice::End(ended)),
        };
        command::issue(command);
    }
}

impl Performer {
    /// Starts to play keyboards. All that bind a key answer to it.
    ///
    /// # Errors
    /// If a keyboard names a key that does not exist, or the player has ended.
    pub fn new(
        player: &Player,
        keyboards: impl IntoIterator<Item = impl Into<Keyboard>>,
    ) -> Result<Self> {
        Self::of_rack(player, Rack::of(keyboards)?)
    }

    pub(crate) fn of_rack(player: &Player, rack: Rack) -> Result<Self> {
        let shared = Arc::new(Shared {
            stage: Mutex::new(Stage::new(player.live()?, rack.clone())),
            sources: AtomicUsize::new(0),
        });
        let ticking = Arc::clone(&shared);
        let ticker = thread::Builder::new().name("musikla keyboards".into());
        Ok(Self {
            ticker: Some(ticker.spawn(move || ticking.tick_until_closed())?),
            own: shared.feed(),
            inputs: Vec::new(),
            shared,
            rack,
        })
    }

    /// Plays one more keyboard. To take it away again, [`close`](Keyboard::close) it.
    ///
    /// # Errors
    /// If it names a key that does not exist.
    pub fn add(&self, keyboard: impl Into<Keyboard>) -> Result<()> {
        self.rack.add(keyboard.into())
    }

    /// Starts an input, which lives as long as the performer.
    ///
    /// # Errors
    /// If its device cannot be opened.
    pub fn attach(&mut self, mut input: impl Input + 'static) -> Result<()> {
        input.start(self.feed())?;
        self.inputs.push(Box::new(input));
        Ok(())
    }

    /// A way to send events from elsewhere. Each feed holds its own keys down.
    pub fn feed(&self) -> Feed {
        self.shared.feed()
    }

    /// Plays an event now. Its actions run on this thread, so never call it from an audio thread.
    pub fn send(&self, event: InputEvent) {
        self.own.send(event);
    }

    /// Stops the music of every keyboard, and lifts the pedals.
    pub fn stop_all(&self) {
        self.rack.mailbox.post(Command::Silence);
    }

    /// Writes each event that a keyboard binds to a performance file, as it comes.
    ///
    /// A take that is in the file stays until the first event.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn record(&self, path: impl AsRef<Path>) -> Result<()> {
        self.rack
            .recorder
            .set(Some(Recorder::create(path.as_ref())?));
        Ok(())
    }

    /// Ends the performance file.
    pub fn stop_recording(&self) {
        self.rack.recorder.set(None);
    }

    /// Plays a performance's events on the keyboards, starting after a delay.
    pub fn replay(&self, performance: Performance, delay: Time) {
        self.rack
            .replays
            .update(|replays| replays.push((performance, delay)));
    }

    /// The oldest failure of an action that has not been taken. The other keys play on.
    pub fn take_error(&self) -> Option<Error> {
        self.take(|notice| match notice {
            Notice::Failed(error) => Some(error.clone()),
            _ => None,
        })
    }

    /// The oldest warning of an input that has not been taken.
    pub fn take_warning(&self) -> Option<Warning> {
        self.take(|notice| match notice {
            Notice::Warn(warning) => Some(warning.clone()),
            _ => None,
        })
    }

    fn take<T>(&self, pick: fn(&Notice) -> Option<T>) -> Option<T> {
        let notices = &mut self.stage().notices;
        let mut numbered = notices.iter().enumerate();
        let (index, picked) = numbered.find_map(|(index, notice)| Some((index, pick(notice)?)))?;
        notices.remove(index);
        Some(picked)
    }

    /// Plays until an input quits.
    ///
    /// # Errors
    /// As soon as an input or an action fails.
    pub fn wait(self) -> Result<()> {
        loop {
            if let Some(ended) = self
                .take_error()
                .map(Err)
                .or_else(|| self.stage().ended.take())
            {
                return ended;
            }
            thread::sleep(Duration::from_millis(20));
        }
    }

    pub(crate) fn stage(&self) -> MutexGuard<'_, Stage> {
        self.shared.stage()
    }
}

impl Drop for Performer {
    fn drop(&mut self) {
        self.inputs.clear();
        self.stage().close();
        if let Some(ticker) = self.ticker.take() {
            ticker.thread().unpark();
            // A panic there has been printed already.
            let _ = ticker.join();
        }
    }
}

impl fmt::Debug for Performer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Performer")
            .field("keyboards", &self.rack.all())
            .finish_non_exhaustive()
    }
}
