//! The run-time half of `abc!`.

use std::sync::OnceLock;

use musikla_syntax::abc;

use crate::score::PerformedFile;
use crate::{Error, ErrorKind, Music};

/// ABC that was checked when compiling. Its text is far smaller than its notes with every repeat
/// written out, so that is what the program holds.
#[derive(Debug)]
pub struct Tune {
    text: &'static str,
    music: OnceLock<Music>,
}

impl Tune {
    pub const fn new(text: &'static str) -> Self {
        Self {
            text,
            music: OnceLock::new(),
        }
    }

    pub fn music(&self) -> Music {
        let read = || {
            let reading = abc::read(self.text, None)
                .map_err(|failure| Error::new(ErrorKind::Syntax, failure.message))?;
            PerformedFile::of(&reading.document).map(|performance| performance.music())
        };
        self.music.get_or_init(|| read().into()).clone()
    }
}
