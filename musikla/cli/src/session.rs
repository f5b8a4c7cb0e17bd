//! One call of the program: its arguments and settings together.

use std::cell::OnceCell;
use std::io::{IsTerminal, Write, stdout};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, anyhow};
use musikla::script::Engine;
use musikla::synth::{SoundFont, SoundSettings};
use musikla::{ErrorKind, Music, Var, format::Format};

use crate::arguments::{Arguments, wrong_call};
use crate::config::Config;
use crate::source::{self, Input, Loaded};
use crate::stage::{self, Stage};
use crate::target::{Destination, Target};
use crate::{files, interrupt, keyboards, report};

/// How far `--check` follows music that may be endless.
const CHECKED_EVENTS: usize = 200_000;

/// How many bytes of a script's first prints are shown again on the keyboards' screen.
const KEPT_PRINTS: usize = 4096;

pub struct Session {
    pub arguments: Arguments,
    pub config: Config,
    pub targets: Vec<Target>,
    /// The start of what the script has printed on the terminal.
    pub printed: Var<String>,
    /// The files that scripts have asked for since `--watch` last took them.
    pub read: Var<Vec<PathBuf>>,
    font: OnceCell<SoundFont>,
}

impl Session {
    pub fn new(arguments: Arguments) -> Result<Self> {
        let config = Config::load(arguments.config.as_deref())?;
        let mut targets = arguments.targets.clone();
        if !arguments.has_outputs() && !config.targets.is_empty() {
            let overridden =
                |standing: &Target| standing.clone().overridden_by(&arguments.targets[0]);
            targets = config.targets.iter().map(overridden).collect();
        }
        let mut written: Vec<PathBuf> = Vec::new();
        for target in &targets {
            if let Destination::Stdout(
                format @ (Format::Flac | Format::Midi | Format::Mxl | Format::Pdf | Format::Wav),
            ) = target.destination
                && stdout().is_terminal()
            {
                return Err(wrong_call(format_args!(
                    "{format} is not text: send standard output to a file or a pipe"
                ))
                .into());
            }
            let Destination::File(path, _) = &target.destination else {
                continue;
            };
            let place = identity(path);
            if place.is_file() && arguments.file.as_deref().map(identity).as_ref() == Some(&place) {
                return Err(wrong_call(format_args!(
                    "{} is the input, and -o would overwrite it",
                    path.display()
                ))
                .into());
            }
            if written.contains(&place) && (place.is_file() || !place.exists()) {
                return Err(wrong_call(format_args!(
                    "the output {} is named twice",
                    path.display()
                ))
                .into());
            }
            written.push(place);
        }
        written.extend(arguments.file.as_deref().map(identity));
        if let Some(log) = arguments
            .record
            .as_ref()
            .filter(|log| written.contains(&identity(log)))
        {
            let message = format_args!("--record would overwrite {}", log.display());
            return Err(wrong_call(message).into());
        }
        Ok(Self {
            arguments,
            config,
            targets,
            printed: Var::default(),
            read: Var::default(),
            font: OnceCell::new(),
        })
    }

    pub fn engine(&self) -> Engine {
        let Self {
            arguments, config, ..
        } = self;
        let read = self.read.clone();
        let mut engine = Engine::new()
            .on_read(move |path| read.update(|read| read.push(path.to_owned())))
            .legacy(arguments.legacy)
            .allow_files()
            .arguments(&arguments.script_arguments);
        let port = arguments.midi.iter().chain(&config.midi_input).take(1);
        engine = port.fold(engine, Engine::midi_input);
        engine = config.search_path.iter().fold(engine, Engine::search_path);
        engine = config.prelude.iter().fold(engine, Engine::prelude);
        engine = config
            .autoload
            .iter()
            .chain(&arguments.imports)
            .fold(engine, Engine::autoload);
        arguments
            .variables
            .chunks_exact(2)
            .fold(engine, |engine, pair| {
                engine.system_variable(&pair[0], &pair[1])
            })
    }

    /// The synthesizer's settings for a target. The font is opened only if the target needs it.
    pub fn sound(&self, target: &Target) -> Result<SoundSettings> {
        let is_audio = matches!(target.destination, Destination::Speakers)
            || matches!(target.format(), Some(Format::Wav | Format::Flac));
        let named = self
            .arguments
            .soundfont
            .as_ref()
            .or(self.config.soundfont.as_ref());
        if let Some(path) = named.filter(|_| is_audio && self.font.get().is_none()) {
            let font = if path == Path::new("builtin") {
                SoundFont::builtin()
            } else {
                SoundFont::load(path)?
            };
            self.font.get_or_init(|| font);
        }
        Ok(target
            .sound
            .clone()
            .or(self.config.sound.clone())
            .settings(self.font.get()))
    }

    pub fn has_live_targets(&self) -> bool {
        self.targets.iter().any(Target::is_live)
    }

    pub fn run_once(&self) -> Result<()> {
        let input = Input::read(&self.arguments)?;
        interrupt::listen();
        let loaded = self.load(input.as_ref())?;
        if self.arguments.check {
            return self.check(&loaded.music);
        }
        let (music, script) = (&loaded.music, loaded.script.as_ref());
        if script.is_some_and(|script| keyboards::is_performance(self, script)) {
            let stage = Stage::for_keyboards(self)?.recording(self)?;
            return self.timed("playing", || stage.play(self, music, script));
        }
        script.inspect(|script| keyboards::warn_if_unplayed(self, script));
        let is_saved = self.save(music)?;
        if is_saved && !self.has_live_targets() {
            return Ok(());
        }
        let stage = match Stage::open(self) {
            Ok(stage) if is_saved => stage,
            Ok(stage) => stage.recording(self)?,
            Err(error) if !is_saved || stage::makes_sound(music)? => return Err(error),
            Err(_) => return Ok(()),
        };
        self.timed("playing", || stage.play(self, music, script))
    }

    pub fn load(&self, input: Option<&Input>) -> Result<Loaded> {
        let engine = match self.arguments.check {
            true => self.engine().on_print(|_| ()).dry_run(true),
            false if stdout().is_terminal() => {
                let kept = self.printed.clone();
                self.engine().on_print(move |text| {
                    let _ = stdout().write_all(text.as_bytes());
                    kept.update(|kept| kept.extend((kept.len() < KEPT_PRINTS).then_some(text)));
                })
            }
            false => self.engine(),
        };
        self.timed("loading", || source::load(input, &self.arguments, &engine))
    }

    pub fn check(&self, music: &Music) -> Result<()> {
        let mut events = music.events().take(CHECKED_EVENTS);
        self.timed("checking", || {
            Ok(events.try_for_each(|event| event.and_then(|_| interrupt::check()))?)
        })
    }

    /// Writes the files. It gives `false` if the music is endless, but can be recorded as it plays.
    pub fn save(&self, music: &Music) -> Result<bool> {
        let files = files::open(self, files::Pace::AtOnce)?;
        let prints_events = self.arguments.print_events && !self.has_live_targets();
        if files.is_empty() {
            return Ok(true);
        }
        self.timed("writing", || {
            match files::write(music, files, prints_events) {
                Err(error) if error.kind() == ErrorKind::Endless => match self.has_live_targets() {
                    true => Ok(false),
                    false => Err(anyhow!(
                        "{}\n  help: write only some of it, as with --duration 60",
                        error.message()
                    )),
                },
                written => Ok(written.map(|()| true)?),
            }
        })
    }

    fn timed<T>(&self, stage: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let start = Instant::now();
        let result = work();
        if self.arguments.profile {
            report::note(format_args!(
                "{stage}: {:.1} ms",
                start.elapsed().as_secs_f64() * 1000.0
            ));
        }
        result
    }
}

/// What two spellings of one path have in common, whether or not the file exists.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize()
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.to_owned())
}
