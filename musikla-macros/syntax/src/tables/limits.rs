//! The valid values of each setting.

use std::ops::RangeInclusive;

/// Beats a minute that `T` accepts.
pub const TEMPO: RangeInclusive<i64> = 1..=10_000;
/// What `V` accepts. `V0` is silent.
pub const VELOCITY: RangeInclusive<i64> = 0..=127;
/// What `I` accepts.
pub const PROGRAM: RangeInclusive<i64> = 1..=128;
/// What `O` accepts.
pub const OCTAVE: RangeInclusive<i64> = 0..=9;
/// The octave in which `C` is middle C.
pub const DEFAULT_OCTAVE: u8 = 4;
/// The bank that holds the drum kits, as in a SoundFont. It is the highest.
pub const DRUM_BANK: u8 = 128;
/// The most notes in one chord.
pub const CHORD_NOTES: usize = 32;
/// The largest figure above or below the line of a written length, in lowest terms.
pub const LENGTH_FIGURE: i64 = u32::MAX as i64;
/// The most sharps or flats on one note.
pub const ALTERATION: i32 = 12;

/// Whether `upper/lower` is a meter: 1 to 255 beats of a power of two up to 128.
pub const fn is_meter(upper: i64, lower: i64) -> bool {
    upper >= 1 && upper <= 255 && lower >= 1 && lower <= 128 && lower.count_ones() == 1
}

/// How many of a meter's lower figure make one beat: three in 6, 9, 12… time, else one.
pub const fn figures_per_beat(upper: i64) -> i64 {
    if upper >= 6 && upper % 3 == 0 { 3 } else { 1 }
}
