//! Intervals by name.

use super::Mistake;
use crate::diagnostic::quoted;
use crate::tables::{limits::ALTERATION, pitches::natural_key};

/// The highest number of an interval. The widest on the keyboard spans 75 letters.
pub const WIDEST_NUMBER: u32 = 99;

/// Whether so many letter steps can be perfect, and their semitones when perfect or major.
pub fn plain_interval(steps: i32) -> (bool, i32) {
    (
        matches!(steps % 7, 0 | 3 | 4),
        natural_key(steps) - natural_key(0),
    )
}

/// The letter steps and semitones of an interval such as `m3`, `AA4` or `-P5`.
pub fn interval(text: &str) -> Result<(i32, i32), Mistake> {
    let mistake = |help| Mistake::new(format!("{} is not an interval", quoted(text)), help);
    let unreadable =
        || mistake("write `P`, `M`, `m`, `A` or `d` and a number, as in `m3` or `-P5`");
    let upwards = text.strip_prefix('-').unwrap_or(text);
    let quality = upwards.trim_end_matches(|digit: char| digit.is_ascii_digit());
    let steps = match upwards[quality.len()..].parse() {
        Ok(number @ 1..=WIDEST_NUMBER) => number as i32 - 1,
        _ => return Err(unreadable()),
    };
    let is_all = |sign| {
        (1..=ALTERATION as usize).contains(&quality.len())
            && quality.bytes().all(|byte| byte == sign)
    };
    let (is_perfect, semitones) = plain_interval(steps);
    let offset = match (quality, is_perfect) {
        ("P", true) | ("M", false) => 0,
        ("m", false) => -1,
        ("P" | "M" | "m", _) => {
            return Err(mistake(
                "unisons, fourths, fifths and octaves are perfect; the others are major or minor",
            ));
        }
        _ if is_all(b'A') => quality.len() as i32,
        _ if is_all(b'd') => -(quality.len() as i32) - i32::from(!is_perfect),
        _ => return Err(unreadable()),
    };
    let sign = if upwards == text { 1 } else { -1 };
    Ok((sign * steps, sign * (semitones + offset)))
}
