//! Fitting music to a length.

use super::{Event, EventKind, Extent, Music, Span, operands::Measure};
use crate::{Result, theory::Time};

impl Music {
    /// Scales every start and length so that it lasts as long as `span`: `a ** b` in the notation.
    ///
    /// A written length is measured at the tempo in force where the result is played. Music that
    /// takes no time stays as it is, followed by silence; endless music is an error.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let triplet = (Music::from(Pitch::MIDDLE_C) * 3).stretch(Length::QUARTER);
    /// assert_eq!(triplet.duration()?, Time::from_secs(1));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn stretch(self, span: impl Span) -> Self {
        let span = span.measure();
        Self::stream(Extent::Finite, move |at| {
            let target = match span.clone()? {
                Measure::Time(time) => time,
                Measure::Length(length) => at.context().time_of(length),
                Measure::Music(music) => at.walk_apart(&music).duration()?,
            };
            // Kept rather than walked twice, since code in it may not give the same notes again.
            let (mut events, duration) = at.walk_apart(&self).gather()?;
            // Bar lines would no longer fall on bars.
            events.retain(|event| duration == target || event.kind != EventKind::BarLine);
            let factor = target.over(duration);
            let filler = (duration == Time::ZERO)
                .then(|| Event::new(Time::ZERO, target, EventKind::Rest, at.context().clone()));
            let scale = move |time: Time| {
                if time == duration && duration > Time::ZERO {
                    target
                } else {
                    time * factor
                }
            };
            Ok(events
                .into_iter()
                .map(move |event| event.warped(scale))
                .chain(filler)
                .map(Result::Ok))
        })
    }
}
