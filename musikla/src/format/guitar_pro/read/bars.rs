//! What all tracks share in a bar: its meter, key, marker, repeat signs and jumps.

use musikla_syntax::document::{Bar, BarLine, Direction, Jump, MOST_PASSES, Sign, Wholes};
use musikla_syntax::notices::Notices;
use musikla_syntax::rules::{
    pitch::{KeySignature, Mode},
    timing::Meter,
};

use super::fields::{FieldStream, Read, Version};
use crate::format::reading::FilePlace;

pub(super) const SWING: &str = "triplet feel is not played";

pub(super) fn headings(
    fields: &mut FieldStream<'_>,
    count: usize,
    sharps: i8,
    notices: &mut Notices<FilePlace>,
) -> Read<Vec<Bar>> {
    let mode = Mode::Major;
    let (mut meter, mut key) = (Meter::DEFAULT, Some(KeySignature { sharps, mode }));
    let mut bars = Vec::new();
    for _ in 0..count {
        let bar = heading(fields, meter, key, notices)?;
        (meter, key) = (bar.meter, bar.key);
        bars.push(bar);
    }
    spread_endings(&mut bars, fields.since(Version::Five));
    Ok(bars)
}

fn heading(
    fields: &mut FieldStream<'_>,
    meter: Meter,
    key: Option<KeySignature>,
    notices: &mut Notices<FilePlace>,
) -> Read<Bar> {
    let is_five = fields.since(Version::Five);
    let place = fields.place();
    let flags = fields.byte()?;
    let has = |flag: u8| flags & flag != 0;
    let upper = fields.byte_if(has(0x01))?.unwrap_or(meter.upper);
    let lower = fields.byte_if(has(0x02))?.unwrap_or(meter.lower);
    let meter = Meter::new(upper.into(), lower.into())
        .ok_or_else(|| place.fail(format!("{upper}/{lower} is not a meter")))?;
    let mut bar = Bar {
        key,
        ..Bar::new(meter)
    };
    if has(0x80) {
        bar.line = BarLine::Double;
    }
    bar.form.opens = has(0x04);
    // Before version 5 the figure counts the returns, not the passes.
    let times = fields
        .byte_if(has(0x08))?
        .map(|count| count.saturating_add(u8::from(!is_five)));
    bar.form.times = times.map_or(0, |times| times.clamp(1, MOST_PASSES));
    let old_ending = fields.byte_if(has(0x10) && !is_five)?;
    if has(0x20) {
        let marker = fields.text()?.map(|name| Sign::Rehearsal(name.into()));
        (bar.directions).extend(marker.map(|sign| Direction::new(Wholes::ZERO, sign)));
        // Its colour.
        fields.skip(4)?;
    }
    if has(0x40) {
        bar.key = Some(KeySignature {
            sharps: (fields.byte()? as i8).clamp(-7, 7),
            mode: Mode::minor_if(fields.byte()? != 0),
        });
    }
    bar.form.ending = old_ending.map_or(0, |last_pass| (1 << last_pass.min(8)) - 1);
    if is_five {
        let ending = fields.byte_if(has(0x10))?;
        bar.form.ending = ending.unwrap_or(0).into();
        // The beaming, and a blank in place of the ending.
        fields.skip_if(has(0x03), 4)?;
        fields.skip_if(ending.is_none(), 1)?;
        if fields.byte()? != 0 {
            notices.skip(place, SWING);
        }
        fields.skip(1)?;
    }
    Ok(bar)
}

/// A file marks only the first bar of an ending, which lasts to the next closing repeat sign.
/// Before version 5 it names only the last pass, and takes those that earlier endings leave.
fn spread_endings(bars: &mut [Bar], is_five: bool) {
    let mut taken = 0;
    for run in bars.chunk_by_mut(|_, next| next.form.ending == 0 && !next.form.opens) {
        let first = run[0].form;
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
            .position(|bar| bar.form.times > 0)
            .map_or(1, |close| close + 1);
        for bar in &mut run[..length] {
            bar.form.ending = passes;
        }
    }
}

/// Each of the nineteen signs names its bar, or -1. Tells whether all can be followed.
pub(super) fn place_directions(directions: &[i16], bars: &mut [Bar]) -> bool {
    let mut is_complete = true;
    for (sign, number) in directions.iter().enumerate() {
        let index = usize::try_from(*number)
            .ok()
            .and_then(|number| number.checked_sub(1));
        let Some(Bar { form, .. }) = index.and_then(|index| bars.get_mut(index)) else {
            continue;
        };
        match sign {
            0 => form.coda = true,
            2 => form.segno = true,
            4 => form.fine = true,
            5 | 6 | 8 => form.jump = Some(Jump::DaCapo),
            9 | 10 | 12 => form.jump = Some(Jump::DalSegno),
            17 => form.to_coda = true,
            _ => is_complete = false,
        }
    }
    is_complete
}
