//! Turning music into sound.
//!
//! Nothing needs setting up: music is played with the system's General MIDI [`SoundFont`], or else
//! with a built-in one. [`SoundSettings`] choose another font, the sample rate and the effects.
//!
//! ```
//! use musikla::{Music, synth::*, theory::*};
//!
//! let settings = SoundSettings::default().font(SoundFont::builtin()).reverb(0.5);
//! let audio = Music::note(Pitch::MIDDLE_C, Length::EIGHTH).render(&settings)?;
//! assert!(audio.frames().iter().any(|[left, _]| left.abs() > 0.05));
//! # Ok::<(), musikla::Error>(())
//! ```

mod audio;
mod builtin;
mod bus;
mod cores;
mod decode;
mod engine;
mod font;
mod message;
mod mixer;
mod offline;
mod part;
mod resample;
mod router;
mod sample;
mod sampler;
mod settings;
mod voices;

pub use audio::Audio;
pub use font::SoundFont;
pub use sample::{Sample, sample};
pub use settings::{Decibels, SoundSettings};

pub(crate) use offline::{Progress, Take};
#[cfg(feature = "live")]
pub(crate) use settings::SAMPLE_RATES;
pub(crate) use {
    bus::{BLOCK, Bus},
    engine::Engine,
    message::Message,
    mixer::Mixer,
    part::{Blueprint, Part},
    router::Router,
};
