//! What a stream of music yields.

use std::{any::Any, fmt, sync::Arc};

use super::{Context, Line, Notation, Note, Origin, page::PageEvent};
use crate::theory::{Bend, Control, Dynamic, Fraction, Time, Tuning};

/// Something that happens at a time. `start` and `duration` are as it is heard.
///
/// ```
/// use musikla::{Music, theory::*};
///
/// let music = Music::note(Pitch::MIDDLE_C, Length::QUARTER);
/// let event = &music.notes()?[0];
/// assert_eq!(event.end(), Time::from_secs(1));
/// assert_eq!(event.note().map(|note| note.pitch.midi()), Some(60));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// When it starts, from the start of the music.
    pub start: Time,
    /// How long it lasts.
    pub duration: Time,
    /// What happens.
    pub kind: EventKind,
    /// The settings in force.
    pub context: Context,
    written: Option<Box<Written>>,
    pub(crate) line: Line,
    pub(crate) origin: Origin,
}

/// What most events lack, kept apart so that they stay small.
#[derive(Clone, Debug, Default)]
struct Written {
    timing: Option<WrittenTiming>,
    notation: Option<Arc<Notation>>,
}

/// When an event stands on the page, where that differs from when it is heard.
#[derive(Clone, Copy, Debug, PartialEq)]
struct WrittenTiming {
    /// Seconds from the heard start to the written one, so that moving the event moves both.
    offset: Fraction,
    duration: Time,
    printed: bool,
}

impl WrittenTiming {
    fn is_moved(&self) -> bool {
        self.offset != Fraction::ZERO
    }
}

/// What an [`Event`] does. An output ignores the kinds that it does not know.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum EventKind {
    /// A note sounds.
    Note(Note),
    /// Nothing sounds.
    Rest,
    /// A controller of the event's part changes.
    Control(Control),
    /// The pitch wheel of the event's part moves.
    Bend(Bend),
    /// A bar check was passed: a bar starts here.
    BarLine,
    /// The tempo, meter and key of the event's context hold from here, even in mid-note.
    Conduct,
    /// A named place in the music.
    Cue(Arc<str>),
    /// Words or a sign for the score.
    Annotation(Annotation),
    /// An event of the user's own kind, or a sample.
    Custom(Arc<dyn CustomEvent>),
    /// The stream has reached this time and runs user code when next pulled. A player holds it
    /// until the time is near, so that variables are read late. Users never see one.
    #[doc(hidden)]
    Reached,
}

/// Words or a sign for the score. It does not change the sound by itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Annotation {
    /// The title of the piece.
    Title(Arc<str>),
    /// Who wrote the piece.
    Composer(Arc<str>),
    /// Words above the staff, such as `rit.`.
    Words(Arc<str>),
    /// A dynamic mark.
    Dynamic(Dynamic),
    /// An opening hairpin as long as the event.
    Crescendo,
    /// A closing hairpin as long as the event.
    Diminuendo,
    /// The strings on which the part is written as tablature.
    Tuning(Tuning),
    /// Any other sign: a repeat, a clef, a chord symbol and the like.
    #[doc(hidden)]
    Page(PageEvent),
}

/// A kind of event that the user defines, to be carried among the notes to their own output.
///
/// ```
/// use musikla::{CustomEvent, Music, theory::Length};
///
/// #[derive(Debug)]
/// struct Flash(u8);
/// impl CustomEvent for Flash {}
///
/// let show = Music::custom(Flash(200), Length::QUARTER);
/// for event in show.events() {
///     assert_eq!(event?.custom::<Flash>().map(|flash| flash.0), Some(200));
/// }
/// # Ok::<(), musikla::Error>(())
/// ```
pub trait CustomEvent: Any + fmt::Debug + Send + Sync {}

/// Two custom events are equal only if they are the same value in memory.
impl PartialEq for dyn CustomEvent {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self, other)
    }
}

/// Where and how an event was written takes no part, apart from its written times.
impl PartialEq for Event {
    fn eq(&self, other: &Self) -> bool {
        (self.start, self.duration, self.timing()) == (other.start, other.duration, other.timing())
            && self.kind == other.kind
            && self.context == other.context
    }
}

impl Event {
    /// An event that is written as it is heard.
    #[inline]
    pub fn new(start: Time, duration: Time, kind: EventKind, context: Context) -> Self {
        Self {
            start,
            duration,
            kind,
            context,
            written: None,
            line: Line::NONE,
            origin: Origin::NONE,
        }
    }

    #[inline]
    #[must_use]
    pub(crate) fn in_line(mut self, line: Line) -> Self {
        self.line = line;
        self
    }

    #[inline]
    #[must_use]
    pub(crate) fn written_at(mut self, origin: Origin) -> Self {
        self.origin = origin;
        self
    }

    /// Another event of the same part, line, staff and origin.
    pub(crate) fn in_its_line(&self, start: Time, duration: Time, kind: EventKind) -> Self {
        let mut event = Self::new(start, duration, kind, self.context.clone())
            .in_line(self.line)
            .written_at(self.origin);
        if let Some(staff) = self.notation().and_then(|notation| notation.staff) {
            event.notation_mut().staff = Some(staff);
        }
        event
    }

    /// An event that takes no time and goes with this one, both as heard and on the page.
    pub(crate) fn beside(&self, kind: EventKind) -> Self {
        let mut event = self.in_its_line(self.start, Time::ZERO, kind);
        event.set_timing(self.timing().copied().filter(WrittenTiming::is_moved));
        event
    }

    /// The same event, heard at another time than it is written even if it has no length.
    pub(crate) fn heard_at(mut self, start: Time) -> Self {
        if start == self.start {
            return self;
        }
        self.set_timing(Some(WrittenTiming {
            offset: self.written_start().seconds() - start.seconds(),
            duration: self.written_duration(),
            printed: self.is_printed(),
        }));
        Self { start, ..self }
    }

    /// Whether it presses the sustain pedal or lifts it, if it does either.
    #[inline]
    pub(crate) fn pedal_is_down(&self) -> Option<bool> {
        match self.kind {
            EventKind::Control(control) if control.controller() == Control::SUSTAIN => {
                Some(control.value() >= 64)
            }
            _ => None,
        }
    }

    pub(crate) fn notation(&self) -> Option<&Notation> {
        self.written.as_ref()?.notation.as_deref()
    }

    pub(crate) fn notation_mut(&mut self) -> &mut Notation {
        let written = self.written.get_or_insert_default();
        Arc::make_mut(written.notation.get_or_insert_default())
    }

    #[inline]
    fn timing(&self) -> Option<&WrittenTiming> {
        self.written.as_ref()?.timing.as_ref()
    }

    fn set_timing(&mut self, timing: Option<WrittenTiming>) {
        if timing.is_some() || self.written.is_some() {
            self.written.get_or_insert_default().timing = timing;
        }
    }

    /// When it ends.
    pub fn end(&self) -> Time {
        self.start + self.duration
    }

    /// The note, if it is one.
    pub fn note(&self) -> Option<&Note> {
        match &self.kind {
            EventKind::Note(note) => Some(note),
            _ => None,
        }
    }

    /// The note, to be changed.
    pub fn note_mut(&mut self) -> Option<&mut Note> {
        match &mut self.kind {
            EventKind::Note(note) => Some(note),
            _ => None,
        }
    }

    /// The custom event, if it is one of type `T`.
    pub fn custom<T: CustomEvent>(&self) -> Option<&T> {
        match &self.kind {
            EventKind::Custom(custom) => (&**custom as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    /// Changes when and how long it is heard, and keeps how it is written.
    ///
    /// It cannot start after its written end, where the music that follows begins.
    #[must_use]
    pub fn performed(mut self, start: Time, duration: Time) -> Self {
        let start = start.min(self.written_end());
        let written = WrittenTiming {
            offset: self.written_start().seconds() - start.seconds(),
            duration: self.written_duration(),
            printed: self.is_printed(),
        };
        let plain = written
            == WrittenTiming {
                offset: Fraction::ZERO,
                duration,
                printed: true,
            };
        self.set_timing((!plain).then_some(written));
        Self {
            start,
            duration,
            ..self
        }
    }

    /// Leaves it out of scores, as the later notes of a trill are.
    #[must_use]
    pub fn unprinted(mut self) -> Self {
        let plain = WrittenTiming {
            offset: Fraction::ZERO,
            duration: self.duration,
            printed: true,
        };
        let timing = self.timing().copied().unwrap_or(plain);
        self.set_timing(Some(WrittenTiming {
            printed: false,
            ..timing
        }));
        self
    }

    /// Whether scores show it.
    pub fn is_printed(&self) -> bool {
        self.timing().is_none_or(|written| written.printed)
    }

    /// When it starts on the page, before swing or any other expression.
    #[inline]
    pub fn written_start(&self) -> Time {
        match self.timing() {
            Some(written) => Time::clamped(self.start.seconds() + written.offset),
            None => self.start,
        }
    }

    /// How long it lasts on the page, before staccato or any other expression.
    #[inline]
    pub fn written_duration(&self) -> Time {
        self.timing()
            .map_or(self.duration, |written| written.duration)
    }

    /// When it ends on the page. Music lasts until the latest such end.
    #[inline]
    pub fn written_end(&self) -> Time {
        self.written_start() + self.written_duration()
    }

    /// Moves its heard and written edges by a function that never runs backwards.
    pub(crate) fn warped(mut self, warp: impl Fn(Time) -> Time) -> Self {
        let (start, end) = (warp(self.start), warp(self.end()));
        let (written_start, written_end) = (self.written_start(), self.written_end());
        if let Some(written) = self
            .written
            .as_mut()
            .and_then(|written| written.timing.as_mut())
        {
            written.offset = warp(written_start).seconds() - start.seconds();
            written.duration = warp(written_end) - warp(written_start);
        }
        Self {
            start,
            duration: end - start,
            ..self
        }
    }

    /// A rest over the same written time, which keeps the music's length when this is dropped.
    pub(crate) fn silenced(self) -> Self {
        Self {
            kind: EventKind::Rest,
            ..self
        }
    }

    /// Whether it is only the stream's own sign of progress.
    #[inline]
    pub(crate) fn is_marker(&self) -> bool {
        matches!(self.kind, EventKind::Reached)
    }
}
