//! Letters, keys and key signatures.
//!
//! A *step* counts letters from middle C: 0 is `C`, 7 is `c`, -1 is `B,`.

/// The letters in step order.
pub const LETTERS: [char; 7] = ['C', 'D', 'E', 'F', 'G', 'A', 'B'];

const SEMITONES: [i32; 7] = [0, 2, 4, 5, 7, 9, 11];
const FIFTHS: [i32; 7] = [0, 2, 4, -1, 1, 3, 5];

/// The MIDI key of a step with no accidental. It may lie outside 0-127.
#[inline]
pub const fn natural_key(step: i32) -> i32 {
    60 + 12 * step.div_euclid(7) + SEMITONES[step.rem_euclid(7) as usize]
}

/// The place of a note on the line of fifths: C is 0, G is 1, B flat is -2.
pub const fn fifths(step: i32, alteration: i32) -> i32 {
    FIFTHS[step.rem_euclid(7) as usize] + 7 * alteration
}

/// The letter (0-6) and alteration at a place on the line of fifths.
pub const fn from_fifths(fifths: i32) -> (i32, i32) {
    ((fifths * 4).rem_euclid(7), (fifths + 1).div_euclid(7))
}

/// The alteration that a signature of so many sharps gives to a step.
pub const fn signature_alteration(sharps: i32, step: i32) -> i32 {
    (sharps + 5 - fifths(step, 0)).div_euclid(7)
}

/// A letter with its sharps or flats, as in `_B`.
pub fn spell(step: i32, alteration: i32) -> String {
    let sign = if alteration < 0 { "_" } else { "^" };
    let signs = sign.repeat(alteration.unsigned_abs() as usize);
    format!("{signs}{}", LETTERS[step.rem_euclid(7) as usize])
}
