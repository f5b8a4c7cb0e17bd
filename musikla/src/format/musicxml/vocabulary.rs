//! MusicXML's words for what a document holds, shared by the reader and the writer.

use musikla_syntax::document::{BarLine, ClefSign, Mark};
use musikla_syntax::tables::chords::Tone;

/// Joins the syllables that share a note.
pub(super) const ELISION: char = '‿';

/// Loudness is a percentage of this velocity.
pub(super) const FORTE: u8 = 90;

/// The General MIDI channel of the drums, from 1.
pub(super) const DRUM_CHANNEL: usize = 10;

/// Each `<type>`, with how often a whole note is halved to give it.
#[rustfmt::skip]
pub(super) const NOTE_TYPES: [(i32, &str); 13] = [
    (-2, "long"), (-1, "breve"), (0, "whole"), (1, "half"), (2, "quarter"), (3, "eighth"), (4, "16th"),
    (5, "32nd"), (6, "64th"), (7, "128th"), (8, "256th"), (9, "512th"), (10, "1024th"),
];

pub(super) const CLEF_SIGNS: [(ClefSign, &str); 5] = [
    (ClefSign::G, "G"),
    (ClefSign::F, "F"),
    (ClefSign::C, "C"),
    (ClefSign::Percussion, "percussion"),
    (ClefSign::Tab, "TAB"),
];

pub(super) const BAR_STYLES: [(BarLine, &str); 6] = [
    (BarLine::Single, "regular"),
    (BarLine::Double, "light-light"),
    (BarLine::Final, "light-heavy"),
    (BarLine::Dashed, "dashed"),
    (BarLine::Dashed, "dotted"),
    (BarLine::Hidden, "none"),
];

pub(super) const ARTICULATIONS: [(Mark, &str); 8] = [
    (Mark::Accent, "accent"),
    (Mark::Marcato, "strong-accent"),
    (Mark::Staccato, "staccato"),
    (Mark::Tenuto, "tenuto"),
    (Mark::Portato, "detached-legato"),
    (Mark::Staccatissimo, "staccatissimo"),
    (Mark::Breath, "breath-mark"),
    (Mark::Caesura, "caesura"),
];

pub(super) const ORNAMENTS: [(Mark, &str); 5] = [
    (Mark::Trill, "trill-mark"),
    (Mark::Mordent, "mordent"),
    (Mark::InvertedMordent, "inverted-mordent"),
    (Mark::Turn, "turn"),
    (Mark::InvertedTurn, "inverted-turn"),
];

pub(super) const TECHNIQUES: [(Mark, &str); 3] = [
    (Mark::UpBow, "up-bow"),
    (Mark::DownBow, "down-bow"),
    (Mark::Harmonic, "harmonic"),
];

/// A value of `<kind>`.
pub(super) struct ChordKind {
    pub name: &'static str,
    /// What is printed for it where the file does not say.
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
