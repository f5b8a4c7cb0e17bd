//! Puts voices on a staff of their part.

use super::written::WrittenVoice;
use crate::document::{BarLine, Clef, Direction, Measure, Part, Placement, Sign, Staff};

/// Adds a staff with these voices, after the part has had `earlier` others.
pub(super) fn add_staff(part: &mut Part, mut voices: Vec<WrittenVoice>, earlier: usize) {
    let staff = part.staves.len();
    let mut bars = voices.iter().flat_map(|voice| &voice.bars);
    let is_sung = bars.any(|bar| bar.entries().any(|entry| !entry.lyrics.is_empty()));
    // The staff follows each change of clef, in whichever voice.
    let mut own_clefs: Vec<_> = voices.iter().map(|voice| voice.bars[0].clef).collect();
    let stated = voices.iter().position(|voice| voice.has_stated_clef);
    let mut clef = stated.map_or(Clef::TREBLE, |index| own_clefs[index]);
    let mut measures = Vec::new();
    for (index, bar) in part.bars.iter_mut().enumerate() {
        let (mut layers, mut overlays, mut signs) = (Vec::new(), Vec::new(), Vec::new());
        for (number, (voice, own_clef)) in (earlier..).zip(voices.iter_mut().zip(&mut own_clefs)) {
            let each = std::mem::take(&mut voice.bars[index]);
            if std::mem::replace(own_clef, each.clef) != each.clef {
                clef = each.clef;
            }
            if bar.line == BarLine::Single {
                bar.line = each.bar.line;
            }
            let mut own = each.layers.into_iter();
            layers.push(own.next().unwrap_or_default());
            overlays.extend(own);
            for direction in each.bar.directions {
                if let Sign::Clef(changed) = direction.sign {
                    *own_clef = changed;
                }
                signs.extend(on_staff(direction, staff, number, is_sung));
            }
        }
        layers.extend(overlays);
        measures.push(Measure {
            clef,
            voices: layers,
        });
        signs.sort_by_key(|direction| direction.offset);
        signs.retain(|direction| match direction.sign {
            Sign::Clef(changed) => std::mem::replace(&mut clef, changed) != changed,
            _ => true,
        });
        bar.directions.extend(signs);
    }
    part.staves.push(Staff {
        measures,
        has_stated_clefs: stated.is_some(),
    });
}

/// A direction of the part's voice of this index. Dynamics stand above a staff that has lyrics.
fn on_staff(
    mut direction: Direction,
    staff: usize,
    voice: usize,
    is_sung: bool,
) -> Option<Direction> {
    match &mut direction.sign {
        Sign::Key(_) if voice > 0 => return None,
        Sign::HairpinStart(_, number) | Sign::HairpinEnd(number) => {
            *number = (voice % 255) as u8 + 1
        }
        _ => {}
    }
    if is_sung
        && matches!(
            direction.sign,
            Sign::Dynamic(_) | Sign::HairpinStart(..) | Sign::HairpinEnd(_)
        )
    {
        direction.placement = Placement::Above;
    }
    direction.staff = if direction.is_shared { 0 } else { staff };
    Some(direction)
}

/// Each voice of a staff has its own signs for the one ottava.
pub(super) fn drop_doubled_ottavas(part: &mut Part) {
    let mut open = vec![0_usize; part.staves.len()];
    for bar in &mut part.bars {
        bar.directions.retain(|direction| {
            let open = &mut open[direction.staff];
            match direction.sign {
                Sign::OttavaStart(_) => std::mem::replace(open, *open + 1) == 0,
                Sign::OttavaEnd => std::mem::replace(open, open.saturating_sub(1)) == 1,
                _ => true,
            }
        });
    }
}
