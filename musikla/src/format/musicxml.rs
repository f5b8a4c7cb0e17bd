//! MusicXML, plain and compressed.

#[cfg(feature = "import")]
pub(super) mod read;
#[cfg(any(feature = "import", feature = "score"))]
mod vocabulary;
#[cfg(feature = "score")]
pub(super) mod write;
