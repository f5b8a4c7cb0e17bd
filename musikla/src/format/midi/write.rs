//! Standard MIDI Files of format 1: a conductor track, then a track for each part.

mod conductor;
mod tracks;

use std::{collections::HashMap, io::Write};

use musikla_syntax::templates::UNDERTIE;

use self::{
    conductor::{Conductor, TICKS_PER_QUARTER},
    tracks::{Meta, Tracks},
};
use crate::format::{staged::Staged, writer::FormatWriter};
use crate::{
    Error, ErrorKind, Event, EventKind, Lyric, Result, Warning,
    music::{Channel, Channels, Message, Part, Switches},
    theory::Time,
};

const MOST_PORTS: u8 = 128;

pub(in crate::format) struct MidiWriter {
    conductor: Conductor,
    tracks: Tracks,
    /// A track has one port, so a part that moves to another port gets another track.
    track_indexes: HashMap<(usize, u8), usize>,
    channels: Channels,
    switches: Switches<Time, Channel>,
    /// The track that pressed each key last, since all drum parts share a channel.
    pressed_in: HashMap<(Channel, u8), usize>,
    messages: Vec<(Channel, Message)>,
    warnings: Vec<Warning>,
}

impl Default for MidiWriter {
    fn default() -> Self {
        Self {
            conductor: Conductor::default(),
            tracks: Tracks::default(),
            track_indexes: HashMap::new(),
            channels: Channels::new(MOST_PORTS),
            switches: Switches::default(),
            pressed_in: HashMap::new(),
            messages: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

impl MidiWriter {
    fn track(&mut self, index: usize, part: &Part, port: u8, now: Time) -> Result<usize> {
        if let Some(&track) = self.track_indexes.get(&(index, port)) {
            return Ok(track);
        }
        let track = self.tracks.add();
        self.track_indexes.insert((index, port), track);
        self.tracks
            .meta(track, 0, Meta::Name, part.to_string().as_bytes())?;
        if port > 0 {
            self.tracks.meta(track, 0, Meta::Port, &[port])?;
            let message = format!(
                "`{part}` is on MIDI port {}, which some players ignore: more than 15 parts sound at once",
                port + 1
            );
            self.warnings
                .push(Warning::new(message).at(format_args!("at {now}")));
        }
        Ok(track)
    }

    fn release(&mut self, tick: u64, channel: Channel, key: u8) -> Result<()> {
        match self.pressed_in.remove(&(channel, key)) {
            Some(track) => self
                .tracks
                .message(track, tick, channel, Message::Off { key }),
            None => Ok(()),
        }
    }

    fn release_until(&mut self, time: Time) -> Result<()> {
        while let Some(switch) = self.switches.release_due(time) {
            self.release(self.conductor.tick(switch.time), switch.channel, switch.key)?;
        }
        Ok(())
    }
}

/// Karaoke players join the syllables as they are, so a word ends with a space.
fn lyric_text(lyric: &Lyric) -> String {
    lyric.text.replace(UNDERTIE, " ") + if lyric.ends_word { " " } else { "" }
}

impl FormatWriter for MidiWriter {
    fn write(&mut self, event: &Event, _: &mut Staged) -> Result<()> {
        self.release_until(event.start)?;
        self.conductor.observe(event);
        let (part, start) = (event.context.part(), event.start);
        let message = match &event.kind {
            // At velocity 0 a press would be read as a release.
            EventKind::Note(note) if note.velocity.get() > 0 => Message::On {
                key: note.pitch.midi(),
                velocity: note.velocity.get(),
            },
            EventKind::Control(control) => Message::from(*control),
            EventKind::Bend(bend) => Message::Bend(*bend),
            _ => return Ok(()),
        };
        let (index, tick) = (self.channels.part(part), self.conductor.tick(start));
        let mut messages = std::mem::take(&mut self.messages);
        if let Message::On { key, .. } = message {
            let channel = self
                .channels
                .for_note(index, key, start, event.end(), &mut messages)?;
            if self.switches.press(channel, key, event.end()) {
                self.release(tick, channel, key)?;
            }
            messages.push((channel, message));
        } else {
            self.channels.change(index, message, start, &mut messages)?;
        }
        for (channel, message) in messages.drain(..) {
            let track = self.track(index, part, channel.port, start)?;
            if let Message::On { key, .. } = message {
                self.pressed_in.insert((channel, key), track);
                if let Some(lyric) = event.lyric() {
                    (self.tracks).meta(track, tick, Meta::Lyric, lyric_text(&lyric).as_bytes())?;
                }
            }
            self.tracks.message(track, tick, channel, message)?;
        }
        self.messages = messages;
        Ok(())
    }

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>> {
        self.release_until(Time::from(std::time::Duration::MAX))?;
        let count = u16::try_from(self.tracks.len() + 1)
            .map_err(|_| Error::new(ErrorKind::Limit, "a MIDI file holds at most 65534 parts"))?;
        file.write_all(b"MThd\0\0\0\x06\0\x01")?;
        file.write_all(&count.to_be_bytes())?;
        file.write_all(&TICKS_PER_QUARTER.to_be_bytes())?;
        let end = self.conductor.tick(end);
        self.conductor.track()?.write(end, file)?;
        self.tracks.write(end, file)?;
        Ok(std::mem::take(&mut self.warnings))
    }
}
