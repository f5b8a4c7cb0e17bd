//! Sorts the tracks' messages into parts: one for each channel on which a track has notes.

use std::collections::BTreeMap;
use std::ops::Range;

use musikla_syntax::document::{Allowance, MidiProgram};

use super::track::{MidiTrack, PortChannel, TrackMessage};

const DRUM_CHANNEL: u8 = 9;
const BANK: u8 = 0;
const BANK_FINE: u8 = 32;
/// The banks that hold drum kits in General MIDI 2 and in XG.
const DRUM_BANKS: [u8; 2] = [120, 127];

/// The notes of one track on one channel, and the controllers that reach them.
pub(super) struct ChannelPart {
    pub track: usize,
    pub channel: PortChannel,
    /// From its first note's start to its last note's end.
    pub span: Range<i64>,
    /// In order, each with its tick and the channel's sound.
    pub messages: Vec<(i64, MidiProgram, TrackMessage)>,
}

/// What a synthesizer remembers of a channel, whichever track set it.
#[derive(Default)]
struct ChannelState {
    program: MidiProgram,
    next_bank: u8,
    is_drum_channel: bool,
    /// The parts on this channel, by track.
    parts: BTreeMap<usize, ChannelPart>,
}

/// In the order of the tracks. `size` is that of the file.
pub(super) fn sort_into_parts(
    tracks: &[MidiTrack],
    size: usize,
) -> Result<Vec<ChannelPart>, &'static str> {
    let mut messages = Vec::new();
    let mut channels: BTreeMap<PortChannel, ChannelState> = BTreeMap::new();
    for (index, track) in tracks.iter().enumerate() {
        for &(tick, channel, message) in &track.messages {
            messages.push((tick, index, channel, message));
            let state = channels
                .entry(channel)
                .or_insert_with(|| ChannelState::new(channel));
            if let TrackMessage::Note { ticks, .. } = message {
                let part = state.parts.entry(index).or_insert_with(|| ChannelPart {
                    track: index,
                    channel,
                    span: tick..tick,
                    messages: Vec::new(),
                });
                part.span.end = part.span.end.max(tick + ticks);
            }
        }
    }
    messages.sort_by_key(|(tick, ..)| *tick);

    let mut allowance = Allowance::for_bytes(size);
    for (tick, track, channel, message) in messages {
        if let Some(state) = channels.get_mut(&channel) {
            (state.receive(tick, track, message, &mut allowance))
                .map_err(|_| "too many of its parts share their controllers")?;
        }
    }
    let states = channels.into_values();
    let mut parts: Vec<_> = states.flat_map(|state| state.parts.into_values()).collect();
    parts.sort_by_key(|part| (part.track, part.channel));
    Ok(parts)
}

impl ChannelPart {
    /// The sound of each note.
    pub fn programs(&self) -> impl Iterator<Item = MidiProgram> {
        let messages = self.messages.iter();
        let notes = messages.filter(|(.., message)| matches!(message, TrackMessage::Note { .. }));
        notes.map(|(_, program, _)| *program)
    }
}

impl ChannelState {
    fn new(channel: PortChannel) -> Self {
        let is_drums = channel.number == DRUM_CHANNEL;
        Self {
            program: MidiProgram {
                is_drums,
                ..MidiProgram::default()
            },
            is_drum_channel: is_drums,
            ..Self::default()
        }
    }

    fn receive(
        &mut self,
        tick: i64,
        track: usize,
        message: TrackMessage,
        allowance: &mut Allowance,
    ) -> Result<(), String> {
        match message {
            TrackMessage::Note { .. } => {
                if let Some(part) = self.parts.get_mut(&track) {
                    part.messages.push((tick, self.program, message));
                }
            }
            TrackMessage::Program(number) => self.select(number),
            TrackMessage::Drums(is_on) => {
                self.is_drum_channel = is_on;
                self.select(self.program.number);
            }
            TrackMessage::Control(BANK, bank) => self.next_bank = bank,
            TrackMessage::Control(BANK_FINE, 0) => {}
            TrackMessage::Control(..) | TrackMessage::Bend(_) => {
                allowance.spend(self.parts.len())?;
                self.share(tick, track, message);
            }
        }
        Ok(())
    }

    /// A bank takes effect with the next program change.
    fn select(&mut self, number: u8) {
        let is_drums = self.is_drum_channel || DRUM_BANKS.contains(&self.next_bank);
        self.program = MidiProgram {
            number,
            bank: if is_drums { 0 } else { self.next_bank },
            is_drums,
        };
    }

    /// Gives a controller to each part that it reaches, such as both hands of a piano, but not
    /// to one that only uses the channel before or after the sender.
    fn share(&mut self, tick: i64, track: usize, message: TrackMessage) {
        let sender = self.parts.get(&track).map(|part| part.span.clone());
        for part in self.parts.values_mut() {
            if sender
                .as_ref()
                .is_none_or(|sender| sender.start < part.span.end && part.span.start < sender.end)
            {
                part.messages.push((tick, self.program, message));
            }
        }
    }
}
