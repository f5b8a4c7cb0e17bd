//! Recording the music that keyboards make.

use std::{
    fmt,
    sync::{Arc, Weak},
};

use super::{
    Keyboard, command,
    engine::{Clock, Signal},
    metronome,
    take::Take,
};
use crate::{Event, EventKind, Music, Result, Var, theory::Time};

/// Records the music that some keyboards make. Clones are handles to one buffer.
///
/// A take runs from its first sound until it is stopped, and is appended to those before it.
///
/// ```
/// use musikla::{keyboard::*, theory::*};
///
/// let keys = Keyboard::piano();
/// let buffer = Buffer::new([&keys]);
/// let slot = Keyboard::bufslot(&buffer, "f1");
/// let take = Performance::new()
///     .tap(Time::ZERO, "f1", Time::from_millis(50))?
///     .tap(Time::from_secs(1), 'z', Time::from_millis(400))?
///     .tap(Time::from_secs(3), "f1", Time::from_millis(50))?;
/// let _ = take.to_music([&keys, &slot])?;
/// assert_eq!(buffer.duration(), Time::from_secs(2));
/// assert_eq!(buffer.to_music().notes()?.len(), 1);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone)]
pub struct Buffer(Arc<Var<Tape>>);

#[derive(Default)]
struct Tape {
    events: Vec<Event>,
    duration: Time,
    /// The take that is being recorded.
    take: Option<Take>,
    /// The clock of whatever played into that take.
    clock: Clock,
}

impl Tape {
    /// When the take began and when it would end if it were stopped now.
    fn span(&self) -> Option<(Time, Time)> {
        let (first, moment) = (self.take.as_ref()?.start()?, command::now());
        let now = moment.map_or_else(|| self.clock.get(), |moment| moment.time);
        // A loop of whole cells keeps time, and its notes keep their places between the lines.
        let early = moment.and_then(|moment| {
            let cell = moment.cell?.seconds();
            let cells = (first.seconds() - now.seconds()).checked_div(cell)?.floor();
            Some(Time::clamped(now.seconds() + cell * cells.into()))
        });
        Some((early.unwrap_or(first), now))
    }

    /// Everything so far, with the running take.
    fn contents(&self) -> (Vec<Event>, Time) {
        let mut events = self.events.clone();
        let (Some(take), Some((from, to))) = (&self.take, self.span()) else {
            return (events, self.duration);
        };
        events.extend(take.between(from, to).into_iter().map(|mut event| {
            event.start += self.duration;
            event
        }));
        (events, self.duration + (to - from))
    }
}

impl Buffer {
    /// An empty buffer that is not yet recording.
    ///
    /// It hears these keyboards, and their keys in any keyboard that is made from them.
    pub fn new(keyboards: impl IntoIterator<Item = impl Into<Keyboard>>) -> Self {
        Self::tapping(keyboards.into_iter().map(|keyboard| keyboard.into().taps))
    }

    pub(crate) fn tapping(taps: impl IntoIterator<Item = Taps>) -> Self {
        let buffer = Self(Arc::default());
        for taps in taps {
            taps.0.update(|tapes| tapes.push(Arc::downgrade(&buffer.0)));
        }
        buffer
    }

    /// Starts a take, unless one is running.
    pub fn start(&self) {
        self.0.update(|tape| _ = tape.take.get_or_insert_default());
    }

    /// Ends the take and keeps it. Notes and pedals that are still down end here.
    pub fn stop(&self) {
        self.0.update(|tape| {
            (tape.events, tape.duration) = tape.contents();
            tape.take = None;
        });
    }

    /// Ends the take and forgets it.
    pub fn discard(&self) {
        self.0.update(|tape| tape.take = None);
    }

    /// Forgets everything. If it is recording, it goes on.
    pub fn clear(&self) {
        self.0.update(|tape| {
            *tape = Tape {
                take: tape.take.as_ref().map(|_| Take::default()),
                ..Tape::default()
            };
        });
    }

    /// Stops recording, or starts a take. When it has a sound, a fresh take replaces the contents.
    pub(crate) fn retake(&self) {
        self.0.update(|tape| match &tape.take {
            None => tape.take = Some(Take::default()),
            Some(take) => {
                if let Some((from, to)) = tape.span() {
                    (tape.events, tape.duration) = (take.between(from, to), to - from);
                }
                tape.take = None;
            }
        });
    }

    /// Whether a take is running.
    pub fn is_recording(&self) -> bool {
        self.0.update(|tape| tape.take.is_some())
    }

    /// How long its music lasts.
    pub fn duration(&self) -> Time {
        self.0.update(|tape| {
            let (from, to) = tape.span().unwrap_or_default();
            tape.duration + (to - from)
        })
    }

    /// What it holds now, with each note's own timing, velocity and instrument.
    pub fn to_music(&self) -> Music {
        let (events, duration) = self.0.update(|tape| tape.contents());
        lasting(events, duration)
    }

    /// What it holds without the running take, so that a loop goes on while it is replaced.
    ///
    /// An empty buffer ends its take first: one key then closes the loop and plays it.
    pub(super) fn finished_music(&self) -> Music {
        if self
            .0
            .update(|tape| tape.events.is_empty() && tape.span().is_some())
        {
            self.retake();
        }
        let (events, duration) = self.0.update(|tape| (tape.events.clone(), tape.duration));
        lasting(events, duration)
    }

    /// Replaces what it holds.
    ///
    /// # Errors
    /// If the music is endless or holds an error. The buffer is then left as it was.
    pub fn set_music(&self, music: impl Into<Music>) -> Result<()> {
        let (mut events, duration) = music.into().walk().gather()?;
        events.retain(|event| !matches!(event.kind, EventKind::Rest | EventKind::BarLine));
        self.0
            .update(|tape| (tape.events, tape.duration) = (events, duration));
        Ok(())
    }

    #[cfg(feature = "terminal")]
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// A loop must keep the silence at its end.
fn lasting(mut events: Vec<Event>, duration: Time) -> Music {
    let last = events.iter().max_by_key(|event| event.end());
    let (end, context) = last
        .map(|last| (last.end(), last.context.clone()))
        .unwrap_or_default();
    if end < duration {
        events.push(Event::new(end, duration - end, EventKind::Rest, context));
    }
    Music::from_events(events)
}

impl From<&Buffer> for Music {
    fn from(buffer: &Buffer) -> Self {
        buffer.to_music()
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Buffer")
            .field("recording", &self.is_recording())
            .field("duration", &self.duration())
            .finish()
    }
}

/// The buffers that listen to one keyboard, or to all that are played together.
#[derive(Clone, Default)]
pub(crate) struct Taps(Arc<Var<Vec<Weak<Var<Tape>>>>>);

impl Taps {
    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether a buffer listens, or another handle lets one start to.
    pub(super) fn may_be_heard(&self) -> bool {
        Arc::strong_count(&self.0) > 1 || self.0.update(|tapes| !tapes.is_empty())
    }

    /// Gives a signal once to each buffer that is recording. A metronome is no part of a take.
    pub(super) fn broadcast(all: &[Self], signal: &Signal, clock: &Clock) {
        if matches!(signal, Signal::Start(_, event) if event.context.name() == Some(metronome::VOICE))
        {
            return;
        }
        let mut heard = Vec::new();
        for taps in all {
            taps.0.update(|tapes| {
                tapes.retain(|tape| tape.strong_count() > 0);
                heard.extend(tapes.iter().filter_map(Weak::upgrade));
            });
        }
        heard.sort_by_key(Arc::as_ptr);
        heard.dedup_by_key(|tape| Arc::as_ptr(tape));
        for tape in heard {
            tape.update(|tape| {
                if let Some(take) = &mut tape.take {
                    take.hear(signal);
                    tape.clock = clock.clone();
                }
            });
        }
    }
}
