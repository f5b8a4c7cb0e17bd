//! Cutting a stretch of time out of music.

use std::ops::Range;

use super::{Event, EventKind, Extent, Music, Span, Timeline, Walk, operands::Measure};
use crate::{Error, Result, theory::Time};

impl Music {
    /// Its beginning, up to a time or a written length. Notes across the end are cut short.
    ///
    /// This is how endless music is made finite. Shorter music is left as it is.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let pulse = Music::note(Pitch::MIDDLE_C, Length::QUARTER).forever();
    /// assert_eq!(pulse.clone().take(Time::from_secs(10)).notes()?.len(), 10);
    /// assert_eq!(pulse.take(Length::WHOLE * 2).notes()?.len(), 8);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn take(self, span: impl Span) -> Self {
        self.window(Ok(Measure::Time(Time::ZERO)), Some(span.measure()))
    }

    /// What is left after a time or a written length. Notes across the edge are cut short.
    pub fn skip(self, span: impl Span) -> Self {
        self.window(span.measure(), None)
    }

    /// The part between two times or written lengths. Notes across the edges are cut short.
    ///
    /// Controller changes from before the slice are made at its start, so that it sounds the same.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let scale = Music::sequence((60..72).map(Pitch::from_midi));
    /// let middle = scale.slice(Length::WHOLE * 2..Length::WHOLE * 5);
    /// assert_eq!(middle.notes()?.len(), 3);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn slice<S: Span>(self, range: Range<S>) -> Self {
        self.window(range.start.measure(), Some(range.end.measure()))
    }

    fn window(self, from: Result<Measure>, to: Option<Result<Measure>>) -> Self {
        let extent = if to.is_some() {
            Extent::Finite
        } else {
            self.extent()
        };
        Self::stream(extent, move |at| {
            let from = from.clone()?.settled(at)?;
            let to = to
                .clone()
                .transpose()?
                .map(|to| to.settled(at))
                .transpose()?;
            let source = if from.is_zero() {
                at.walk(&self)
            } else {
                at.walk_apart(&self)
            };
            Ok(Window {
                source: Some(source.playing_dynamics()),
                timeline: Timeline::new(at.context()),
                from,
                to,
                kept_until: Time::ZERO,
            })
        })
    }
}

struct Window {
    source: Option<Walk>,
    timeline: Timeline,
    from: Measure,
    to: Option<Measure>,
    /// The latest written end so far, in the source's time.
    kept_until: Time,
}

impl Window {
    /// A written length becomes a fixed time once the stream has passed it.
    fn locate(timeline: &Timeline, edge: &mut Measure, now: Time) -> Time {
        let time = match edge {
            Measure::Length(length) => timeline.time_at(*length),
            Measure::Time(time) => *time,
            Measure::Music(_) => Time::ZERO,
        };
        if time <= now {
            *edge = Measure::Time(time);
        }
        time
    }

    fn edges(&mut self, now: Time) -> (Time, Option<Time>) {
        let from = Self::locate(&self.timeline, &mut self.from, now);
        (
            from,
            self.to
                .as_mut()
                .map(|to| Self::locate(&self.timeline, to, now)),
        )
    }

    fn cut(&mut self, event: Event) -> Result<Option<Event>> {
        self.edges(event.start);
        self.timeline.observe(&event);
        let (from, to) = self.edges(event.start);
        let to = to.unwrap_or(from.max(event.end()).max(event.written_end()) + Time::from_secs(1));
        if to < from {
            return Err(Error::value("this slice ends before it starts"));
        }
        if event.start >= to {
            self.source = None;
            let start = self.kept_until.clamp(from, to);
            let silence = Event::new(to - from, Time::ZERO, EventKind::Rest, event.context);
            return Ok((start < to).then_some(silence));
        }
        let event = if event.start >= from || event.end() > from || is_lasting(&event) {
            event
        } else if event.written_end() > from {
            event.silenced()
        } else {
            return Ok(None);
        };
        self.kept_until = self.kept_until.max(event.written_end());
        if from == Time::ZERO && event.end().max(event.written_end()) <= to {
            return Ok(Some(event));
        }
        Ok(Some(event.warped(|time| time.clamp(from, to) - from)))
    }
}

/// Whether what an event sets still holds in a slice that starts after it.
fn is_lasting(event: &Event) -> bool {
    match (&event.kind, event.page_sign()) {
        (_, Some(sign)) => sign.is_heading() || sign.is_clef(),
        (EventKind::Control(_) | EventKind::Bend(_) | EventKind::Conduct, _) => true,
        (EventKind::Annotation(_), _) => event.end() == Time::ZERO,
        _ => false,
    }
}

impl Iterator for Window {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let event = self.source.as_mut()?.next()?;
            if let Some(kept) = event.and_then(|event| self.cut(event)).transpose() {
                return Some(kept);
            }
        }
    }
}
