//! Music as a check sees it: the tree of the library's `Music`, with gaps for what is not known.

use std::cell::Cell;
use std::rc::Rc;

use super::settings::Settings;
use super::{Obstacle, Site, SourceId, Value, Voice};
use crate::document::Document;
use crate::rules::Fraction;
use crate::rules::functions::{Function, Timing};
use crate::rules::pitch::{Shift, SpelledPitch};
use crate::{Mistake, tree};

/// Playing a phrase recurses, so a deeper one is not followed.
const DEEPEST: u32 = 256;

/// Some music. Clones share it.
#[derive(Clone)]
pub struct Phrase(Rc<Shared>);

struct Shared {
    node: Node,
    depth: u32,
    was_played: Cell<bool>,
}

pub(super) enum Node {
    /// Sounds, modifiers and bar checks as they are written.
    Run(SourceId, Vec<tree::Node>),
    /// A note, chord or rest that Rust has made. With no length it lasts one unit.
    Pitches(Option<Rc<[SpelledPitch]>>, Option<Fraction>, Site),
    /// A tune of `abc!`.
    AbcTune(Box<Document>, Site),
    Set(Rc<Voice>),
    Sequence(Vec<Phrase>),
    /// The branches, and the notation if they are written with `|`.
    Parallel(Vec<Phrase>, Option<(SourceId, tree::Node)>),
    Group(Phrase),
    /// A group with the settings that a script stored it under.
    Fixed(Phrase, Settings),
    Repeat(Phrase, Times),
    /// With no shift, it moves by an unknown amount.
    Transposed(Phrase, Option<Shift>, Site),
    Arpeggio(Phrase, Phrase, Site),
    Stretched(Phrase, Value),
    /// The part between two spans, or after the first.
    Window(Phrase, Option<Value>, Option<Value>),
    /// Its events pass through a closure that may change any pitch.
    Repitched(Phrase),
    Call(&'static Function, Vec<Argument>, Site),
    /// The arguments of a call that may or may not be of this function. It takes no time.
    Arguments(&'static Function, Vec<Argument>, &'static str),
    /// One of several phrases.
    Choice(Vec<Phrase>, Obstacle),
    /// Music that is played through a variable or a function.
    Spliced(Phrase, Site),
    /// Music that is written here, but played somewhere else if at all. It takes no time.
    Aside(Phrase, Obstacle),
    Unknown(Obstacle, Leak),
    Failed(Mistake, Site),
}

/// How often a phrase is repeated.
#[derive(Clone)]
pub enum Times {
    /// So often.
    Exactly(u64),
    /// For ever.
    Forever,
    /// Any number of times, even none.
    Unknown(Obstacle),
}

/// Whether unknown music can change the settings after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leak {
    /// It is a group.
    Never,
    /// It is `Music`, which is a modifier only if it was made from a voice.
    Rarely,
    /// It may be a voice or a setting.
    Maybe,
}

/// An argument of a call.
#[derive(Clone)]
pub struct Argument {
    /// What it is.
    pub value: Value,
    /// Where it is written.
    pub site: Site,
}

impl Node {
    fn depth(&self) -> u32 {
        let deepest = |all: &[Phrase]| all.iter().map(Phrase::depth).max().unwrap_or(0);
        1 + match self {
            Self::Run(..) | Self::Pitches(..) | Self::AbcTune(..) | Self::Set(_) => 0,
            Self::Unknown(..) | Self::Failed(..) => 0,
            Self::Sequence(all) | Self::Parallel(all, _) | Self::Choice(all, _) => deepest(all),
            Self::Group(inner) | Self::Fixed(inner, _) | Self::Spliced(inner, _) => inner.depth(),
            Self::Transposed(inner, ..) | Self::Repitched(inner) => inner.depth(),
            // These take about twice the stack.
            Self::Repeat(inner, _) | Self::Aside(inner, _) => 1 + inner.depth(),
            Self::Arpeggio(chord, pattern, _) => 1 + chord.depth().max(pattern.depth()),
            Self::Stretched(inner, span) => 1 + inner.depth().max(span.depth()),
            Self::Window(inner, from, to) => {
                let spans = from.iter().chain(to).map(Value::depth);
                1 + spans.fold(inner.depth(), u32::max)
            }
            Self::Call(_, arguments, _) | Self::Arguments(_, arguments, _) => {
                let depths = arguments.iter().map(|argument| argument.value.depth());
                2 + depths.max().unwrap_or(0)
            }
        }
    }
}

impl Phrase {
    pub(super) fn new(node: Node) -> Self {
        let depth = node.depth();
        if depth > DEEPEST {
            let obstacle = Obstacle::new("the music before it is nested too deeply to follow");
            return Self::unknown(&obstacle, Leak::Maybe);
        }
        Self(Rc::new(Shared {
            node,
            depth,
            was_played: Cell::new(false),
        }))
    }

    pub(super) fn depth(&self) -> u32 {
        self.0.depth
    }

    /// What it is, for the player.
    pub(super) fn open(&self) -> &Node {
        self.0.was_played.set(true);
        &self.0.node
    }

    pub(super) fn was_played(&self) -> bool {
        self.0.was_played.get()
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Music of unknown length.
    pub fn unknown(obstacle: &Obstacle, leak: Leak) -> Self {
        Self::new(Node::Unknown(obstacle.clone(), leak))
    }

    /// A modifier.
    pub fn set(voice: Voice) -> Self {
        Self::new(Node::Set(Rc::new(voice)))
    }

    /// The parts in turn.
    pub fn sequence(mut parts: Vec<Self>) -> Self {
        match parts.len() {
            1 => parts.remove(0),
            _ => Self::new(Node::Sequence(parts)),
        }
    }

    /// The parts at once.
    pub fn parallel(parts: Vec<Self>) -> Self {
        Self::new(Node::Parallel(parts, None))
    }

    /// One of the arms.
    pub fn choice(mut arms: Vec<Self>, obstacle: &Obstacle) -> Self {
        match arms.len() {
            1 => arms.remove(0),
            _ => Self::new(Node::Choice(arms, obstacle.clone())),
        }
    }

    /// A tune of `abc!`.
    pub fn of_abc_tune(document: Document, site: Site) -> Self {
        Self::new(Node::AbcTune(Box::new(document), site))
    }

    /// A call of one of the library's functions.
    pub fn call(function: &'static Function, arguments: Vec<Argument>, site: Site) -> Self {
        Self::new(Node::Call(function, arguments, site))
    }

    /// This music and then `next`. A long chain of these stays shallow.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        let mut parts = match &self.0.node {
            Node::Sequence(parts) => parts.clone(),
            _ => vec![self],
        };
        parts.push(next);
        Self::sequence(parts)
    }

    /// This music together with `other`. A long chain of these stays shallow.
    #[must_use]
    pub fn alongside(self, other: Self) -> Self {
        let mut parts = match &self.0.node {
            Node::Parallel(parts, None) => parts.clone(),
            _ => vec![self],
        };
        parts.push(other);
        Self::parallel(parts)
    }

    /// Ends its modifiers where it ends.
    #[must_use]
    pub fn grouped(self) -> Self {
        match self.needs_group() {
            true => Self::new(Node::Group(self)),
            false => self,
        }
    }

    /// As in the library, no group is made around what needs none: it would let a meter that
    /// follows at the same instant open with a pickup.
    fn needs_group(&self) -> bool {
        match &self.0.node {
            Node::Spliced(inner, _) => inner.needs_group(),
            Node::Call(function, ..) => !matches!(function.timing, Timing::Instant | Timing::Cue),
            Node::Group(_) | Node::Fixed(..) | Node::Parallel(..) | Node::Repeat(..) => false,
            _ => true,
        }
    }

    /// Plays it so many times.
    #[must_use]
    pub fn repeated(self, times: Times) -> Self {
        Self::new(Node::Repeat(self, times))
    }

    /// Notes that it is played through the variable or the call at `site`.
    #[must_use]
    pub fn spliced(self, site: Site) -> Self {
        match self.0.node {
            Node::Spliced(_, known) if known == site => self,
            _ => Self::new(Node::Spliced(self, site)),
        }
    }

    /// Keeps the settings under which a script stores it.
    pub(super) fn stored(self, settings: &Settings) -> Self {
        match self.is_fixed() {
            true => self,
            false => Self::new(Node::Fixed(self, settings.clone())),
        }
    }

    pub(super) fn is_fixed(&self) -> bool {
        match &self.0.node {
            Node::Spliced(inner, _) => inner.is_fixed(),
            node => matches!(node, Node::Fixed(..)),
        }
    }
}
