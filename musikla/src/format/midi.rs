//! Standard MIDI Files.

#[cfg(feature = "import")]
pub(super) mod read;
pub(super) mod write;
