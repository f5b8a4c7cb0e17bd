//! What the program is given to play: a script, a music file or code.

use std::fs;
use std::io::{Read, stdin};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use musikla::Music;
use musikla::format::{LoadOptions, Piece};
use musikla::script::{Engine, Script, Value};

use crate::arguments::{Arguments, wrong_call};
use crate::report;

/// The most that is read of an input, so that a device or an endless pipe cannot fill the memory.
const LARGEST_INPUT: u64 = 256 << 20;

/// The music of one run, and the script that it comes from.
pub struct Loaded {
    pub music: Music,
    pub script: Option<Script>,
}

/// FILE or standard input, read whole.
pub struct Input {
    /// `None` for standard input.
    path: Option<PathBuf>,
    bytes: Vec<u8>,
}

impl Input {
    /// `None` if there is only code.
    pub fn read(arguments: &Arguments) -> Result<Option<Self>> {
        let path = match &arguments.file {
            None if arguments.code.is_some() => return Ok(None),
            file => file.clone().filter(|path| path != Path::new("-")),
        };
        let mut input = Self {
            path,
            bytes: Vec::new(),
        };
        let mut fill =
            |reader: &mut dyn Read| reader.take(LARGEST_INPUT + 1).read_to_end(&mut input.bytes);
        let read = match &input.path {
            Some(path) => fs::File::open(path).and_then(|mut file| fill(&mut file)),
            None => fill(&mut stdin()),
        };
        if read.with_context(|| format!("cannot read {}", input.name()))? as u64 > LARGEST_INPUT {
            bail!(
                "{} is larger than {} MiB",
                input.name(),
                LARGEST_INPUT >> 20
            );
        }
        Ok(Some(input))
    }

    fn name(&self) -> String {
        self.path
            .as_ref()
            .map_or_else(|| "<input>".to_owned(), |path| path.display().to_string())
    }

    /// The path of an ordinary file, which unlike a pipe can be read again.
    fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|path| path.is_file())
    }

    fn is_piece(&self) -> bool {
        Piece::recognises(self.path.as_deref().unwrap_or(Path::new("")), &self.bytes)
    }

    fn import(&self, tune: Option<u32>) -> Result<Music> {
        let options = tune.into_iter().fold(LoadOptions::new(), LoadOptions::tune);
        let piece = match self.file() {
            Some(path) => Piece::load_with(path, &options)?,
            None => Piece::from_bytes_with(&self.bytes, &options).with_context(|| self.name())?,
        };
        piece.warnings().iter().for_each(report::warning);
        if let (None, [first, _, ..]) = (tune, piece.tune_numbers()) {
            let count = piece.tune_numbers().len();
            report::note(format_args!(
                "{} holds {count} tunes; this is X:{first}, and --tune picks another",
                self.name()
            ));
        }
        Ok(piece.music())
    }

    /// `is_checked` tells whether the script's lints are wanted.
    fn run(&self, engine: &Engine, is_checked: bool) -> Result<Script> {
        let text = musikla_syntax::decode(&self.bytes);
        if text.contains('\0') {
            bail!(
                "{} is neither a script nor a MIDI, ABC, MusicXML or Guitar Pro file",
                self.name()
            );
        }
        if is_checked {
            lint(engine, &self.name(), &text)?;
        }
        Ok(match self.file() {
            Some(path) => engine.run_file(path)?,
            None => engine.run_named(&self.name(), &text)?,
        })
    }
}

fn lint(engine: &Engine, name: &str, text: &str) -> Result<()> {
    engine.lint(name, text)?.iter().for_each(report::warning);
    Ok(())
}

pub fn load(input: Option<&Input>, arguments: &Arguments, engine: &Engine) -> Result<Loaded> {
    let (mut music, mut script) = match input {
        Some(input) if input.is_piece() => (input.import(arguments.tune)?, None),
        _ if arguments.tune.is_some() => {
            return Err(
                wrong_call("--tune picks a tune of an ABC file, but this is a script").into(),
            );
        }
        Some(input) => input
            .run(engine, arguments.check)
            .map(|script| (script.music(), Some(script)))?,
        None => (Music::empty(), None),
    };
    match (arguments.code.clone(), script.clone()) {
        (Some(code), Some(script)) => {
            let has_run_through = script.has_run_through();
            let run = move || match script.eval(&code)? {
                Value::Music(music) => musikla::Result::Ok(music),
                _ => Ok(Music::empty()),
            };
            // A script may run as its music plays, and only then does the code find all its names.
            music = music.then(if has_run_through {
                run()?
            } else {
                Music::lazy(move |_| run())
            });
        }
        (Some(code), None) => {
            if arguments.check {
                lint(engine, "<code>", &code)?;
            }
            let started = engine.run_named("<code>", &code)?;
            (music, script) = (music.then(started.music()), Some(started));
        }
        (None, _) => {}
    }
    Ok(Loaded {
        music: arguments.duration.into_iter().fold(music, Music::take),
        script,
    })
}
