//! Places in the text.

/// A place in the text. Both figures count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    /// The line.
    pub line: usize,
    /// The character within the line.
    pub column: usize,
}

/// Why no tune could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AbcFailure {
    /// Where the trouble lies.
    pub place: LineColumn,
    /// What it is.
    pub message: String,
}

pub(super) type AbcNotices = crate::notices::Notices<LineColumn>;

impl LineColumn {
    pub(super) const START: Self = Self { line: 1, column: 1 };

    /// The offset of this place in the text that was read.
    pub fn offset_in(self, text: &str) -> usize {
        let Some(line) = raw_lines(text).nth(self.line - 1) else {
            return text.len();
        };
        let within = line
            .char_indices()
            .nth(self.column - 1)
            .map_or(line.len(), |(offset, _)| offset);
        line.as_ptr().addr() - text.as_ptr().addr() + within
    }
}

/// The lines, whichever line ending the text uses.
pub(super) fn raw_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'))
}
