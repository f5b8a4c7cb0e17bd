//! Notation and Rust.

pub(super) mod write;
