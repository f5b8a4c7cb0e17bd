//! What was stored or written for the first release must work in every later one.
//!
//! Add samples, but never edit one.

#[cfg(feature = "script")]
mod buffers;
mod performance;
mod program;
#[cfg(feature = "script")]
mod script;
