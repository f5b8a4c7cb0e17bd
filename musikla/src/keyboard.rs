//! Instruments that are declared as keys with actions, and played live or from a recording.
//!
//! A [`Keyboard`] binds keys to music. A [`Performer`] plays keyboards on a player, with events from
//! any [`Input`]. A [`Performance`] keeps what was pressed, a [`Buffer`] keeps what sounded, and a
//! [`Grid`] puts either on the beat.
//!
//! ```
//! use musikla::{keyboard::*, theory::*};
//!
//! let keys = Keyboard::new().flags(Flags::HOLD | Flags::EXTEND).bind('a', Pitch::MIDDLE_C);
//! let take = Performance::new().tap(Time::ZERO, 'a', Time::from_millis(300))?;
//! assert_eq!(take.to_music([keys])?.duration()?, Time::from_millis(300));
//! # Ok::<(), musikla::Error>(())
//! ```

mod action;
mod board;
mod buffer;
pub(crate) mod command;
mod engine;
mod event;
mod grid;
mod input;
pub(crate) mod metronome;
mod performance;
mod performer;
mod piano;
mod position;
mod presets;
mod rack;
mod steps;
mod take;
mod trigger;

pub use action::{Action, Flags};
pub use board::Keyboard;
pub use buffer::Buffer;
pub use event::InputEvent;
pub use grid::{Alignment, Direction, Grid};
#[cfg(feature = "terminal")]
pub(crate) use input::console::{Console, Wishes, lost};
pub use input::{Feed, GlobalKeys, Input, MidiInput, Terminal};
pub use performance::Performance;
pub use performer::Performer;
pub use piano::{Layout, Piano};
pub(crate) use rack::Rack;
pub use steps::step_notation;
#[cfg(any(feature = "script", feature = "global-keys"))]
pub(crate) use trigger::Kind;
pub use trigger::{IntoTrigger, Trigger};
#[cfg(feature = "script")]
pub(crate) use {performance::Recorder, presets::notify};
