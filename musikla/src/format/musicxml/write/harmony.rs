//! Chord symbols: the inside of a `<harmony>` element.

use musikla_syntax::document::ChordSymbol;
use musikla_syntax::rules::pitch::SpelledPitch;
use musikla_syntax::tables::chords::Tone;

use super::units::letter;
use crate::format::musicxml::chord_kinds::{CHORD_KINDS, ChordKind, added_semitones, tones_of};
use crate::format::xml::{Xml, tag};

/// The steps above the root, the alteration, and whether it is added, altered or subtracted.
type DegreeChange = (i8, i8, &'static str);

/// The suffix is printed as it is. The kind and degrees say what it means, where we know that.
pub(super) fn write(xml: &mut Xml, symbol: &ChordSymbol) {
    let Some(root) = symbol.root else {
        // The schema asks for a root even here.
        xml.parent("root", |xml| {
            xml.leaf(tag("root-step").with("text", ""), 'C')
        });
        return xml.leaf(tag("kind").with("text", "N.C."), "none");
    };
    let (kind, degrees) = nearest_kind(&symbol.suffix).unwrap_or(("other", Vec::new()));
    pitch_class(xml, ["root", "root-step", "root-alter"], root);
    xml.leaf(tag("kind").with("text", &symbol.suffix), kind);
    if let Some(bass) = symbol.bass {
        pitch_class(xml, ["bass", "bass-step", "bass-alter"], bass);
    }
    for (steps, alteration, action) in degrees {
        xml.parent(tag("degree").with("print-object", "no"), |xml| {
            xml.leaf("degree-value", steps + 1);
            xml.leaf("degree-alter", alteration);
            xml.leaf("degree-type", action);
        });
    }
}

fn pitch_class(xml: &mut Xml, [name, step, alter]: [&'static str; 3], pitch: SpelledPitch) {
    xml.parent(name, |xml| {
        xml.leaf(step, letter(pitch.step));
        if pitch.alteration != 0 {
            xml.leaf(alter, pitch.alteration);
        }
    });
}

/// The kind that needs the fewest degrees. One with the chord's own third and seventh comes first,
/// so that `7b9` is a dominant with a ninth and `m69` a minor sixth with one.
fn nearest_kind(suffix: &str) -> Option<(&'static str, Vec<DegreeChange>)> {
    let tones = tones_of(suffix)?;
    let tones = &tones[1..];
    let changed = CHORD_KINDS
        .iter()
        .map(|kind| (kind.name, degrees(kind, tones)));
    changed.min_by_key(|(_, degrees)| {
        let changes_quality = degrees.iter().any(|(steps, ..)| *steps == 2);
        (
            degrees.len() + usize::from(changes_quality),
            degrees.iter().any(|(steps, ..)| *steps == 6),
        )
    })
}

fn degrees(kind: &ChordKind, tones: &[Tone]) -> Vec<DegreeChange> {
    let at = |tones: &[Tone], steps| tones.iter().find(|tone| tone.0 == steps).map(|tone| tone.1);
    let foreign = tones.iter().filter(|tone| !kind.tones.contains(tone));
    let changed = foreign.map(|&(steps, semitones)| match at(kind.tones, steps) {
        Some(own) => (steps, semitones - own, "alter"),
        None => (steps, semitones - added_semitones(steps), "add"),
    });
    let surplus = kind.tones.iter().filter(|tone| at(tones, tone.0).is_none());
    changed
        .chain(surplus.map(|tone| (tone.0, 0, "subtract")))
        .collect()
}
