//! `musikla.ini`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result, anyhow, bail};
use musikla_syntax::diagnostic::quoted;

use crate::arguments::{self, Arguments};
use crate::report;
use crate::target::{Sound, Target};

/// The user's standing choices. The command line overrides each of them.
#[derive(Debug, Default)]
pub struct Config {
    pub soundfont: Option<PathBuf>,
    pub targets: Vec<Target>,
    pub midi_input: Option<String>,
    pub search_path: Vec<PathBuf>,
    pub prelude: Vec<String>,
    pub autoload: Vec<String>,
    /// Key codes with their names.
    pub key_map: Vec<(u32, String)>,
    pub sound: Sound,
}

impl Config {
    /// Reads the file that the user names, or else the one in the home folder if there is one.
    pub fn load(named: Option<&Path>) -> Result<Self> {
        let Some(path) = named
            .map(Path::to_owned)
            .or_else(|| Some(env::home_dir()?.join("musikla.ini")))
        else {
            return Ok(Self::default());
        };
        let bytes = match fs::read(&path) {
            Err(cause) if named.is_none() && cause.kind() == io::ErrorKind::NotFound => {
                return Ok(Self::default());
            }
            bytes => bytes.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let mut config = Self::default();
        let mut section = String::new();
        for (number, line) in (1..).zip(musikla_syntax::decode(&bytes).lines().map(str::trim)) {
            let place = format!("{}:{number}", path.display());
            let line = without_comment(line);
            if line.is_empty() || line.starts_with(['#', ';']) {
                continue;
            }
            if let Some(name) = line
                .strip_prefix('[')
                .and_then(|rest| rest.strip_suffix(']'))
            {
                section = name.trim().to_lowercase();
            } else if let Some((key, value)) = line.split_once(['=', ':']) {
                let folder = path.parent().unwrap_or(Path::new(""));
                let ignored =
                    config.set(&section, &key.trim().to_lowercase(), value.trim(), folder);
                if let Some(why) = ignored.with_context(|| place.clone())? {
                    report::warning(format_args!("{place}: {why}"));
                }
            } else {
                bail!(
                    "{place}: expected `[section]` or `key = value`, found {}",
                    quoted(line)
                );
            }
        }
        Ok(config)
    }

    /// Takes one setting, or says why it is ignored.
    fn set(
        &mut self,
        section: &str,
        key: &str,
        value: &str,
        folder: &Path,
    ) -> Result<Option<String>> {
        let unquoted = value.trim_matches(['"', '\'']);
        let entries = || env::split_paths(unquoted).filter(|entry| !entry.as_os_str().is_empty());
        // A module is a file beside the settings, or else a name for the search path.
        let module = |entry: PathBuf| {
            let file = resolve(&entry, folder);
            let is_file = file.is_file() || file.with_extension("mkl").is_file();
            if is_file { file } else { entry }
                .to_string_lossy()
                .into_owned()
        };
        match (section, key) {
            _ if unquoted.is_empty() => {}
            ("musikla", "soundfont") if unquoted.eq_ignore_ascii_case("builtin") => {
                self.soundfont = Some("builtin".into())
            }
            ("musikla", "soundfont") => self.soundfont = Some(resolve(Path::new(unquoted), folder)),
            ("musikla", "output") => self.targets = targets(value)?,
            ("musikla", "midi_input") => self.midi_input = Some(unquoted.to_owned()),
            ("musikla", "path") => {
                self.search_path = entries().map(|entry| resolve(&entry, folder)).collect()
            }
            ("musikla", "prelude") => self.prelude = entries().map(module).collect(),
            ("musikla", "autoload") => self.autoload = entries().map(module).collect(),
            ("keyboard.keymap", code) => {
                let code = code
                    .parse()
                    .map_err(|_| anyhow!("{} is not a key code", quoted(code)))?;
                self.key_map.push((code, value.to_owned()));
            }
            ("fluidsynth.settings", _) => match arguments::setting(&format!("{key}={unquoted}")) {
                Ok(sound) => self.sound = sound.or(self.sound.clone()),
                Err(why) => return Ok(Some(why)),
            },
            ("musikla", _) => {
                let known = "soundfont, output, midi_input, path, prelude and autoload";
                return Ok(Some(format!(
                    "there is no setting {}, only {known}",
                    quoted(key)
                )));
            }
            _ => {
                let known = "[Musikla], [Keyboard.KeyMap] and [FluidSynth.Settings]";
                return Ok(Some(format!(
                    "{} is in none of the sections {known}",
                    quoted(key)
                )));
            }
        }
        Ok(None)
    }
}

/// A comment after a value has a space on each side of its sign, as `USB MIDI #2` has not.
fn without_comment(line: &str) -> &str {
    let is_comment = |&(at, sign): &(usize, &str)| {
        line[..at].ends_with(char::is_whitespace)
            && line[at + sign.len()..].starts_with(char::is_whitespace)
            && line[..at].matches('"').count().is_multiple_of(2)
    };
    let comment = line.match_indices(['#', ';']).find(is_comment);
    comment.map_or(line, |(at, _)| line[..at].trim_end())
}

/// A path that may start with `~`, or be relative to the settings.
fn resolve(path: &Path, folder: &Path) -> PathBuf {
    match path.strip_prefix("~").ok().zip(env::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => folder.join(path),
    }
}

/// The `output` setting: the arguments of `-o`, with or without the first `-o`.
fn targets(value: &str) -> Result<Vec<Target>> {
    // A backslash separates folders on Windows, and escapes nothing.
    let mut words =
        shlex::split(&value.replace('\\', "\\\\")).context("a quote is never closed")?;
    if words
        .first()
        .is_some_and(|first| first == "-" || !first.starts_with('-'))
    {
        words.insert(0, "-o".to_owned());
    }
    let read = Arguments::read(
        ["musikla".to_owned()]
            .into_iter()
            .chain(words)
            .map(Into::into),
    );
    let cause = |error: clap::Error| {
        let message = error.to_string();
        anyhow!(
            "{}",
            message
                .lines()
                .next()
                .unwrap_or_default()
                .trim_start_matches("error: ")
        )
    };
    Ok(read.map_err(cause)?.targets)
}
