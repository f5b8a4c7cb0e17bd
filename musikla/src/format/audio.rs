//! Sound files.

#[cfg(feature = "flac")]
pub(super) mod flac;
pub(super) mod pcm;
pub(super) mod wav;
