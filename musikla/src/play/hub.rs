//! The control side of a player: it sends commands to the audio side and takes in its reports.

mod audience;
mod hearing;
mod outbox;
mod playing;

use std::{
    collections::{BTreeMap, VecDeque},
    iter,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering},
        mpsc::{self, Receiver},
    },
    time::Duration,
};

use rtrb::{Consumer, RingBuffer};

use self::{audience::Audience, outbox::Outbox, playing::Playing};
use super::{
    At, Layers, Renderer, Settings, TrackId, Transition,
    clock::Clock,
    feeder::{Feeder, Horizon, Writer},
    layers::Blend,
    protocol::{Change, Command, Control, DeckId, Report, Trigger},
    renderer::{Deck, MOST_TRACKS, Strip},
    track::TrackState,
};
use crate::{
    Error, ErrorKind, Result,
    synth::{Mixer, Router},
    theory::Time,
};

const COMMAND_QUEUE: usize = 1024;
const REPORT_QUEUE: usize = 16_384;
/// The most pieces that play, fade or wait at once. Each has a thread.
const MOST_DECKS: usize = 1024;

/// A panic in one place must not stop the music elsewhere.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    RealTime,
    /// In real time, with no synthesizer.
    Silent,
    Stepped,
}

/// How new music enters a track.
pub(super) enum Entry {
    /// At a moment of its own track, or of another.
    Change(Transition, Option<TrackId>),
    Seek(Time),
}

pub(super) struct Hub {
    pub clock: Arc<Clock>,
    pub settings: Settings,
    mode: Mode,
    ids: AtomicU64,
    /// Never held while the user's code runs, and never taken by the audio thread.
    state: Mutex<State>,
}

pub(super) struct State {
    outbox: Outbox,
    reports: Consumer<Report>,
    /// Reports of what has been rendered but not heard, in order of time.
    unheard: VecDeque<Report>,
    /// The tracks that have a strip, with the frame of their last report.
    tracks: BTreeMap<TrackId, (Arc<TrackState>, u64)>,
    decks: BTreeMap<DeckId, Playing>,
    pub audience: Audience,
    /// Why the sound card is gone, while it is.
    pub lost: Option<Error>,
    is_closed: bool,
}

impl Hub {
    pub fn new(settings: Settings, mode: Mode) -> Result<(Arc<Self>, Renderer)> {
        settings.check()?;
        let mixer = Mixer::new(&settings.sound)?;
        let rate = settings.sound.sample_rate;
        let clock = Arc::new(Clock::new(rate, mode == Mode::Stepped, settings.latency));
        let (commands, their_commands) = RingBuffer::new(COMMAND_QUEUE);
        let (their_reports, reports) = RingBuffer::new(REPORT_QUEUE);
        let renderer = Renderer::new(Arc::clone(&clock), mixer, their_commands, their_reports);
        let state = Mutex::new(State {
            outbox: Outbox::new(commands),
            reports,
            unheard: VecDeque::new(),
            tracks: BTreeMap::new(),
            decks: BTreeMap::new(),
            audience: Audience::default(),
            lost: None,
            is_closed: false,
        });
        let hub = Self {
            clock,
            settings,
            mode,
            ids: AtomicU64::new(1),
            state,
        };
        Ok((Arc::new(hub), renderer))
    }

    pub fn new_id(&self) -> u64 {
        self.ids.fetch_add(1, Ordering::Relaxed)
    }

    /// The state, once it has caught up with all that has been heard.
    pub fn current(&self) -> MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        state.catch_up(&self.clock, self.settings.stall_limit);
        state
    }

    pub fn update(&self) {
        drop(self.current());
    }

    /// Brings music into a track. A failure is left on the track, like any other.
    pub fn start(&self, track: &Arc<TrackState>, music: Layers, entry: Entry) {
        let mut state = self.current();
        *lock(&track.error) = None;
        if let Err(error) = self.try_start(&mut state, track, music, entry) {
            state
                .audience
                .fail(self.clock.time(self.clock.heard()), Some(track), error);
        }
    }

    fn try_start(
        &self,
        state: &mut State,
        track: &Arc<TrackState>,
        music: Layers,
        entry: Entry,
    ) -> Result<()> {
        let from = if let Entry::Seek(time) = entry {
            time
        } else {
            Time::ZERO
        };
        let blends: Vec<_> = music.0.iter().map(|(_, blend)| *blend).collect();
        let (deck, writer, mut playing) = self.new_deck(state, track, &blends, Some(from))?;
        let horizon = Horizon {
            clock: Arc::clone(&self.clock),
            track: Arc::clone(track),
            gauge: Arc::clone(&deck.gauge),
            look_ahead: self.settings.look_ahead,
        };
        playing.feeder = Some(Feeder::spawn(music.clone(), from, writer, horizon)?);
        let is_at_once = matches!(&entry, Entry::Change(when, _) if when.at == At::Now);
        if is_at_once || !track.is_playing.get() {
            *lock(&track.music) = Some(music.clone());
        }
        playing.music = Some(music);
        state.admit(deck.id, playing);
        let command = match entry {
            Entry::Change(when, leader) => self.change(Some(deck), &when, leader),
            Entry::Seek(_) => Command::Seek(deck),
        };
        state.outbox.send(track.id, command);
        Ok(())
    }

    /// Starts a deck that has no feeder, and gives the means to feed it.
    pub fn open_live(&self, track: &Arc<TrackState>) -> Result<Writer> {
        let mut state = self.current();
        let (deck, writer, playing) = self.new_deck(&state, track, &[Blend::Always], None)?;
        deck.gauge.is_ready.set(true);
        state.admit(deck.id, playing);
        state
            .outbox
            .send(track.id, self.change(Some(deck), &At::Now.into(), None));
        Ok(writer)
    }

    fn new_deck(
        &self,
        state: &State,
        track: &Arc<TrackState>,
        blends: &[Blend],
        from: Option<Time>,
    ) -> Result<(Box<Deck>, Writer, Playing)> {
        state.check_room(track.id)?;
        let rate = self.clock.rate;
        let id = DeckId(self.new_id());
        let (deck, feed) = Deck::new(
            id,
            blends.iter().copied(),
            from.map(|time| time.ticks(rate)),
            rate,
        );
        let sounding = if self.mode == Mode::Silent {
            0
        } else {
            blends.len()
        };
        let routers = iter::repeat_with(|| Router::new(&self.settings.sound)).take(sounding);
        let (posts, mailbox) = mpsc::channel();
        let writer = Writer::new(feed, posts, routers.collect::<Result<_>>()?, rate);
        Ok((deck, writer, Playing::new(id, Arc::clone(track), mailbox)))
    }

    fn change(
        &self,
        deck: Option<Box<Deck>>,
        when: &Transition,
        leader: Option<TrackId>,
    ) -> Command {
        let trigger = Trigger::from(&when.at);
        let leader = leader.filter(|_| trigger != Trigger::Now);
        Command::Change(Change {
            deck,
            trigger,
            leader,
            fade: self.clock.frames(when.fade),
        })
    }

    /// Stops one track, or all.
    pub fn stop(&self, track: Option<TrackId>, when: &Transition) {
        let State { tracks, outbox, .. } = &mut *lock(&self.state);
        for &id in tracks
            .keys()
            .filter(|&&id| track.is_none_or(|track| track == id))
        {
            outbox.send(id, self.change(None, when, None));
        }
    }

    pub fn set(&self, track: &TrackState, control: Control, value: f32, fade: Duration) {
        let mut state = lock(&self.state);
        lock(&track.controls)[control as usize] = value;
        if control == Control::Speed {
            track.wanted_speed.set(value);
            if self.mode != Mode::Stepped {
                let decks = state
                    .decks
                    .values()
                    .filter(|deck| deck.track.id == track.id);
                decks
                    .filter_map(|deck| deck.feeder.as_ref())
                    .for_each(|feeder| drop(feeder.wake()));
            }
        }
        if state.tracks.contains_key(&track.id) {
            let fade = self.clock.frames(fade);
            state.outbox.send(
                track.id,
                Command::Set {
                    control,
                    value,
                    fade,
                },
            );
        }
    }
}

impl State {
    fn check_room(&self, track: TrackId) -> Result<()> {
        let problem = if self.is_closed {
            return Err(Error::new(
                ErrorKind::Cancelled,
                "the player or its audio side has been dropped",
            ));
        } else if self.tracks.len() >= MOST_TRACKS && !self.tracks.contains_key(&track) {
            format!("{MOST_TRACKS} tracks are playing already")
        } else if self.decks.len() >= MOST_DECKS {
            format!("{MOST_DECKS} pieces are playing or waiting already")
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Limit, problem)
            .with_help("stop some, and check that the audio side is running"))
    }

    fn admit(&mut self, id: DeckId, playing: Playing) {
        let track = &playing.track;
        track.is_playing.set(true);
        self.tracks.entry(track.id).or_insert_with(|| {
            let strip = Strip::new(track.id, Arc::clone(&track.dial), *lock(&track.controls));
            self.outbox.send(track.id, Command::Add(strip));
            (Arc::clone(track), 0)
        });
        self.decks.insert(id, playing);
    }

    pub fn has_tracks(&self) -> bool {
        !self.tracks.is_empty()
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Sets to work the first feeder after the deck `after` that has any to do.
    pub fn wake_next(&self, after: DeckId) -> Option<(DeckId, Receiver<()>)> {
        let mut later = self.decks.range(DeckId(after.0 + 1)..);
        later.find_map(|(id, deck)| Some((*id, deck.feeder.as_ref()?.wake()?)))
    }

    /// Whether a deck's feeder is still worth waiting for.
    pub fn is_fed(&self, deck: DeckId) -> bool {
        self.decks
            .get(&deck)
            .is_some_and(|deck| deck.feeder.is_some())
    }
}
