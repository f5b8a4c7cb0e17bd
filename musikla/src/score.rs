//! Between the written document and the heard events.

mod convert;
mod perform;

pub(crate) use convert::instrument_of;
pub(crate) use perform::{Changes, Clock, ContextCache, PartNames, Performance, PerformedPart};

#[cfg(feature = "score")]
mod accidentals;
#[cfg(feature = "score")]
mod bars;
#[cfg(feature = "score")]
mod beams;
#[cfg(feature = "score")]
mod clefs;
#[cfg(feature = "score")]
mod directions;
#[cfg(feature = "score")]
mod drums;
#[cfg(feature = "score")]
mod frets;
#[cfg(feature = "score")]
mod gather;
#[cfg(feature = "score")]
mod keys;
#[cfg(feature = "score")]
mod lines;
#[cfg(feature = "score")]
mod measures;
#[cfg(feature = "score")]
mod model;
#[cfg(feature = "score")]
mod names;
#[cfg(feature = "score")]
mod pulse;
#[cfg(feature = "score")]
mod quantize;
#[cfg(feature = "score")]
mod rhythm;
#[cfg(feature = "score")]
mod source;
#[cfg(feature = "score")]
mod staves;
#[cfg(feature = "score")]
mod strands;
#[cfg(feature = "score")]
mod swing;
#[cfg(feature = "score")]
mod tablature;

#[cfg(feature = "score")]
pub(crate) use drums::{Drum, Shape};
#[cfg(feature = "score")]
pub(crate) use frets::Tablature;
#[cfg(feature = "score")]
pub(crate) use measures::silence;
#[cfg(feature = "score")]
use model::Tone;
#[cfg(feature = "score")]
pub(crate) use model::{
    Bar, Clef, Direction, Entry, Hairpin, Head, Joint, Measure, Part, Score, Sign, Staff, Stem,
    Tuplet, Value,
};
#[cfg(feature = "score")]
pub(crate) use pulse::common_multiple;
