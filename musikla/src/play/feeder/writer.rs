//! Turning events into items for a deck.

use std::{collections::VecDeque, sync::mpsc::Sender};

use rtrb::{Producer, PushError};

use crate::{
    Error, Event, EventKind, Result,
    play::protocol::{Action, CueHash, Feed, Item, Mark, Rank, Sound, Ticket},
    synth::{Message, Router},
};

/// From a feeder to the hub, ahead of the reports that refer to it.
pub(in crate::play) enum Post {
    /// An event, and whether its end will be reported too.
    Event(Ticket, Event, bool),
    /// Why the music ends where it does.
    Failed(Error),
}

pub(in crate::play) struct Writer {
    feed: Producer<Feed>,
    /// What the feed has no room for yet.
    outbox: VecDeque<Feed>,
    posts: Sender<Post>,
    /// One for each layer, or none if the player makes no sound.
    routers: Vec<Router>,
    rate: u32,
    tickets: u64,
}

impl Writer {
    pub fn new(feed: Producer<Feed>, posts: Sender<Post>, routers: Vec<Router>, rate: u32) -> Self {
        Self {
            feed,
            outbox: VecDeque::new(),
            posts,
            routers,
            rate,
            tickets: 0,
        }
    }

    /// Queues both edges of an event.
    pub fn play(&mut self, layer: u32, event: Event) -> Result<()> {
        let (start, end) = (event.start.ticks(self.rate), event.end().ticks(self.rate));
        if let Some(sound) = self.start(start, layer, event)? {
            // A release comes before the notes at its frame, but never before its own.
            self.end(
                end,
                if end > start {
                    Rank::Release
                } else {
                    Rank::AsSent
                },
                sound,
            );
        }
        Ok(())
    }

    /// Queues the start of an event, and gives its end if it has one.
    pub fn start(&mut self, frame: u64, layer: u32, event: Event) -> Result<Option<Sound>> {
        let [message, end] = self.route(layer, &event)?;
        self.tickets += 1;
        let sound = Sound {
            ticket: Ticket(self.tickets),
            layer,
            message,
        };
        let lasts = matches!(event.kind, EventKind::Note(_) | EventKind::Custom(_));
        if let EventKind::Cue(name) = &event.kind {
            self.mark(frame, Mark::Cue(CueHash::of(name), sound.ticket));
        } else {
            let is_pitched = !event.context.instrument().is_percussion();
            self.push(
                frame,
                Rank::AsSent,
                Action::Start {
                    sound,
                    is_pitched,
                    lasts,
                },
            );
        }
        self.post(Post::Event(sound.ticket, event, lasts));
        Ok(lasts.then_some(Sound {
            message: end,
            ..sound
        }))
    }

    pub fn end(&mut self, frame: u64, rank: Rank, sound: Sound) {
        self.push(frame, rank, Action::End(sound));
    }

    /// Loads the event's instrument if need be, and gives its first and last message.
    pub fn route(&mut self, layer: u32, event: &Event) -> Result<[Option<Message>; 2]> {
        let router = self.routers.get_mut(layer as usize);
        let Some(route) = router.map_or(Ok(None), |router| router.route(event))? else {
            return Ok([None; 2]);
        };
        if let Some(blueprint) = route.install {
            self.outbox.push_back(Feed::Install {
                layer,
                part: blueprint.build()?,
            });
        }
        Ok([Some(route.start), route.end])
    }

    pub fn mark(&mut self, frame: u64, mark: Mark) {
        let rank = if matches!(mark, Mark::Cue(..)) {
            Rank::Cue
        } else {
            Rank::Mark
        };
        self.push(frame, rank, Action::Mark(mark));
    }

    pub fn fail(&mut self, error: Error) {
        self.post(Post::Failed(error));
    }

    /// Hands the deck all that it has room for, and tells whether that was everything.
    pub fn flush(&mut self) -> bool {
        while let Some(feed) = self.outbox.pop_front() {
            if let Err(PushError::Full(feed)) = self.feed.push(feed) {
                self.outbox.push_front(feed);
                return false;
            }
        }
        true
    }

    fn push(&mut self, frame: u64, rank: Rank, action: Action) {
        self.outbox.push_back(Feed::Item(Item {
            frame,
            rank,
            action,
        }));
    }

    fn post(&self, post: Post) {
        // The hub stops listening only when it has given the deck up.
        let _ = self.posts.send(post);
    }
}
