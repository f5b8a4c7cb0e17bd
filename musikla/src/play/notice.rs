//! What a player tells its host.

use std::sync::Arc;

use super::TrackId;
use crate::{Error, Event, Lyric, theory::Time};

/// Something that has been heard, or has gone wrong.
///
/// ```
/// use musikla::{Music, play::*, theory::*};
///
/// let (player, mut stepper) = Player::stepped(Settings::default())?;
/// player.play(Music::rest(Length::WHOLE));
/// stepper.skip(Time::from_secs(2));
/// for notice in player.notices() {
///     if let NoticeKind::Beat { beat, .. } = notice.kind {
///         assert_eq!(notice.time, Time::from_secs(beat - 1));
///     }
/// }
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Notice {
    /// When it was heard, on the clock of [`Player::now`](super::Player::now).
    pub time: Time,
    /// The track that it concerns, if any.
    pub track: Option<TrackId>,
    /// What happened.
    pub kind: NoticeKind,
}

/// What a [`Notice`] is about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NoticeKind {
    /// A track began, or a switch or seek took effect.
    Started,
    /// A bar began. Its first beat follows.
    #[non_exhaustive]
    Bar {
        /// Its number in this music, from 1. A pickup counts.
        bar: u32,
    },
    /// A beat of the meter fell.
    #[non_exhaustive]
    Beat {
        /// The number of its bar.
        bar: u32,
        /// Its number in the bar, from 1.
        beat: u32,
    },
    /// The music passed a [`cue`](crate::compose::cue).
    Cue(Arc<str>),
    /// A note began, even if its layer or track is silent. It has the track's speed and pitch.
    Note(Event),
    /// A sample or an event of your own kind began: see [`Event::custom`].
    Custom(Event),
    /// A track has no more to play. Its last notes may still ring.
    Ended,
    /// A track, an output or an effect failed. The rest plays on.
    Failed(Error),
    /// The sound card is gone. The music waits for [`Player::reopen`](super::Player::reopen).
    DeviceLost(Error),
    /// A syllable was sung. It follows the notice of its note.
    Lyric(Lyric),
}
