//! MIDI ports that a player plays on.

#[cfg_attr(not(feature = "live"), path = "port/absent.rs")]
mod system;
mod wire;

use std::fmt;

use self::wire::Wire;
use crate::{Error, Result};

type Transmit = Box<dyn FnMut(&[u8]) -> Result<()> + Send>;

/// A MIDI output, and the voices and channels that it plays, for
/// [`Player::connect`](super::Player::connect).
///
/// Each part gets a channel and a program change when it first plays, and drums get channel 10.
/// Once 15 parts are sounding, the notes of another are left out, with a notice.
///
/// ```no_run
/// use musikla::play::{MidiPort, Player, Settings};
///
/// let port = MidiPort::open("minilogue")?.only_voices(["lead", "bass"]).route("lead", 3)?;
/// let player = Player::silent(Settings::default())?;
/// player.connect(port)?;
/// # Ok::<(), musikla::Error>(())
/// ```
#[must_use]
pub struct MidiPort {
    transmit: Transmit,
    voices: Option<Vec<String>>,
    /// Counted from zero, as are those of the routes.
    channels: Option<Vec<u8>>,
    routes: Vec<(String, u8)>,
}

impl MidiPort {
    /// The names of the system's MIDI outputs.
    ///
    /// # Errors
    /// If the system has no MIDI service, or the `live` feature is off.
    pub fn list() -> Result<Vec<String>> {
        system::names()
    }

    /// Opens a port by its name, or any part of it that no other has.
    ///
    /// # Errors
    /// If no single port has that name, it cannot be opened, or the `live` feature is off.
    pub fn open(name: &str) -> Result<Self> {
        system::open(name).map(Self::from_fn)
    }

    /// Makes a virtual port, to which other programs can connect.
    ///
    /// # Errors
    /// On Windows, which has none; if the system refuses, or if the `live` feature is off.
    pub fn create(name: &str) -> Result<Self> {
        system::create(name).map(Self::from_fn)
    }

    /// A port of your own, such as a serial line, that is given each message when it is due.
    ///
    /// ```
    /// use musikla::{Music, play::*, theory::*};
    ///
    /// let (sender, messages) = std::sync::mpsc::channel();
    /// let port = MidiPort::from_fn(move |bytes| sender.send(bytes.to_vec()).map_err(musikla::Error::other));
    /// let (player, mut stepper) = Player::stepped(Settings::default())?;
    /// player.connect(port)?;
    /// player.play(Music::from(Pitch::MIDDLE_C));
    /// stepper.skip(Time::from_millis(10));
    /// assert_eq!(messages.try_iter().last(), Some(vec![0x90, 60, 127]));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn from_fn(transmit: impl FnMut(&[u8]) -> Result<()> + Send + 'static) -> Self {
        Self {
            transmit: Box::new(transmit),
            voices: None,
            channels: None,
            routes: Vec::new(),
        }
    }

    /// Plays only these voices. One with no name goes by its instrument's, such as `violin`.
    pub fn only_voices(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.voices = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Uses only these channels, counted from 1. Parts share those that no route has taken; a
    /// voice that is routed elsewhere is left out, as are drums without channel 10.
    ///
    /// # Errors
    /// If one is outside 1-16.
    pub fn only_channels(mut self, channels: impl IntoIterator<Item = u8>) -> Result<Self> {
        self.channels = Some(channels.into_iter().map(index).collect::<Result<_>>()?);
        Ok(self)
    }

    /// Plays a voice on a fixed channel, counted from 1, which is kept for the voices routed to it.
    ///
    /// # Errors
    /// If the channel is outside 1-16.
    pub fn route(mut self, voice: impl Into<String>, channel: u8) -> Result<Self> {
        let voice = voice.into();
        self.routes.retain(|(other, _)| *other != voice);
        self.routes.push((voice, index(channel)?));
        Ok(self)
    }

    pub(super) fn into_wire(self) -> Wire {
        Wire::new(self)
    }
}

fn index(channel: u8) -> Result<u8> {
    match channel {
        1..=16 => Ok(channel - 1),
        _ => Err(Error::value(format!(
            "MIDI channel {channel} is outside 1-16"
        ))),
    }
}

impl fmt::Debug for MidiPort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MidiPort")
            .field("voices", &self.voices)
            .finish_non_exhaustive()
    }
}
