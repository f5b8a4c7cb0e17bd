//! The ABC 2.1 grammar, shared by the file reader and the `abc!` macro.
//!
//! Reading is forgiving, as files in the wild need: a mistake becomes a [`Notice`] that is
//! marked as a fault, and the rest is read. The macro turns faults into errors.

mod body;
mod book;
mod cursor;
mod fields;
mod key;
mod tune;
mod voice;

pub use book::{Entry, contents, looks_like_abc};
pub(crate) use key::mode_sharps;

use crate::sheet::{Notice, Sheet};

/// A place in the text. Both figures count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The line.
    pub line: usize,
    /// The character within the line.
    pub column: usize,
}

impl Place {
    /// The offset of this place in the text that was read.
    pub fn offset_in(self, text: &str) -> usize {
        let Some(line) = book::raw_lines(text).nth(self.line - 1) else {
            return text.len();
        };
        let within = line
            .char_indices()
            .nth(self.column - 1)
            .map_or(line.len(), |(offset, _)| offset);
        line.as_ptr().addr() - text.as_ptr().addr() + within
    }
}

/// Why no tune could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// Where the trouble lies.
    pub place: Place,
    /// What it is.
    pub message: String,
}

/// A tune, and whatever was skipped or doubted in it.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The tune.
    pub sheet: Sheet,
    /// In order of place.
    pub notices: Vec<Notice<Place>>,
}

/// Reads the tune whose `X:` field holds `number`, or else the first.
pub fn read(text: &str, number: Option<u32>) -> Result<Reading, Failure> {
    let pages = book::find(text, number)?;
    tune::read(&pages, text.len())
}
