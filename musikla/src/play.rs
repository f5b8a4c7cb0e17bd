//! Playing music in real time: on a sound card, inside a game, or to MIDI ports.
//!
//! A [`Player`] plays any number of [`Track`]s. Each is changed through its handle, at once or
//! [`At`] a musical moment, and the host polls a [`Notice`] for each beat, cue and note it hears.
//!
//! ```
//! use musikla::{Music, play::*, theory::*};
//!
//! let calm = Music::note(Pitch::MIDDLE_C, Length::QUARTER).forever();
//! let battle = calm.clone() + 7;
//!
//! // `Player::new` plays on a sound card; this one is stepped by hand.
//! let (player, mut stepper) = Player::stepped(Settings::default())?;
//! let track = player.play(calm);
//! track.switch_to(battle, At::NextBar);
//! stepper.skip(Time::from_secs(5));
//!
//! let mut starts = player.notices().filter(|notice| matches!(notice.kind, NoticeKind::Started));
//! assert_eq!(starts.nth(1).map(|notice| notice.time), Some(Time::from_secs(4)));
//! # Ok::<(), musikla::Error>(())
//! ```

// Three kinds of thread share the work. A feeder for each piece of music (a deck) runs the user's
// code and queues timed items a little ahead. The renderer, on the audio thread, applies them and
// decides every transition, so no action waits for the look-ahead. It reports what it did to the
// hub, which tells the host and the outputs when that is heard.

mod clock;
mod feeder;
mod hosts;
mod hub;
mod layers;
mod live;
#[cfg(feature = "live")]
mod names;
mod notice;
mod outlet;
mod player;
mod port;
mod protocol;
mod renderer;
#[cfg(any(feature = "live", feature = "kira"))]
mod resampler;
mod settings;
#[cfg_attr(not(feature = "live"), path = "play/speaker/absent.rs")]
mod speaker;
mod stepper;
mod track;
mod transition;
mod watch;

pub use layers::Layers;
pub(crate) use live::{Held, Live};
#[cfg(feature = "live")]
pub(crate) use names::find_named;
pub use notice::{Notice, NoticeKind};
pub use player::Player;
pub use port::MidiPort;
pub use renderer::Renderer;
pub use settings::Settings;
#[cfg(not(feature = "live"))]
pub(crate) use speaker::needs_live;
pub use stepper::Stepper;
pub use track::{Track, TrackId};
pub use transition::{At, Transition};
