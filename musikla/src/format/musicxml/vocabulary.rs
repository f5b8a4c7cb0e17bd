//! MusicXML's words for what a document holds, shared by the reader and the writer.

use musikla_syntax::document::{BarLine, ClefSign, Form, Jump, Mark};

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

/// Sets the sign of the form that some words name, and tells whether they name one.
pub(super) fn jump_in_words(words: &str, form: &mut Form) -> bool {
    let letters = words.chars().filter(|c| c.is_alphabetic());
    let letters: String = letters.flat_map(char::to_lowercase).collect();
    let command = ["alfine", "alcoda"]
        .iter()
        .find_map(|goal| letters.strip_suffix(goal));
    match command.unwrap_or(&letters) {
        "fine" => form.fine = true,
        "tocoda" => form.to_coda = true,
        "coda" => form.coda = true,
        "dc" | "dacapo" => form.jump = Some(Jump::DaCapo),
        "ds" | "dalsegno" => form.jump = Some(Jump::DalSegno),
        _ => return false,
    }
    true
}
