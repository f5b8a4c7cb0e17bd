//! What MusicXML's kinds of chord, and the suffixes that people print, stand for.

use std::collections::BTreeMap;

use musikla_syntax::tables::chords::{self, Tone};

/// A value of `<kind>`.
pub(super) struct ChordKind {
    pub name: &'static str,
    /// What is printed for it where the file does not say.
    #[cfg_attr(
        not(feature = "import"),
        expect(dead_code, reason = "a symbol has its text")
    )]
    pub suffix: &'static str,
    /// Those above the root.
    pub tones: &'static [Tone],
}

const fn kind(name: &'static str, suffix: &'static str, tones: &'static [Tone]) -> ChordKind {
    ChordKind {
        name,
        suffix,
        tones,
    }
}

#[rustfmt::skip]
pub(super) const CHORD_KINDS: [ChordKind; 25] = [
    kind("major", "", &[(2, 4), (4, 7)]),
    kind("minor", "m", &[(2, 3), (4, 7)]),
    kind("dominant", "7", &[(2, 4), (4, 7), (6, 10)]),
    kind("major-seventh", "maj7", &[(2, 4), (4, 7), (6, 11)]),
    kind("minor-seventh", "m7", &[(2, 3), (4, 7), (6, 10)]),
    kind("augmented", "aug", &[(2, 4), (4, 8)]),
    kind("diminished", "dim", &[(2, 3), (4, 6)]),
    kind("diminished-seventh", "dim7", &[(2, 3), (4, 6), (6, 9)]),
    kind("augmented-seventh", "aug7", &[(2, 4), (4, 8), (6, 10)]),
    kind("half-diminished", "m7b5", &[(2, 3), (4, 6), (6, 10)]),
    kind("major-minor", "mM7", &[(2, 3), (4, 7), (6, 11)]),
    kind("major-sixth", "6", &[(2, 4), (4, 7), (5, 9)]),
    kind("minor-sixth", "m6", &[(2, 3), (4, 7), (5, 9)]),
    kind("dominant-ninth", "9", &[(2, 4), (4, 7), (6, 10), (8, 14)]),
    kind("major-ninth", "maj9", &[(2, 4), (4, 7), (6, 11), (8, 14)]),
    kind("minor-ninth", "m9", &[(2, 3), (4, 7), (6, 10), (8, 14)]),
    kind("dominant-11th", "11", &[(2, 4), (4, 7), (6, 10), (8, 14), (10, 17)]),
    kind("major-11th", "M11", &[(2, 4), (4, 7), (6, 11), (8, 14), (10, 17)]),
    kind("minor-11th", "m11", &[(2, 3), (4, 7), (6, 10), (8, 14), (10, 17)]),
    kind("dominant-13th", "13", &[(2, 4), (4, 7), (6, 10), (8, 14), (10, 17), (12, 21)]),
    kind("major-13th", "M13", &[(2, 4), (4, 7), (6, 11), (8, 14), (10, 17), (12, 21)]),
    kind("minor-13th", "m13", &[(2, 3), (4, 7), (6, 10), (8, 14), (10, 17), (12, 21)]),
    kind("suspended-second", "sus2", &[(1, 2), (4, 7)]),
    kind("suspended-fourth", "sus4", &[(3, 5), (4, 7)]),
    kind("power", "5", &[(4, 7)]),
];

/// The semitones of an added degree with no alteration: as in a dominant chord.
pub(super) fn added_semitones(steps: i8) -> i8 {
    [0, 2, 4, 5, 7, 9, 10][steps.rem_euclid(7) as usize] + 12 * steps.div_euclid(7)
}

/// Other spellings of parts of a suffix, each before any that it contains.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 21] = [
    ("(", ""), (")", ""), (",", ""), (" ", ""), ("♭", "b"), ("♯", "#"), ("6/9", "69"), ("omit", "no"),
    ("Maj", "M"), ("maj", "M"), ("Δ7", "M7"), ("Δ", "M7"), ("ø7", "m7b5"), ("ø", "m7b5"), ("°", "dim"),
    ("min", "m"), ("mi", "m"), ("-5", "b5"), ("-", "m"), ("dom", ""), ("sus7", "7sus"),
];

/// The tones of a suffix such as `Maj7(#11)`, from the root up: a suffix that we know, and then
/// any tones that are altered, added or left out.
pub(super) fn tones_of(suffix: &str) -> Option<Vec<Tone>> {
    if let Some(tones) = chords::tones(suffix) {
        return Some(tones.to_vec());
    }
    let plain = SPELLINGS
        .iter()
        .fold(suffix.to_owned(), |text, (other, ours)| {
            text.replace(other, ours)
        });
    let others = [
        ("", "M"),
        ("M6", "6"),
        ("o", "dim"),
        ("o7", "dim7"),
        ("7+", "aug7"),
    ];
    let others = others
        .into_iter()
        .filter_map(|(name, ours)| Some((name, chords::tones(ours)?)));
    let stems = chords::SUFFIXES.iter().copied().chain(others);
    let readings = stems
        .filter_map(|(stem, tones)| Some((stem.len(), changed(tones, plain.strip_prefix(stem)?)?)));
    readings
        .max_by_key(|(length, _)| *length)
        .map(|(_, tones)| tones)
}

fn changed(tones: &[Tone], mut changes: &str) -> Option<Vec<Tone>> {
    let mut tones: BTreeMap<i8, i8> = tones.iter().copied().collect();
    while !changes.is_empty() {
        let (action, rest) = changes.split_at(changes.find(|sign: char| sign.is_ascii_digit())?);
        let (degree, rest) = rest.split_at_checked(if rest.starts_with('1') { 2 } else { 1 })?;
        let steps = degree.parse::<i8>().ok().filter(|degree| *degree > 1)? - 1;
        let alteration = match action.trim_start_matches("add") {
            "" if !action.is_empty() => Some(0),
            "b" => Some(-1),
            "#" | "+" => Some(1),
            "M" if steps == 6 => Some(1),
            "sus" => tones.remove(&2).map(|_| 0),
            "no" => None,
            _ => return None,
        };
        match alteration {
            Some(alteration) => tones.insert(steps, added_semitones(steps) + alteration),
            None => tones.remove(&steps),
        };
        changes = rest;
    }
    Some(tones.into_iter().collect())
}
