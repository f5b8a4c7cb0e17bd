//! Scripts that `include_music!` has put into the program.

use std::sync::Arc;

use super::{Engine, Script, source::Source};
use crate::Music;

/// One file of a table whose first row is the script, and whose others are its modules.
#[derive(Debug)]
pub struct Included {
    /// What errors call it.
    pub name: &'static str,
    /// The file as it was saved.
    pub bytes: &'static [u8],
    /// Each path that it imports, as written, with the row of that module.
    pub imports: &'static [(&'static str, usize)],
}

/// Runs the first file of a table.
pub fn included(engine: &Engine, files: &'static [Included]) -> Music {
    let mut engine = engine.clone();
    engine.included = files;
    let script = Script::run(&engine, &files[0].source(), None);
    script.map(|script| script.music()).into()
}

impl Included {
    fn source(&self) -> Arc<Source> {
        Source::new(self.name, &musikla_syntax::decode(self.bytes))
    }
}

impl Engine {
    /// The included module that a file imports by this path.
    pub(super) fn included_module(&self, importer: &Source, path: &str) -> Option<Arc<Source>> {
        let mut files = self.included.iter();
        let imports = files.find(|file| file.name == importer.name)?.imports;
        let (_, row) = imports.iter().find(|(written, _)| *written == path)?;
        Some(self.included[*row].source())
    }
}
