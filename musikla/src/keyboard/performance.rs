//! Input events with their times.

mod file;
mod recorder;

use std::{io::Write, path::Path};

pub(crate) use recorder::Recorder;

use super::{
    InputEvent, IntoTrigger, Keyboard, Rack,
    command::Notice,
    engine::{Engine, Source},
    take::Take,
};
use crate::{Error, ErrorKind, Music, Result, format::Staged, theory::Time};

/// Music that goes on this long after the last key counts as endless, and is cut at that key.
const LONGEST_TAIL: Time = Time::from_secs(600);
const MOST_EVENTS: usize = 2_000_000;

/// What was pressed and when. It can be replayed live, or read as music through any keyboards.
///
/// ```
/// use musikla::{keyboard::*, theory::*};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("take.csv");
/// Performance::new().tap(Time::ZERO, 'z', Time::from_millis(250))?.save(&path)?;
///
/// let music = Performance::load(&path)?.to_music([Keyboard::piano()])?;
/// assert_eq!(music.notes()?[0].duration, Time::from_millis(250));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Performance {
    events: Vec<(Time, InputEvent)>,
    end: Time,
}

impl Performance {
    /// A performance with no events.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an event, after any others at that time.
    pub fn with(mut self, time: Time, event: InputEvent) -> Self {
        let place = self.events.partition_point(|(earlier, _)| *earlier <= time);
        self.events.insert(place, (time, event));
        self.until(time)
    }

    /// Adds a press and its release.
    ///
    /// # Errors
    /// If there is no such key.
    pub fn tap(self, time: Time, key: impl IntoTrigger, held: Time) -> Result<Self> {
        let key = key.into_trigger()?;
        let pressed = self.with(time, InputEvent::press(key));
        Ok(pressed.with(time + held, InputEvent::release(key)))
    }

    /// Makes it last at least until `end`.
    pub fn until(mut self, end: Time) -> Self {
        self.end = self.end.max(end);
        self
    }

    /// The events in order of time.
    pub fn events(&self) -> impl Iterator<Item = (Time, InputEvent)> {
        self.events.iter().copied()
    }

    /// How long it lasts.
    pub fn duration(&self) -> Time {
        self.end
    }

    /// Reads a file that Musikla or its Python version has written.
    ///
    /// A last line that a crash has cut short is left out.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, is larger than 256 MiB, or is of a later version.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        file::read(path).map_err(|error| match error.kind() {
            ErrorKind::Io => error,
            _ => error.in_file(path.display()),
        })
    }

    /// Writes a file, which replaces the one at `path` only once it is complete.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let mut text = file::header();
        text.extend(self.events().map(|(time, event)| file::line(time, &event)));
        text += &file::end_line(self.end);
        let mut staged = Staged::create(path)?;
        let written = staged
            .write_all(text.as_bytes())
            .and_then(|()| staged.publish());
        written.map_err(|cause| Error::io("write", path, cause))
    }

    /// The music that these keyboards make of it. Their actions run now, and their buffers record.
    ///
    /// Held, extended and repeating music ends with the performance; other music plays out.
    ///
    /// # Errors
    /// If an action fails, or the music has more than two million events.
    pub fn to_music(
        &self,
        keyboards: impl IntoIterator<Item = impl Into<Keyboard>>,
    ) -> Result<Music> {
        let rack = Rack::of(keyboards)?;
        let mut reading = Reading {
            engine: Engine::apart(rack),
            take: Take::default(),
            steps: 0,
        };
        for (time, event) in self.events() {
            reading.play_before(time)?;
            reading.engine.input(time, Source::Input(0), event);
        }
        reading.play_before(self.end)?;
        reading.engine.wind_up(self.end, false);
        reading.play_before(self.end + LONGEST_TAIL)?;
        Ok(match reading.engine.due() {
            Some(_) => Music::from_events(reading.take.between(Time::ZERO, self.end)),
            None => reading.take.to_music(),
        })
    }
}

impl Extend<(Time, InputEvent)> for Performance {
    fn extend<I: IntoIterator<Item = (Time, InputEvent)>>(&mut self, events: I) {
        self.events.extend(events);
        self.events.sort_by_key(|(time, _)| *time);
        self.end = self
            .events
            .last()
            .map_or(self.end, |last| self.end.max(last.0));
    }
}

impl FromIterator<(Time, InputEvent)> for Performance {
    fn from_iter<I: IntoIterator<Item = (Time, InputEvent)>>(events: I) -> Self {
        let mut performance = Self::new();
        performance.extend(events);
        performance
    }
}

struct Reading {
    engine: Engine,
    take: Take,
    steps: usize,
}

impl Reading {
    fn play_before(&mut self, time: Time) -> Result<()> {
        loop {
            self.engine
                .signals
                .drain(..)
                .for_each(|signal| self.take.hear(&signal));
            for notice in self.engine.notices.drain(..) {
                if let Notice::Failed(error) = notice {
                    return Err(error);
                }
            }
            if self.take.len().max(self.steps / 2) > MOST_EVENTS {
                let message = format!("this performance makes more than {MOST_EVENTS} events");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            match self.engine.due() {
                Some(due) if due < time => self.engine.advance(due, due),
                _ => return Ok(()),
            }
            self.steps += 1;
        }
    }
}
