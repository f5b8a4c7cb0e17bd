//! Guitar Pro 3, 4 and 5.
//!
//! The file is one stream with no index, so every field must be passed in turn. It is read here
//! and not by a crate, since those drop repeat counts and tempo changes within a bar, and cannot
//! tell where a file is damaged.

mod bars;
mod beats;
mod effects;
mod fields;
mod header;
mod lines;
mod lyrics;
mod track;

use musikla_syntax::document::{Allowance, Document, Wholes, number_bars};
use musikla_syntax::notices::Notices;

use self::{fields::FieldStream, header::SongHeader, track::TrackReader};
use crate::format::reading::{FileContent, FilePlace, FileReading, ReadFailure};

pub(in crate::format) fn recognises(file: &[u8]) -> bool {
    fields::has_signature(file) || is_newer(file)
}

fn is_newer(file: &[u8]) -> bool {
    const ENTRY: &[u8] = b"Content/score.gpif";
    file.starts_with(b"BCFZ")
        || file.starts_with(b"BCFS")
        || file.starts_with(b"PK") && file.windows(ENTRY.len()).any(|name| name == ENTRY)
}

pub(in crate::format) fn read(file: &[u8]) -> Result<FileReading, ReadFailure> {
    if is_newer(file) {
        return Err(
            FilePlace::Byte(0).fail("it is from version 6 or later; export it as .gp5 or MusicXML")
        );
    }
    let mut notices = Notices::default();
    let mut fields = FieldStream::open(file)?;
    let SongHeader {
        credits,
        lyrics,
        mut bars,
        tracks,
    } = header::song(&mut fields, &mut notices)?;
    let mut tracks: Vec<_> = tracks.into_iter().map(TrackReader::new).collect();
    for (number, bar) in (1..).zip(&mut bars) {
        let mut length = Wholes::ZERO;
        for (index, track) in tracks.iter_mut().enumerate() {
            fields.within = Some((index + 1, number));
            length = length.max(track.read_bar(&mut fields, bar, &mut notices)?);
        }
        if length > bar.length {
            bar.length = length;
            notices.fault(
                fields.place(),
                "a bar holds more than its meter allows, and is lengthened",
            );
        }
    }
    number_bars(&mut bars);
    let finish = |(index, track): (usize, TrackReader)| track.finish(&bars, index == 0);
    let mut parts: Vec<_> = tracks.into_iter().enumerate().map(finish).collect();
    lyrics.underlay(&mut parts, &mut notices);

    let document = Document { credits, parts };
    (document.check_size(&mut Allowance::for_bytes(file.len())))
        .map_err(|cause| FilePlace::Byte(0).fail(cause))?;
    Ok(FileReading {
        content: FileContent::Written(document),
        notices: notices.into_vec(),
    })
}
