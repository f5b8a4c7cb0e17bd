//! The checks and lints of a whole script, through its variables, functions and modules.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use musikla_syntax::check::script::{self, Environment, Module, ScriptFinding};
use musikla_syntax::tree::Import;

use super::{
    Engine,
    module::identity,
    realm::Realm,
    source::{self, Source},
};
use crate::{ErrorKind, Result, Warning};

impl Engine {
    /// Checks a script as `#[musikla::checked]` checks Rust, and gives its lints. Nothing is run.
    ///
    /// `name` is what the findings call the script, and where its imports start. Modules are read as
    /// far as the engine allows it. A comment line such as `# allow(out_of_range)` turns a lint off.
    ///
    /// ```
    /// use musikla::script::Engine;
    ///
    /// let lints = Engine::new().lint("song.mkl", "T120 L/4 C D | E F")?;
    /// assert_eq!(lints[0].place(), Some("song.mkl:1:1"));
    ///
    /// let wrong = "fun bar($last) => C D E $last ||; S4/4 L/4 bar(F) bar(F2)";
    /// assert!(Engine::new().lint("song.mkl", wrong).is_err());
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// One error that shows the mistakes.
    pub fn lint(&self, name: &str, text: &str) -> Result<Vec<Warning>> {
        let realm = Realm::new(self);
        let mut modules = Modules {
            realm: &realm,
            names: vec![(identity(name.as_ref()), name.to_owned())],
        };
        let start_up = self.preludes.iter().chain(&self.autoloads).map(|module| {
            let path = realm
                .find_start_up_module(module)
                .unwrap_or_else(|_| module.clone());
            Import::Path(identity(&path).to_string_lossy().into())
        });
        let preludes: Vec<_> = start_up.collect();
        let host_names: Vec<_> = self.values.iter().map(|(name, _)| name.clone()).collect();
        let environment = Environment {
            is_legacy: self.options().legacy,
            preludes: &preludes,
            host_names: &host_names,
        };
        let report = script::check(name, text, environment, &mut |importer, import| {
            modules
                .read(importer, import, preludes.contains(import))
                .unwrap_or(Module::Unknown)
        });
        let report = report.map_err(|mistakes| Source::new(name, text).reject(&mistakes))?;
        let sources: Vec<_> = report
            .files
            .iter()
            .map(|(name, text)| Source::new(name, text))
            .collect();
        let located = |finding: &ScriptFinding| {
            sources[finding.file].error(ErrorKind::Notation, &finding.diagnostic)
        };
        if let Some(error) = source::as_one(report.errors.iter().map(located)) {
            return Err(error);
        }
        let warning = |finding: &ScriptFinding| {
            let mut finding = finding.clone();
            let switch = finding
                .lint
                .map(|lint| format!("a line `# allow({})` turns this warning off", lint.name()));
            finding.diagnostic.notes.extend(switch);
            located(&finding).into_warning()
        };
        Ok(report.warnings.iter().map(warning).collect())
    }
}

struct Modules<'a> {
    realm: &'a Arc<Realm>,
    /// Each file so far, with the name under which it was first reached.
    names: Vec<(PathBuf, String)>,
}

impl Modules<'_> {
    /// The host has named the modules of start-up, so they need no permission.
    fn read(&mut self, importer: &str, import: &Import, is_start_up: bool) -> Option<Module> {
        let path = match import {
            Import::Path(path) if is_start_up => PathBuf::from(&**path),
            _ => match self
                .realm
                .find_module(Path::new(importer).parent()?, import)
                .ok()?
            {
                Some(path) => path,
                None => return Some(Module::BuiltIn),
            },
        };
        let source = path.is_file().then(|| Source::read(&path))?.ok()?;
        let key = identity(&path);
        let known = self
            .names
            .iter()
            .find(|(known, _)| *known == key)
            .map(|(_, name)| name.clone());
        self.names
            .extend(known.is_none().then(|| (key, source.name.clone())));
        Some(Module::File {
            name: known.unwrap_or_else(|| source.name.clone()),
            text: source.text.clone(),
        })
    }
}
