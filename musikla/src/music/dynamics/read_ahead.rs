//! A stream that can be read and changed ahead of where it is played.

use std::collections::VecDeque;

use crate::{
    Error, Event, Result,
    music::{Agenda, Walk},
    theory::Time,
};

pub(super) struct ReadAhead {
    source: Walk,
    /// The events that are read and not yet taken.
    pub read: VecDeque<Event>,
    /// Events to be put among them, each before those of its own time.
    pub added: Agenda<Event>,
    /// It comes after all that was read before it.
    error: Option<Error>,
}

impl ReadAhead {
    pub fn new(first: Event, source: Walk) -> Self {
        Self {
            source,
            read: [first].into(),
            added: Agenda::with_capacity(0),
            error: None,
        }
    }

    pub fn now(&self) -> Time {
        self.source.now()
    }

    /// The event after so many others.
    pub fn peek(&mut self, index: usize) -> Option<&Event> {
        while self.read.len() <= index && self.error.is_none() {
            match self.source.next()? {
                Ok(event) => self.read.push_back(event),
                Err(error) => self.error = Some(error),
            }
        }
        self.read.get(index)
    }

    pub fn pop(&mut self) -> Option<Result<Event>> {
        let next = self.peek(0).map(|event| event.start);
        let is_due = |added: &Event| next.is_none_or(|start| added.start <= start);
        let event = match self.added.peek().is_some_and(is_due) {
            true => self.added.pop(),
            false => self.read.pop_front(),
        };
        event.map(Ok).or_else(|| self.error.take().map(Err))
    }
}
