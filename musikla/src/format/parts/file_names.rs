//! From the names of parts, which may hold anything, to file names that every system takes.

use std::{
    collections::HashSet,
    fmt, io,
    path::{Path, PathBuf},
};

use crate::{Error, Result};

const BLANK: &str = "{part}";
/// In bytes. Most file systems allow 255, and the pattern needs some of those.
const LONGEST_NAME: usize = 100;

/// A path with `{part}` in it.
#[derive(Debug)]
pub(super) struct PartPattern(PathBuf);

impl PartPattern {
    pub fn new(path: &Path) -> Result<Self> {
        if path
            .iter()
            .any(|step| step.to_str().is_some_and(|step| step.contains(BLANK)))
        {
            return Ok(Self(path.to_owned()));
        }
        let error = Error::value("this path has no `{part}`, so all the parts would get one file");
        Err(error
            .with_help("write a pattern such as `parts/{part}.pdf`")
            .at(path.display()))
    }

    /// Refuses early a pattern that leads through a file.
    pub fn check_folder(&self) -> Result<()> {
        match self.0.ancestors().skip(1).find(|folder| folder.exists()) {
            Some(found) if !found.is_dir() => {
                let why = format!("{} is not a folder", found.display());
                Err(Error::io(
                    "write",
                    &self.0,
                    io::Error::new(io::ErrorKind::NotADirectory, why),
                ))
            }
            _ => Ok(()),
        }
    }

    /// A path for each name. They differ even where case is ignored.
    pub fn paths(&self, names: &[String]) -> Vec<PathBuf> {
        let safe: Vec<_> = names.iter().map(|name| safe_name(name)).collect();
        let wanted: HashSet<_> = safe.iter().map(|name| folded(name)).collect();
        let mut taken = HashSet::new();
        let unique = safe.into_iter().map(|name| {
            if taken.insert(folded(&name)) {
                return name;
            }
            // A part that is really called "Flute 2" keeps that name.
            let mut numbered = (2..).map(|number| format!("{name} {number}"));
            let free =
                numbered.find(|name| !wanted.contains(&folded(name)) && taken.insert(folded(name)));
            free.unwrap_or_default()
        });
        unique.map(|name| self.with_name(&name)).collect()
    }

    fn with_name(&self, name: &str) -> PathBuf {
        let steps = self.0.iter().map(|step| match step.to_str() {
            Some(step) => step.replace(BLANK, name).into(),
            None => step.to_owned(),
        });
        steps.collect()
    }
}

impl fmt::Display for PartPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.display().fmt(f)
    }
}

fn folded(name: &str) -> String {
    name.to_uppercase().to_lowercase()
}

/// One step of a path, which is not hidden, and is taken for no option and no device.
fn safe_name(name: &str) -> String {
    // The last two ranges turn the direction of text, and could disguise the extension.
    let is_unsafe = |sign: char| {
        sign.is_control()
            || r#"/\:*?"<>|"#.contains(sign)
            || matches!(sign, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let is_padding = |sign: char| sign == '.' || sign.is_whitespace();
    let name = name.replace(is_unsafe, "_");
    let name = name.trim_start_matches(|sign| is_padding(sign) || sign == '-');
    let end = (0..=LONGEST_NAME).rfind(|end| name.is_char_boundary(*end));
    match name[..end.unwrap_or(0)].trim_end_matches(is_padding) {
        "" => "part".into(),
        name if is_device(name) => format!("_{name}"),
        name => name.into(),
    }
}

/// Windows reserves these names, with any extension.
fn is_device(name: &str) -> bool {
    let stem = name
        .split('.')
        .next()
        .unwrap_or(name)
        .trim_end()
        .to_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    port.is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric))
        || ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*stem)
}
