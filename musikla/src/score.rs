//! Between the written document and the heard events.

mod convert;
#[cfg(feature = "score")]
mod fingering;
#[cfg(feature = "score")]
mod former;
#[cfg(feature = "score")]
mod layout;
mod perform;
#[cfg(feature = "score")]
mod pulse;
#[cfg(feature = "score")]
mod tablature;
#[cfg(feature = "score")]
mod transcribe;

pub(crate) use convert::instrument_of;
#[cfg(feature = "score")]
pub(crate) use former::*;
#[cfg(feature = "score")]
pub(crate) use layout::lay_out;
pub(crate) use perform::{Changes, Clock, ContextCache, PartNames, Performance, PerformedPart};
#[cfg(feature = "score")]
pub(crate) use pulse::common_multiple;
#[cfg(feature = "score")]
pub(crate) use transcribe::{Tablature, TranscribeOptions, Transcription, transcribe};
