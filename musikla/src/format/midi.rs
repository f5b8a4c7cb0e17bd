//! Standard MIDI Files.

#[cfg(feature = "import")]
pub(super) mod read;
pub(super) mod write;

/// The MIDI channel, from 1, that a player of the score should give a part. Drums have the tenth.
#[cfg(feature = "score")]
pub(super) fn channel(part: &crate::score::Part, index: usize) -> usize {
    match index % 15 + 1 {
        _ if part.instrument.is_percussion() => 10,
        channel @ ..10 => channel,
        channel => channel + 1,
    }
}
