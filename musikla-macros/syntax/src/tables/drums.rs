//! The General MIDI percussion.

/// The key of the first of [`NAMES`].
const FIRST_KEY: u8 = 35;

/// The drums, key by key.
#[rustfmt::skip]
pub const NAMES: [&str; 47] = [
    "acoustic_bass_drum", "bass_drum", "side_stick", "acoustic_snare", "hand_clap",
    "electric_snare", "low_floor_tom", "closed_hihat", "high_floor_tom", "pedal_hihat", "low_tom",
    "open_hihat", "low_mid_tom", "high_mid_tom", "crash_cymbal_1", "high_tom", "ride_cymbal_1",
    "chinese_cymbal", "ride_bell", "tambourine", "splash_cymbal", "cowbell", "crash_cymbal_2",
    "vibraslap", "ride_cymbal_2", "high_bongo", "low_bongo", "mute_high_conga", "open_high_conga",
    "low_conga", "high_timbale", "low_timbale", "high_agogo", "low_agogo", "cabasa", "maracas",
    "short_whistle", "long_whistle", "short_guiro", "long_guiro", "claves", "high_woodblock",
    "low_woodblock", "mute_cuica", "open_cuica", "mute_triangle", "open_triangle",
];

/// Everyday names, with their keys.
#[rustfmt::skip]
pub const SHORT_NAMES: &[(&str, u8)] = &[
    ("kick", 36), ("rim", 37), ("snare", 38), ("clap", 39), ("hihat", 42), ("floor_tom", 43),
    ("tom", 47), ("crash", 49), ("ride", 51), ("china", 52), ("splash", 55), ("shaker", 70),
    ("triangle", 81),
];

/// Every name with its key.
pub fn all() -> impl Iterator<Item = (&'static str, u8)> + Clone {
    SHORT_NAMES
        .iter()
        .copied()
        .chain(NAMES.into_iter().zip(FIRST_KEY..))
}
