//! Files that replace their target only when they are complete.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use crate::{Error, Result};

/// A temporary file that becomes its target on [`publish`](Self::publish), and is otherwise removed.
pub(crate) struct Staged {
    file: BufWriter<File>,
    target: Destination,
}

enum Destination {
    /// The temporary file lies beside the target, so that renaming it is one step.
    Replace(TempPath, PathBuf),
    /// A pipe, a device or the caller's own writer.
    Copy(Box<dyn Write + Send>),
}

impl Staged {
    pub fn create(path: &Path) -> Result<Self> {
        Self::stage(path).map_err(|cause| Error::io("write", path, cause))
    }

    pub fn for_writer(writer: impl Write + Send + 'static) -> io::Result<Self> {
        Ok(Self::new(
            tempfile::tempfile()?,
            Destination::Copy(Box::new(writer)),
        ))
    }

    fn new(file: File, target: Destination) -> Self {
        Self {
            file: BufWriter::with_capacity(1 << 16, file),
            target,
        }
    }

    fn stage(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|existing| !existing.is_file())
        {
            return Self::for_writer(File::options().write(true).open(path)?);
        }
        if existing.is_some() {
            // Renaming would replace a file that its owner has protected.
            File::options().write(true).open(path)?;
        }
        // A link stays a link: the file behind it is replaced.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        if !folder.is_dir() {
            return Err(io::Error::new(
                io::ErrorKind::NotFound,
                "its folder does not exist",
            ));
        }
        let mut builder = tempfile::Builder::new();
        // Created as any other file is, since a temporary file is private to its owner.
        let made = builder
            .prefix(".musikla-")
            .make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = made.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self::new(file, Destination::Replace(temporary, path)))
    }

    /// Brings out a full disk now, so that [`publish`](Self::publish) has only to rename.
    pub fn complete(&mut self) -> io::Result<()> {
        self.file.flush()?;
        self.file.get_ref().sync_data()
    }

    pub fn publish(self) -> io::Result<()> {
        let mut file = self.file.into_inner()?;
        match self.target {
            Destination::Replace(temporary, path) => {
                file.sync_data()?;
                drop(file);
                Ok(temporary.persist(path)?)
            }
            Destination::Copy(mut writer) => {
                file.rewind()?;
                io::copy(&mut file, &mut writer)?;
                writer.flush()
            }
        }
    }
}

impl Write for Staged {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Staged {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
