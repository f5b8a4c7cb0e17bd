//! MusicXML, plain and compressed.

#[cfg(any(feature = "import", feature = "score"))]
mod chord_kinds;
#[cfg(feature = "import")]
pub(super) mod read;
#[cfg(any(feature = "import", feature = "score"))]
mod vocabulary;
#[cfg(feature = "score")]
pub(super) mod write;
