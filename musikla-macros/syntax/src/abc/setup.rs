//! The settings of a voice.

use std::collections::HashMap;

use super::key::StaffSetup;
use crate::document::{MidiProgram, Wholes};

/// Which later notes of the bar an accidental alters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum AccidentalReach {
    OwnNote,
    OwnOctave,
    #[default]
    EveryOctave,
}

/// What the header sets for all voices, and each may then change.
#[derive(Clone, Debug, Default)]
pub(super) struct VoiceSetup {
    pub staff: StaffSetup,
    pub meter: Option<(i64, i64)>,
    /// Whether the meter was given as `C` or `C|`.
    pub has_meter_symbol: bool,
    pub unit: Option<Wholes>,
    pub program: MidiProgram,
    pub reach: AccidentalReach,
    pub velocity: Option<u8>,
    /// The drum that each written step stands for.
    pub drum_map: HashMap<(i32, i32), u8>,
}

impl VoiceSetup {
    pub fn bar_length(&self) -> Option<Wholes> {
        self.meter.map(|(upper, lower)| Wholes::ratio(upper, lower))
    }

    pub fn unit(&self) -> Wholes {
        let is_short = self
            .bar_length()
            .is_some_and(|bar| bar < Wholes::ratio(3, 4));
        self.unit
            .unwrap_or(Wholes::ratio(1, if is_short { 16 } else { 8 }))
    }

    /// The program, which is a drum kit under a percussion clef.
    pub fn sound(&self) -> MidiProgram {
        MidiProgram {
            is_drums: self.program.is_drums || self.staff.is_percussion(),
            ..self.program
        }
    }
}
