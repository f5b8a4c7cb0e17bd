//! The smallest pieces of notation: pitches, lengths, keys and tempos.

use musikla_syntax::rules::pitch::SpelledPitch;
use musikla_syntax::tables::{limits::LENGTH_FIGURE, pitches};

use crate::Result;
use crate::format::source::dialect::Dialect;
use crate::theory::{Fraction, Key, Letter, Mode, Tempo};

/// A multiple as it follows a note: nothing for 1, and `/2` for a half.
pub(super) fn multiple(amount: Fraction) -> String {
    match (amount.numerator(), amount.denominator()) {
        (1, 1) => String::new(),
        (top, 1) => top.to_string(),
        (1, bottom) => format!("/{bottom}"),
        (top, bottom) => format!("{top}/{bottom}"),
    }
}

/// The amount itself if its figures can be written, or else a decimal fraction just below it.
pub(super) fn writable(amount: Fraction) -> Fraction {
    if amount.numerator().max(amount.denominator()) <= LENGTH_FIGURE {
        return amount;
    }
    let scale = 10_i64.pow((LENGTH_FIGURE / (amount.floor() + 1)).max(1).ilog10());
    Fraction::ratio((amount * scale.into()).floor(), scale)
}

/// A note's name. It has an accidental unless `key` gives it the right one.
pub(super) fn pitch(pitch: SpelledPitch, key: Option<Key>, dialect: Dialect) -> String {
    let letter = Letter::of_step(pitch.step);
    let is_in_key = key.is_some_and(|key| pitch.alteration == key.alteration(letter).into());
    let is_natural = !is_in_key && pitch.alteration == 0;
    let natural = if is_natural { "=" } else { "" };
    let alteration = if is_in_key { 0 } else { pitch.alteration };
    let name = pitches::spell(pitch.step.rem_euclid(7), alteration);
    let raise = if dialect == Dialect::Macro { "!" } else { "'" };
    match pitch.step.div_euclid(7) {
        octave @ 1.. => format!(
            "{natural}{}{}",
            name.to_lowercase(),
            raise.repeat(octave as usize - 1)
        ),
        octave => format!("{natural}{name}{}", ",".repeat(-octave as usize)),
    }
}

pub(super) fn key(key: Key) -> String {
    let tonic = key.tonic();
    let suffix = match key.mode() {
        Mode::Major => "M",
        Mode::Minor => "m",
        _ => &key.signature().mode.name()[..3],
    };
    let tonic = pitches::spell(tonic.step().rem_euclid(7), tonic.alteration().into());
    format!("K[{tonic}{suffix}]")
}

pub(super) fn tempo(beats_per_minute: Fraction) -> Result<String> {
    let tempo = Tempo::new(match beats_per_minute.numerator() <= LENGTH_FIGURE {
        true => beats_per_minute,
        false => writable(Fraction::from_f64(beats_per_minute.to_f64())?),
    })?;
    Ok(format!("T{}", tempo.beats_per_minute()))
}

/// A sign that would end a line, or that Rust refuses in source since it reorders the text.
fn is_unsafe(sign: char) -> bool {
    sign.is_control() || matches!(sign, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A line that starts with `sign`, and holds nothing but the comment.
pub(super) fn comment(sign: &str, text: &str) -> String {
    let text = text.replace(|sign: char| is_unsafe(sign) || sign.is_whitespace(), " ");
    format!("{sign} {text}\n")
}

/// A string that reads the same in both dialects.
pub(super) fn quoted(text: &str) -> String {
    let text = text.replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", text.replace('\n', r"\n").replace(is_unsafe, " "))
}
