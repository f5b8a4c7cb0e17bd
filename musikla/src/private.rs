//! What the macros' output calls. None of it is public API.

#[path = "private/calls.rs"]
mod calls;
#[path = "private/deferred.rs"]
mod deferred;
#[path = "private/keys.rs"]
mod keys;
#[path = "private/places.rs"]
mod places;
#[path = "private/splice.rs"]
mod splice;
#[path = "private/table.rs"]
mod table;
#[path = "private/tune.rs"]
mod tune;

pub use calls::{Types, WithBank, call, type_of};
pub use deferred::{Stream, deferred};
pub use keys::{action, afresh, key, key_note, key_pitch, prefixed};
pub use musikla_macros::{abc, chord, include_music, music, pitch, voice};
pub use musikla_syntax::tree::Level;
pub use splice::{Item, Setting, computed, item, modifier, voice};
pub use table::{run, run_with_calls, setting};
pub use tune::Tune;

#[cfg(feature = "script")]
pub use crate::script::included::{Included, included};
use crate::theory::{Chord, Pitch};
use crate::{Multiplier, Music, Span, Transposition};

pub fn sequence<const N: usize>(parts: [Music; N]) -> Music {
    Music::sequence(Vec::from(parts))
}

pub fn parallel<const N: usize>(parts: [Music; N]) -> Music {
    Music::parallel(Vec::from(parts))
}

pub fn group(music: Music) -> Music {
    music.grouped()
}

pub fn up(music: Music, by: impl Transposition) -> Music {
    music + by
}

pub fn down(music: Music, by: impl Transposition) -> Music {
    music - by
}

pub fn multiply(music: Music, by: impl Multiplier) -> Music {
    music * by
}

pub fn stretch(music: Music, span: impl Span) -> Music {
    music.stretch(span)
}

pub const fn pitch(step: i32, alteration: i32) -> Pitch {
    Pitch::checked(step, alteration).expect("a pitch lies within the keys 0 to 127")
}

pub const fn chord(pitches: &[Pitch]) -> Chord {
    Chord::checked(pitches).expect("a chord has 1 to 32 notes")
}
