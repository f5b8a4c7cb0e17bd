//! Decoding sound files, which needs the `decode` feature.

use std::sync::Arc;

use crate::{Error, Result};

/// A decoded sound, mixed to two channels.
pub(super) struct Recording {
    pub frames: Vec<[f32; 2]>,
    pub rate: u32,
}

/// An error that names the feature, if it is off.
pub(super) fn require(what: &str) -> Result<()> {
    if cfg!(feature = "decode") {
        return Ok(());
    }
    Err(Error::missing_feature(what, "decode"))
}

#[cfg(feature = "decode")]
mod codecs;

/// Decodes WAV, FLAC, Ogg Vorbis or MP3. The error is the cause alone.
pub(super) fn decode(bytes: Arc<[u8]>) -> Result<Recording, String> {
    #[cfg(feature = "decode")]
    return std::panic::catch_unwind(|| codecs::decode(bytes))
        .unwrap_or_else(|_| Err("the decoder failed on it".into()));
    #[cfg(not(feature = "decode"))]
    Err(format!(
        "its {} bytes need the `decode` feature",
        bytes.len()
    ))
}
