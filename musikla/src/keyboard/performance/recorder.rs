//! Writing a performance while it is played.

use std::{
    fs::File,
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::file;
use crate::{Error, Result, keyboard::InputEvent, theory::Time};

/// Hands each event to the system as it comes, so that a crash keeps the take.
pub(crate) struct Recorder {
    file: File,
    path: PathBuf,
    /// When the first event came. Until then an earlier take in the file is left alone.
    origin: Option<Time>,
    /// How far the performer's clock has come.
    pub now: Time,
}

impl Recorder {
    pub fn create(path: &Path) -> Result<Self> {
        let file = File::options().append(true).create(true).open(path);
        Ok(Self {
            file: file.map_err(|cause| Error::io("write", path, cause))?,
            path: path.into(),
            origin: None,
            now: Time::ZERO,
        })
    }

    pub fn log(&mut self, now: Time, event: &InputEvent) -> Result<()> {
        self.now = now;
        self.write(event)
            .map_err(|cause| Error::io("write", &self.path, cause))
    }

    fn write(&mut self, event: &InputEvent) -> io::Result<()> {
        if self.origin.is_none() {
            if self.file.metadata()?.is_file() {
                // Windows does not shorten a file through a handle that appends.
                File::create(&self.path)?;
            }
            self.file.write_all(file::header().as_bytes())?;
        }
        let time = self.now - *self.origin.get_or_insert(self.now);
        self.file.write_all(file::line(time, event).as_bytes())
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        if let Some(origin) = self.origin {
            // Without this line the take merely ends at its last event.
            let _ = self
                .file
                .write_all(file::end_line(self.now - origin).as_bytes());
        }
    }
}
