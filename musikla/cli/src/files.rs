//! Writes the outputs that are files or standard output.

use std::io::stdout;
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::Result;
use musikla::format::{FileOutput, PartFiles, SaveOptions};
use musikla::theory::Time;
use musikla::{Event, EventKind, Music, Output};

use crate::interrupt;
use crate::report::{self, Progress};
use crate::session::Session;
use crate::target::Destination;

/// What one `-o` writes.
pub enum File {
    Whole(FileOutput),
    Parts(PartFiles),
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
            .written(target.is_written)
            .follow(session.arguments.watch);
        let options = target.paper.into_iter().fold(options, SaveOptions::paper);
        let options = target
            .tuning
            .clone()
            .into_iter()
            .fold(options, SaveOptions::tuning);
        let options = options.sound(session.sound(target)?);
        let options = target.pitch.into_iter().fold(options, SaveOptions::pitch);
        let options = options.voices(target.voices.iter().map(|route| &route.voice));
        files.push(match &target.destination {
            Destination::File(path, _) => {
                let options = with_progress(options, pace, path.display().to_string());
                match PartFiles::is_pattern(path) {
                    true => File::Parts(part_files(path, &options, session)?),
                    false => File::Whole(FileOutput::create(path, &options)?),
                }
            }
            _ => {
                let options = with_progress(options, pace, format.to_string());
                File::Whole(FileOutput::to_writer(stdout(), &options)?)
            }
        });
    }
    Ok(files)
}

/// A part may have any name, so its file could be one that this run reads or writes.
fn part_files(pattern: &Path, options: &SaveOptions, session: &Session) -> Result<PartFiles> {
    let outputs = session
        .targets
        .iter()
        .filter_map(|target| match &target.destination {
            Destination::File(path, _) if !PartFiles::is_pattern(path) => Some(path.clone()),
            _ => None,
        });
    let named = [&session.arguments.file, &session.arguments.record]
        .into_iter()
        .flatten()
        .cloned();
    let spared = outputs.chain(named).chain(session.read.get());
    Ok(spared.fold(PartFiles::create(pattern, options)?, PartFiles::sparing))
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
        match self {
            Self::Whole(file) => file.write(event),
            Self::Parts(files) => files.write(event),
        }
    }

    fn finish(&mut self, end: Time) -> musikla::Result<()> {
        let warnings = match self {
            Self::Whole(file) => file.finish(end).map(|()| file.warnings())?,
            Self::Parts(files) => files.finish(end).map(|()| &files.saved().warnings[..])?,
        };
        warnings.iter().for_each(report::warning);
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
            event.context.voice_name()
        ));
        Ok(())
    }
}
