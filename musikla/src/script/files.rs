//! Which files a script may touch.

use std::{
    fs,
    path::{Component, Path, PathBuf},
};

use super::{lock, realm::Realm};
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Read,
    Write,
}

impl Realm {
    /// The path, if the host allows this use of it.
    pub(super) fn reach(&self, path: &Path, purpose: Use) -> Result<PathBuf> {
        let engine = self.engine();
        let mut readable = engine.folders.iter().chain(&engine.search_path);
        if !(engine.allows_files
            || purpose == Use::Read && readable.any(|folder| is_inside(path, folder)))
        {
            let (verb, help) = match purpose {
                Use::Read => (
                    "read",
                    "the host can allow it with `Engine::allow_reading` or `Engine::allow_files`",
                ),
                Use::Write => ("write", "the host can allow it with `Engine::allow_files`"),
            };
            let message = format!("this script is not allowed to {verb} `{}`", path.display());
            return Err(Error::new(ErrorKind::Io, message).with_help(help));
        }
        if purpose == Use::Read {
            self.note_file(path);
        }
        Ok(path.to_owned())
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        lock(&self.world.files).clone()
    }

    pub(super) fn note_file(&self, path: &Path) {
        let mut files = lock(&self.world.files);
        if !files.iter().any(|known| known == path) {
            files.push(path.to_owned());
            (self.engine().reader)(path);
        }
    }
}

/// Whether a path lies in a folder once links and `..` are followed. The file need not exist.
fn is_inside(path: &Path, folder: &Path) -> bool {
    let real = |path: &Path| fs::canonicalize(Path::new(".").join(path)).ok();
    let Some((existing, real_path)) = path.ancestors().find_map(|part| Some((part, real(part)?)))
    else {
        return false;
    };
    let mut missing = path.strip_prefix(existing).unwrap_or(path).components();
    missing.all(|part| matches!(part, Component::Normal(_)))
        && real(folder).is_some_and(|folder| real_path.starts_with(folder))
}
