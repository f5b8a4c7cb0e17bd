//! From text to a checked tree.

use crate::tree::Nodes;
use crate::{Diagnostic, MAX_ERRORS, MAX_SIZE, Span, check, parser};

/// The two hosts of the notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// `music!`, with conditions, patterns and blocks in Rust.
    Macro,
    /// A `.mkl` script.
    Script,
}

/// How a text is read, and what the checks may assume about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Which language it is in.
    pub dialect: Dialect,
    /// Whether `C` is key 48.
    pub legacy: bool,
    /// Whether it starts from the default settings and gets no voices from a host.
    pub standalone: bool,
    /// Whether bars, ties, pitches and arguments are checked. A checked piece does that itself,
    /// since it knows the settings.
    pub checks_music: bool,
}

impl Options {
    /// For a script that may be run anywhere.
    pub const fn script() -> Self {
        Self {
            dialect: Dialect::Script,
            legacy: false,
            standalone: false,
            checks_music: true,
        }
    }

    /// For the text of `music!`.
    pub const fn in_macro() -> Self {
        Self {
            dialect: Dialect::Macro,
            ..Self::script()
        }
    }
}

/// The statements of a text, or its mistakes in the order in which they stand.
pub fn parse(text: &str, options: Options) -> Result<Nodes, Vec<Diagnostic>> {
    if text.len() > MAX_SIZE {
        let message = format!("this text is longer than {} MiB", MAX_SIZE >> 20);
        return Err(vec![
            Diagnostic::new(Span::default(), message).help("split it into several files"),
        ]);
    }
    let parser::Parsed {
        statements,
        mut errors,
        ..
    } = parser::parse(text, options.dialect);
    errors.extend(check::check(&statements, text, options, errors.is_empty()));
    errors.sort_by_key(|error| error.span.start);
    errors.dedup_by_key(|error| error.span.start);
    errors.truncate(MAX_ERRORS);
    if errors.is_empty() {
        Ok(statements)
    } else {
        Err(errors)
    }
}

/// Whether a script ends inside brackets or a string, so that a prompt should ask for more.
pub fn is_unfinished(text: &str) -> bool {
    text.len() <= MAX_SIZE && parser::parse(text, Dialect::Script).is_unfinished
}
