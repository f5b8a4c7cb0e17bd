//! What the search for a fingering is asked, and why it can fail.

use std::num::NonZeroU8;

use crate::{Error, ErrorKind, theory::Pitch};

/// A note to be fingered. Notes with one `start` are a chord.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pluck<T> {
    pub start: T,
    pub end: T,
    pub pitch: Pitch,
    /// The string, if it is fixed.
    pub string: Option<NonZeroU8>,
}

/// A note or chord that the instrument cannot play.
#[derive(Clone, Debug)]
pub(crate) struct Unplayable {
    /// Which pluck it is.
    pub index: usize,
    pub(super) message: String,
    pub(super) help: &'static str,
}

impl Unplayable {
    pub fn in_bar(self, bar: usize) -> Error {
        Error::new(ErrorKind::Format, self.message)
            .with_help(self.help)
            .at(format_args!("bar {bar}"))
    }
}
