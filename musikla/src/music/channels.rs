//! Sharing MIDI's sixteen channels among any number of parts.

use std::collections::HashMap;

use super::Part;
use crate::{
    Error, ErrorKind, Result,
    theory::{Bend, Control, Instrument, Time},
};

const PER_PORT: usize = 16;
/// Channel 10, as General MIDI counts.
const DRUMS: usize = 9;
const BANK_SELECT: u8 = 0;
const RESET_CONTROLLERS: u8 = 121;
/// Volume, pan, reverb and chorus, which a reset leaves alone, with their defaults.
const KEPT_BY_RESET: [(u8, u8); 4] = [(7, 100), (10, 64), (91, 40), (93, 0)];
/// Data entry and parameter numbers, which mean something only in the order in which they came.
const PARAMETERS: [u8; 8] = [6, 38, 96, 97, 98, 99, 100, 101];
const MOST_PARAMETER_CHANGES: usize = 64;

/// A channel of a port, both counted from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Channel {
    pub port: u8,
    pub index: u8,
}

/// A MIDI message without its channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    On { key: u8, velocity: u8 },
    Off { key: u8 },
    Control { controller: u8, value: u8 },
    Program(u8),
    Bend(Bend),
}

impl Message {
    /// Its bytes on a channel, and how many of them count.
    pub fn bytes(self, channel: Channel) -> ([u8; 3], usize) {
        let (status, first, second) = match self {
            Self::Off { key } => (0x80, key, 64),
            Self::On { key, velocity } => (0x90, key, velocity),
            Self::Control { controller, value } => (0xB0, controller, value),
            Self::Program(program) => return ([0xC0 | channel.index, program, 0], 2),
            Self::Bend(bend) => {
                let position = bend.get() + 8192;
                (0xE0, (position & 127) as u8, (position >> 7) as u8)
            }
        };
        ([status | channel.index, first, second], 3)
    }
}

impl From<Control> for Message {
    fn from(control: Control) -> Self {
        Self::Control {
            controller: control.controller(),
            value: control.value(),
        }
    }
}

/// Lends channels to parts. A part keeps its channel until it is silent and another needs one.
///
/// A note whose key is still down gets a second channel if one is free, since on one channel the
/// first release would end both notes.
#[derive(Debug)]
pub(crate) struct Channels {
    slots: Vec<Slot>,
    most_ports: usize,
    parts: Vec<PartState>,
    indexes: HashMap<Part, usize>,
}

#[derive(Clone, Debug)]
struct Slot {
    holder: Option<usize>,
    instrument: Option<Instrument>,
    ends: [Time; 128],
    busy_until: Time,
    has_changes: bool,
    /// It is lent only to a part that is pinned to it.
    is_reserved: bool,
}

#[derive(Debug)]
struct PartState {
    part: Part,
    slots: Vec<usize>,
    /// The one channel that it must use, as drums do.
    pinned: Option<usize>,
    /// What a new channel must be told to sound like the old one.
    changes: Vec<Message>,
}

impl PartState {
    fn holds_pedal(&self) -> bool {
        let is_down = |change: &Message| {
            matches!(
                *change,
                Message::Control {
                    controller: Control::SUSTAIN,
                    value: 64..
                }
            )
        };
        self.changes.iter().any(is_down)
    }
}

impl Channels {
    pub fn new(most_ports: u8) -> Self {
        let mut channels = Self {
            slots: Vec::new(),
            most_ports: most_ports.into(),
            parts: Vec::new(),
            indexes: HashMap::new(),
        };
        channels.add_port();
        channels
    }

    /// The number by which the other methods know a part. They count up from zero.
    pub fn part(&mut self, part: &Part) -> usize {
        if let Some(&index) = self.indexes.get(part) {
            return index;
        }
        self.indexes.insert(part.clone(), self.parts.len());
        self.parts.push(PartState {
            part: part.clone(),
            slots: Vec::new(),
            pinned: part.instrument.is_percussion().then_some(DRUMS),
            changes: Vec::new(),
        });
        self.parts.len() - 1
    }

    /// Keeps a channel of the first port from the parts that are not pinned to it.
    pub fn reserve(&mut self, index: u8) {
        self.slots[usize::from(index)].is_reserved = true;
    }

    /// Makes a part use this channel of the first port, and no other.
    pub fn pin(&mut self, part: usize, index: u8) {
        self.parts[part].pinned = Some(index.into());
    }

    /// Ends a note whose end was not known when it began.
    pub fn release(&mut self, channel: Channel, key: u8, now: Time) {
        let slot =
            &mut self.slots[usize::from(channel.port) * PER_PORT + usize::from(channel.index)];
        slot.ends[usize::from(key)] = now;
        slot.busy_until = slot.ends.into_iter().max().unwrap_or(now);
    }

    /// The channel for a note. Whatever must be sent before it is added to `out`.
    pub fn for_note(
        &mut self,
        part: usize,
        key: u8,
        start: Time,
        end: Time,
        out: &mut Vec<(Channel, Message)>,
    ) -> Result<Channel> {
        let key = usize::from(key);
        let state = &self.parts[part];
        let own = state
            .slots
            .iter()
            .copied()
            .find(|&slot| self.slots[slot].ends[key] <= start);
        let slot = match (own, state.slots.first().copied()) {
            _ if let Some(pinned) = state.pinned => pinned,
            (Some(slot), _) => slot,
            (None, Some(first)) => self
                .free_slot(start, Some(first / PER_PORT))
                .unwrap_or(first),
            (None, None) => self.first_slot(part, start)?,
        };
        self.lend(slot, part, out);
        let state = &mut self.slots[slot];
        state.ends[key] = state.ends[key].max(end);
        state.busy_until = state.busy_until.max(end);
        Ok(channel(slot))
    }

    /// Adds a controller change or a bend to `out`, for each channel that the part has.
    pub fn change(
        &mut self,
        part: usize,
        change: Message,
        now: Time,
        out: &mut Vec<(Channel, Message)>,
    ) -> Result<()> {
        if let Some(pinned) = self.parts[part].pinned {
            self.lend(pinned, part, out);
        } else if self.parts[part].slots.is_empty() {
            let slot = self.first_slot(part, now)?;
            self.lend(slot, part, out);
        }
        let state = &mut self.parts[part];
        for &slot in &state.slots {
            out.push((channel(slot), change));
            self.slots[slot].has_changes = true;
            self.slots[slot].busy_until = self.slots[slot].busy_until.max(now);
        }
        remember(&mut state.changes, change);
        Ok(())
    }

    fn add_port(&mut self) {
        let unused = Slot {
            holder: None,
            instrument: None,
            ends: [Time::ZERO; 128],
            busy_until: Time::ZERO,
            has_changes: false,
            is_reserved: false,
        };
        self.slots.resize(self.slots.len() + PER_PORT, unused);
    }

    /// An unused channel, or else the one that has been silent for longest.
    fn free_slot(&self, now: Time, port: Option<usize>) -> Option<usize> {
        let is_free = |&(index, slot): &(usize, &Slot)| {
            let is_silent =
                |holder: usize| slot.busy_until < now && !self.parts[holder].holds_pedal();
            index % PER_PORT != DRUMS
                && !slot.is_reserved
                && port.is_none_or(|port| port == index / PER_PORT)
                && slot.holder.is_none_or(is_silent)
        };
        let free = self.slots.iter().enumerate().filter(is_free);
        free.min_by_key(|(index, slot)| (index / PER_PORT, slot.holder.is_some(), slot.busy_until))
            .map(|(index, _)| index)
    }

    fn first_slot(&mut self, part: usize, now: Time) -> Result<usize> {
        if let Some(slot) = self.free_slot(now, None) {
            return Ok(slot);
        }
        if self.slots.len() == self.most_ports * PER_PORT {
            let is_shared =
                |(index, slot): &(usize, &Slot)| index % PER_PORT != DRUMS && !slot.is_reserved;
            let (part, most) = (
                &self.parts[part].part,
                self.slots.iter().enumerate().filter(is_shared).count(),
            );
            let message =
                format!("no MIDI channel is free for `{part}`: {most} parts are sounding already");
            return Err(Error::new(ErrorKind::Limit, message).at(format_args!("at {now}")));
        }
        self.add_port();
        Ok(self.slots.len() - PER_PORT)
    }

    fn lend(&mut self, index: usize, part: usize, out: &mut Vec<(Channel, Message)>) {
        let slot = &mut self.slots[index];
        if slot.holder == Some(part) {
            return;
        }
        if let Some(previous) = slot.holder.replace(part) {
            self.parts[previous].slots.retain(|&held| held != index);
        }
        let state = &mut self.parts[part];
        state.slots.push(index);
        let mut send = |message| out.push((channel(index), message));
        let control = |(controller, value)| Message::Control { controller, value };
        if slot.has_changes {
            send(control((RESET_CONTROLLERS, 0)));
            KEPT_BY_RESET.map(control).into_iter().for_each(&mut send);
        }
        let instrument = &state.part.instrument;
        let previous = slot.instrument.replace(instrument.clone());
        if previous.as_ref() != Some(instrument) {
            if !instrument.is_percussion()
                && instrument.bank() != previous.map_or(0, |previous| previous.bank())
            {
                send(control((BANK_SELECT, instrument.bank())));
            }
            send(Message::Program(instrument.program().get() - 1));
        }
        slot.has_changes = !state.changes.is_empty();
        state.changes.iter().copied().for_each(send);
    }
}

fn channel(slot: usize) -> Channel {
    Channel {
        port: (slot / PER_PORT) as u8,
        index: (slot % PER_PORT) as u8,
    }
}

/// Adds a change to the list, and drops those that it makes pointless.
fn remember(changes: &mut Vec<Message>, change: Message) {
    let target = |message: &Message| match *message {
        Message::Control { controller, .. } => Some(controller),
        _ => None,
    };
    let is_parameter = |message: &Message| {
        target(message).is_some_and(|controller| PARAMETERS.contains(&controller))
    };
    if !is_parameter(&change) {
        changes.retain(|earlier| target(earlier) != target(&change));
    } else if changes
        .iter()
        .filter(|earlier| is_parameter(earlier))
        .count()
        == MOST_PARAMETER_CHANGES
        && let Some(oldest) = changes.iter().position(is_parameter)
    {
        changes.remove(oldest);
    }
    changes.push(change);
}
