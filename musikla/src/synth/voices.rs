//! The seam to rustysynth: one instance, playing one instrument for one part.
//!
//! A note-off in rustysynth ends every voice of its channel and key. So the 16 channels serve as
//! lanes with equal controllers, and a note takes the first lane in which its key is free.

use rustysynth::{Synthesizer, SynthesizerSettings};

use super::bus::{BLOCK, Dry};
use super::font::Patch;
use super::message::{Action, NoteId, controller};

const LANES: u8 = 16;
const POLYPHONY: usize = 256;

/// rustysynth skips a voice whose gain is under 0.001, and does not smooth smaller changes of gain.
/// Having it play louder, and undoing that after, keeps quiet notes and makes fades smoother.
const BOOST: f32 = 4.0;

#[derive(Clone, Copy)]
struct Held {
    id: NoteId,
    key: u8,
    lane: u8,
}

pub(super) struct Voices {
    synthesizer: Synthesizer,
    /// Oldest first. It never grows past its first capacity.
    held: Vec<Held>,
    exclusive_keys: u128,
    pedal: Pedal,
    own_sends: [f32; 2],
    sends: [u8; 2],
}

/// rustysynth looks at the pedal once a block, so a press must wait for the next block if it would
/// otherwise catch notes that have just been let go, by their keys or by the pedal itself.
#[derive(Clone, Copy, PartialEq)]
enum Pedal {
    Up,
    Down,
    Lifted,
    LiftedAndPressed,
}

impl Voices {
    pub fn new(patch: &Patch, rate: u32) -> Result<Self, String> {
        let mut settings = SynthesizerSettings::new(rate as i32);
        settings.block_size = BLOCK;
        settings.maximum_polyphony = POLYPHONY;
        settings.enable_reverb_and_chorus = false;
        let mut synthesizer =
            Synthesizer::new(&patch.font, &settings).map_err(|error| error.to_string())?;
        synthesizer.set_master_volume(BOOST * patch.volume);
        Ok(Self {
            synthesizer,
            held: Vec::with_capacity(POLYPHONY),
            exclusive_keys: patch.exclusive_keys,
            pedal: Pedal::Up,
            own_sends: patch.sends,
            sends: [controller::DEFAULT_REVERB, 0],
        })
    }

    pub fn apply(&mut self, action: Action) {
        match action {
            Action::Start { id, key, velocity } => self.start(id, key, velocity),
            Action::End { id } => self.end(id),
            Action::Control { controller, value } => self.control(controller, value),
            Action::Bend(amount) => self.send(0xE0, (amount & 127) as u8, (amount >> 7) as u8),
            Action::Strike { .. } => {}
        }
    }

    fn start(&mut self, id: NoteId, key: u8, velocity: u8) {
        if velocity == 0 {
            return;
        }
        if self.held.len() == POLYPHONY {
            self.end(self.held[0].id);
        }
        let lane = self.lane_for(key);
        self.held.push(Held { id, key, lane });
        self.synthesizer
            .note_on(lane.into(), key.into(), velocity.into());
    }

    fn lane_for(&self, key: u8) -> u8 {
        // rustysynth cuts a sound off only from within its own channel.
        if self.exclusive_keys >> key & 1 == 1 {
            return 0;
        }
        let same_key = self.held.iter().filter(|held| held.key == key);
        let taken = same_key.fold(0_u16, |lanes, held| lanes | 1 << held.lane);
        (taken.trailing_ones() as u8).min(LANES - 1)
    }

    fn end(&mut self, id: NoteId) {
        let Some(index) = self.held.iter().position(|held| held.id == id) else {
            return;
        };
        let Held { key, lane, .. } = self.held.remove(index);
        // Notes of one key that share a lane sound until the last of them ends.
        if !self
            .held
            .iter()
            .any(|held| held.key == key && held.lane == lane)
        {
            self.synthesizer.note_off(lane.into(), key.into());
        }
        self.note_lifted();
    }

    fn note_lifted(&mut self) {
        if self.pedal == Pedal::Up {
            self.pedal = Pedal::Lifted;
        }
    }

    fn control(&mut self, number: u8, value: u8) {
        match number {
            controller::BANK => {}
            controller::REVERB => self.sends[0] = value,
            controller::CHORUS => self.sends[1] = value,
            controller::PEDAL => self.set_pedal(value >= 64),
            controller::ALL_SOUND_OFF | controller::ALL_NOTES_OFF => {
                self.held.clear();
                self.synthesizer
                    .note_off_all(number == controller::ALL_SOUND_OFF);
                self.note_lifted();
            }
            controller::RESET => {
                self.set_pedal(false);
                self.synthesizer.reset_all_controllers();
            }
            _ => self.send(0xB0, number, value),
        }
    }

    fn set_pedal(&mut self, down: bool) {
        self.pedal = match (self.pedal, down) {
            (Pedal::Up, false) => Pedal::Up,
            (_, false) => Pedal::Lifted,
            (Pedal::Up | Pedal::Down, true) => Pedal::Down,
            (_, true) => Pedal::LiftedAndPressed,
        };
        self.send(
            0xB0,
            controller::PEDAL,
            if self.pedal == Pedal::Down { 127 } else { 0 },
        );
    }

    fn send(&mut self, command: i32, first: u8, second: u8) {
        for lane in 0..LANES {
            self.synthesizer.process_midi_message(
                lane.into(),
                command,
                first.into(),
                second.into(),
            );
        }
    }

    /// Whether a key or the pedal is down, so that silence now does not mean silence for good.
    pub fn is_held(&self) -> bool {
        !self.held.is_empty() || matches!(self.pedal, Pedal::Down | Pedal::LiftedAndPressed)
    }

    pub fn render(&mut self, dry: &mut Dry) {
        self.synthesizer.render(&mut dry.left, &mut dry.right);
        let send =
            |index: usize| (self.own_sends[index] + f32::from(self.sends[index]) / 127.0).min(1.0);
        dry.gain = 1.0 / BOOST;
        dry.sends = [send(0), send(1)];
        match self.pedal {
            Pedal::Lifted => self.pedal = Pedal::Up,
            Pedal::LiftedAndPressed => {
                self.pedal = Pedal::Up;
                self.set_pedal(true);
            }
            Pedal::Up | Pedal::Down => {}
        }
    }
}
