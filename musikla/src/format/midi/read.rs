//! Standard MIDI files, bare or wrapped as RMID.
//!
//! The tracks are read here and not by midly, which cannot tell where a track is damaged and
//! refuses running status after a meta event.

mod channels;
mod perform;
mod timing;
mod track;

use musikla_syntax::notices::Notices;

use self::{timing::TickLength, track::MidiTrack};
use crate::format::bytes::Bytes;
use crate::format::reading::{FilePlace, FileReading, ReadFailure};

const HEADER: &[u8; 4] = b"MThd";
const TRACK: &[u8; 4] = b"MTrk";
/// How far into a file the header may lie, behind an RMID or MacBinary wrapper.
const LONGEST_WRAPPER: usize = 4096;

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

pub(in crate::format) fn read(file: &[u8]) -> Result<FileReading, ReadFailure> {
    let start = header_offset(file)
        .ok_or_else(|| FilePlace::Byte(0).fail("it does not start with the MIDI header `MThd`"))?;
    let mut bytes = Bytes::new(file);
    bytes.take(start);
    let mut header = next_chunk(&mut bytes).map_or(Bytes::new(&[]), |(body, _)| body);
    let mut word = || {
        header
            .array()
            .ok_or_else(|| FilePlace::Byte(file.len()).fail("the file ends inside the MIDI header"))
    };
    let (format, promised, division) = (
        u16::from_be_bytes(word()?),
        u16::from_be_bytes(word()?),
        word()?,
    );
    if format > 2 {
        return Err(FilePlace::Byte(start + 8).fail(format!("there is no MIDI format {format}")));
    }
    let tick = TickLength::of(division).map_err(|cause| FilePlace::Byte(start + 12).fail(cause))?;

    let mut notices = Notices::default();
    let mut tracks: Vec<MidiTrack> = Vec::new();
    while let Some(skipped) = bytes.rest().windows(4).position(|name| name == TRACK) {
        let place = FilePlace::Byte(bytes.offset);
        if bytes.split(skipped).rest().iter().any(|byte| *byte != 0) {
            notices.skip(place, "data that belongs to no track is skipped");
        }
        let Some((body, after_header)) = next_chunk(&mut bytes) else {
            break;
        };
        // The tracks of format 2 follow each other.
        let first_tick = tracks
            .last()
            .filter(|_| format == 2)
            .map_or(0, |last| last.end);
        let (track, used) = track::read(body, tracks.len() + 1, first_tick, &mut notices);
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
        notices.fault(FilePlace::Byte(file.len()), cause);
    }
    let refusal = |cause: &str| FilePlace::Byte(start).fail(cause);
    let parts = channels::sort_into_parts(&tracks, file.len()).map_err(refusal)?;
    let content = perform::perform(&tracks, &parts, tick, &mut notices);
    Ok(FileReading {
        content: content.map_err(|error| refusal(error.message()))?,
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
