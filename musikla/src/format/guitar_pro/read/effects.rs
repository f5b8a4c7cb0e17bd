//! The chord diagrams and effects that stand among the notes. Most are printed and not played.

use musikla_syntax::document::{Mark, Marks};
use musikla_syntax::notices::Notices;

use super::fields::{FieldStream, Read, Version};
use crate::format::reading::FilePlace;

/// How a note leads into the next.
#[derive(Clone, Copy, Default)]
pub(super) struct NoteTransition {
    /// By a hammer-on, a pull-off or a legato slide.
    pub is_slurred: bool,
    pub slides: bool,
}

#[derive(Default)]
pub(super) struct NoteEffects {
    pub marks: Marks,
    pub transition: NoteTransition,
    /// The fret of a grace note, and how it leads into its main note.
    pub grace: Option<(u8, NoteTransition)>,
}

/// Passes over a chord's diagram.
pub(super) fn chord_name(
    fields: &mut FieldStream<'_>,
    notices: &mut Notices<FilePlace>,
) -> Read<Option<String>> {
    let place = fields.place();
    let (name, has_diagram);
    if fields.byte()? == 0 {
        (name, has_diagram) = (fields.text()?, fields.int()? != 0);
        fields.skip_if(has_diagram, 6 * 4)?;
    } else {
        let is_four = fields.since(Version::Four);
        fields.skip(if is_four { 16 } else { 25 })?;
        (name, has_diagram) = (fields.padded_text(22)?, true);
        fields.skip(if is_four { 67 } else { 76 })?;
    }
    if has_diagram {
        notices.skip(place, "chord diagrams are not kept");
    }
    Ok(name)
}

fn skip_bend(fields: &mut FieldStream<'_>) -> Read {
    fields.skip(5)?;
    let points = fields.count("points of a bend")?;
    fields.skip(points.saturating_mul(9))
}

/// Two bytes of flags, of which version 3 has only the first.
fn flags(fields: &mut FieldStream<'_>) -> Read<u16> {
    Ok(u16::from_le_bytes([
        fields.byte()?,
        fields.byte_if(fields.since(Version::Four))?.unwrap_or(0),
    ]))
}

fn report(flags: u16, names: &[(u16, &str)], place: FilePlace, notices: &mut Notices<FilePlace>) {
    for (_, name) in names.iter().filter(|(flag, _)| flags & flag != 0) {
        notices.skip(place, format!("{name} not played"));
    }
}

fn marks(flags: u16, signs: &[(u16, Mark)]) -> Marks {
    let shown = signs.iter().filter(|(flag, _)| flags & flag != 0);
    shown.map(|(_, mark)| *mark).collect()
}

pub(super) fn on_beat(
    fields: &mut FieldStream<'_>,
    notices: &mut Notices<FilePlace>,
) -> Read<Marks> {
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
    let marks = marks(flags, &[(0x0C, Mark::Harmonic), (0x40, Mark::Arpeggio)]);
    Ok(match fields.byte_if(flags & 0x200 != 0)? {
        Some(1) => marks.with(Mark::UpBow),
        Some(2) => marks.with(Mark::DownBow),
        _ => marks,
    })
}

pub(super) fn on_note(
    fields: &mut FieldStream<'_>,
    notices: &mut Notices<FilePlace>,
) -> Read<NoteEffects> {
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
    let grace = (flags & 0x10 != 0).then(|| grace(fields)).transpose()?;
    let signs = [
        (0x100, Mark::Staccato),
        (0x1000, Mark::Harmonic),
        (0x2000, Mark::Trill),
    ];
    let mut marks = marks(flags, &signs);
    if let Some(speed) = fields.byte_if(flags & 0x400 != 0)? {
        marks = marks.with(Mark::TREMOLOS[usize::from(speed.clamp(1, 3)) - 1]);
    }
    // 1 is a slide to a note that is struck again, and 2 a legato one. Version 5 has them as flags.
    let slide = match fields.byte_if(flags & 0x800 != 0)? {
        Some(kinds) if is_five => kinds & 3,
        Some(kind @ (1 | 2)) => kind,
        Some(_) => 0,
        None => u8::from(flags & 0x04 != 0 && !fields.since(Version::Four)),
    };
    match fields.byte_if(flags & 0x1000 != 0)? {
        Some(2) if is_five => fields.skip(3)?,
        Some(3) if is_five => fields.skip(1)?,
        _ => {}
    }
    fields.skip_if(flags & 0x2000 != 0, 2)?;
    Ok(NoteEffects {
        marks,
        transition: NoteTransition {
            is_slurred: flags & 0x02 != 0 || slide & 2 != 0,
            slides: slide != 0,
        },
        grace,
    })
}

fn grace(fields: &mut FieldStream<'_>) -> Read<(u8, NoteTransition)> {
    let is_five = fields.since(Version::Five);
    let fret = fields.byte()?;
    // Its dynamic, and its length, which version 5 has after the transition and before some flags.
    fields.skip(if is_five { 1 } else { 2 })?;
    let kind = fields.byte()?;
    fields.skip_if(is_five, 2)?;
    let transition = NoteTransition {
        is_slurred: kind == 3,
        slides: kind == 1,
    };
    Ok((fret, transition))
}
