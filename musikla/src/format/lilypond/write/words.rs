//! The smallest pieces of LilyPond's language: strings, pitches, durations and blocks.

use musikla_syntax::{
    document::{NoteValue, Wholes},
    rules::pitch::SpelledPitch,
};

/// Users' text reaches the file only through here. Nothing within a string is evaluated.
pub(super) fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace(char::is_control, " "))
}

/// A pitch without its octave, by its Dutch name: `fis`, `bes`.
pub(super) fn note_name(pitch: SpelledPitch) -> String {
    let pitch = with_two_accidentals(pitch);
    let letter = ['c', 'd', 'e', 'f', 'g', 'a', 'b'][pitch.step.rem_euclid(7) as usize];
    let ending = if pitch.alteration < 0 { "es" } else { "is" };
    let endings = ending.repeat(pitch.alteration.unsigned_abs() as usize);
    format!("{letter}{endings}")
}

/// An absolute pitch: `c'` is middle C.
pub(super) fn absolute_pitch(pitch: SpelledPitch) -> String {
    let octaves = with_two_accidentals(pitch).step.div_euclid(7) + 1;
    let sign = if octaves < 0 { "," } else { "'" };
    note_name(pitch) + &sign.repeat(octaves.unsigned_abs() as usize)
}

/// LilyPond has no name for a triple sharp.
fn with_two_accidentals(pitch: SpelledPitch) -> SpelledPitch {
    match pitch.alteration {
        -2..=2 => pitch,
        _ => SpelledPitch::in_key(pitch.key().clamp(0, 127) as u8, 0),
    }
}

pub(super) fn drawn_value(value: NoteValue) -> String {
    let dots = ".".repeat(value.dots.into());
    match value.halvings {
        ..=-2 => format!(r"\longa{dots}"),
        -1 => format!(r"\breve{dots}"),
        halvings => format!("{}{dots}", 1 << halvings.min(10)),
    }
}

/// What a duration is multiplied by: nothing, `*3` or `*2/3`.
pub(super) fn multiplier(factor: Wholes) -> String {
    match (factor.numerator(), factor.denominator()) {
        (1, 1) => String::new(),
        (whole, 1) => format!("*{whole}"),
        (upper, lower) => format!("*{upper}/{lower}"),
    }
}

/// Any length, for where no value is drawn: `2.`, `8*5` or `1*1/3`.
pub(super) fn duration(length: Wholes) -> String {
    let (count, unit) = (length.numerator(), length.denominator());
    match NoteValue::of_length(length) {
        Some(value) => drawn_value(value),
        None if unit.count_ones() == 1 && unit <= 128 => format!("{unit}*{count}"),
        None => format!("1{}", multiplier(length)),
    }
}

pub(super) fn moment(length: Wholes) -> String {
    let (upper, lower) = (length.numerator(), length.denominator());
    format!("#(ly:make-moment {upper}/{lower})")
}

/// A number for a name, which cannot hold digits: `OneTwo` for 12.
pub(super) fn spelled_number(number: usize) -> String {
    const DIGITS: [&str; 10] = [
        "Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine",
    ];
    let digits = number.to_string().into_bytes().into_iter();
    digits
        .map(|digit| DIGITS[usize::from(digit - b'0')])
        .collect()
}

/// Items of one or more lines, indented between an opening and a closing line.
pub(super) fn block(
    opening: &str,
    items: impl IntoIterator<Item = impl AsRef<str>>,
    closing: &str,
) -> String {
    let mut text = format!("{opening}\n");
    for item in items {
        for line in item.as_ref().lines() {
            text.extend(["  ", line, "\n"]);
        }
    }
    text + closing
}
