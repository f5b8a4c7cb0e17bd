//! The player: tracks in, sound and events out.

use std::{
    fmt, iter, mem,
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use super::{
    At, Layers, MidiPort, Notice, Renderer, Settings, Stepper, Track,
    hub::{Hub, Mode, lock},
    outlet::{Listener, Outlet, Recorder, Timely},
    speaker::{self, Speaker},
    watch::Watch,
};
use crate::{Error, ErrorKind, Music, Output, Result, synth::Router, theory::Time};

const WAIT_STEP: Duration = Duration::from_millis(10);
const PRELOADED: Time = Time::from_secs(5 * 60);

/// Plays any number of tracks in real time. Dropping it stops them all.
///
/// It can be shared between threads. Only [`wait`](Self::wait), [`close`](Self::close),
/// [`preload`](Self::preload) and [`reopen`](Self::reopen) block.
///
/// ```no_run
/// use musikla::{Music, play::*, theory::*};
///
/// let player = Player::new(Settings::default())?;
/// player.play(Music::note(Pitch::MIDDLE_C, Length::HALF));
/// player.wait()?;
/// # Ok::<(), musikla::Error>(())
/// ```
pub struct Player {
    pub(super) hub: Arc<Hub>,
    speaker: Option<Arc<Mutex<Speaker>>>,
    watch: Option<Watch>,
}

impl Player {
    /// A player on a sound card, at the card's own sample rate, format and channel count.
    ///
    /// # Errors
    /// If the settings are out of range, there is no such card, or the `live` feature is off.
    pub fn new(settings: Settings) -> Result<Self> {
        let (hub, speaker) = Speaker::open(settings)?;
        let speaker = Arc::new(Mutex::new(speaker));
        let watched = Arc::clone(&speaker);
        let watch = Watch::spawn(&hub, move |hub| lock(&watched).check(hub), false)?;
        Ok(Self {
            hub,
            speaker: Some(speaker),
            watch: Some(watch),
        })
    }

    /// A player for a host that owns its audio thread, and the [`Renderer`] to call there.
    ///
    /// # Errors
    /// If the settings are out of range.
    pub fn detached(settings: Settings) -> Result<(Self, Renderer)> {
        let (hub, renderer) = Hub::new(settings, Mode::RealTime)?;
        let watch = Watch::spawn(&hub, |_| {}, false)?;
        Ok((
            Self {
                hub,
                speaker: None,
                watch: Some(watch),
            },
            renderer,
        ))
    }

    /// A player whose time passes only as its [`Stepper`] is called, the same on every run.
    ///
    /// # Errors
    /// If the settings are out of range.
    pub fn stepped(settings: Settings) -> Result<(Self, Stepper)> {
        let (hub, renderer) = Hub::new(settings, Mode::Stepped)?;
        let stepper = Stepper::new(Arc::clone(&hub), renderer);
        Ok((
            Self {
                hub,
                speaker: None,
                watch: None,
            },
            stepper,
        ))
    }

    /// A player that keeps time by the system's clock and makes no sound: for ports and outputs.
    ///
    /// # Errors
    /// If the settings are out of range.
    pub fn silent(settings: Settings) -> Result<Self> {
        let (hub, renderer) = Hub::new(settings, Mode::Silent)?;
        let watch = Watch::drive(&hub, renderer)?;
        Ok(Self {
            hub,
            speaker: None,
            watch: Some(watch),
        })
    }

    /// The names of the sound cards, for [`Settings::device`].
    ///
    /// # Errors
    /// If the system cannot list them, or the `live` feature is off.
    pub fn devices() -> Result<Vec<String>> {
        speaker::names()
    }

    /// Loads the instruments and samples of the first five minutes of some music, and waits for it.
    ///
    /// Otherwise each is loaded just before its first note, which a large one makes late. The
    /// music's own code runs here, so give each branch of music that chooses between several.
    ///
    /// # Errors
    /// If the music holds an error, or an instrument cannot be loaded.
    pub fn preload(&self, music: impl Into<Layers>) -> Result<()> {
        let mut router = Router::new(&self.hub.settings.sound)?;
        for (layer, _) in music.into().0 {
            for event in layer.take(PRELOADED).events() {
                router.route(&event?)?;
            }
        }
        Ok(())
    }

    /// Starts music, or [`Layers`], as a new track. Up to 256 play at once.
    ///
    /// Whatever goes wrong with it is in [`Track::error`] and in a notice.
    pub fn play(&self, music: impl Into<Layers>) -> Track {
        self.fade_in(music, Duration::ZERO)
    }

    /// As [`play`](Self::play), rising from silence.
    pub fn fade_in(&self, music: impl Into<Layers>, fade: Duration) -> Track {
        let track = Track::new(&self.hub);
        track.switch_to(music, At::Now.fade(fade));
        track
    }

    /// Stops every track, after a fade that may be zero.
    pub fn stop_all(&self, fade: Duration) {
        self.hub.stop(None, &At::Now.fade(fade));
    }

    /// How much sound has been heard since the player was made.
    pub fn now(&self) -> Time {
        self.hub.clock.time(self.hub.clock.heard())
    }

    /// Takes what has been heard or has gone wrong, without waiting: call it in each frame of a game.
    ///
    /// The latest 4096 notices are kept, and the latest 256 failures besides.
    pub fn notices(&self) -> impl Iterator<Item = Notice> {
        iter::from_fn(|| self.hub.current().audience.next_notice())
    }

    /// Gives an output every event of every track at the moment when it is heard, as for lights.
    ///
    /// Events are timed on the clock of [`now`](Self::now), and have their track's speed,
    /// transposition and, in their velocity, its volume. The output runs on a thread of its own,
    /// and is finished when the player closes. If it fails, there is a notice and the music goes on.
    ///
    /// # Errors
    /// If no thread can be started.
    pub fn send_to(&self, output: impl Output + Send + 'static) -> Result<()> {
        self.attach(Timely(output))
    }

    /// As [`send_to`](Self::send_to), for a file: an event comes once it is known how long it
    /// really lasted, and time counts from the first music that is heard.
    ///
    /// # Errors
    /// If no thread can be started.
    pub fn record_to(&self, output: impl Output + Send + 'static) -> Result<()> {
        self.attach(Recorder::new(output, self.hub.clock.rate))
    }

    /// Plays every track on a MIDI port too. Each stop and pause releases its notes and pedals.
    ///
    /// # Errors
    /// If no thread can be started.
    pub fn connect(&self, port: MidiPort) -> Result<()> {
        self.attach(port.into_wire())
    }

    fn attach(&self, listener: impl Listener) -> Result<()> {
        let outlet = Outlet::spawn(listener)?;
        self.hub.current().audience.outlets.push(outlet);
        self.watch.iter().for_each(Watch::wake);
        Ok(())
    }

    /// Moves to another sound card, or to the system's choice, as after one has been lost.
    ///
    /// The tracks carry on from where they were.
    ///
    /// # Errors
    /// If the card cannot be opened, or the player was not made by [`new`](Self::new).
    pub fn reopen(&self, device: Option<&str>) -> Result<()> {
        let speaker = self.speaker.as_ref().ok_or_else(|| {
            Error::new(
                ErrorKind::Device,
                "this player has no sound card of its own",
            )
        })?;
        lock(speaker).reopen(&self.hub, device)
    }

    /// Whether every track has finished, and the last of its sound has been heard.
    pub fn is_idle(&self) -> bool {
        let (state, clock) = (self.hub.current(), &self.hub.clock);
        state.is_closed() || (!state.has_tracks() && clock.heard() >= clock.sounding_until.get())
    }

    /// Blocks until the player [is idle](Self::is_idle), which endless or paused music never is.
    ///
    /// # Errors
    /// The first failure of a track or an output since the last call; or, at once, a lost card.
    pub fn wait(&self) -> Result<()> {
        while !self.is_idle() {
            self.hub.current().lost.clone().map_or(Ok(()), Err)?;
            thread::sleep(WAIT_STEP);
        }
        self.hub
            .current()
            .audience
            .first_failure
            .take()
            .map_or(Ok(()), Err)
    }

    /// Stops every track, releases the notes of every port, and waits for the outputs to finish.
    ///
    /// Dropping the player does the same, but cannot tell of a failure.
    ///
    /// # Errors
    /// If an output or a port has failed, now or earlier.
    pub fn close(mut self) -> Result<()> {
        self.shut()
    }

    fn shut(&mut self) -> Result<()> {
        let (now, outlets) = {
            let mut state = self.hub.current();
            let now = self.now();
            state.close(now);
            (now, mem::take(&mut state.audience.outlets))
        };
        let finishing: Vec<_> = outlets
            .into_iter()
            .map(|outlet| outlet.finish(now))
            .collect();
        self.hub.clock.closed.set(true);
        if let Some(watch) = self.watch.take() {
            watch.join();
        }
        if let Some(speaker) = self.speaker.take() {
            lock(&speaker).drain(&self.hub);
        }
        finishing
            .into_iter()
            .map(|wait| wait())
            .fold(Ok(()), Result::and)
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        let _ = self.shut();
    }
}

impl fmt::Debug for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Player")
            .field("now", &self.now())
            .finish_non_exhaustive()
    }
}

impl Music {
    /// Plays on the default sound card, and returns when the music and its tail have ended.
    ///
    /// ```no_run
    /// use musikla::{Music, theory::Pitch};
    ///
    /// Music::from(Pitch::MIDDLE_C).play()?;
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the music holds an error, there is no sound card, or the `live` feature is off.
    pub fn play(&self) -> Result<()> {
        // Nothing has to answer quickly, so it may as well ride out a busy machine.
        let settings = Settings::default()
            .buffer(4096)
            .look_ahead(Duration::from_millis(250));
        let player = Player::new(settings)?;
        player.play(self.clone());
        player.wait()?;
        player.close()
    }
}
