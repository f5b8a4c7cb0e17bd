//! Reading and writing files.
//!
//! [`Music::save`](crate::Music::save) is the short way to write one.

#[cfg(any(feature = "import", feature = "score"))]
mod abc;
mod audio;
#[cfg(feature = "import")]
mod bytes;
#[cfg_attr(not(feature = "import"), path = "format/no_detect.rs")]
mod detect;
#[cfg(feature = "score")]
mod engraved;
#[cfg(feature = "import")]
mod guitar_pro;
mod kind;
#[cfg(feature = "score")]
mod lilypond;
mod load;
#[cfg(feature = "score")]
mod losses;
mod midi;
#[cfg(any(feature = "import", feature = "score"))]
mod musicxml;
mod notes;
mod options;
mod paper;
mod parts;
mod piece;
mod pitch;
#[cfg(feature = "import")]
mod reading;
#[cfg(feature = "score")]
mod roll;
mod save;
#[cfg(feature = "score")]
mod scores;
mod source;
mod staged;
mod summary;
#[cfg(any(feature = "import", feature = "score"))]
mod tab;
#[cfg(feature = "import")]
mod text;
mod voices;
mod writer;
mod writers;
#[cfg(feature = "score")]
mod xml;

pub use kind::Format;
pub use load::LoadOptions;
pub use options::SaveOptions;
pub use paper::Paper;
pub use parts::{PartFiles, SavedParts};
pub use piece::{Part, Piece};
pub use pitch::ScorePitch;
pub use save::FileOutput;
pub use source::dialect::Dialect;
pub(crate) use staged::Staged;
