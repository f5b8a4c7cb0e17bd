//! What players read: parts that are cut out of a transcription, at their written pitch.

mod clefs;
mod cut;
mod fermatas;
mod instruments;
mod long_rests;
mod transpose;

pub(crate) use self::{
    cut::FullScore,
    instruments::state_keys,
    long_rests::join_rests,
    transpose::{WrittenParts, transpose_parts},
};
