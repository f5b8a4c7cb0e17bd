//! The handle of a playing track.

use std::{
    fmt,
    ops::RangeInclusive,
    sync::{Arc, Mutex},
    time::Duration,
};

use super::{
    Layers, Transition,
    clock::{Factor, Flag},
    hub::{Entry, Hub, lock},
    protocol::{Control, Controls, INITIAL},
    renderer::Dial,
};
use crate::{Error, Result, synth::Decibels, theory::Time};

const SPEEDS: RangeInclusive<f32> = 1.0 / 16.0..=16.0;
const LOUDEST: Decibels = Decibels(24.0);
/// A seek generates all the music before its goal.
const FARTHEST_SEEK: Time = Time::from_secs(24 * 60 * 60);

/// Tells a player's tracks apart in its [notices](super::Notice).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TrackId(pub(super) u64);

/// A handle to playing music. Clones share the track, and dropping them does not stop it.
///
/// No method waits for the audio thread or for the music's own code. Volume, pan, speed,
/// transposition, intensity and pause belong to the track, so they outlast a switch. A value
/// beyond its range counts as the nearest one within it, and a NaN is ignored.
///
/// ```
/// use std::time::Duration;
/// use musikla::{Music, play::*, synth::Decibels, theory::*};
///
/// let (player, mut stepper) = Player::stepped(Settings::default())?;
/// let track = player.play(Music::note(Pitch::MIDDLE_C, Length::QUARTER).forever());
/// track.set_volume(Decibels(-6.0), Duration::from_millis(200));
/// track.set_speed(2.0, Duration::ZERO);
/// stepper.skip(Time::from_secs(1));
/// assert_eq!(track.position(), Time::from_secs(2));
///
/// track.stop(At::NextBar);
/// stepper.skip(Time::from_secs(2));
/// assert!(track.is_finished());
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone)]
pub struct Track {
    hub: Arc<Hub>,
    pub(super) state: Arc<TrackState>,
}

/// What outlives a track's time on the audio side.
pub(super) struct TrackState {
    pub id: TrackId,
    pub dial: Arc<Dial>,
    pub wanted_speed: Factor,
    pub is_playing: Flag,
    pub controls: Mutex<Controls<f32>>,
    /// The music in which a seek moves.
    pub music: Mutex<Option<Layers>>,
    pub error: Mutex<Option<Error>>,
}

impl Track {
    pub(super) fn new(hub: &Arc<Hub>) -> Self {
        let state = TrackState {
            id: TrackId(hub.new_id()),
            dial: Arc::default(),
            wanted_speed: Factor::default(),
            is_playing: Flag::default(),
            controls: Mutex::new(INITIAL),
            music: Mutex::default(),
            error: Mutex::default(),
        };
        state.wanted_speed.set(1.0);
        Self {
            hub: Arc::clone(hub),
            state: Arc::new(state),
        }
    }

    /// The name by which notices know it.
    pub fn id(&self) -> TrackId {
        self.state.id
    }

    /// Replaces the music, without a gap. On a finished track the new music starts at once.
    ///
    /// It takes the place of any switch or stop that is still waiting for its moment. The new
    /// music's opening is generated now, so that it is ready in time.
    pub fn switch_to(&self, music: impl Into<Layers>, when: impl Into<Transition>) {
        self.hub
            .start(&self.state, music.into(), Entry::Change(when.into(), None));
    }

    /// Lets go of its notes and pedals, after the fade if there is one.
    ///
    /// It takes the place of any switch or stop that is still waiting for its moment.
    pub fn stop(&self, when: impl Into<Transition>) {
        self.hub.stop(Some(self.id()), &when.into());
    }

    /// Starts another track over this one, at a moment of this one's music.
    ///
    /// The new track begins with this one's speed and transposition, so that it fits in.
    pub fn stinger(&self, music: impl Into<Layers>, when: impl Into<Transition>) -> Self {
        let stinger = Self::new(&self.hub);
        for control in [Control::Speed, Control::Transposition] {
            stinger.set(control, self.get(control), Duration::ZERO);
        }
        self.hub.start(
            &stinger.state,
            music.into(),
            Entry::Change(when.into(), Some(self.id())),
        );
        stinger
    }

    /// Holds the music where it is, in mid-note.
    pub fn pause(&self) {
        self.set(Control::Gate, 0.0, Duration::ZERO);
    }

    /// Carries on from where it was paused.
    pub fn resume(&self) {
        self.set(Control::Gate, 1.0, Duration::ZERO);
    }

    /// Whether it has been paused and not resumed.
    pub fn is_paused(&self) -> bool {
        self.get(Control::Gate) == 0.0
    }

    /// Jumps to a time in its music, with the notes and controllers that are in force there.
    ///
    /// The music is generated afresh up to that time, while the track plays on. A finished track
    /// starts again.
    ///
    /// # Errors
    /// Beyond 24 hours.
    pub fn seek(&self, position: Time) -> Result<()> {
        if position > FARTHEST_SEEK {
            return Err(Error::value(format!(
                "a seek to {position} is beyond 24 hours"
            )));
        }
        self.hub.update();
        let music = lock(&self.state.music).clone();
        if let Some(music) = music {
            self.hub.start(&self.state, music, Entry::Seek(position));
        }
        Ok(())
    }

    /// The time in its music that is being heard. After a switch it counts from zero again.
    pub fn position(&self) -> Time {
        let (clock, dial) = (&self.hub.clock, &self.state.dial);
        let unheard = clock.rendered.get().saturating_sub(clock.heard()) as f32 * dial.speed.get();
        clock.time(dial.position.get().saturating_sub(unheard.round() as u64))
    }

    /// Moves its level, over `fade`, to anything from [`Decibels::SILENCE`] to +24 dB.
    pub fn set_volume(&self, volume: Decibels, fade: Duration) {
        self.set(
            Control::Volume,
            volume.amplitude().clamp(0.0, LOUDEST.amplitude()),
            fade,
        );
    }

    /// Moves it, over `fade`, to a place between -1 (left) and 1 (right).
    pub fn set_pan(&self, pan: f32, fade: Duration) {
        self.set(Control::Pan, pan.clamp(-1.0, 1.0), fade);
    }

    /// Moves its tempo, over `ramp`, to between 1/16 and 16 times the written one. Pitch stays.
    pub fn set_speed(&self, factor: f32, ramp: Duration) {
        self.set(
            Control::Speed,
            factor.clamp(*SPEEDS.start(), *SPEEDS.end()),
            ramp,
        );
    }

    /// Transposes the notes that start from now on. Drums and samples stay as they are, and a
    /// note that is moved off the keyboard is silent.
    pub fn set_transposition(&self, semitones: i32) {
        self.set(
            Control::Transposition,
            semitones.clamp(-128, 128) as f32,
            Duration::ZERO,
        );
    }

    /// Moves the value that its [`Layers`] follow, over `fade`. It starts at 0.
    pub fn set_intensity(&self, intensity: f32, fade: Duration) {
        self.set(
            Control::Intensity,
            intensity.clamp(f32::MIN / 2.0, f32::MAX / 2.0),
            fade,
        );
    }

    /// Whether its music has ended, been stopped or failed. The last notes may still ring.
    pub fn is_finished(&self) -> bool {
        self.hub.update();
        !self.state.is_playing.get()
    }

    /// Why its music failed, if it has since the last switch or seek was asked for.
    pub fn error(&self) -> Option<Error> {
        self.hub.update();
        lock(&self.state.error).clone()
    }

    fn get(&self, control: Control) -> f32 {
        lock(&self.state.controls)[control as usize]
    }

    fn set(&self, control: Control, value: f32, fade: Duration) {
        if !value.is_nan() {
            self.hub.set(&self.state, control, value, fade);
        }
    }
}

impl fmt::Debug for Track {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Track")
            .field("id", &self.id())
            .field("position", &self.position())
            .finish_non_exhaustive()
    }
}
