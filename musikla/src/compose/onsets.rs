//! Transformers that see more than one event at a time.

use std::{collections::VecDeque, sync::Arc};

use crate::{
    Context, Event, EventKind, Music, Position, Result,
    music::{Extent, Walk},
    theory::{Pitch, Time},
};

/// How far [`by_onset`] reads before it hands over a group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ahead {
    /// To the next event, so that no code in the music runs early.
    NextEvent,
    /// Past the written end of the group, so that the notes which follow it are known.
    NextNotes,
    /// As `NextEvent`, but finite music is read to its first note at the start.
    FirstNote,
}

/// The most events that are read in search of the first note.
const MOST_BEFORE_FIRST_NOTE: usize = 1000;

/// Lets a closure change each group of events that start together, and move them later.
///
/// It also sees some later events, and none only at the end. A group may be empty.
pub(super) fn by_onset<F>(
    music: Music,
    ahead: Ahead,
    start: impl Fn(&Position) -> F + Send + Sync + 'static,
) -> Music
where
    F: FnMut(&mut Vec<Event>, &VecDeque<Event>) -> Result<()> + Send + 'static,
{
    music.transform(move |source, at| Groups {
        source,
        ahead,
        change: start(at),
        later: VecDeque::new(),
        ready: VecDeque::new(),
        is_over: false,
    })
}

struct Groups<F> {
    source: Walk,
    ahead: Ahead,
    change: F,
    later: VecDeque<Event>,
    /// Changed events, in start order.
    ready: VecDeque<Event>,
    is_over: bool,
}

impl<F: FnMut(&mut Vec<Event>, &VecDeque<Event>) -> Result<()>> Groups<F> {
    fn read_past(&mut self, time: Time) -> Result<()> {
        while self.later.back().is_none_or(|last| last.start <= time) {
            match self.source.next().transpose()? {
                Some(event) => self.later.push_back(event),
                None => break,
            }
        }
        Ok(())
    }

    fn read_to_first_note(&mut self) -> Result<()> {
        while self.source.extent() == Extent::Finite
            && self.later.len() < MOST_BEFORE_FIRST_NOTE
            && self.later.back().and_then(Event::note).is_none()
            && let Some(event) = self.source.next().transpose()?
        {
            self.later.push_back(event);
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<()> {
        if self.ahead == Ahead::FirstNote {
            self.ahead = Ahead::NextEvent;
            self.read_to_first_note()?;
        }
        let now = self.later.front().map_or(Time::ZERO, |next| next.start);
        self.read_past(now)?;
        let count = self.later.partition_point(|event| event.start <= now);
        let mut group: Vec<_> = self
            .later
            .drain(..count)
            .filter(|event| !event.is_marker())
            .collect();
        if self.ahead == Ahead::NextNotes {
            let notes = group.iter().filter(|event| event.note().is_some());
            self.read_past(notes.map(Event::written_end).max().unwrap_or(now))?;
        }
        self.is_over = self.later.is_empty();
        (self.change)(&mut group, &self.later)?;
        // Gathering the next group may run code, so a player must see its time first.
        let marker = |next: &Event| {
            Event::new(
                next.start,
                Time::ZERO,
                EventKind::Reached,
                next.context.clone(),
            )
        };
        for event in group.into_iter().chain(self.later.front().map(marker)) {
            let place = self
                .ready
                .partition_point(|other| other.start <= event.start);
            self.ready.insert(place, event);
        }
        Ok(())
    }
}

impl<F: FnMut(&mut Vec<Event>, &VecDeque<Event>) -> Result<()>> Iterator for Groups<F> {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_due = |event: &Event| {
            self.later
                .front()
                .is_none_or(|next| event.start <= next.start)
        };
        if !self.is_over
            && !self.ready.front().is_some_and(is_due)
            && let Err(error) = self.advance()
        {
            return Some(Err(error));
        }
        self.ready.pop_front().map(Ok)
    }
}

/// Lets a closure change all the events of finite music, given its duration, in any order.
pub(super) fn as_a_whole(
    music: Music,
    change: impl Fn(&mut Vec<Event>, Time) -> Result<()> + Send + Sync + 'static,
) -> Music {
    Music::stream(Extent::Finite, move |at| {
        let (mut events, duration) = at.walk(&music).gather()?;
        change(&mut events, duration)?;
        events.sort_by_key(|event| event.start);
        Ok(events.into_iter().map(Ok))
    })
}

/// Replaces the pitch of every note but the drums.
pub(super) fn repitch(
    music: Music,
    change: impl Fn(Pitch, &Context) -> Result<Pitch> + Send + Sync + 'static,
) -> Music {
    let change = Arc::new(change);
    music.transform(move |events, _| {
        let change = Arc::clone(&change);
        events.map(move |event| {
            let mut event = event?;
            if let EventKind::Note(note) = &mut event.kind
                && !event.context.instrument().is_percussion()
            {
                let pitch = change(note.pitch, &event.context)?;
                if let Some(chord) = &mut note.chord {
                    chord.first = change(chord.first, &event.context).unwrap_or(pitch);
                }
                note.string = note.string.filter(|_| pitch == note.pitch);
                note.pitch = pitch;
            }
            Ok(event)
        })
    })
}

/// The parts that have played so far, each with its first event.
#[derive(Default)]
pub(super) struct Parts(Vec<Event>);

impl Parts {
    pub fn of(events: &[Event]) -> Self {
        let mut parts = Self::default();
        for event in events {
            parts.meet(event);
        }
        parts
    }

    /// Whether this is the first note of its part.
    pub fn meet(&mut self, event: &Event) -> bool {
        event.note().is_some() && self.meet_any(event)
    }

    /// Whether this is the first event of its part, of whatever kind.
    pub fn meet_any(&mut self, event: &Event) -> bool {
        let is_new = (self.0.iter()).all(|known| known.context.part() != event.context.part());
        self.0.extend(is_new.then(|| event.clone()));
        is_new
    }

    /// The same event for each part.
    pub fn each(
        &self,
        start: Time,
        duration: Time,
        kind: EventKind,
    ) -> impl Iterator<Item = Event> {
        (self.0.iter()).map(move |first| first.in_its_line(start, duration, kind.clone()))
    }
}

/// Puts an event before the first note of each part.
pub(super) fn opening(music: Music, kind: EventKind) -> Music {
    music.rewrite(Time::ZERO, move |_| {
        let (mut parts, kind) = (Parts::default(), kind.clone());
        move |event: Event, out: &mut Vec<Event>| {
            out.extend(parts.meet(&event).then(|| event.beside(kind.clone())));
            out.push(event);
            Ok(())
        }
    })
}
