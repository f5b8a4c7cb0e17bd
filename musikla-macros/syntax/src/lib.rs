//! The grammar and name tables that `musikla` and its macros share.
//!
//! This crate is a detail of `musikla`, which pins its exact version. It has no stable API.

#![forbid(unsafe_code)]

pub mod abc;
pub mod check;
mod decode;
pub mod diagnostic;
pub mod document;
pub mod habits;
pub mod instructions;
#[allow(
    missing_docs,
    reason = "public only for highlighting and for the macros"
)]
pub mod lexer;
pub mod notices;
mod parse;
mod parser;
pub mod rules;
mod span;
pub mod steps;
pub mod suggest;
pub mod tables;
pub mod templates;
pub mod tree;

pub use check::{computed_in_voice, unknown_voice};
pub use decode::decode;
pub use diagnostic::{Diagnostic, Mistake};
pub use parse::{Dialect, Options, is_unfinished, parse};
pub use span::Span;

/// The longest text that is parsed, in bytes.
pub const MAX_SIZE: usize = 8 << 20;

/// How deep brackets, bodies, signs and member accesses may nest.
pub const MAX_NESTING: usize = 64;

/// The most mistakes reported for one text.
pub const MAX_ERRORS: usize = 50;

/// The most warnings reported for one script.
pub const MAX_WARNINGS: usize = 1000;
