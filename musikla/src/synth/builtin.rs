//! The built-in General MIDI bank. Each instrument is synthesised when it is first played.

mod dsp;
mod hit;
mod instrument;
mod kit;
mod programs;
mod timbre;
mod wave;

use super::font::{DRUM_BANK, Draft, PresetId};

/// The preset that stands in for `id`: there is one kit, and one melodic bank.
pub(super) fn nearest(id: PresetId) -> PresetId {
    match id.bank {
        DRUM_BANK => PresetId { program: 0, ..id },
        _ => PresetId {
            bank: 0,
            program: id.program.min(127),
        },
    }
}

pub(super) fn draft(id: PresetId) -> Result<Draft, String> {
    match id.bank {
        DRUM_BANK => kit::draft(),
        _ => instrument::draft(&programs::timbre(id.program + 1)),
    }
}
