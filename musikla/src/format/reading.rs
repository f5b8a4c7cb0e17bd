//! What each reader hands back.

use std::fmt;

use musikla_syntax::abc;
use musikla_syntax::document::{Credits, Document};
use musikla_syntax::notices::Notice;

use crate::score::PerformedFile;

/// A place in a file of any format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FilePlace {
    Byte(usize),
    Text {
        line: usize,
        column: usize,
    },
    /// Tracks and bars count from 1.
    Track {
        track: usize,
        byte: usize,
    },
    Bar {
        track: usize,
        bar: usize,
        byte: usize,
    },
}

/// Why a file could not be read.
#[derive(Debug)]
pub(super) struct ReadFailure {
    pub place: FilePlace,
    pub cause: String,
}

#[derive(Debug)]
pub(super) struct FileReading {
    pub content: FileContent,
    pub notices: Vec<Notice<FilePlace>>,
}

#[derive(Debug)]
pub(super) enum FileContent {
    /// Notation, which has passed [`Document::check_size`].
    Written(Document),
    /// A recording, which has no notation to keep.
    Heard(Credits, PerformedFile),
}

impl FilePlace {
    pub fn fail(self, cause: impl Into<String>) -> ReadFailure {
        ReadFailure {
            place: self,
            cause: cause.into(),
        }
    }
}

impl FileReading {
    pub fn new<P>(
        content: FileContent,
        notices: Vec<Notice<P>>,
        locate: impl Fn(P) -> FilePlace,
    ) -> Self {
        let located = |Notice {
                           place,
                           message,
                           count,
                           is_fault,
                       }| Notice {
            place: locate(place),
            message,
            count,
            is_fault,
        };
        Self {
            content,
            notices: notices.into_iter().map(located).collect(),
        }
    }
}

impl From<abc::LineColumn> for FilePlace {
    fn from(abc::LineColumn { line, column }: abc::LineColumn) -> Self {
        Self::Text { line, column }
    }
}

impl fmt::Display for FilePlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Byte(byte) => write!(f, "byte {byte}"),
            Self::Text { line, column } => write!(f, "line {line}, column {column}"),
            Self::Track { track, byte } => write!(f, "track {track}, byte {byte}"),
            Self::Bar { track, bar, byte } => write!(f, "track {track}, bar {bar}, byte {byte}"),
        }
    }
}
