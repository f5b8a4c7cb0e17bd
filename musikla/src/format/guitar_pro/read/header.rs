//! All that stands before the notes: the song's details, the bar headings and the tracks.

use musikla_syntax::sheet::{self, Item, Jump, MOST_PASSES, Notices, Part, Signs, Sound, Wholes};

use super::fields::{Fields, Read, Version};
use crate::format::reading::Place;

const CHANNELS: usize = 64;
const DRUM_CHANNEL: usize = 9;
const MOST_STRINGS: usize = 7;
const SWING: &str = "triplet feel is not played";

pub(super) struct Song {
    pub title: Option<String>,
    pub composer: Option<String>,
    pub tempo: Wholes,
    pub bars: Vec<Heading>,
    pub tracks: Vec<Track>,
}

/// What all tracks share in one bar.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    figures: (u8, u8),
    pub meter: Option<Item>,
    pub length: Wholes,
    pub sharps: i8,
    pub is_minor: bool,
    pub signs: Signs,
}

pub(super) struct Track {
    pub part: Part,
    pub string_count: usize,
    pub channel: Channel,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Channel {
    pub sound: Sound,
    /// Volume and balance, from 0 to 16.
    pub mix: [u8; 2],
}

pub(super) fn tempo(quarters_per_minute: i32) -> Option<Wholes> {
    (quarters_per_minute > 0).then(|| Wholes::new(quarters_per_minute.into(), 4))
}

pub(super) fn song(fields: &mut Fields<'_>, notices: &mut Notices<Place>) -> Read<Song> {
    let is_five = fields.since(Version::Five);
    let title = fields.text()?;
    // The subtitle, artist and album, and from version 5 the author of the words.
    fields.skip_texts(if is_five { 4 } else { 3 })?;
    let composer = fields.text()?;
    fields.skip_texts(3)?;
    let comments = fields.count("lines of comment")?;
    fields.skip_texts(comments)?;
    if fields.byte_if(!is_five)?.is_some_and(|swings| swings != 0) {
        notices.skip(fields.place(), SWING);
    }
    if fields.since(Version::Four) {
        lyrics(fields, notices)?;
    }
    if is_five {
        // The master effects, the page's size, its ten headers and footers, and the tempo's name.
        fields.skip_if(fields.since(Version::FiveOne), 19)?;
        fields.skip(30)?;
        fields.skip_texts(11)?;
    }
    let tempo = tempo(fields.int()?).unwrap_or(sheet::DEFAULT_TEMPO);
    fields.skip_if(fields.since(Version::FiveOne), 1)?;
    let sharps = (fields.int()? as i8).clamp(-7, 7);
    fields.skip_if(fields.since(Version::Four), 1)?;
    let channels: Vec<Channel> = (0..CHANNELS)
        .map(|index| channel(fields, index))
        .collect::<Read<_>>()?;
    let directions_place = fields.place();
    let directions: Vec<i16> = (0..if is_five { 19 } else { 0 })
        .map(|_| fields.short())
        .collect::<Read<_>>()?;
    fields.skip_if(is_five, 4)?;

    let (bar_count, track_count) = (fields.count("bars")?, fields.count("tracks")?);
    let mut last = Heading {
        figures: (4, 4),
        meter: None,
        length: Wholes::ONE,
        sharps,
        is_minor: false,
        signs: Signs::default(),
    };
    let mut bars = Vec::new();
    for _ in 0..bar_count {
        last = heading(fields, last, notices)?;
        bars.push(last);
    }
    spread_endings(&mut bars, is_five);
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
    Ok(Song {
        title,
        composer,
        tempo,
        bars,
        tracks,
    })
}

fn lyrics(fields: &mut Fields<'_>, notices: &mut Notices<Place>) -> Read {
    fields.skip(4)?;
    for _ in 0..5 {
        fields.skip(4)?;
        let length = fields.count("letters")?;
        if length > 0 {
            notices.skip(fields.place(), "lyrics are not kept");
        }
        fields.skip(length)?;
    }
    Ok(())
}

fn channel(fields: &mut Fields<'_>, index: usize) -> Read<Channel> {
    let sound = Sound {
        program: fields.int()?.clamp(0, 127) as u8,
        bank: 0,
        drums: index % 16 == DRUM_CHANNEL,
    };
    let mix = [fields.byte()?, fields.byte()?];
    fields.skip(6)?;
    Ok(Channel { sound, mix })
}

fn heading(fields: &mut Fields<'_>, last: Heading, notices: &mut Notices<Place>) -> Read<Heading> {
    let is_five = fields.since(Version::Five);
    let place = fields.place();
    let flags = fields.byte()?;
    let has = |flag: u8| flags & flag != 0;
    let upper = fields.byte_if(has(0x01))?.unwrap_or(last.figures.0);
    let lower = fields.byte_if(has(0x02))?.unwrap_or(last.figures.1);
    let Some(meter) = Item::meter(upper.into(), lower.into()) else {
        return Err(place.fail(format!("{upper}/{lower} is not a meter")));
    };
    let length = Wholes::new(upper.into(), lower.into());
    let mut heading = Heading {
        figures: (upper, lower),
        meter: Some(meter),
        length,
        signs: Signs::default(),
        ..last
    };
    heading.signs.opens = has(0x04);
    // Before version 5 the figure counts the returns, not the passes.
    let times = fields
        .byte_if(has(0x08))?
        .map(|count| count.saturating_add(u8::from(!is_five)));
    heading.signs.times = times.map_or(0, |times| times.clamp(1, MOST_PASSES));
    let old_ending = fields.byte_if(has(0x10) && !is_five)?;
    if has(0x20) {
        notices.skip(place, "markers are not kept");
        fields.text()?;
        fields.skip(4)?;
    }
    if has(0x40) {
        (heading.sharps, heading.is_minor) =
            ((fields.byte()? as i8).clamp(-7, 7), fields.byte()? != 0);
    }
    heading.signs.ending = old_ending.map_or(0, |last_pass| (1 << last_pass.min(8)) - 1);
    if is_five {
        let ending = fields.byte_if(has(0x10))?;
        heading.signs.ending = ending.unwrap_or(0).into();
        // The beaming, and a blank in place of the ending.
        fields.skip_if(has(0x03), 4)?;
        fields.skip_if(ending.is_none(), 1)?;
        if fields.byte()? != 0 {
            notices.skip(place, SWING);
        }
        fields.skip(1)?;
    }
    Ok(heading)
}

/// A file marks only the first bar of an ending, which lasts to the next closing repeat sign.
/// Before version 5 it names only the last pass, and takes those that earlier endings leave.
fn spread_endings(bars: &mut [Heading], is_five: bool) {
    let mut taken = 0;
    for run in bars.chunk_by_mut(|_, next| next.signs.ending == 0 && !next.signs.opens) {
        let first = run[0].signs;
        if first.opens {
            taken = 0;
        }
        let passes = if is_five || first.ending & !taken == 0 {
            first.ending
        } else {
            first.ending & !taken
        };
        taken |= passes;
        let length = run
            .iter()
            .position(|bar| bar.signs.times > 0)
            .map_or(1, |close| close + 1);
        for bar in &mut run[..length] {
            bar.signs.ending = passes;
        }
    }
}

/// Each of the nineteen signs names its bar, or -1. Tells whether all can be followed.
fn place_directions(directions: &[i16], bars: &mut [Heading]) -> bool {
    let mut is_complete = true;
    for (sign, number) in directions.iter().enumerate() {
        let index = usize::try_from(*number)
            .ok()
            .and_then(|number| number.checked_sub(1));
        let Some(Heading { signs, .. }) = index.and_then(|index| bars.get_mut(index)) else {
            continue;
        };
        match sign {
            0 => signs.coda = true,
            2 => signs.segno = true,
            4 => signs.fine = true,
            5 | 6 | 8 => signs.jump = Some(Jump::DaCapo),
            9 | 10 | 12 => signs.jump = Some(Jump::DalSegno),
            17 => signs.to_coda = true,
            _ => is_complete = false,
        }
    }
    is_complete
}

fn track(fields: &mut Fields<'_>, index: usize, channels: &[Channel]) -> Read<Track> {
    fields.skip_if(fields.version == Version::Five && index > 0, 1)?;
    let is_drums = fields.byte()? & 0x01 != 0;
    let name = fields.padded_text(40)?;
    let place = fields.place();
    let string_count = usize::try_from(fields.int()?)
        .ok()
        .filter(|count| *count <= MOST_STRINGS);
    let string_count = string_count
        .ok_or_else(|| place.fail(format!("a track has more than {MOST_STRINGS} strings")))?;
    let mut strings: Vec<u8> = (0..MOST_STRINGS)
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
    channel.sound.drums |= is_drums;
    strings.truncate(if channel.sound.drums { 0 } else { string_count });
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
    Ok(Track {
        part: Part {
            name,
            strings,
            capo,
            ..Part::default()
        },
        string_count,
        channel,
    })
}
