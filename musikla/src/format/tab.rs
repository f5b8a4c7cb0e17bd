//! Text tablature.

#[cfg(feature = "import")]
pub(super) mod read;
#[cfg(feature = "score")]
pub(super) mod write;
