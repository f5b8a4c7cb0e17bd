//! Divisions, keys, meters, clefs, tunings and transpositions: the `<attributes>` element.

use musikla_syntax::document::{Clef, ClefSign, Interval, Part, Sign, Strings, TimeSignature};
use musikla_syntax::rules::pitch::{KeySignature, SpelledPitch};

use super::units::{self, Divisions, word_for};
use crate::format::musicxml::vocabulary::CLEF_SIGNS;
use crate::format::xml::{Xml, tag};

/// What differs at the start of a bar from the end of the one before.
pub(super) fn write(xml: &mut Xml, part: &Part, index: usize, divisions: &[Divisions]) {
    let (bar, before) = (&part.bars[index], index.checked_sub(1));
    xml.parent_if_filled("attributes", |xml| {
        if before.is_none_or(|before| divisions[before] != divisions[index]) {
            xml.leaf("divisions", divisions[index].0);
        }
        if before.is_none_or(|before| part.bars[before].key != bar.key) && !part.program.is_drums {
            key(xml, bar.key.unwrap_or_default());
        }
        let signature = bar.time_signature();
        if before.is_none_or(|before| part.bars[before].time_signature() != signature) {
            let time = match signature {
                TimeSignature::Figures(_) => tag("time"),
                TimeSignature::Common => tag("time").with("symbol", "common"),
                TimeSignature::Cut => tag("time").with("symbol", "cut"),
            };
            xml.parent(time, |xml| {
                xml.leaf("beats", bar.meter.upper);
                xml.leaf("beat-type", bar.meter.lower);
            });
        }
        if index == 0 && part.staves.len() > 1 {
            xml.leaf("staves", part.staves.len());
            if tab_staff(part).is_some() {
                xml.leaf("part-symbol", "bracket");
            }
        }
        for (staff, measures) in part.staves.iter().enumerate() {
            let opening = measures.measures[index].clef;
            if before.is_none_or(|before| closing_clef(part, staff, before) != opening) {
                clef(xml, staff, opening);
            }
        }
        if index == 0 {
            if let (Some(staff), Some(strings)) = (tab_staff(part), &part.strings) {
                tuning(xml, staff, strings, part.transposition);
            }
            transposition(xml, part.transposition);
        }
        if bar.rest_bars > 1 {
            xml.parent("measure-style", |xml| {
                xml.leaf("multiple-rest", bar.rest_bars)
            });
        }
    });
}

pub(super) fn tab_staff(part: &Part) -> Option<usize> {
    let last = part.staves.last()?.measures.first()?;
    (last.clef.sign == ClefSign::Tab).then(|| part.staves.len() - 1)
}

fn closing_clef(part: &Part, staff: usize, index: usize) -> Clef {
    let mut directions = part.bars[index].directions.iter().rev();
    let changed = directions.find_map(|direction| match direction.sign {
        Sign::Clef(clef) if direction.staff == staff => Some(clef),
        _ => None,
    });
    changed.unwrap_or(part.staves[staff].measures[index].clef)
}

pub(super) fn key(xml: &mut Xml, key: KeySignature) {
    xml.parent("key", |xml| {
        xml.leaf("fifths", key.sharps);
        xml.leaf("mode", key.mode.name());
    });
}

pub(super) fn clef(xml: &mut Xml, staff: usize, clef: Clef) {
    xml.parent(tag("clef").with("number", staff + 1), |xml| {
        xml.leaf("sign", word_for(&CLEF_SIGNS, clef.sign));
        xml.leaf("line", clef.line);
        if clef.octaves != 0 {
            xml.leaf("clef-octave-change", clef.octaves);
        }
    });
}

fn tuning(xml: &mut Xml, staff: usize, strings: &Strings, transposition: Interval) {
    xml.parent(tag("staff-details").with("number", staff + 1), |xml| {
        xml.leaf("staff-type", "alternate");
        xml.leaf("staff-lines", strings.keys.len());
        for (line, &key) in (1..).zip(strings.keys.iter().rev()) {
            let sounding = SpelledPitch::in_key(key, 0);
            let written = (-transposition).pitch(sounding).unwrap_or(sounding);
            xml.parent(tag("staff-tuning").with("line", line), |xml| {
                units::pitch(
                    xml,
                    ["tuning-step", "tuning-alter", "tuning-octave"],
                    written,
                );
            });
        }
        if strings.capo > 0 {
            xml.leaf("capo", strings.capo);
        }
    });
}

fn transposition(xml: &mut Xml, interval: Interval) {
    if interval == Interval::default() {
        return;
    }
    let octaves = interval.semitones / 12;
    xml.parent("transpose", |xml| {
        xml.leaf("diatonic", interval.steps - 7 * octaves);
        xml.leaf("chromatic", interval.semitones - 12 * octaves);
        if octaves != 0 {
            xml.leaf("octave-change", octaves);
        }
    });
}
