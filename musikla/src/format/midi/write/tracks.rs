//! The bytes of tracks that grow side by side, and are written one after another.

use std::{
    fs::File,
    io::{Read, Seek, SeekFrom, Write},
};

use crate::{
    Error, ErrorKind, Result,
    music::{Channel, Message},
};

/// A track moves to the spill file in blocks of this size, so memory does not grow with the piece.
const BLOCK: usize = 1 << 14;
const LONGEST_DELTA: u64 = (1 << 28) - 1;
/// Months of music. A longer wait would fill the file with padding.
const LAST_TICK: u64 = 1 << 36;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meta {
    Name = 0x03,
    Text = 0x01,
    Lyric = 0x05,
    Marker = 0x06,
    Port = 0x21,
    End = 0x2F,
    Tempo = 0x51,
    Meter = 0x58,
    Key = 0x59,
}

#[derive(Default)]
pub(super) struct Tracks {
    tracks: Vec<TrackBytes>,
    spill: Option<File>,
}

#[derive(Default)]
struct TrackBytes {
    tick: u64,
    /// Where its full blocks lie in the spill file.
    blocks: Vec<u64>,
    tail: Vec<u8>,
}

impl TrackBytes {
    fn number(&mut self, value: u64) {
        let groups = (u64::BITS - value.leading_zeros()).div_ceil(7).max(1);
        for group in (0..groups).rev() {
            let more = if group > 0 { 0x80 } else { 0 };
            self.tail.push((value >> (7 * group)) as u8 & 0x7F | more);
        }
    }

    fn wait_until(&mut self, tick: u64) -> Result<()> {
        if tick > LAST_TICK {
            return Err(Error::new(
                ErrorKind::Limit,
                "this music is too long for a MIDI file",
            ));
        }
        let mut delta = tick.saturating_sub(self.tick);
        self.tick += delta;
        while delta > LONGEST_DELTA {
            self.number(LONGEST_DELTA);
            self.tail.extend([0xFF, Meta::Text as u8, 0]);
            delta -= LONGEST_DELTA;
        }
        self.number(delta);
        Ok(())
    }
}

impl Tracks {
    pub fn len(&self) -> usize {
        self.tracks.len()
    }

    pub fn add(&mut self) -> usize {
        self.tracks.push(TrackBytes::default());
        self.tracks.len() - 1
    }

    pub fn meta(&mut self, index: usize, tick: u64, kind: Meta, data: &[u8]) -> Result<()> {
        let track = &mut self.tracks[index];
        track.wait_until(tick)?;
        track.tail.extend([0xFF, kind as u8]);
        track.number(data.len() as u64);
        self.append(index, data)
    }

    pub fn message(
        &mut self,
        index: usize,
        tick: u64,
        channel: Channel,
        message: Message,
    ) -> Result<()> {
        self.tracks[index].wait_until(tick)?;
        let (bytes, count) = message.bytes(channel);
        self.append(index, &bytes[..count])
    }

    fn append(&mut self, index: usize, bytes: &[u8]) -> Result<()> {
        let track = &mut self.tracks[index];
        track.tail.extend_from_slice(bytes);
        while track.tail.len() >= BLOCK {
            let spill = match &mut self.spill {
                Some(spill) => spill,
                unopened => unopened.insert(tempfile::tempfile()?),
            };
            track.blocks.push(spill.seek(SeekFrom::End(0))?);
            spill.write_all(&track.tail[..BLOCK])?;
            track.tail.drain(..BLOCK);
        }
        Ok(())
    }

    /// Ends each track no sooner than `end`, and writes it as a chunk.
    pub fn write(&mut self, end: u64, file: &mut impl Write) -> Result<()> {
        let mut block = vec![0; BLOCK];
        for index in 0..self.len() {
            self.meta(index, end, Meta::End, &[])?;
            let track = &self.tracks[index];
            let size = u32::try_from(track.blocks.len() * BLOCK + track.tail.len())
                .map_err(|_| Error::new(ErrorKind::Limit, "a MIDI track holds at most 4 GB"))?;
            file.write_all(b"MTrk")?;
            file.write_all(&size.to_be_bytes())?;
            if let Some(spill) = &mut self.spill {
                for &offset in &track.blocks {
                    spill.seek(SeekFrom::Start(offset))?;
                    spill.read_exact(&mut block)?;
                    file.write_all(&block)?;
                }
            }
            file.write_all(&track.tail)?;
        }
        Ok(())
    }
}
