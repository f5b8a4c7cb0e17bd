//! Commands on their way to the audio side. None is lost if that falls behind or stops.

use std::collections::VecDeque;

use rtrb::{Producer, PushError};

use crate::play::{TrackId, protocol::Command};

pub(super) struct Outbox {
    queue: Producer<(TrackId, Command)>,
    overflow: VecDeque<(TrackId, Command)>,
}

impl Outbox {
    pub fn new(queue: Producer<(TrackId, Command)>) -> Self {
        Self {
            queue,
            overflow: VecDeque::new(),
        }
    }

    pub fn send(&mut self, track: TrackId, command: Command) {
        // A game may set a control on every frame while the sound card is gone.
        self.overflow
            .retain(|(id, old)| *id != track || !supersedes(&command, old));
        self.overflow.push_back((track, command));
        self.flush();
    }

    pub fn flush(&mut self) {
        while let Some(command) = self.overflow.pop_front() {
            if let Err(PushError::Full(command)) = self.queue.push(command) {
                self.overflow.push_front(command);
                return;
            }
        }
    }
}

fn supersedes(new: &Command, old: &Command) -> bool {
    match (new, old) {
        (Command::Set { control: new, .. }, Command::Set { control: old, .. }) => new == old,
        (Command::Change(new), Command::Change(old)) => {
            new.deck.is_none() && old.deck.is_none() && new.trigger == old.trigger
        }
        _ => false,
    }
}
