//! Writes the outputs that are files or standard output.

use std::io::stdout;
use std::ops::ControlFlow;

use anyhow::Result;
use musikla::format::{FileOutput, SaveOptions};
use musikla::theory::Time;
use musikla::{Event, EventKind, Music, Output};

use crate::interrupt;
use crate::report::{self, Progress};
use crate::session::Session;
use crate::target::{Destination, Target};

/// A file with the voices that its target keeps.
pub struct File {
    output: FileOutput,
    target: Target,
    /// The voices that `--voice` has left out, for when it lets nothing through.
    left_out: Vec<String>,
    has_notes: bool,
}

/// When a file gets its music.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// As fast as it is made. Ctrl-C abandons the file.
    AtOnce,
    /// As it is heard. Ctrl-C completes the file.
    AsHeard,
}

/// Opens every file before any music is made, so that a wrong path is told at once.
pub fn open(session: &Session, pace: Pace) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for target in &session.targets {
        let Some(format) = target.format() else {
            continue;
        };
        let options = SaveOptions::new()
            .format(format)
            .follow(session.arguments.watch);
        let options = target.paper.into_iter().fold(options, SaveOptions::paper);
        let options = target
            .tuning
            .clone()
            .into_iter()
            .fold(options, SaveOptions::tuning);
        let options = options.sound(session.sound(target)?);
        let output = match &target.destination {
            Destination::File(path, _) => FileOutput::create(
                path,
                &with_progress(options, pace, path.display().to_string()),
            )?,
            _ => {
                FileOutput::to_writer(stdout(), &with_progress(options, pace, format.to_string()))?
            }
        };
        files.push(File {
            output,
            target: target.clone(),
            left_out: Vec::new(),
            has_notes: false,
        });
    }
    Ok(files)
}

fn with_progress(options: SaveOptions, pace: Pace, name: String) -> SaveOptions {
    let bar = Progress::new(name);
    options.progress(move |done, total| {
        bar.show(done, total);
        if interrupt::has_come() && pace == Pace::AtOnce {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })
}

/// Plays the music once into all the files.
pub fn write(music: &Music, files: Vec<File>, prints_events: bool) -> musikla::Result<()> {
    let mut outputs: Vec<Box<dyn Output>> = vec![Box::new(Interruption)];
    if prints_events {
        outputs.push(Box::new(EventLog));
    }
    outputs.extend(
        files
            .into_iter()
            .map(|file| Box::new(file) as Box<dyn Output>),
    );
    music.write_to(&mut outputs)
}

impl Output for File {
    fn write(&mut self, event: &Event) -> musikla::Result<()> {
        let is_note = event.note().is_some();
        if self.target.keeps(event) {
            self.has_notes |= is_note;
            return self.output.write(event);
        }
        let voice = crate::target::voice_of(event);
        if is_note && !self.left_out.iter().any(|known| known == voice) {
            self.left_out.push(voice.to_owned());
        }
        Ok(())
    }

    fn finish(&mut self, end: Time) -> musikla::Result<()> {
        if !self.has_notes && !self.left_out.is_empty() {
            let message = format!(
                "--voice matches none of the voices, which are {}",
                self.left_out.join(", ")
            );
            return Err(musikla::Error::new(musikla::ErrorKind::Value, message));
        }
        self.output.finish(end)?;
        self.output.warnings().iter().for_each(report::warning);
        Ok(())
    }
}

struct Interruption;

impl Output for Interruption {
    fn write(&mut self, _: &Event) -> musikla::Result<()> {
        interrupt::check()
    }
}

/// `--print-events`.
pub struct EventLog;

impl Output for EventLog {
    fn write(&mut self, event: &Event) -> musikla::Result<()> {
        let what = match &event.kind {
            EventKind::Note(note) => format!("{} V{}", note.pitch, note.velocity),
            EventKind::Control(control) => {
                format!("cc({}, {})", control.controller(), control.value())
            }
            other => format!("{other:?}"),
        };
        let (start, length) = (event.start.as_secs_f64(), event.duration.as_secs_f64());
        report::note(format_args!(
            "{start:9.3} {length:7.3} :{} {what}",
            crate::target::voice_of(event)
        ));
        Ok(())
    }
}
