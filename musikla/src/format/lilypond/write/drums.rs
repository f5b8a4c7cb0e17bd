//! Drums, by LilyPond's names and in the places that the document gives them.

use std::collections::{BTreeMap, BTreeSet};

use musikla_syntax::{
    document::{Clef, ClefSign, Document, Notehead, Staff},
    rules::pitch::SpelledPitch,
};

use super::words::{absolute_pitch, block, spelled_number};

const FIRST_KEY: i32 = 35;
/// The General MIDI kit from its first key.
#[rustfmt::skip]
const NAMES: [&str; 47] = [
    "acousticbassdrum", "bassdrum", "sidestick", "acousticsnare", "handclap", "electricsnare",
    "lowfloortom", "closedhihat", "highfloortom", "pedalhihat", "lowtom", "openhihat", "lowmidtom",
    "himidtom", "crashcymbala", "hightom", "ridecymbala", "chinesecymbal", "ridebell", "tambourine",
    "splashcymbal", "cowbell", "crashcymbalb", "vibraslap", "ridecymbalb", "hibongo", "lobongo",
    "mutehiconga", "openhiconga", "loconga", "hitimbale", "lotimbale", "hiagogo", "loagogo",
    "cabasa", "maracas", "shortwhistle", "longwhistle", "shortguiro", "longguiro", "claves",
    "hiwoodblock", "lowoodblock", "mutecuica", "opencuica", "mutetriangle", "opentriangle",
];

fn known_name(key: i32) -> Option<&'static str> {
    NAMES.get(usize::try_from(key - FIRST_KEY).ok()?).copied()
}

pub(super) fn drum_name(key: i32) -> String {
    let own = || format!("drum{}", spelled_number(key.unsigned_abs() as usize));
    known_name(key).map_or_else(own, str::to_owned)
}

pub(super) fn is_drum_staff(staff: &Staff) -> bool {
    let first = staff.measures.first();
    first.is_some_and(|measure| measure.clef.sign == ClefSign::Percussion)
}

/// Names and sounds for the keys outside the General MIDI kit.
pub(super) fn definitions(document: &Document) -> String {
    let staves = document.parts.iter().flat_map(|part| &part.staves);
    let entries = staves
        .filter(|staff| is_drum_staff(staff))
        .flat_map(Staff::entries);
    let keys = entries
        .flat_map(|entry| &entry.heads)
        .map(|head| head.pitch.key());
    let keys: BTreeSet<_> = keys.filter(|key| known_name(*key).is_none()).collect();
    let lines = keys.into_iter().map(|key| {
        let (name, pitch) = (
            drum_name(key),
            absolute_pitch(SpelledPitch::in_key(key as u8, 0)),
        );
        format!("drumPitchNames.{name} = #'{name}\nmidiDrumPitches.{name} = {pitch}")
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// The settings of a drum staff.
pub(super) fn settings(staff: &Staff) -> [String; 2] {
    let heads = staff.entries().flat_map(|entry| &entry.heads);
    let drums: BTreeMap<_, _> = heads.map(|head| (head.pitch.key(), head)).collect();
    let rows = drums.into_iter().map(|(key, head)| {
        let shape = match head.drum.map(|drum| drum.notehead) {
            Some(Notehead::Round) | None => "default",
            Some(Notehead::Cross) => "cross",
            Some(Notehead::CircledCross) => "xcircle",
        };
        let place = head.step() - Clef::PERCUSSION.middle_step();
        format!("({} {shape} #f {place})", drum_name(key))
    });
    [
        block("drumStyleTable = #(alist->hash-table '(", rows, "))"),
        "drumPitchTable = #(alist->hash-table midiDrumPitches)".into(),
    ]
}
