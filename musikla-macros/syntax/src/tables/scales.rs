//! Named scales.

use super::chords::Tone;

/// The scale that is spelled with sharps going up and flats going down.
pub const CHROMATIC: &str = "chromatic";
/// The scale that comes down as the natural minor.
pub const MELODIC_MINOR: &str = "melodic_minor";
/// The scale whose notes are respelled to have at most one accidental.
pub const WHOLE_TONE: &str = "whole_tone";

/// The usual spelling of each number of semitones above a tonic.
#[rustfmt::skip]
pub const SEMITONES: [Tone; 12] = [
    (0, 0), (1, 1), (1, 2), (2, 3), (2, 4), (3, 5), (3, 6), (4, 7), (5, 8), (5, 9), (6, 10), (6, 11),
];

/// Each scale's names, and its tones going up from the tonic.
#[rustfmt::skip]
pub const SCALES: &[(&[&str], &[Tone])] = &[
    (&["major", "ionian"], &[(0, 0), (1, 2), (2, 4), (3, 5), (4, 7), (5, 9), (6, 11)]),
    (&["minor", "natural_minor", "aeolian"], &[(0, 0), (1, 2), (2, 3), (3, 5), (4, 7), (5, 8), (6, 10)]),
    (&["harmonic_minor"], &[(0, 0), (1, 2), (2, 3), (3, 5), (4, 7), (5, 8), (6, 11)]),
    (&[MELODIC_MINOR], &[(0, 0), (1, 2), (2, 3), (3, 5), (4, 7), (5, 9), (6, 11)]),
    (&["dorian"], &[(0, 0), (1, 2), (2, 3), (3, 5), (4, 7), (5, 9), (6, 10)]),
    (&["phrygian"], &[(0, 0), (1, 1), (2, 3), (3, 5), (4, 7), (5, 8), (6, 10)]),
    (&["lydian"], &[(0, 0), (1, 2), (2, 4), (3, 6), (4, 7), (5, 9), (6, 11)]),
    (&["mixolydian"], &[(0, 0), (1, 2), (2, 4), (3, 5), (4, 7), (5, 9), (6, 10)]),
    (&["locrian"], &[(0, 0), (1, 1), (2, 3), (3, 5), (4, 6), (5, 8), (6, 10)]),
    (&["major_pentatonic", "pentatonic"], &[(0, 0), (1, 2), (2, 4), (4, 7), (5, 9)]),
    (&["minor_pentatonic"], &[(0, 0), (2, 3), (3, 5), (4, 7), (6, 10)]),
    (&["blues"], &[(0, 0), (2, 3), (3, 5), (4, 6), (4, 7), (6, 10)]),
    (&[WHOLE_TONE], &[(0, 0), (1, 2), (2, 4), (3, 6), (4, 8), (5, 10)]),
    (&[CHROMATIC], &SEMITONES),
];

/// Every name of a scale.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    SCALES.iter().flat_map(|(names, _)| names.iter().copied())
}

/// The tones of a named scale.
pub fn tones(name: &str) -> Option<&'static [Tone]> {
    let (_, tones) = SCALES.iter().find(|(names, _)| names.contains(&name))?;
    Some(tones)
}
