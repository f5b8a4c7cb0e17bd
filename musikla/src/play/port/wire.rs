//! Turning what is heard into MIDI messages.

use std::collections::HashMap;

use super::MidiPort;
use crate::{
    Error, Event, EventKind, Result,
    music::{Channel, Channels, Message},
    play::outlet::{Heard, Key, Listener},
    theory::{Control, Time},
};

/// The end that a note is given until it is released.
const HELD: Time = Time::from_secs(u32::MAX);
const ALL_NOTES_OFF: u8 = 123;

pub(in crate::play) struct Wire {
    port: MidiPort,
    channels: Channels,
    sounding: HashMap<Key, (Channel, u8)>,
    messages: Vec<(Channel, Message)>,
    /// A bit for each channel that has been sent anything.
    used: u16,
    /// That a part found no channel is told once.
    shortage: Option<Error>,
    has_run_short: bool,
}

impl Wire {
    pub fn new(port: MidiPort) -> Self {
        let mut channels = Channels::new(1);
        for index in 0..16 {
            if !port.allows(index) || port.routes.iter().any(|(_, routed)| *routed == index) {
                channels.reserve(index);
            }
        }
        Self {
            port,
            channels,
            sounding: HashMap::new(),
            messages: Vec::new(),
            used: 0,
            shortage: None,
            has_run_short: false,
        }
    }

    fn start(&mut self, key: Option<Key>, event: &Event) -> Result<()> {
        let is_chosen = |name: &str| event.context.is_voice(name);
        let is_midi = matches!(
            event.kind,
            EventKind::Note(_) | EventKind::Control(_) | EventKind::Bend(_)
        );
        if !is_midi
            || self
                .port
                .voices
                .as_ref()
                .is_some_and(|voices| !voices.iter().any(|voice| is_chosen(voice)))
        {
            return Ok(());
        }
        let part = self.channels.part(event.context.part());
        if let Some((_, index)) = self.port.routes.iter().find(|(voice, _)| is_chosen(voice)) {
            self.channels.pin(part, *index);
        }
        let (now, out) = (event.start, &mut self.messages);
        match (&event.kind, key) {
            (EventKind::Note(note), Some(id)) => {
                let (key, velocity) = (note.pitch.midi(), note.velocity.get());
                let channel = self.channels.for_note(part, key, now, HELD, out)?;
                out.push((channel, Message::On { key, velocity }));
                self.sounding.insert(id, (channel, key));
                Ok(())
            }
            (EventKind::Control(control), _) => {
                self.channels.change(part, (*control).into(), now, out)
            }
            (EventKind::Bend(bend), _) => {
                self.channels.change(part, Message::Bend(*bend), now, out)
            }
            _ => Ok(()),
        }
    }

    fn end(&mut self, id: Key, now: Time) {
        // Of notes that share a key and a channel only the last lets go, as that ends them all.
        if let Some((channel, key)) = self.sounding.remove(&id)
            && !self.sounding.values().any(|other| *other == (channel, key))
        {
            self.channels.release(channel, key, now);
            self.messages.push((channel, Message::Off { key }));
        }
    }

    fn send(&mut self) -> Result<()> {
        for (channel, message) in self.messages.drain(..) {
            if self.port.allows(channel.index) {
                let (bytes, count) = message.bytes(channel);
                self.used |= 1 << channel.index;
                (self.port.transmit)(&bytes[..count])?;
            }
        }
        Ok(())
    }

    /// No release will follow, so this lets go of everything, in case the port still hears.
    fn give_up(&mut self) {
        let _ = (0..16)
            .filter(|index| self.used & 1 << index != 0)
            .flat_map(|index| {
                [Control::SUSTAIN, ALL_NOTES_OFF].map(|controller| [0xB0 | index, controller, 0])
            })
            .try_for_each(|bytes| (self.port.transmit)(&bytes));
    }
}

impl MidiPort {
    fn allows(&self, index: u8) -> bool {
        self.channels
            .as_ref()
            .is_none_or(|channels| channels.contains(&index))
    }
}

impl Listener for Wire {
    fn hear(&mut self, heard: Heard) -> Result<()> {
        match heard {
            Heard::Start(key, event) => {
                if let (Err(error), false) = (self.start(key, &event), self.has_run_short) {
                    (self.shortage, self.has_run_short) = (Some(error), true);
                }
            }
            Heard::End(key, time) => self.end(key, time),
            Heard::Edge(_) => {}
        }
        self.send().inspect_err(|_| self.give_up())
    }

    fn finish(&mut self, _: Time) -> Result<()> {
        Ok(())
    }

    fn complaint(&mut self) -> Option<Error> {
        self.shortage.take()
    }
}
