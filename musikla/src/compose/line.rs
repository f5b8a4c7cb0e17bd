//! Reading the chords of an argument, and writing chords one after another.

use std::collections::VecDeque;

use crate::{
    Context, Error, Event, EventKind, Music, Note, Position, Result,
    music::{ChordTone, Extent, Line, Origin, Walk},
    theory::{Pitch, Time, Velocity},
};

/// The notes that are written to start together, or a rest.
#[derive(Clone, Debug)]
pub(super) struct Onset {
    pub notes: Vec<Note>,
    /// The time until the next onset.
    pub duration: Time,
    pub context: Context,
    /// That of its first note.
    pub origin: Origin,
}

/// The most events that are passed over in search of one note.
const MOST_SKIPPED: usize = 1_000_000;

/// The onsets of some music, read one ahead.
pub(super) struct Onsets {
    /// The notes and rests that are read already, in written order.
    read: VecDeque<Event>,
    walk: Option<Walk>,
    end: Time,
}

impl Onsets {
    /// Those of any music, even endless, when it is played at `at`.
    pub fn of(music: &Music, at: &Position) -> Result<Self> {
        if music.extent() == Extent::Finite {
            return Self::gathered(music, at);
        }
        Ok(Self {
            read: VecDeque::new(),
            walk: Some(at.walk_apart(music)),
            end: Time::ZERO,
        })
    }

    fn gathered(music: &Music, at: &Position) -> Result<Self> {
        let (mut events, end) = at.walk_apart(music).gather()?;
        events.retain(takes_time);
        events.sort_by_key(Event::written_start);
        Ok(Self {
            read: events.into(),
            walk: None,
            end,
        })
    }

    /// Up to `most` of those that are not rests, of which there must be one.
    pub fn sounding(self, most: usize) -> Result<Vec<Onset>> {
        let (mut found, mut rests) = (Vec::new(), 0);
        for onset in self {
            let onset = onset?;
            rests = if onset.notes.is_empty() { rests + 1 } else { 0 };
            found.extend((rests == 0).then_some(onset));
            if found.len() == most || rests > MOST_SKIPPED {
                break;
            }
        }
        if found.is_empty() {
            return Err(no_note());
        }
        Ok(found)
    }

    fn peek(&mut self) -> Result<Option<&Event>> {
        if let Some(mut walk) = self.walk.take_if(|_| self.read.is_empty()) {
            let mut skipped = 0;
            while let Some(event) = walk.next().transpose()? {
                if takes_time(&event) {
                    self.read.push_back(event);
                    self.walk = Some(walk);
                    return Ok(self.read.front());
                }
                skipped += 1;
                if skipped > MOST_SKIPPED {
                    return Err(no_note());
                }
            }
            self.end = walk.now();
        }
        Ok(self.read.front())
    }

    fn read_onset(&mut self) -> Result<Option<Onset>> {
        let Some(first) = self.peek()? else {
            return Ok(None);
        };
        let (start, mut context) = (first.written_start(), first.context.clone());
        let (mut notes, mut origin) = (Vec::new(), first.origin);
        let end = loop {
            match self.peek()? {
                None => break self.end,
                Some(next) if next.written_start() > start => break next.written_start(),
                Some(event) => {
                    if event.note().is_some() && notes.is_empty() {
                        (context, origin) = (event.context.clone(), event.origin);
                    }
                    notes.extend(event.note());
                    self.read.pop_front();
                }
            }
        };
        Ok(Some(Onset {
            notes,
            duration: end - start,
            context,
            origin,
        }))
    }
}

impl Iterator for Onsets {
    type Item = Result<Onset>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_onset().transpose()
    }
}

fn takes_time(event: &Event) -> bool {
    event.written_duration() > Time::ZERO
        && event.is_printed()
        && matches!(event.kind, EventKind::Note(_) | EventKind::Rest)
}

fn no_note() -> Error {
    Error::value("this argument needs a note, but holds none")
}

impl Onset {
    /// Every onset of finite music when it is played at `at`.
    pub fn all(music: &Music, at: &Position) -> Result<Vec<Self>> {
        Onsets::gathered(music, at)?.collect()
    }

    /// The onsets of finite music that are not rests, of which there must be one.
    pub fn sounding(music: &Music, at: &Position) -> Result<Vec<Self>> {
        Onsets::gathered(music, at)?.sounding(usize::MAX)
    }

    /// The first note or chord.
    pub fn first(music: &Music, at: &Position) -> Result<Self> {
        Ok(Onsets::of(music, at)?.sounding(1)?.swap_remove(0))
    }

    /// The first pitch of the first note or chord.
    pub fn first_pitch(music: &Music, at: &Position) -> Result<Pitch> {
        Ok(Self::first(music, at)?.notes[0].pitch)
    }

    pub fn pitches(&self) -> Vec<Pitch> {
        self.notes.iter().map(|note| note.pitch).collect()
    }

    pub fn velocity(&self) -> Velocity {
        self.notes
            .first()
            .map_or(self.context.velocity(), |note| note.velocity)
    }

    /// Other pitches with its length, velocity and voice.
    pub fn with_pitches(&self, pitches: &[Pitch]) -> Self {
        let notes = pitches
            .iter()
            .map(|pitch| Note::new(*pitch, self.velocity()));
        Self {
            notes: notes.collect(),
            duration: self.duration,
            context: self.context.clone(),
            origin: self.origin,
        }
    }

    pub fn music(&self) -> Music {
        Music::from_events(self.events(Time::ZERO, Line::FIRST))
    }

    fn events(&self, start: Time, line: Line) -> Vec<Event> {
        let mut notes = self.notes.clone();
        join_as_chord(notes.iter_mut().collect());
        let kinds = notes
            .into_iter()
            .map(EventKind::Note)
            .chain(self.notes.is_empty().then_some(EventKind::Rest));
        kinds
            .map(|kind| {
                Event::new(start, self.duration, kind, self.context.clone())
                    .in_line(line)
                    .written_at(self.origin)
            })
            .collect()
    }
}

/// Marks notes as those of one written chord.
pub(super) fn join_as_chord(notes: Vec<&mut Note>) {
    let count = u8::try_from(notes.len()).unwrap_or(u8::MAX);
    let first = notes.first().map(|note| note.pitch).filter(|_| count > 1);
    for (index, note) in (0..=u8::MAX).zip(notes) {
        note.chord = first.map(|first| ChordTone {
            first,
            index,
            count,
        });
    }
}

/// The onsets that `write` gives where the music is played, one after another.
pub(super) fn line(
    write: impl Fn(&Position) -> Result<Vec<Onset>> + Send + Sync + 'static,
) -> Music {
    lazy_line(Extent::Finite, move |at| Ok(write(at)?.into_iter().map(Ok)))
}

/// As [`line`], taking each onset when the one before has been played.
pub(super) fn lazy_line<I>(
    extent: Extent,
    write: impl Fn(&Position) -> Result<I> + Send + Sync + 'static,
) -> Music
where
    I: Iterator<Item = Result<Onset>> + Send + 'static,
{
    Music::stream(extent, move |at| {
        let (mut now, line) = (Time::ZERO, at.line());
        Ok(write(at)?.flat_map(move |onset| {
            each(onset.map(|onset| {
                let events = onset.events(now, line);
                now += onset.duration;
                events
            }))
        }))
    })
}

/// Each item of a list, or else its error.
pub(super) fn each<T>(items: Result<Vec<T>>) -> impl Iterator<Item = Result<T>> {
    let failure = items.as_ref().err().cloned().map(Err);
    items.into_iter().flatten().map(Ok).chain(failure)
}
