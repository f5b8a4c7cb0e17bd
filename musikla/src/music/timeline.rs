//! One tempo, meter and key for a whole stream, and the bars that they make.

use super::{Context, Event, EventKind, TempoChange};
use crate::theory::{Key, Length, Meter, Time};

/// Follows a stream to turn its seconds into whole notes and bars.
///
/// Where parts disagree, a setting keeps the lead for as long as some event with it is sounding or
/// resting; a [`Conduct`](EventKind::Conduct) event takes the lead at once. Answers hold from the
/// last change on, and for the future as far as it is known.
#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    whole_time: Lead<Time>,
    meter: Lead<Meter>,
    key: Lead<Option<Key>>,
    tempo: TempoChange,
    /// The position of the last bar line that a meter change or a bar check has shown.
    downbeat: Length,
}

#[derive(Clone, Debug)]
struct Lead<T> {
    value: T,
    until: Time,
}

impl<T: PartialEq> Lead<T> {
    fn new(value: T) -> Self {
        Self {
            value,
            until: Time::ZERO,
        }
    }

    /// Whether `value`, in use from `start` to `end`, has taken the lead.
    fn offer(&mut self, value: T, start: Time, end: Time, forced: bool) -> bool {
        let changes = value != self.value && (forced || start >= self.until);
        if changes {
            *self = Self { value, until: end };
        } else if value == self.value {
            self.until = self.until.max(end);
        }
        changes
    }
}

impl Default for Timeline {
    fn default() -> Self {
        Self::new(&Context::default())
    }
}

impl Timeline {
    pub fn new(context: &Context) -> Self {
        Self {
            whole_time: Lead::new(context.whole_time()),
            meter: Lead::new(context.meter()),
            key: Lead::new(context.key()),
            tempo: TempoChange::opening(context.whole_time()),
            downbeat: Length::ZERO,
        }
    }

    /// Takes the next event, and tells whether the tempo, meter, key or known downbeat changed.
    pub fn observe(&mut self, event: &Event) -> bool {
        let context = &event.context;
        let start = event.written_start().max(self.tempo.time);
        let forced = matches!(event.kind, EventKind::Conduct);
        if matches!(event.kind, EventKind::BarLine) && context.meter() == self.meter() {
            self.downbeat = self.position(start);
            return true;
        }
        if !forced && event.written_duration() == Time::ZERO {
            return false;
        }
        let end = event.written_end();
        let position = (context.whole_time() != self.whole_time()
            || context.meter() != self.meter())
        .then(|| self.position(start));
        // A fermata gives way to a part that is still moving, whose own fermata comes later.
        let is_paused = context.is_in_passing() && event.has_fermata();
        let until = if is_paused { start } else { end };
        let tempo = (self.whole_time).offer(context.whole_time(), start, until, forced);
        let meter = self.meter.offer(context.meter(), start, end, forced);
        if let Some(position) = position {
            if tempo {
                self.tempo = TempoChange {
                    time: start,
                    position,
                    whole_time: context.whole_time(),
                };
            }
            if meter {
                self.downbeat = position;
            }
        }
        self.key.offer(context.key(), start, end, forced) | tempo | meter
    }

    /// The last change of tempo.
    pub fn tempo(&self) -> TempoChange {
        self.tempo
    }

    /// How long a whole note lasts.
    pub fn whole_time(&self) -> Time {
        self.whole_time.value
    }

    pub fn meter(&self) -> Meter {
        self.meter.value
    }

    pub fn key(&self) -> Option<Key> {
        self.key.value
    }

    /// The position of the last bar line that a meter change or a bar check has shown.
    pub fn downbeat(&self) -> Length {
        self.downbeat
    }

    /// The whole notes from the start of the stream to `time`.
    pub fn position(&self, time: Time) -> Length {
        self.tempo.position_at(time)
    }

    /// The time at which the stream is at `position`.
    pub fn time_at(&self, position: Length) -> Time {
        self.tempo.time_at(position)
    }
}
