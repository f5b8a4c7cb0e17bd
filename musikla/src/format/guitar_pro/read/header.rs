//! All that stands before the notes: the song's details, the bar headings and the tracks.

use musikla_syntax::document::{Bar, Credits, Direction, MidiProgram, Part, Strings, Wholes};
use musikla_syntax::notices::Notices;

use super::bars::{SWING, headings, place_directions};
use super::beats::tempo_signs;
use super::fields::{FieldStream, Read, Version};
use super::lyrics::SongLyrics;
use crate::format::reading::FilePlace;

const CHANNELS: usize = 64;
const DRUM_CHANNEL: usize = 9;
const MOST_STRINGS: usize = 7;

pub(super) struct SongHeader {
    pub credits: Credits,
    pub lyrics: SongLyrics,
    /// With the directions that all tracks share.
    pub bars: Vec<Bar>,
    pub tracks: Vec<TrackHeader>,
}

pub(super) struct TrackHeader {
    /// With no bars or staves yet.
    pub part: Part,
    pub string_count: usize,
    /// Volume and balance, from 0 to 16.
    pub mix: [u8; 2],
}

#[derive(Clone, Copy)]
struct MixerChannel {
    program: MidiProgram,
    mix: [u8; 2],
}

fn credits(fields: &mut FieldStream<'_>) -> Read<Credits> {
    let is_five = fields.since(Version::Five);
    let (title, subtitle) = (fields.text()?, fields.text()?);
    // The artist and the album.
    fields.skip_texts(2)?;
    let lyricist = if is_five { fields.text()? } else { None };
    let composer = fields.text()?;
    // The copyright, the author of the tab and the instructions.
    fields.skip_texts(3)?;
    let comments = fields.count("lines of comment")?;
    fields.skip_texts(comments)?;
    Ok(Credits {
        title: title.map(Into::into),
        subtitle: subtitle.map(Into::into),
        composer: composer.map(Into::into),
        lyricist: lyricist.map(Into::into),
    })
}

pub(super) fn song(
    fields: &mut FieldStream<'_>,
    notices: &mut Notices<FilePlace>,
) -> Read<SongHeader> {
    let is_five = fields.since(Version::Five);
    let credits = credits(fields)?;
    if fields.byte_if(!is_five)?.is_some_and(|swings| swings != 0) {
        notices.skip(fields.place(), SWING);
    }
    let lyrics = match fields.since(Version::Four) {
        true => SongLyrics::read(fields)?,
        false => SongLyrics::default(),
    };
    if is_five {
        // The master effects, the page's size, and its ten headers and footers.
        fields.skip_if(fields.since(Version::FiveOne), 19)?;
        fields.skip(30)?;
        fields.skip_texts(10)?;
    }
    let tempo_name = if is_five { fields.text()? } else { None };
    let tempo = fields.int()?;
    let hidden = fields.byte_if(fields.since(Version::FiveOne))?;
    let sharps = (fields.int()? as i8).clamp(-7, 7);
    fields.skip_if(fields.since(Version::Four), 1)?;
    let channels: Vec<MixerChannel> = (0..CHANNELS)
        .map(|index| channel(fields, index))
        .collect::<Read<_>>()?;
    let directions_place = fields.place();
    let directions: Vec<i16> = (0..if is_five { 19 } else { 0 })
        .map(|_| fields.short())
        .collect::<Read<_>>()?;
    fields.skip_if(is_five, 4)?;

    let (bar_count, track_count) = (fields.count("bars")?, fields.count("tracks")?);
    let mut bars = headings(fields, bar_count, sharps, notices)?;
    if let Some(first) = bars.first_mut() {
        let signs = tempo_signs(tempo, tempo_name, hidden.unwrap_or(0) != 0).into_iter();
        (first.directions).extend(signs.map(|sign| Direction::new(Wholes::ZERO, sign)));
    }
    if !place_directions(&directions, &mut bars) {
        notices.skip(
            directions_place,
            "jumps to a double segno or double coda are not followed",
        );
    }
    let tracks = (0..track_count)
        .map(|index| track(fields, index, &channels))
        .collect::<Read<_>>()?;
    fields.skip(match fields.version {
        Version::Five => 2,
        Version::FiveOne => 1,
        _ => 0,
    })?;
    Ok(SongHeader {
        credits,
        lyrics,
        bars,
        tracks,
    })
}

fn channel(fields: &mut FieldStream<'_>, index: usize) -> Read<MixerChannel> {
    let program = MidiProgram {
        number: fields.int()?.clamp(0, 127) as u8,
        bank: 0,
        is_drums: index % 16 == DRUM_CHANNEL,
    };
    let mix = [fields.byte()?, fields.byte()?];
    fields.skip(6)?;
    Ok(MixerChannel { program, mix })
}

fn track(
    fields: &mut FieldStream<'_>,
    index: usize,
    channels: &[MixerChannel],
) -> Read<TrackHeader> {
    fields.skip_if(fields.version == Version::Five && index > 0, 1)?;
    let is_drums = fields.byte()? & 0x01 != 0;
    let name = fields.padded_text(40)?;
    let place = fields.place();
    let string_count = usize::try_from(fields.int()?)
        .ok()
        .filter(|count| *count <= MOST_STRINGS);
    let string_count = string_count
        .ok_or_else(|| place.fail(format!("a track has more than {MOST_STRINGS} strings")))?;
    let mut keys: Vec<u8> = (0..MOST_STRINGS)
        .map(|_| Ok(fields.int()?.clamp(0, 127) as u8))
        .collect::<Read<_>>()?;
    let (port, number) = (
        fields.int()?.clamp(1, 4) as usize,
        fields.int()?.clamp(1, CHANNELS as i32) as usize,
    );
    let mut channel = channels[if number > 16 {
        number - 1
    } else {
        16 * (port - 1) + number - 1
    }];
    channel.program.is_drums |= is_drums;
    keys.truncate(if channel.program.is_drums {
        0
    } else {
        string_count
    });
    // The channel for effects, and the number of frets.
    fields.skip(8)?;
    let capo = fields.int()?.clamp(0, 99) as u8;
    // The colour, and in version 5 the settings of the display and of the program's own sounds.
    fields.skip(match fields.version {
        Version::Five => 48,
        Version::FiveOne => 53,
        _ => 4,
    })?;
    fields.skip_texts(if fields.since(Version::FiveOne) { 2 } else { 0 })?;
    Ok(TrackHeader {
        part: Part {
            name: name.map(Into::into),
            program: channel.program,
            strings: (!keys.is_empty()).then_some(Strings { keys, capo }),
            ..Part::default()
        },
        string_count,
        mix: channel.mix,
    })
}
