//! The prompt, which plays each line.

mod editor;
mod highlight;

use std::io::{Write, stdout};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;

use anyhow::Result;
use musikla::Music;
use musikla::script::{Script, Value};
use musikla_syntax::{Mistake, rules::functions::Function};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Editor, ExternalPrinter};

use crate::session::Session;
use crate::stage::{FADE, Stage};
use crate::{interrupt, keyboards, report};
use editor::Notation;

/// How many notes are named in place of playing them, and how many events are searched for them.
const NAMED_NOTES: usize = 32;
const SEARCHED_EVENTS: usize = 10_000;

const HELP: &str = "\
C D E c c' ^F _B r     notes, a sharp, a flat, a rest
C2 C/2 [CEG] [Am7]     lengths and chords
T120 L/8 V90 I41       tempo, unit length, velocity and program, which last
:flute C E | :cello C, two voices at once
$a = C E; $a * 2 + 7   a variable, repeated and transposed
help swing             what a function takes and does
`musikla --list functions` and `--list instruments` print the names that Tab completes.";

/// The answer to `help name`, if that is what a line says.
fn help_on_function(line: &str) -> Option<String> {
    let name = line.trim().strip_prefix("help ")?.trim();
    Some(match Function::in_scripts(name) {
        Some(function) => function.to_string(),
        None => {
            let Mistake { message, help } = Mistake::unknown(
                "function",
                name,
                Function::all().map(|function| function.name),
            );
            format!("{message}; {help}")
        }
    })
}

/// Writes above the line that is being typed, from any thread.
struct Screen(Mutex<Option<Box<dyn ExternalPrinter + Send>>>);

impl Screen {
    fn print(&self, text: &str) {
        let Ok(mut printer) = self.0.lock() else {
            return;
        };
        // A closed terminal ends the prompt by itself.
        match &mut *printer {
            Some(printer) => _ = printer.print(text.to_owned()),
            None => _ = stdout().write_all(text.as_bytes()),
        }
    }
}

struct Prompt<'a> {
    session: &'a Session,
    script: Script,
    stage: Option<&'a Stage>,
    screen: &'a Screen,
    /// Every line so far, for the files.
    played: Music,
}

pub fn run(session: &Session) -> Result<()> {
    let mut editor = editor::open()?;
    let printer = editor.create_external_printer().ok();
    let screen = Arc::new(Screen(Mutex::new(
        printer.map(|printer| Box::new(printer) as _),
    )));
    let shared = Arc::clone(&screen);
    let script = session
        .engine()
        .on_print(move |text| shared.print(text))
        .start()?;
    editor.set_helper(Some(Notation(script.clone())));

    let version = env!("CARGO_PKG_VERSION");
    report::note(format_args!(
        "Musikla {version}. Try `L/4 C E G [CM]2`.\nTab completes, Ctrl-C stops the music, Ctrl-D leaves, and `help` shows more."
    ));
    let opened = session.has_live_targets().then(|| Stage::open(session));
    let stage = opened.and_then(|stage| stage.inspect_err(|error| report::warning(error)).ok());
    interrupt::listen();

    let (stage_in_use, screen) = (stage.as_ref(), &*screen);
    let conversed = thread::scope(|scope| {
        let (_is_open, closing) = mpsc::channel::<()>();
        scope.spawn(move || {
            while closing.recv_timeout(interrupt::MOMENT) == Err(RecvTimeoutError::Timeout) {
                if let Some(error) = stage_in_use.and_then(Stage::failure) {
                    screen.print(&format!("{}\n", report::error_text(&error.into())));
                }
            }
        });
        Prompt {
            session,
            script,
            stage: stage_in_use,
            screen,
            played: Music::empty(),
        }
        .converse(editor)
    });
    conversed.and(stage.map_or(Ok(()), Stage::close))
}

impl Prompt<'_> {
    fn converse(&mut self, mut editor: Editor<Notation, FileHistory>) -> Result<()> {
        let history = std::env::home_dir().map(|home| home.join(".musikla_history"));
        // The prompt works as well without a history.
        history
            .iter()
            .for_each(|path| _ = editor.load_history(path));
        loop {
            match editor.readline("> ") {
                Ok(line) if matches!(line.trim(), "exit" | "quit") => return Ok(()),
                Ok(line) if line.trim() == "help" => report::note(HELP),
                Ok(line) if let Some(help) = help_on_function(&line) => report::note(help),
                Ok(line) => {
                    history
                        .iter()
                        .for_each(|path| _ = editor.append_history(path));
                    self.enter(&line)
                        .unwrap_or_else(|error| report::error(&error));
                    interrupt::forget();
                }
                Err(ReadlineError::Interrupted) => self
                    .stage
                    .iter()
                    .for_each(|stage| stage.player.stop_all(FADE)),
                Err(ReadlineError::Eof) => return Ok(()),
                Err(error) => return Err(error.into()),
            }
        }
    }

    fn enter(&mut self, line: &str) -> Result<()> {
        let open_before = self.script.keyboards();
        match self.script.eval(line)? {
            Value::Music(music) => self.play(
                self.session
                    .arguments
                    .duration
                    .into_iter()
                    .fold(music, Music::take),
            )?,
            Value::None => {}
            value => self.screen.print(&format!("{value}\n")),
        }
        let has_opened = self
            .script
            .keyboards()
            .iter()
            .any(|open| !open_before.contains(open));
        match self.stage {
            Some(stage) if has_opened && keyboards::is_performance(self.session, &self.script) => {
                stage.perform(keyboards::studio(self.session, &self.script, || false)?)
            }
            _ => Ok(()),
        }
    }

    fn play(&mut self, music: Music) -> Result<()> {
        let played = self.played.clone().then(music.clone());
        match self.session.save(&played)? {
            true => self.played = played,
            false => report::warning("this line is endless, so the files leave it out"),
        }
        match self.stage {
            Some(stage) => drop(stage.player.play(stage.prepared(&music))),
            None => self.name_notes(&music)?,
        }
        Ok(())
    }

    fn name_notes(&self, music: &Music) -> Result<()> {
        let mut names = Vec::new();
        for event in music.events().take(SEARCHED_EVENTS) {
            names.extend(event?.note().map(|note| note.pitch.to_string()));
        }
        if names.len() > NAMED_NOTES {
            names.truncate(NAMED_NOTES);
            names.push("…".to_owned());
        }
        if !names.is_empty() {
            self.screen.print(&format!("{}\n", names.join(" ")));
        }
        Ok(())
    }
}
