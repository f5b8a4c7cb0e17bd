//! The key of a transposing instrument.

use super::words::pitch;
use crate::{Mistake, diagnostic::quoted, document::Interval, rules::pitch::SpelledPitch};

/// How far an instrument sounds above what is written, from the pitch that a written middle C
/// sounds: `Bb2`. With no octave it is the nearest that is not higher, so `Bb` is `Bb3`.
pub fn transposition(text: &str) -> Result<Interval, Mistake> {
    let read = || {
        let (letter, alteration, octave) = pitch(text.trim())?;
        let octave = match octave.as_bytes() {
            [] if letter == 0 && alteration <= 0 => 4,
            [] => 3,
            [digit @ b'1'..=b'7'] => i32::from(digit - b'0'),
            _ => return None,
        };
        let step = letter + 7 * (octave - 4);
        (alteration.abs() <= 1).then(|| Interval {
            steps: step,
            semitones: SpelledPitch { step, alteration }.key() - 60,
        })
    };
    read().ok_or_else(|| {
        Mistake::new(
            format!("{} is not the key of an instrument", quoted(text)),
            "write what a written middle C sounds as: `Bb`, `F`, or with an octave from 1 to 7, `Bb2`",
        )
    })
}
