//! Standard MIDI files, bare or wrapped as RMID.
//!
//! The tracks are read here and not by midly, which cannot tell where a track is damaged and
//! refuses running status after a meta event.

mod parts;
mod track;

use musikla_syntax::sheet::{Notices, Wholes};

use crate::format::bytes::Bytes;
use crate::format::reading::{Failure, Place, Reading};

const HEADER: &[u8; 4] = b"MThd";
const TRACK: &[u8; 4] = b"MTrk";
/// How far into a file the header may lie, behind an RMID or MacBinary wrapper.
const LONGEST_WRAPPER: usize = 4096;

/// The meaning of a tick.
#[derive(Clone, Copy, Debug)]
struct Clock {
    wholes_per_tick: Wholes,
    /// Ticks are fractions of a second, so that tempo events do not move the notes.
    is_timecode: bool,
}

pub(in crate::format) fn recognises(file: &[u8]) -> bool {
    header_offset(file).is_some()
}

fn header_offset(file: &[u8]) -> Option<usize> {
    let is_header = |bytes: &[u8]| bytes.starts_with(HEADER) && bytes.ends_with(&[0, 0, 0, 6]);
    match file.starts_with(HEADER) {
        true => Some(0),
        false => file.windows(8).take(LONGEST_WRAPPER).position(is_header),
    }
}

pub(in crate::format) fn read(file: &[u8]) -> Result<Reading, Failure> {
    let start = header_offset(file)
        .ok_or_else(|| Place::Byte(0).fail("it does not start with the MIDI header `MThd`"))?;
    let mut bytes = Bytes::new(file);
    bytes.take(start);
    let mut header = next_chunk(&mut bytes).map_or(Bytes::new(&[]), |(body, _)| body);
    let mut word = || {
        header
            .array()
            .ok_or_else(|| Place::Byte(file.len()).fail("the file ends inside the MIDI header"))
    };
    let (format, promised, division) = (
        u16::from_be_bytes(word()?),
        u16::from_be_bytes(word()?),
        word()?,
    );
    if format > 2 {
        return Err(Place::Byte(start + 8).fail(format!("there is no MIDI format {format}")));
    }
    let clock = clock(division).map_err(|cause| Place::Byte(start + 12).fail(cause))?;

    let mut notices = Notices::default();
    let mut tracks = Vec::new();
    while let Some(skipped) = bytes.rest().windows(4).position(|name| name == TRACK) {
        let place = Place::Byte(bytes.offset);
        if bytes.split(skipped).rest().iter().any(|byte| *byte != 0) {
            notices.skip(place, "data that belongs to no track is skipped");
        }
        let Some((body, after_header)) = next_chunk(&mut bytes) else {
            break;
        };
        let (track, used) = track::read(body, tracks.len() + 1, &mut notices);
        // A length that is too great must not swallow the tracks that follow.
        if body.rest()[used..].starts_with(TRACK) {
            bytes = after_header;
            bytes.take(used);
        }
        tracks.push(track);
    }
    if tracks.len() < promised.into() {
        let cause = format!(
            "the file ends after {} of its {promised} tracks",
            tracks.len()
        );
        notices.fault(Place::Byte(file.len()), cause);
    }
    let sheet = parts::gather(&tracks, clock, format == 2, file.len(), &mut notices);
    Ok(Reading {
        content: crate::format::reading::Content::Sheet(
            sheet.map_err(|cause| Place::Byte(start).fail(cause))?,
        ),
        notices: notices.into_vec(),
    })
}

/// A chunk's body, and all that follows its header.
fn next_chunk<'a>(bytes: &mut Bytes<'a>) -> Option<(Bytes<'a>, Bytes<'a>)> {
    bytes.take(4)?;
    let length = u32::from_be_bytes(bytes.array()?);
    let after_header = *bytes;
    Some((bytes.split(length as usize), after_header))
}

fn clock(division: [u8; 2]) -> Result<Clock, String> {
    let ticks = i64::from(division[1]);
    // Timecode is read at the default tempo, at which a whole note lasts two seconds.
    let (wholes_per_tick, is_timecode) = match division[0] as i8 {
        0.. => (
            Wholes::new(1, 4 * i64::from(u16::from_be_bytes(division))),
            false,
        ),
        -29 => (Wholes::new(1001, 2 * 30_000 * ticks), true),
        frames @ (-24 | -25 | -30) => (Wholes::new(1, -2 * i64::from(frames) * ticks), true),
        frames => {
            return Err(format!(
                "{} frames a second is not an SMPTE rate",
                frames.unsigned_abs()
            ));
        }
    };
    if wholes_per_tick == Wholes::ZERO {
        return Err("the header gives a resolution of 0 ticks".to_owned());
    }
    Ok(Clock {
        wholes_per_tick,
        is_timecode,
    })
}
