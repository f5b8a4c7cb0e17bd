//! The smallest pieces of music, and ways to join them.

use std::sync::Arc;

use super::{Annotation, Context, CustomEvent, EventKind, Extent, Music, Voice, node::Node};
use crate::{
    Error, Result,
    theory::{Bend, Chord, Control, Instrument, Integer, Length, Pitch, Program},
};

impl Music {
    /// A note of a fixed length. `Music::from(pitch)` lasts one unit length instead.
    ///
    /// The key never alters it. An octave setting moves it, as it does a written note.
    pub fn note(pitch: Pitch, length: Length) -> Self {
        Self::pitches(&[pitch], Some(length))
    }

    /// A chord of a fixed length. `Music::from(chord)` lasts one unit length instead.
    pub fn chord(chord: Chord, length: Length) -> Self {
        Self::pitches(chord.pitches(), Some(length))
    }

    /// A silence.
    pub fn rest(length: Length) -> Self {
        Self::pitches(&[], Some(length))
    }

    /// An event of the user's own kind. See [`CustomEvent`].
    pub fn custom(event: impl CustomEvent, length: Length) -> Self {
        Self::event(EventKind::Custom(Arc::new(event)), length)
    }

    pub(crate) fn event(kind: EventKind, length: Length) -> Self {
        Self::new(Node::Other(kind, length), Extent::Finite)
    }

    fn pitches(pitches: &[Pitch], length: Option<Length>) -> Self {
        Self::new(Node::Pitches(pitches.into(), length), Extent::Finite)
    }

    /// Each part after the one before: `a b` in the notation.
    ///
    /// The parts are collected at once; for an endless iterator use [`generate`](Self::generate).
    pub fn sequence(parts: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::joined(parts, Node::Sequence)
    }

    /// All parts together, for as long as the longest: `a | b`.
    pub fn parallel(parts: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::joined(parts, Node::Parallel)
    }

    fn joined(
        parts: impl IntoIterator<Item = impl Into<Self>>,
        join: fn(Vec<Self>) -> Node,
    ) -> Self {
        let parts: Vec<Self> = parts.into_iter().map(Into::into).collect();
        match parts.iter().map(Self::extent).max() {
            Some(extent) => Self::new(join(parts), extent),
            None => Self::empty(),
        }
    }

    /// This music, then `next`.
    pub fn then(self, next: impl Into<Self>) -> Self {
        Self::sequence([self, next.into()])
    }

    /// This music together with `other`: `a | b`.
    pub fn alongside(self, other: impl Into<Self>) -> Self {
        Self::parallel([self, other.into()])
    }

    /// Plays it with a voice or a single setting, wherever it does not set its own.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let note = Music::from(Pitch::MIDDLE_C).with(Length::EIGHTH).with(Tempo::new(120)?);
    /// assert_eq!(note.duration()?, Time::from_millis(250));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn with(self, voice: impl Into<Voice>) -> Self {
        Self::from(voice.into()).then(self).grouped()
    }

    /// As [`with`](Self::with), reaching also into music that keeps the settings it was stored with.
    pub(crate) fn imposing(self, voice: impl Into<Voice>) -> Self {
        let voice = voice.into();
        let music = self.with(&voice);
        Self::stream(music.extent(), move |at| {
            Ok(at.imposing(&voice).walk(&music))
        })
    }

    /// Ends its modifiers where it ends: `(a b)` in the notation.
    pub fn grouped(self) -> Self {
        match self.node() {
            #[cfg(feature = "script")]
            Some(Node::Written(..)) => {
                let extent = self.extent();
                Self::new(Node::Group(self), extent)
            }
            Some(
                Node::Table(..)
                | Node::Set(_)
                | Node::Sequence(_)
                | Node::Lazy(_)
                | Node::Generate(_),
            ) => {
                let extent = self.extent();
                Self::new(Node::Group(self), extent)
            }
            _ => self,
        }
    }

    /// Plays it with these settings wherever it is used.
    pub(crate) fn fixed(self, context: Context) -> Self {
        let extent = self.extent();
        Self::new(Node::Fixed(self, context), extent)
    }

    /// Gives the piece a title, which scores and MIDI files carry.
    pub fn titled(self, title: impl Into<Arc<str>>) -> Self {
        Self::from(Annotation::Title(title.into())).then(self)
    }

    /// Names the composer, which scores and MIDI files carry.
    pub fn composed_by(self, composer: impl Into<Arc<str>>) -> Self {
        Self::from(Annotation::Composer(composer.into())).then(self)
    }
}

/// Sets a MIDI controller of the part in which it is played. It takes no time.
///
/// A number outside 0-127 is an error when the music is played.
///
/// ```
/// use musikla::{cc, Music, theory::Pitch};
///
/// let pedalled = cc(64, 127).then(Pitch::MIDDLE_C).then(cc(64, 0));
/// assert_eq!(pedalled.events().count(), 3);
/// ```
pub fn cc(controller: impl Integer, value: impl Integer) -> Music {
    Control::new(controller.saturated(), value.saturated()).into()
}

/// Moves the pitch wheel of the part in which it is played. It takes no time.
///
/// A position outside -8192 to 8191, two semitones each way, is an error when the music is played.
///
/// ```
/// use musikla::prelude::*;
///
/// let quarter_tone_up = bend(2048).then(Pitch::MIDDLE_C).then(bend(0));
/// assert_eq!(quarter_tone_up.events().count(), 3);
/// ```
pub fn bend(position: impl Integer) -> Music {
    Bend::new(position.saturated()).into()
}

/// A modifier like `I` that also picks a bank. Bank 128 holds the drum kits.
///
/// A program outside 1-128 or a bank outside 0-128 is an error when the music is played.
///
/// ```
/// use musikla::prelude::*;
///
/// let brushes = setinstrument(41, 128).then(Pitch::MIDDLE_C);
/// assert!(brushes.notes()?[0].context.instrument().is_percussion());
/// # Ok::<(), musikla::Error>(())
/// ```
pub fn setinstrument(program: impl Integer, bank: impl Integer) -> Music {
    let (program, bank) = (program.saturated(), bank.saturated());
    let instrument =
        Program::new(program).and_then(|program| Instrument::from(program).in_bank(bank));
    instrument.map(Voice::from).into()
}

/// A note of one unit length.
impl From<Pitch> for Music {
    fn from(pitch: Pitch) -> Self {
        Self::pitches(&[pitch], None)
    }
}

/// A chord of one unit length.
impl From<Chord> for Music {
    fn from(chord: Chord) -> Self {
        Self::pitches(chord.pitches(), None)
    }
}

impl From<Control> for Music {
    fn from(control: Control) -> Self {
        Self::event(EventKind::Control(control), Length::ZERO)
    }
}

impl From<Bend> for Music {
    fn from(bend: Bend) -> Self {
        Self::event(EventKind::Bend(bend), Length::ZERO)
    }
}

impl From<Annotation> for Music {
    fn from(annotation: Annotation) -> Self {
        Self::event(EventKind::Annotation(annotation), Length::ZERO)
    }
}

/// A modifier: it takes no time, and lasts to the end of the enclosing [group](Music::grouped).
impl From<Voice> for Music {
    fn from(voice: Voice) -> Self {
        Self::new(Node::Set(Box::new(voice)), Extent::Finite)
    }
}

/// Music that yields the error when it is reached.
impl From<Error> for Music {
    fn from(error: Error) -> Self {
        Self::new(Node::Failed(error), Extent::Finite)
    }
}

impl<T: Into<Music>> From<Result<T>> for Music {
    fn from(result: Result<T>) -> Self {
        result.map_or_else(Self::from, Into::into)
    }
}

impl From<&Music> for Music {
    fn from(music: &Music) -> Self {
        music.clone()
    }
}

/// The parts in sequence.
impl<T: Into<Music>> FromIterator<T> for Music {
    fn from_iter<I: IntoIterator<Item = T>>(parts: I) -> Self {
        Self::sequence(parts)
    }
}
