//! The immutable tree that describes a piece.

use std::{
    cell::{Cell, RefCell},
    fmt,
    sync::Arc,
};

use super::{Context, Event, EventKind, Generator, Position, Step, Voice, shift::Shift};
use crate::{
    Error, Result,
    theory::{Length, Pitch},
};

/// A piece of music, or any part of one: an immutable description that may be endless.
///
/// It is cheap to clone, can be shared between threads, and can be played any number of times. It
/// takes its tempo, unit length and other settings from where it is played, unless it sets its own.
///
/// ```
/// use musikla::{Music, theory::*};
///
/// let step = Music::note(Pitch::MIDDLE_C, Length::QUARTER);
/// let climb = Music::sequence((0..4).map(|n| step.clone() + 2 * n));
/// let piece = (climb.clone() * 2 | climb.stretch(2) - 12).with(Tempo::new(120)?);
/// assert_eq!(piece.duration()?, Time::from_secs(4));
/// # Ok::<(), musikla::Error>(())
/// ```
///
/// Building music never fails. A mistake that only shows when it is played, such as a pitch
/// transposed off the keyboard, is an error in [`events`](Self::events) and in all that uses them.
#[derive(Clone, Default)]
#[must_use = "music does nothing until it is played or saved"]
pub struct Music(Option<Arc<(Node, Extent)>>);

/// What is known about the end of some music without playing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    Finite,
    /// Code decides while it plays.
    Open,
    Endless,
}

pub(super) type EventStream = Box<dyn Iterator<Item = Result<Event>> + Send>;
type Maker<T> = Box<dyn Fn(&Position) -> T + Send + Sync>;

pub(super) enum Node {
    /// Literal notation. Its modifiers last to the end of the enclosing group.
    Table(Box<[Step]>, super::StepOrigins),
    /// A note, chord or rest. With no length it lasts one unit.
    Pitches(Box<[Pitch]>, Option<Length>),
    Other(EventKind, Length),
    /// A modifier, which lasts to the end of the enclosing group.
    Set(Box<Voice>),
    Sequence(Vec<Music>),
    Parallel(Vec<Music>),
    Group(Music),
    /// A group that inherits nothing.
    Fixed(Music, Context),
    /// Sets every setting back, as the end of a group does.
    #[cfg(feature = "script")]
    Restore(Context),
    /// Music whose errors point into a text.
    #[cfg(feature = "script")]
    Written(Music, super::ErrorPlace),
    /// With no count it never ends.
    Repeat(Music, Option<u64>),
    Transposed(Music, Shift),
    /// Music that is made when it is reached, and is not a group.
    Lazy(Maker<Music>),
    Generate(Maker<Box<dyn Generator>>),
    /// Events in start order, timed from zero.
    Stream(Maker<EventStream>),
    Failed(Error),
}

impl Music {
    /// Music with no events and no length.
    pub const fn empty() -> Self {
        Self(None)
    }

    pub(super) fn new(node: Node, extent: Extent) -> Self {
        Self(Some(Arc::new((node, extent))))
    }

    #[inline]
    pub(super) fn node(&self) -> Option<&Node> {
        self.0.as_deref().map(|(node, _)| node)
    }

    pub(crate) fn extent(&self) -> Extent {
        self.0
            .as_deref()
            .map_or(Extent::Finite, |(_, extent)| *extent)
    }

    /// The same music, with better knowledge of its end.
    pub(crate) fn with_extent(self, extent: Extent) -> Self {
        Self::new(Node::Sequence(vec![self]), extent)
    }
}

#[cfg(feature = "script")]
impl Music {
    /// Whether both are clones of one value.
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl fmt::Debug for Music {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Listing events would run the user's closures.
        f.debug_struct("Music")
            .field("extent", &self.extent())
            .finish_non_exhaustive()
    }
}

const DEEPEST_DROP: u32 = 32;

thread_local! {
    static DROP_DEPTH: Cell<u32> = const { Cell::new(0) };
    static DROP_LATER: RefCell<Vec<Node>> = const { RefCell::new(Vec::new()) };
}

/// Deep nodes are queued instead of dropped in place, so that a long chain cannot overflow the
/// stack. Unlike taking the tree apart, this also reaches music that closures have captured.
impl Drop for Music {
    #[inline]
    fn drop(&mut self) {
        if let Some((node, _)) = self.0.take().and_then(Arc::into_inner) {
            release(node);
        }
    }
}

fn release(node: Node) {
    let depth = DROP_DEPTH.get();
    if depth == DEEPEST_DROP {
        // While the thread ends the queue may be gone; the node is then dropped here.
        let _ = DROP_LATER.try_with(|queue| queue.borrow_mut().push(node));
        return;
    }
    DROP_DEPTH.set(depth + 1);
    drop(node);
    while depth == 0
        && let Ok(Some(node)) = DROP_LATER.try_with(|queue| queue.borrow_mut().pop())
    {
        drop(node);
    }
    DROP_DEPTH.set(depth);
}
