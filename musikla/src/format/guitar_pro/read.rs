//! Guitar Pro 3, 4 and 5.
//!
//! The file is one stream with no index, so every field must be passed in turn. It is read here
//! and not by a crate, since those drop repeat counts and tempo changes within a bar, and cannot
//! tell where a file is damaged.

mod beats;
mod effects;
mod fields;
mod header;

use musikla_syntax::sheet::{self, Allowance, Bar, Item, Layout, Notices, Sheet, Wholes};

use crate::format::reading::{Failure, Place, Reading};
use beats::TrackReader;
use fields::Fields;

const SIGNATURE: &[u8] = b"FICHIER GUITAR";

pub(in crate::format) fn recognises(file: &[u8]) -> bool {
    file.get(1..)
        .is_some_and(|rest| rest.starts_with(SIGNATURE))
        || is_newer(file)
}

fn is_newer(file: &[u8]) -> bool {
    const ENTRY: &[u8] = b"Content/score.gpif";
    file.starts_with(b"BCFZ")
        || file.starts_with(b"BCFS")
        || file.starts_with(b"PK") && file.windows(ENTRY.len()).any(|name| name == ENTRY)
}

pub(in crate::format) fn read(file: &[u8]) -> Result<Reading, Failure> {
    if is_newer(file) {
        return Err(
            Place::Byte(0).fail("it is from version 6 or later; export it as .gp5 or MusicXML")
        );
    }
    let mut notices = Notices::default();
    let mut fields = Fields::open(file)?;
    let song = header::song(&mut fields, &mut notices)?;
    let mut tracks: Vec<TrackReader> = song.tracks.into_iter().map(TrackReader::new).collect();
    for (number, heading) in song.bars.iter().enumerate() {
        let mut length = heading.length;
        for (index, track) in tracks.iter_mut().enumerate() {
            fields.within = Some((index + 1, number + 1));
            let mut bar = Bar::default();
            if number == 0 && index == 0 {
                bar.push(Wholes::ZERO, Item::Tempo(song.tempo));
            }
            for item in heading
                .meter
                .into_iter()
                .chain([Item::Key(heading.sharps, heading.is_minor)])
            {
                bar.push(Wholes::ZERO, item);
            }
            track.bar(&mut fields, bar, heading.sharps, &mut notices)?;
            length = length.max(track.bars.last().map_or(length, |bar| bar.length));
        }
        if length > heading.length {
            notices.fault(
                fields.place(),
                "a bar holds more than its meter allows, and is lengthened",
            );
        }
        for bar in tracks.iter_mut().filter_map(|track| track.bars.last_mut()) {
            bar.length = length;
        }
    }

    let too_long = |cause| Place::Byte(0).fail(cause);
    let mut allowance = Allowance::for_bytes(file.len());
    let signs: Vec<_> = song.bars.iter().map(|heading| heading.signs).collect();
    let order = sheet::order(&signs, &mut allowance).map_err(too_long)?;
    let mut parts = Vec::new();
    for track in tracks {
        let mut layout = Layout::new(track.track.part, track.bars);
        order
            .iter()
            .try_for_each(|&index| layout.play(index, &mut allowance))
            .map_err(too_long)?;
        parts.push(layout.finish());
    }
    Ok(Reading {
        content: crate::format::reading::Content::Sheet(Sheet {
            title: song.title,
            composer: song.composer,
            parts,
        }),
        notices: notices.into_vec(),
    })
}
