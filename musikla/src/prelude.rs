//! The few names that nearly every program needs: `use musikla::prelude::*;`.

pub use crate::keyboard::Keyboard;
pub use crate::play::{At, Layers, NoticeKind, Player, Settings};
pub use crate::synth::sample;
pub use crate::theory::{Length, Pitch};
pub use crate::{Music, Var, Voice, abc, bend, cc, setinstrument};
pub use crate::{chord, music, pitch, voice};

#[cfg(feature = "script")]
pub use crate::include_music;
