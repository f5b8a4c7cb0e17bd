//! The chord diagrams and effects that stand among the notes. Most are only passed over.

use musikla_syntax::sheet::Notices;

use super::fields::{Fields, Read, Version};
use crate::format::reading::Place;

pub(super) fn skip_chord(fields: &mut Fields<'_>) -> Read {
    if fields.byte()? != 0 {
        return fields.skip(if fields.since(Version::Four) {
            106
        } else {
            124
        });
    }
    fields.text()?;
    let has_frets = fields.int()? != 0;
    fields.skip_if(has_frets, 6 * 4)
}

fn skip_bend(fields: &mut Fields<'_>) -> Read {
    fields.skip(5)?;
    let points = fields.count("points of a bend")?;
    fields.skip(points.saturating_mul(9))
}

/// Two bytes of flags, of which version 3 has only the first.
fn flags(fields: &mut Fields<'_>) -> Read<u16> {
    Ok(u16::from_le_bytes([
        fields.byte()?,
        fields.byte_if(fields.since(Version::Four))?.unwrap_or(0),
    ]))
}

fn report(flags: u16, names: &[(u16, &str)], place: Place, notices: &mut Notices<Place>) {
    for (_, name) in names.iter().filter(|(flag, _)| flags & flag != 0) {
        notices.skip(place, format!("{name} not played"));
    }
}

pub(super) fn skip_on_beat(fields: &mut Fields<'_>, notices: &mut Notices<Place>) -> Read {
    let (place, flags) = (fields.place(), flags(fields)?);
    let names = [
        (0x03, "vibrato is"),
        (0x0C, "harmonics are"),
        (0x10, "fade-ins are"),
        (0x420, "taps, slaps and the tremolo bar are"),
        (0x140, "strums are"),
    ];
    report(flags, &names, place, notices);
    fields.skip_if(
        flags & 0x20 != 0,
        if fields.since(Version::Four) { 1 } else { 5 },
    )?;
    if flags & 0x400 != 0 {
        skip_bend(fields)?;
    }
    fields.skip_if(flags & 0x40 != 0, 2)?;
    fields.skip_if(flags & 0x200 != 0, 1)
}

/// The effects on a note that are played.
#[derive(Default)]
pub(super) struct Effects {
    pub is_staccato: bool,
    pub grace_fret: Option<u8>,
}

pub(super) fn on_note(fields: &mut Fields<'_>, notices: &mut Notices<Place>) -> Read<Effects> {
    let (place, flags) = (fields.place(), flags(fields)?);
    let names = [
        (0x01, "bends are"),
        (0x806, "slides, hammer-ons and pull-offs are"),
        (0x08, "let ring is"),
        (0x200, "palm muting is"),
        (0x2400, "trills and tremolo picking are"),
        (0x1000, "harmonics are"),
        (0x4000, "vibrato is"),
    ];
    report(flags, &names, place, notices);
    let is_five = fields.since(Version::Five);
    if flags & 0x01 != 0 {
        skip_bend(fields)?;
    }
    let grace_fret = fields.byte_if(flags & 0x10 != 0)?;
    fields.skip_if(grace_fret.is_some(), 3 + usize::from(is_five))?;
    fields.skip_if(flags & 0x400 != 0, 1)?;
    fields.skip_if(flags & 0x800 != 0, 1)?;
    match fields.byte_if(flags & 0x1000 != 0)? {
        Some(2) if is_five => fields.skip(3)?,
        Some(3) if is_five => fields.skip(1)?,
        _ => {}
    }
    fields.skip_if(flags & 0x2000 != 0, 2)?;
    Ok(Effects {
        is_staccato: flags & 0x100 != 0,
        grace_fret,
    })
}
