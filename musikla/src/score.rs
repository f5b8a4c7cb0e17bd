//! Between the written document and the heard events.

mod convert;
#[cfg(feature = "score")]
mod fingering;
mod instrument_names;
#[cfg(feature = "score")]
mod layout;
#[cfg(feature = "score")]
mod parts;
mod perform;
#[cfg(feature = "score")]
mod pulse;
#[cfg(feature = "score")]
mod tablature;
#[cfg(feature = "score")]
mod transcribe;

#[cfg(any(feature = "import", feature = "score"))]
pub(crate) use convert::instrument_of;
pub(crate) use instrument_names::part_name;
#[cfg(feature = "score")]
pub(crate) use layout::lay_out;
#[cfg(feature = "score")]
pub(crate) use parts::{FullScore, WrittenParts, join_rests, state_keys, transpose_parts};
#[cfg(any(feature = "import", feature = "score"))]
pub(crate) use perform::SettingChanges;
#[cfg(feature = "import")]
pub(crate) use perform::{ContextCache, FileClock, PartNames};
pub(crate) use perform::{PerformedFile, PerformedPart};
#[cfg(feature = "score")]
pub(crate) use pulse::common_multiple;
#[cfg(feature = "score")]
pub(crate) use transcribe::{Tablature, TranscribeOptions, Transcription, transcribe};
