//! MusicXML's words for what a document holds, shared by the reader and the writer.

use musikla_syntax::document::{BarLine, ClefSign, Mark};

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
