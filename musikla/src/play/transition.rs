//! When and how music changes.

use std::{sync::Arc, time::Duration};

/// The moment in a track's music at which something happens.
///
/// It is the next such moment to be rendered, however far ahead the music has been generated. If
/// the music ends first, its end counts.
///
/// ```
/// use std::time::Duration;
/// use musikla::play::At;
///
/// let cut = At::NextBar;
/// let crossfade = At::cue("chorus").fade(Duration::from_secs(2));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum At {
    /// At once.
    #[default]
    Now,
    /// On the next beat of the meter.
    NextBeat,
    /// On the next bar line.
    NextBar,
    /// On the next [`cue`](crate::compose::cue) of any name.
    NextCue,
    /// On the next [`cue`](crate::compose::cue) of this name.
    Cue(Arc<str>),
    /// When the music ends. Endless music never does: put a cue at the start of its loop.
    End,
}

impl At {
    /// On the next cue of this name.
    pub fn cue(name: impl Into<Arc<str>>) -> Self {
        Self::Cue(name.into())
    }

    /// From this moment the old music fades out and the new fades in, at constant power.
    pub fn fade(self, duration: Duration) -> Transition {
        Transition {
            at: self,
            fade: duration,
        }
    }
}

/// A moment and a fade, made by [`At::fade`].
///
/// An [`At`] alone has no fade: the old notes are let go and ring out, as a player would end them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Transition {
    pub(super) at: At,
    pub(super) fade: Duration,
}

impl From<At> for Transition {
    fn from(at: At) -> Self {
        at.fade(Duration::ZERO)
    }
}
