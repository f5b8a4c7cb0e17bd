//! What is asked of a reader, and what it finds.

use std::path::Path;

use musikla_syntax::document::Credits;

use crate::{Warning, score::PerformedFile};

/// The formats that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InputFormat {
    Midi,
    Abc,
    MusicXml,
    GuitarPro,
    Tab,
}

impl InputFormat {
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(
            match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
                "mid" | "midi" | "smf" | "kar" | "rmi" => Self::Midi,
                "abc" => Self::Abc,
                "musicxml" | "mxl" | "xml" => Self::MusicXml,
                "gp3" | "gp4" | "gp5" | "gpx" | "gp" => Self::GuitarPro,
                "tab" | "btab" => Self::Tab,
                _ => return None,
            },
        )
    }
}

/// Choices for [`Piece::load_with`](super::Piece::load_with) and
/// [`Piece::from_bytes_with`](super::Piece::from_bytes_with).
///
/// ```
/// # if !cfg!(feature = "import") { return Ok(()); }
/// use musikla::format::{LoadOptions, Piece};
///
/// let book = "X:1\nT:Up\nK:C\nCDE|\n\nX:7\nT:Down\nK:C\nEDC|";
/// let tune = Piece::from_bytes_with(book, &LoadOptions::new().tune(7))?;
/// assert_eq!(tune.title(), Some("Down"));
/// assert_eq!(tune.tune_numbers(), [1, 7]);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LoadOptions {
    pub(super) tune: Option<u32>,
}

impl LoadOptions {
    /// The defaults: the first tune of an ABC file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Picks a tune of an ABC file by the number in its `X:` field.
    pub fn tune(mut self, number: u32) -> Self {
        self.tune = Some(number);
        self
    }
}

/// What the readers find in a file.
pub(super) struct LoadedFile {
    pub credits: Credits,
    pub performance: PerformedFile,
    pub tunes: Vec<u32>,
    pub warnings: Vec<Warning>,
}

/// The most bytes in a file, and in the score that an archive unpacks to.
pub(super) const MAX_SIZE: usize = 128 << 20;
