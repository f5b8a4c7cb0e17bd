//! What passes to and from the audio thread. Whatever owns memory comes back to be freed.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::{
    At, TrackId,
    renderer::{Deck, Strip},
};
use crate::synth::{Message, Part};

/// Names one playing of one piece of music.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct DeckId(pub u64);

/// Names an event within its deck. The event itself goes to the hub, not to the audio thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Ticket(pub u64);

/// From the hub to a track's strip.
pub(super) enum Command {
    Add(Box<Strip>),
    Remove,
    Change(Change),
    /// Plays this deck at once, and leaves a waiting change in place.
    Seek(Box<Deck>),
    /// Gives up a deck whose feeder has stalled.
    Abort(DeckId),
    Set {
        control: Control,
        value: f32,
        fade: u64,
    },
}

/// A start, a switch or, with no deck, a stop.
pub(super) struct Change {
    pub deck: Option<Box<Deck>>,
    pub trigger: Trigger,
    /// The track whose music is watched for the trigger, if not this one.
    pub leader: Option<TrackId>,
    pub fade: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Control {
    Volume,
    Pan,
    Speed,
    Intensity,
    Transposition,
    /// 1 while playing, 0 while paused.
    Gate,
}

/// A value for each [`Control`], in their order.
pub(super) type Controls<T> = [T; 6];

pub(super) const INITIAL: Controls<f32> = [1.0, 0.0, 1.0, 0.0, 0.0, 1.0];

/// An [`At`] that owns no memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trigger {
    Now,
    Beat,
    Bar,
    Cue(Option<CueHash>),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CueHash(u64);

impl CueHash {
    pub fn of(name: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        name.hash(&mut hasher);
        Self(hasher.finish())
    }
}

impl From<&At> for Trigger {
    fn from(at: &At) -> Self {
        match at {
            At::Now => Self::Now,
            At::NextBeat => Self::Beat,
            At::NextBar => Self::Bar,
            At::NextCue => Self::Cue(None),
            At::Cue(name) => Self::Cue(Some(CueHash::of(name))),
            At::End => Self::End,
        }
    }
}

impl Trigger {
    pub fn fires_on(self, mark: Mark) -> bool {
        match (self, mark) {
            (_, Mark::End) | (Self::Beat, Mark::Beat { .. }) => true,
            (Self::Bar, Mark::Beat { beat, .. }) => beat == 1,
            (Self::Cue(wanted), Mark::Cue(cue, _)) => wanted.is_none_or(|wanted| wanted == cue),
            _ => false,
        }
    }
}

/// A place in the music at which a change may happen.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mark {
    Beat { bar: u32, beat: u32 },
    Cue(CueHash, Ticket),
    End,
}

/// From a feeder to its deck.
pub(super) enum Feed {
    Install { layer: u32, part: Box<Part> },
    Item(Item),
}

/// Something to do at a frame of the deck's own time.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub frame: u64,
    pub rank: Rank,
    pub action: Action,
}

/// The order of items at one frame: a change comes before the notes that it cuts off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Cue,
    Mark,
    Release,
    AsSent,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Mark(Mark),
    Start {
        sound: Sound,
        is_pitched: bool,
        lasts: bool,
    },
    End(Sound),
}

/// One edge of an event.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sound {
    pub ticket: Ticket,
    pub layer: u32,
    pub message: Option<Message>,
}

/// From the audio thread to the hub.
pub(super) struct Report {
    /// When it is heard, on the player's clock.
    pub frame: u64,
    pub track: TrackId,
    pub news: News,
}

pub(super) enum News {
    Deck(DeckId, Step),
    Paused(bool),
    /// The deck has fallen silent for good.
    Retired(Box<Deck>),
    Garbage(#[expect(dead_code, reason = "it is only carried off to be freed")] Garbage),
}

#[expect(dead_code, reason = "they are only carried off to be freed")]
pub(super) enum Garbage {
    Part(Box<Part>),
    Strip(Box<Strip>),
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Started,
    Passed(Mark),
    Began(Ticket, Manner),
    Ended(Ticket),
    /// Nothing more starts, and every note has been let go.
    Over,
    /// The synthesizer failed on one of its instruments.
    Faulted,
}

/// What the track's controls did to an event.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub gain: f32,
    pub speed: f32,
    pub semitones: i32,
}
