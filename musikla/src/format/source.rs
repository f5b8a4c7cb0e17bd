//! Notation and Rust.

pub(super) mod dialect;
pub(super) mod write;
