//! The sound of a metronome.

use crate::{
    Music, Voice,
    music::Extent,
    theory::{Instrument, Length, Pitch, Program, Velocity},
};

pub(super) const VOICE: &str = "metronome";

/// The General MIDI keys of the high and the low wood block.
const STRONG: i32 = 76;
const WEAK: i32 = 77;

/// Endless clicks, a `cell` apart. `is_strong` is asked for each, counted from zero.
pub(crate) fn clicks(
    is_strong: impl Fn(i64) -> bool + Copy + Send + Sync + 'static,
    cell: Length,
) -> Music {
    let click = move |line| {
        let (key, velocity) = if is_strong(line) {
            (STRONG, 127)
        } else {
            (WEAK, 90)
        };
        let note = Pitch::from_midi(key).map(|pitch| Music::note(pitch, cell));
        Music::from(note).with(Velocity::clamped(velocity))
    };
    Music::generate(move |_| (0..).map(click))
        .with(Voice::from(Instrument::kit(Program::default())).named(VOICE))
        .with_extent(Extent::Endless)
}
