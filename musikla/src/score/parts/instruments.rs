//! The instruments whose players read other pitches than those that sound.

use std::ops::RangeInclusive;

use musikla_syntax::{
    document::{Clef, Interval, Part, StatedTransposition},
    templates,
};

use crate::music;

/// How an instrument is written for.
#[derive(Clone, Copy)]
pub(super) struct PlayerNotation {
    /// How far it sounds above what is written.
    pub interval: Interval,
    pub clef: Clef,
    /// Whether its players read a second clef too.
    pub changes_clef: bool,
}

const fn one_clef(steps: i32, semitones: i32) -> PlayerNotation {
    PlayerNotation {
        interval: Interval { steps, semitones },
        clef: Clef::TREBLE,
        changes_clef: false,
    }
}

const fn two_clefs(steps: i32, semitones: i32, clef: Clef) -> PlayerNotation {
    PlayerNotation {
        clef,
        changes_clef: true,
        ..one_clef(steps, semitones)
    }
}

/// General MIDI programs, with words that a part's name must hold. The first match counts.
///
/// Guitars and bass guitars are missing, since the 8 under their clef says the same.
const INSTRUMENTS: &[(RangeInclusive<u8>, &str, PlayerNotation)] = &[
    (9..=9, "", two_clefs(7, 12, Clef::TREBLE)),   // celesta
    (10..=10, "", one_clef(14, 24)),               // glockenspiel
    (14..=14, "", one_clef(7, 12)),                // xylophone
    (44..=44, "", two_clefs(-7, -12, Clef::BASS)), // double bass
    (46..=46, "contrabass", two_clefs(-7, -12, Clef::BASS)), // plucked throughout
    (46..=46, "double bass", two_clefs(-7, -12, Clef::BASS)),
    (57..=57, "", one_clef(-1, -2)),                     // trumpet
    (60..=60, "", one_clef(-1, -2)),                     // muted trumpet
    (61..=61, "", two_clefs(-4, -7, Clef::TREBLE)),      // horn
    (65..=65, "", one_clef(-1, -2)),                     // soprano saxophone
    (66..=66, "", one_clef(-5, -9)),                     // alto saxophone
    (67..=67, "", one_clef(-8, -14)),                    // tenor saxophone
    (68..=68, "", one_clef(-12, -21)),                   // baritone saxophone
    (70..=70, "", one_clef(-4, -7)),                     // English horn
    (71..=71, "contra", two_clefs(-7, -12, Clef::BASS)), // contrabassoon
    (72..=72, "bass clarinet", one_clef(-8, -14)),
    (72..=72, "", one_clef(-1, -2)), // clarinet
    (73..=73, "", one_clef(7, 12)),  // piccolo
    (74..=74, "alto flute", one_clef(-3, -5)),
];

/// How the part's instrument is written for, if it transposes.
pub(super) fn notation_of(part: &Part) -> Option<PlayerNotation> {
    notation_by_name(part, part.name.as_deref().unwrap_or_default())
}

/// States the key of each instrument that only its voice tells from a relative, such as a bass
/// clarinet in a part that is called "Solo". `voices` has those of each part.
pub(crate) fn state_keys(parts: &mut [Part], voices: &[Vec<music::Part>]) {
    for (part, voices) in parts.iter_mut().zip(voices) {
        let title = voices.iter().find_map(|voice| voice.instrument.title());
        let notation = title.and_then(|title| notation_by_name(part, title));
        let has_named_key = part.name.as_deref().and_then(named_key).is_some();
        if let Some(PlayerNotation { interval, .. }) = notation.filter(|_| !has_named_key) {
            let is_in_score = false;
            part.stated_transposition
                .get_or_insert(StatedTransposition {
                    interval,
                    is_in_score,
                });
        }
    }
}

fn notation_by_name(part: &Part, name: &str) -> Option<PlayerNotation> {
    let words = name.to_lowercase().replace('_', " ");
    // A part that opens plucked is still that of its bowed instrument.
    let heads = part.entries().flat_map(|entry| &entry.heads);
    let program = heads
        .map(|head| head.program)
        .find(|program| program.number + 1 != 46);
    let program = program.unwrap_or(part.program);
    let is_meant = |(programs, word, _): &&(RangeInclusive<u8>, &str, _)| {
        programs.contains(&(program.number + 1)) && !program.is_drums && words.contains(word)
    };
    let (.., usual) = INSTRUMENTS.iter().find(is_meant)?;
    Some(PlayerNotation {
        interval: named_key(name).map_or(usual.interval, |key| nearest(key, usual.interval)),
        ..*usual
    })
}

/// The key in a name such as "Clarinet in A" or "Horn in E♭ 2".
pub(super) fn named_key(name: &str) -> Option<Interval> {
    let words: Vec<_> = name.split([' ', '_']).collect();
    let key = words.windows(2).find(|pair| pair[0] == "in")?[1];
    // In German, B is B flat, and no instrument in use is in B natural.
    templates::transposition(if key == "B" { "Bb" } else { key }).ok()
}

/// An instrument's key in the octave nearest to that of its commonest relative.
fn nearest(key: Interval, usual: Interval) -> Interval {
    let octaves = (usual.semitones - key.semitones + 6).div_euclid(12);
    Interval {
        steps: key.steps + 7 * octaves,
        semitones: key.semitones + 12 * octaves,
    }
}
