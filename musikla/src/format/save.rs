//! Saving music to a file.

use std::{fmt, io::Write, path::Path};

use super::{kind::Format, options::SaveOptions, staged::Staged, writer::FormatWriter};
use crate::{Error, ErrorKind, Event, Music, Output, Result, Warning, theory::Time};

/// An [`Output`] that writes a file.
///
/// The target is replaced only when the output finishes; dropped before that, it leaves no trace.
///
/// ```
/// use musikla::{Music, format::*, theory::Pitch};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("note.notes");
/// let mut file = FileOutput::create(&path, &SaveOptions::new())?;
/// Music::from(Pitch::MIDDLE_C).write_to(&mut file)?;
/// assert_eq!(std::fs::read_to_string(&path)?, "0 4000 60 127 1\n");
/// # Ok::<(), musikla::Error>(())
/// ```
pub struct FileOutput {
    name: String,
    writer: Box<dyn FormatWriter>,
    file: Option<Staged>,
    warnings: Vec<Warning>,
}

impl FileOutput {
    /// Prepares to write the file at `path`.
    ///
    /// # Errors
    /// If the format is unknown or needs a feature that is off, or the file cannot be written.
    pub fn create(path: impl AsRef<Path>, options: &SaveOptions) -> Result<Self> {
        let path = path.as_ref();
        let format = options.format.map_or_else(|| Format::of_path(path), Ok)?;
        Ok(Self::new(
            path.display().to_string(),
            format.writer(options)?,
            Staged::create(path)?,
        ))
    }

    /// Prepares a file that goes to `writer`, such as standard output, once it is complete.
    ///
    /// # Errors
    /// If the options name no format, or one that needs a feature that is off.
    pub fn to_writer(writer: impl Write + Send + 'static, options: &SaveOptions) -> Result<Self> {
        let format = options.format.ok_or_else(|| {
            Error::new(
                ErrorKind::Format,
                "a stream has no extension, so its format must be named",
            )
        })?;
        Ok(Self::new(
            format!("{format} output"),
            format.writer(options)?,
            Staged::for_writer(writer)?,
        ))
    }

    fn new(name: String, writer: Box<dyn FormatWriter>, file: Staged) -> Self {
        Self {
            name,
            writer,
            file: Some(file),
            warnings: Vec::new(),
        }
    }

    /// What the format could only approximate. It is known once the output has finished.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Output for FileOutput {
    fn write(&mut self, event: &Event) -> Result<()> {
        let written = self
            .file
            .as_mut()
            .ok_or_else(closed)
            .and_then(|file| self.writer.write(event, file));
        written.map_err(|error| {
            // A file that lacks an event must never be published.
            self.file = None;
            error.in_file(&self.name)
        })
    }

    fn finish(&mut self, end: Time) -> Result<()> {
        let finished = self.file.take().ok_or_else(closed).and_then(|mut file| {
            self.warnings = self.writer.finish(end, &mut file)?;
            Ok(file.publish()?)
        });
        finished.map_err(|error| error.in_file(&self.name))
    }
}

pub(super) fn closed() -> Error {
    Error::new(ErrorKind::Io, "this output has finished or failed already")
}

impl fmt::Debug for FileOutput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileOutput")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

impl Music {
    /// Writes a file in the [`Format`] that its extension stands for.
    ///
    /// ```
    /// use musikla::{Music, theory::Pitch};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let folder = folder.path();
    /// Music::from(Pitch::MIDDLE_C).save(folder.join("note.notes"))?;
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the music is endless or holds an error, or the file cannot be written. A file that was
    /// there before is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path, &SaveOptions::new()).map(drop)
    }

    /// As [`save`](Self::save), with options. It tells what the format could only approximate.
    ///
    /// # Errors
    /// As for `save`.
    pub fn save_with(&self, path: impl AsRef<Path>, options: &SaveOptions) -> Result<Vec<Warning>> {
        let mut file = FileOutput::create(path, options)?;
        self.write_to(&mut file)?;
        Ok(file.warnings)
    }
}
