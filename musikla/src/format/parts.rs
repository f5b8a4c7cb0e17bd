//! Saving each part to a file of its own.

mod batch;
mod file_names;
mod stems;

use std::{
    fmt,
    path::{Path, PathBuf},
};

use self::{batch::FileBatch, file_names::PartPattern};
#[cfg(feature = "score")]
use super::scores::ChosenParts;
use super::{kind::Format, options::SaveOptions, save::closed};
use crate::{Event, Music, Output, Result, Warning, theory::Time};

/// An [`Output`] that writes a file for each part: sheet music for its player, or a stem.
///
/// No file is replaced, and no folder stays, unless all the parts could be written.
///
/// ```
/// use musikla::{format::*, music};
///
/// # let folder = tempfile::tempdir()?;
/// # let folder = folder.path();
/// let mut files = PartFiles::create(folder.join("stems/{part}.mid"), &SaveOptions::new())?;
/// music! { :flute c | :cello C, }.write_to(&mut files)?;
/// assert_eq!(files.saved().paths[1], folder.join("stems/Cello.mid"));
/// # Ok::<(), musikla::Error>(())
/// ```
pub struct PartFiles {
    pattern: PartPattern,
    format: Format,
    options: SaveOptions,
    spared: Vec<PathBuf>,
    /// They are held until the end, since a part may come in at any time.
    events: Option<Vec<Event>>,
    saved: SavedParts,
}

/// What [`Music::save_parts`] has written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SavedParts {
    /// A file for each part.
    pub paths: Vec<PathBuf>,
    /// What the format could only approximate.
    pub warnings: Vec<Warning>,
}

impl PartFiles {
    /// Whether a path holds `{part}`.
    pub fn is_pattern(path: impl AsRef<Path>) -> bool {
        PartPattern::new(path.as_ref()).is_ok()
    }

    /// Prepares to write the files of `pattern`, in which `{part}` stands for a part's name.
    ///
    /// # Errors
    /// If it has no `{part}`, or the format is unknown or needs a feature that is off.
    pub fn create(pattern: impl AsRef<Path>, options: &SaveOptions) -> Result<Self> {
        let path = pattern.as_ref();
        let pattern = PartPattern::new(path)?;
        let format = options.format.map_or_else(|| Format::of_path(path), Ok)?;
        format.writer(options)?;
        pattern.check_folder()?;
        Ok(Self {
            pattern,
            format,
            options: options.clone(),
            spared: Vec::new(),
            events: Some(Vec::new()),
            saved: SavedParts::default(),
        })
    }

    /// Makes it an error if a part's file would replace this one, such as the piece's own source.
    #[must_use]
    pub fn sparing(mut self, path: impl Into<PathBuf>) -> Self {
        self.spared.push(path.into());
        self
    }

    /// The files and the warnings. They are known once the output has finished.
    pub fn saved(&self) -> &SavedParts {
        &self.saved
    }

    fn save(&self, events: Vec<Event>, end: Time) -> Result<SavedParts> {
        let mut batch = FileBatch::new(&self.pattern, &self.spared);
        let warnings = match self.format.is_sheet_music() {
            #[cfg(feature = "score")]
            true => {
                let (parts, warnings) = ChosenParts::of(self.format, &self.options, events, end)?;
                let own =
                    batch.write_each(parts.names(), |index, file| parts.write_one(index, file))?;
                [warnings, own].concat()
            }
            _ => {
                let stems = stems::Stems::of(self.format, &self.options, &events, end)?;
                batch.write_each(stems.names(), |index, file| stems.write(index, file))?
            }
        };
        let paths = batch.publish()?;
        Ok(SavedParts { paths, warnings })
    }
}

impl Output for PartFiles {
    fn write(&mut self, event: &Event) -> Result<()> {
        self.events.as_mut().ok_or_else(closed)?.push(event.clone());
        Ok(())
    }

    fn finish(&mut self, end: Time) -> Result<()> {
        let events = self.events.take().ok_or_else(closed)?;
        self.saved = (self.save(events, end)).map_err(|error| error.in_file(&self.pattern))?;
        Ok(())
    }
}

impl fmt::Debug for PartFiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PartFiles")
            .field("pattern", &self.pattern)
            .finish_non_exhaustive()
    }
}

impl Music {
    /// Writes a file for each part, with its name in place of `{part}`, and makes missing folders.
    ///
    /// Sheet music is cut from the score, and transposing instruments get their written pitch.
    /// Any other format gives stems, which are all as long as the piece.
    ///
    /// ```
    /// use musikla::music;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let folder = folder.path();
    /// let duet = music! { :clarinet c d | :cello C, G,, };
    /// duet.save_parts(folder.join("parts/{part}.mid"))?;
    /// assert!(folder.join("parts/Clarinet.mid").exists());
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pattern has no `{part}`, there are more than 200 parts, or as for [`save`](Self::save).
    /// All files that were there before are then left as they were.
    pub fn save_parts(&self, pattern: impl AsRef<Path>) -> Result<SavedParts> {
        self.save_parts_with(pattern, &SaveOptions::new())
    }

    /// As [`save_parts`](Self::save_parts), with options.
    ///
    /// # Errors
    /// As for `save_parts`.
    pub fn save_parts_with(
        &self,
        pattern: impl AsRef<Path>,
        options: &SaveOptions,
    ) -> Result<SavedParts> {
        let mut files = PartFiles::create(pattern, options)?;
        self.write_to(&mut files)?;
        Ok(files.saved)
    }
}
