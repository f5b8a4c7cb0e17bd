//! `import`.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use musikla_syntax::{diagnostic::quoted, tree::Import};

use super::{
    code::Code,
    compile, failure,
    files::Use,
    lock,
    machine::Machine,
    realm::Realm,
    scope::{Scope, Slot},
    source::Source,
};
use crate::{Error, ErrorKind, Result};

/// What the Python version has to import and this one always has.
const BUILT_IN: &[&str] = &[
    "keyboard",
    "keyboard_mido",
    "midi",
    "music",
    "prelude",
    "std",
];

pub(super) fn import(machine: &Machine, import: &Import) -> Result<()> {
    let realm = &machine.realm;
    if let Import::Path(path) = import
        && let Some(source) = realm.engine().included_module(machine.source(), path)
    {
        return realm.import_included(&source, &machine.scope);
    }
    let path = realm.find_module(&machine.source().folder, import)?;
    path.map_or(Ok(()), |path| realm.import(&path, &machine.scope))
}

/// The extension may be left out.
fn with_extension(path: PathBuf) -> PathBuf {
    if path.is_file() || path.extension().is_some_and(|extension| extension == "mkl") {
        return path;
    }
    path.with_added_extension("mkl")
}

impl Realm {
    /// The file that a script in a folder imports, or `None` for a module that is built in.
    pub(super) fn find_module(&self, folder: &Path, import: &Import) -> Result<Option<PathBuf>> {
        let path = match import {
            Import::Path(path) => with_extension(self.reach(&folder.join(&**path), Use::Read)?),
            Import::Library(name) => match self.find_library(name) {
                Err(_) if BUILT_IN.contains(&&**name) => return Ok(None),
                found => found?,
            },
        };
        self.reach(&path, Use::Read).map(Some)
    }

    /// A prelude or an autoloaded module, which the host names by path or as a library.
    pub(super) fn find_start_up_module(&self, module: &Path) -> Result<PathBuf> {
        let found = self.find_library(&module.to_string_lossy());
        let is_path = module.is_file() || found.is_err() && module.extension().is_some();
        if is_path {
            Ok(module.to_owned())
        } else {
            found
        }
    }

    fn find_library(&self, name: &str) -> Result<PathBuf> {
        let folders = &self.engine().search_path;
        let mut candidates = folders
            .iter()
            .map(|folder| with_extension(folder.join(name.replace('\\', "/"))));
        candidates.find(|path| path.is_file()).ok_or_else(|| {
            let searched: Vec<_> = folders
                .iter()
                .map(|folder| folder.display().to_string())
                .collect();
            let searched = if searched.is_empty() {
                "empty".to_owned()
            } else {
                searched.join(", ")
            };
            Error::new(
                ErrorKind::Io,
                format!("there is no module {}", quoted(name)),
            )
            .with_help(format!(
                "the search path is {searched}; for a file beside this one, put its name in quotes"
            ))
        })
    }

    /// Runs a module unless it has run, and copies its public names.
    pub(super) fn import(self: &Arc<Self>, path: &Path, importer: &Arc<Scope>) -> Result<()> {
        let module = self.module(path, importer.chain().last().unwrap_or(importer))?;
        for (name, slot) in module.slots() {
            if !name.text().trim_start_matches(':').starts_with('_') {
                importer.declare(&name, Slot::Value(slot.value()));
            }
        }
        Ok(())
    }

    fn import_included(
        self: &Arc<Self>,
        source: &Arc<Source>,
        importer: &Arc<Scope>,
    ) -> Result<()> {
        let path = Path::new(&source.name);
        let code = compile::file(&source.parse(self.engine().options())?, source)?;
        lock(&self.world.compiled).insert(identity(path), code);
        self.import(path, importer)
    }

    fn module(self: &Arc<Self>, path: &Path, prelude: &Arc<Scope>) -> Result<Arc<Scope>> {
        self.note_file(path);
        let key = identity(path);
        {
            let mut modules = lock(&self.modules);
            match modules.iter().position(|(known, _)| *known == key) {
                Some(first) => {
                    return modules[first]
                        .1
                        .clone()
                        .ok_or_else(|| cycle(&modules[first..]));
                }
                None => modules.push((key.clone(), None)),
            }
        }
        let result = self.compiled(path, &key).and_then(|code| {
            let scope = file_scope(prelude, &code.source, false);
            Machine::new(self, code, Arc::clone(&scope), self.engine().context()).run_silently()?;
            Ok(scope)
        });
        let mut modules = lock(&self.modules);
        modules.retain(|(known, _)| *known != key);
        modules.extend(
            result
                .as_ref()
                .ok()
                .map(|scope| (key, Some(Arc::clone(scope)))),
        );
        result
    }

    fn compiled(&self, path: &Path, key: &Path) -> Result<Arc<Code>> {
        if let Some(code) = lock(&self.world.compiled).get(key) {
            return Ok(Arc::clone(code));
        }
        // A pipe or a device could keep the reader waiting for ever.
        if path.exists() && !path.is_file() {
            return Err(
                Error::new(ErrorKind::Io, "a module must be a regular file").at(path.display())
            );
        }
        let source = Source::read(path)?;
        let code = compile::file(&source.parse(self.engine().options())?, &source)?;
        lock(&self.world.compiled).insert(key.to_owned(), Arc::clone(&code));
        Ok(code)
    }
}

/// One name for a file, however it is reached.
pub(super) fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub(super) fn file_scope(prelude: &Arc<Scope>, source: &Source, is_main: bool) -> Arc<Scope> {
    let scope = Scope::new(Some(Arc::clone(prelude)), true);
    let folder = std::path::absolute(Path::new(".").join(&source.folder)).unwrap_or_default();
    scope.define("__file__", source.name.as_str());
    scope.define(
        "__dir__",
        folder.components().as_path().display().to_string(),
    );
    scope.define("__main__", is_main);
    scope
}

fn cycle(modules: &[(PathBuf, Option<Arc<Scope>>)]) -> Error {
    let running = modules
        .iter()
        .filter(|(_, scope)| scope.is_none())
        .chain(modules.first());
    let names: Vec<_> = running
        .map(|(path, _)| path.file_name().unwrap_or_default().to_string_lossy())
        .collect();
    failure(format!(
        "these modules import each other in a cycle: {}",
        names.join(" -> ")
    ))
    .with_help("move what they share into a module of its own")
}
