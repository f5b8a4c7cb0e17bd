//! The model that writers are leaving.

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

use super::{Tablature, tablature};
pub(crate) use drums::{Drum, Shape};
pub(crate) use measures::silence;
use model::Tone;
pub(crate) use model::{
    Bar, Clef, Direction, Entry, Hairpin, Head, Joint, Measure, Part, Score, Sign, Staff, Stem,
    Tuplet, Value,
};
