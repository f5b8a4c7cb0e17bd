//! What the control side tells the audio side.

/// One small instruction for one part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Message {
    pub(super) slot: u16,
    pub(super) action: Action,
}

/// Tells a note from others of its key, so that an end finds its own start.
pub(super) type NoteId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Start {
        id: NoteId,
        key: u8,
        velocity: u8,
    },
    /// Starts a sample. The level and the pan are on the scale of a controller.
    Strike {
        id: NoteId,
        level: u8,
        pan: u8,
        reverb: u8,
    },
    End {
        id: NoteId,
    },
    Control {
        controller: u8,
        value: u8,
    },
    /// From 0 to 16383, with 8192 at rest.
    Bend(u16),
}

impl Message {
    /// The same message with its note, if it starts one, moved. A note moved off the keyboard is silent.
    pub fn transposed(mut self, semitones: i32) -> Self {
        if let Action::Start { id, key, velocity } = self.action {
            self.action = match u8::try_from(i32::from(key).saturating_add(semitones)) {
                Ok(key @ ..=127) => Action::Start { id, key, velocity },
                _ => Action::End { id },
            };
        }
        self
    }
}

/// The numbers of the controllers that the engine itself acts on.
pub(super) mod controller {
    pub const BANK: u8 = 0;
    pub const VOLUME: u8 = 7;
    pub const PAN: u8 = 10;
    pub const EXPRESSION: u8 = 11;
    pub const PEDAL: u8 = 64;
    pub const REVERB: u8 = 91;
    pub const CHORUS: u8 = 93;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET: u8 = 121;
    pub const ALL_NOTES_OFF: u8 = 123;

    /// Where General MIDI starts the reverb controller.
    pub const DEFAULT_REVERB: u8 = 40;
}
