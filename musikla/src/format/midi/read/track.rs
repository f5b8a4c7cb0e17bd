//! The events of one track, with each note's start and end paired.

use std::collections::{BTreeMap, VecDeque};

use musikla_syntax::notices::Notices;

use crate::format::bytes::Bytes;
use crate::format::reading::FilePlace;
use crate::format::text;
use crate::theory::{Key, Meter, Mode};

const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;
const CUT_SHORT: &str = "the track is cut short";

/// One of the sixteen channels of a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PortChannel {
    pub port: u8,
    pub number: u8,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum TrackMessage {
    Note {
        key: u8,
        velocity: u8,
        ticks: i64,
    },
    Control(u8, u8),
    Program(u8),
    Bend(i16),
    /// A Roland GS message makes the channel play drums, or stop doing so.
    Drums(bool),
}

#[derive(Debug, Default)]
pub(super) struct MidiTrack {
    pub name: Option<String>,
    pub instrument_name: Option<String>,
    pub messages: Vec<(i64, PortChannel, TrackMessage)>,
    /// Microseconds a quarter note.
    pub tempos: Vec<(i64, u32)>,
    pub meters: Vec<(i64, Meter)>,
    pub keys: Vec<(i64, Key)>,
    pub end: i64,
}

struct TrackParser<'a, 'n> {
    bytes: Bytes<'a>,
    notices: &'n mut Notices<FilePlace>,
    place: FilePlace,
    track: MidiTrack,
    port: u8,
    running_status: Option<u8>,
    /// The notes that have not ended, oldest first, as indices of messages.
    sounding: BTreeMap<(PortChannel, u8), VecDeque<usize>>,
}

/// Reads as much as is sound, and tells how many bytes that took. Ticks count on from `start`.
pub(super) fn read(
    bytes: Bytes<'_>,
    number: usize,
    start: i64,
    notices: &mut Notices<FilePlace>,
) -> (MidiTrack, usize) {
    let place = |byte| FilePlace::Track {
        track: number,
        byte,
    };
    let mut reader = TrackParser {
        bytes,
        notices,
        place: place(bytes.offset),
        track: MidiTrack {
            end: start,
            ..MidiTrack::default()
        },
        port: 0,
        running_status: None,
        sounding: BTreeMap::new(),
    };
    loop {
        reader.place = place(reader.bytes.offset);
        let left = reader.bytes.rest().len();
        match reader.event() {
            Ok(true) => continue,
            Ok(false) => {}
            Err(_) if left == 0 => reader.notices.fault(
                reader.place,
                "the track has no end marker, so it may be cut short",
            ),
            Err(cause) => reader.notices.fault(
                reader.place,
                format!("{cause}; its last {left} bytes are lost"),
            ),
        }
        break;
    }
    for index in std::mem::take(&mut reader.sounding).into_values().flatten() {
        reader.notices.fault(
            reader.place,
            "a note is never released, so it ends with its track",
        );
        reader.release(index);
    }
    (reader.track, reader.bytes.offset - bytes.offset)
}

impl<'a> TrackParser<'a, '_> {
    /// Reads one event, and tells whether more follow.
    fn event(&mut self) -> Result<bool, String> {
        self.track.end += i64::from(self.quantity()?);
        let status = match *self.bytes.rest().first().ok_or(CUT_SHORT)? {
            0x80.. => self.bytes.byte().ok_or(CUT_SHORT)?,
            // The standard says that meta events cancel running status, but files rely on it.
            data => self.running_status.ok_or_else(|| {
                format!("the track has data ({data:#04x}) where an event must start")
            })?,
        };
        match status {
            0xFF => {
                let kind = self.bytes.byte().ok_or(CUT_SHORT)?;
                let data = self.block()?;
                self.meta(kind, data);
                return Ok(kind != 0x2F);
            }
            0xF0 | 0xF7 => {
                let data = self.block()?;
                self.system_exclusive(data);
            }
            0xF1.. => {
                let length =
                    usize::from(matches!(status, 0xF1..=0xF3)) + usize::from(status == 0xF2);
                self.bytes.take(length).ok_or(CUT_SHORT)?;
                self.notices.skip(self.place, "system messages are skipped");
            }
            _ => {
                self.running_status = Some(status);
                self.channel_message(status)?;
            }
        }
        Ok(true)
    }

    fn quantity(&mut self) -> Result<u32, String> {
        let mut value = 0;
        for _ in 0..4 {
            let byte = self.bytes.byte().ok_or(CUT_SHORT)?;
            value = value << 7 | u32::from(byte & 0x7F);
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err("the track has a number longer than four bytes".to_owned())
    }

    fn block(&mut self) -> Result<&'a [u8], String> {
        let length = self.quantity()?;
        Ok(self.bytes.take(length as usize).ok_or(CUT_SHORT)?)
    }

    fn data(&mut self) -> Result<u8, String> {
        let byte = self.bytes.byte().ok_or(CUT_SHORT)?;
        if byte > 127 {
            self.notices
                .fault(self.place, "a value above 127 is read as 127");
        }
        Ok(byte.min(127))
    }

    fn channel_message(&mut self, status: u8) -> Result<(), String> {
        let channel = PortChannel {
            port: self.port,
            number: status & 0x0F,
        };
        let first = self.data()?;
        let second = if matches!(status >> 4, 0xC | 0xD) {
            0
        } else {
            self.data()?
        };
        match (status >> 4, first, second) {
            (0x8, key, _) | (0x9, key, 0) => {
                if let Some(index) = self
                    .sounding
                    .get_mut(&(channel, key))
                    .and_then(VecDeque::pop_front)
                {
                    self.release(index);
                }
            }
            (0x9, key, velocity) => {
                self.sounding
                    .entry((channel, key))
                    .or_default()
                    .push_back(self.track.messages.len());
                self.push(
                    channel,
                    TrackMessage::Note {
                        key,
                        velocity,
                        ticks: 0,
                    },
                );
            }
            (0xB, ALL_SOUND_OFF | ALL_NOTES_OFF, _) => {
                let held = self.sounding.range_mut((channel, 0)..=(channel, 127));
                for index in held
                    .flat_map(|(_, notes)| notes.drain(..))
                    .collect::<Vec<_>>()
                {
                    self.release(index);
                }
            }
            (0xB, controller, value) => {
                self.push(channel, TrackMessage::Control(controller, value))
            }
            (0xC, program, _) => self.push(channel, TrackMessage::Program(program)),
            (0xE, low, high) => self.push(
                channel,
                TrackMessage::Bend((i16::from(high) << 7 | i16::from(low)) - 8192),
            ),
            _ => self.notices.skip(self.place, "aftertouch is skipped"),
        }
        Ok(())
    }

    fn push(&mut self, channel: PortChannel, message: TrackMessage) {
        self.track.messages.push((self.track.end, channel, message));
    }

    /// Drum machines release a note on the tick that strikes it; such a note lasts one tick.
    fn release(&mut self, index: usize) {
        if let (start, _, TrackMessage::Note { ticks, .. }) = &mut self.track.messages[index] {
            *ticks = (self.track.end - *start).max(1);
        }
    }

    fn meta(&mut self, kind: u8, data: &[u8]) {
        let now = self.track.end;
        match (kind, data) {
            (0x03, _) if self.track.name.is_none() => self.track.name = text::name(data),
            (0x04, _) if self.track.instrument_name.is_none() => {
                self.track.instrument_name = text::name(data)
            }
            (0x05, _) => self.notices.skip(self.place, "lyrics are not kept"),
            (0x06 | 0x07, _) => self.notices.skip(self.place, "markers are not kept"),
            (0x21, &[port]) => self.port = port,
            (0x51, &[a, b, c, ..]) if [a, b, c] != [0; 3] => self
                .track
                .tempos
                .push((now, u32::from_be_bytes([0, a, b, c]))),
            (0x58, &[upper, power @ 0..=7, ..]) if upper > 0 => {
                let meter = Meter::new(upper.into(), 1 << power);
                self.track.meters.extend(meter.map(|meter| (now, meter)));
            }
            (0x59, &[sharps, mode, ..]) if (-7..=7).contains(&(sharps as i8)) => {
                let mode = if mode == 1 { Mode::Minor } else { Mode::Major };
                let key = Key::from_sharps((sharps as i8).into(), mode);
                self.track.keys.extend(key.map(|key| (now, key)));
            }
            (0x51, _) => self
                .notices
                .fault(self.place, "an impossible tempo is skipped"),
            (0x58, _) => self
                .notices
                .fault(self.place, "an impossible meter is skipped"),
            (0x59, _) => self
                .notices
                .fault(self.place, "an impossible key signature is skipped"),
            _ => {}
        }
    }

    fn system_exclusive(&mut self, data: &[u8]) {
        match *data {
            // The resets of General MIDI, GS and XG ask for the state in which we start anyway.
            [0x7E, _, 0x09, ..]
            | [0x41, _, 0x42, 0x12, 0x40, 0, 0x7F, ..]
            | [0x43, _, 0x4C, 0, 0, 0x7E, ..] => {}
            [
                0x41,
                _,
                0x42,
                0x12,
                0x40,
                block @ 0x10..=0x1F,
                0x15,
                map,
                ..,
            ] => {
                // GS numbers its blocks with channel 10 first.
                let number = match block & 0x0F {
                    0 => 9,
                    block @ 1..=9 => block - 1,
                    block => block,
                };
                self.push(
                    PortChannel {
                        port: self.port,
                        number,
                    },
                    TrackMessage::Drums(map != 0),
                );
            }
            _ => self
                .notices
                .skip(self.place, "system-exclusive messages are skipped"),
        }
    }
}
