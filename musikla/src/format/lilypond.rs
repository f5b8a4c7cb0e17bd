//! LilyPond source.

pub(super) mod write;
