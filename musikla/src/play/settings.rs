//! How a player is set up.

use std::{ops::RangeInclusive, time::Duration};

use crate::{Error, Result, synth::SoundSettings};

const BUFFERS: RangeInclusive<u32> = 16..=65_536;
const LOOK_AHEADS: RangeInclusive<Duration> = Duration::from_millis(5)..=Duration::from_secs(60);
const MOST_LATENCY: Duration = Duration::from_secs(10);

/// How a [`Player`](super::Player) is set up. A value out of range is an error when it is made.
///
/// ```
/// use musikla::{play::Settings, synth::*};
///
/// let sound = SoundSettings::default().font(SoundFont::builtin()).sample_rate(48_000);
/// let settings = Settings::default().sound(sound).buffer(256);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Settings {
    pub(super) sound: SoundSettings,
    pub(super) device: Option<String>,
    pub(super) buffer: u32,
    pub(super) look_ahead: Duration,
    pub(super) latency: Duration,
    pub(super) stall_limit: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            sound: SoundSettings::default(),
            device: None,
            buffer: 1024,
            look_ahead: Duration::from_millis(100),
            latency: Duration::ZERO,
            stall_limit: Duration::from_secs(5),
        }
    }
}

impl Settings {
    /// The font, the effects and the sample rate. A sound card keeps its own rate.
    pub fn sound(mut self, sound: SoundSettings) -> Self {
        self.sound = sound;
        self
    }

    /// The sound card, by a name from [`Player::devices`](super::Player::devices) or any part of
    /// it that no other has. The default is the system's choice.
    pub fn device(mut self, name: impl Into<String>) -> Self {
        self.device = Some(name.into());
        self
    }

    /// The frames that a sound card is asked to take at a time, from 16 to 65,536.
    ///
    /// Fewer answer sooner, and break up sooner on a busy machine. The default is 1024.
    pub fn buffer(mut self, frames: u32) -> Self {
        self.buffer = frames;
        self
    }

    /// How long before its time music is generated, from 5 ms to a minute. The default is 100 ms.
    ///
    /// This, plus two audio buffers, is how early a [`Var`](crate::Var) is read. It does not delay
    /// anything that is done through a [`Track`](super::Track).
    pub fn look_ahead(mut self, look_ahead: Duration) -> Self {
        self.look_ahead = look_ahead;
        self
    }

    /// How long sound takes to be heard, beyond what a sound card reports: up to 10 s.
    ///
    /// Notices and outputs wait as long. A host with its own audio thread gives its latency here.
    pub fn latency(mut self, latency: Duration) -> Self {
        self.latency = latency;
        self
    }

    /// How long a track's own code may run without the music moving on, before the track is
    /// stopped with an error. The default is 5 s.
    pub fn stall_limit(mut self, limit: Duration) -> Self {
        self.stall_limit = limit;
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        let problem = if !BUFFERS.contains(&self.buffer) {
            let (least, most) = BUFFERS.into_inner();
            format!(
                "a buffer of {} frames is outside {least}-{most}",
                self.buffer
            )
        } else if !LOOK_AHEADS.contains(&self.look_ahead) {
            let (least, most) = LOOK_AHEADS.into_inner();
            format!(
                "a look-ahead of {:?} is outside {least:?} to {most:?}",
                self.look_ahead
            )
        } else if self.latency > MOST_LATENCY {
            format!(
                "a latency of {:?} is more than {MOST_LATENCY:?}",
                self.latency
            )
        } else if self.stall_limit.is_zero() {
            "a stall limit of zero would stop every track".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::value(problem))
    }
}
