//! Facts of music that both the compile-time checks and the library need.

pub mod chords;
pub mod clefs;
pub mod drums;
pub mod keys;
pub mod limits;
pub mod pitches;
pub mod players;
pub mod programs;
pub mod ranges;
pub mod scales;
pub mod tunings;
