//! From events to parts, bars and tied note values: the one model that every score writer reads.

mod accidentals;
mod bars;
mod beams;
mod clefs;
mod directions;
mod drums;
mod frets;
mod gather;
mod keys;
mod lines;
mod measures;
mod model;
mod names;
mod pulse;
mod quantize;
mod rhythm;
mod source;
mod staves;
mod strands;
mod swing;
mod tablature;

pub(crate) use drums::{Drum, Shape};
pub(crate) use frets::Tablature;
pub(crate) use measures::silence;
use model::Tone;
pub(crate) use model::{
    Bar, Clef, Direction, Entry, Hairpin, Head, Joint, Measure, Part, Score, Sign, Staff, Stem,
    Tuplet, Value,
};
pub(crate) use pulse::common_multiple;
