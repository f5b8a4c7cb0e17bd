//! Files that are published together or not at all.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::file_names::PartPattern;
use crate::{Error, ErrorKind, Result, Warning, format::staged::Staged};

/// All files are open at once, and some systems allow only 256.
const MOST_PARTS: usize = 200;

pub(super) struct FileBatch<'a> {
    pattern: &'a PartPattern,
    spared: &'a [PathBuf],
    files: Vec<(PathBuf, Staged)>,
    /// Outermost first.
    new_folders: Vec<PathBuf>,
}

impl<'a> FileBatch<'a> {
    pub fn new(pattern: &'a PartPattern, spared: &'a [PathBuf]) -> Self {
        Self {
            pattern,
            spared,
            files: Vec::new(),
            new_folders: Vec::new(),
        }
    }

    /// Opens a file for each name, and only then has `write` fill them, by their indexes.
    pub fn write_each(
        &mut self,
        names: Vec<String>,
        mut write: impl FnMut(usize, &mut Staged) -> Result<Vec<Warning>>,
    ) -> Result<Vec<Warning>> {
        if names.len() > MOST_PARTS {
            let message = format!(
                "{} parts are more than the limit of {MOST_PARTS}",
                names.len()
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        for path in self.pattern.paths(&names) {
            self.open(path)?;
        }
        let mut warnings = Vec::new();
        for (index, (path, file)) in self.files.iter_mut().enumerate() {
            let own = write(index, file).map_err(|error| error.in_file(path.display()))?;
            warnings.extend(own.into_iter().map(|warning| {
                let within = warning.place().map(|place| format!(", {place}"));
                warning.at(format_args!(
                    "{}{}",
                    path.display(),
                    within.unwrap_or_default()
                ))
            }));
            file.complete()
                .map_err(|cause| Error::io("write", path, cause))?;
        }
        Ok(warnings)
    }

    fn open(&mut self, path: PathBuf) -> Result<()> {
        let folders = path.ancestors().skip(1);
        let missing = folders.take_while(|folder| *folder != Path::new("") && !folder.exists());
        for folder in missing.collect::<Vec<_>>().into_iter().rev() {
            // `new/..` exists as soon as `new` does.
            if !folder.exists() {
                fs::create_dir(folder).map_err(|cause| Error::io("make", folder, cause))?;
                self.new_folders.push(folder.to_owned());
            }
        }
        if self
            .spared
            .iter()
            .any(|spared| resolved(spared) == resolved(&path))
        {
            let message = format!("a part's file would replace {}", path.display());
            return Err(Error::value(message).with_help("put the parts in a folder of their own"));
        }
        let file = Staged::create(&path)?;
        self.files.push((path, file));
        Ok(())
    }

    pub fn publish(mut self) -> Result<Vec<PathBuf>> {
        let published = self
            .files
            .drain(..)
            .map(|(path, file)| match file.publish() {
                Ok(()) => Ok(path),
                Err(cause) => Err(Error::io("write", &path, cause)),
            });
        published.collect()
    }
}

/// What two spellings of one path have in common, whether or not the file exists.
fn resolved(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || {
        Some(
            whole
                .parent()?
                .canonicalize()
                .ok()?
                .join(whole.file_name()?),
        )
    };
    whole
        .canonicalize()
        .ok()
        .or_else(in_folder)
        .unwrap_or(whole)
}

impl Drop for FileBatch<'_> {
    fn drop(&mut self) {
        self.files.clear();
        // Only an empty folder can be removed, so those with published files stay.
        for folder in self.new_folders.iter().rev() {
            fs::remove_dir(folder).ok();
        }
    }
}
