//! Playing off the grid while the page stays on it.

use musikla_syntax::rules::arguments::{SWING_RATIO, TIME_SPREAD, VELOCITY_SPREAD};

use super::{
    arguments::{time_of, within},
    random::Random,
};
use crate::{
    Error, Event, EventKind, Music, Position, Result, Span,
    music::{Extent, Timeline},
    theory::{Fraction, Integer, Length, Numeric, Time, Velocity},
};

/// Swings the eighths: the first of each pair is `ratio` times as long as the second.
///
/// 1 is straight, 2 is triplet swing, and the most is 3. Written triplets stay as they are.
#[doc = example!("L/8 swing(C D E F; 2)", "L/12 C2 D E2 F")]
pub fn swing(music: impl Into<Music>, ratio: impl Numeric) -> Music {
    swing_on(music, ratio, Length::EIGHTH)
}

/// As [`swing`], for pairs of another length, such as sixteenths.
#[doc = example!("L/16 swing_on(C D E F; 3, r)", "L/32 C3 D E3 F")]
pub fn swing_on(music: impl Into<Music>, ratio: impl Numeric, unit: impl Span) -> Music {
    let (music, ratio, unit) = (music.into(), within(ratio, &SWING_RATIO), unit.measure());
    let extent = music.extent();
    let swung = move |at: &Position| {
        let (ratio, pair) = (
            ratio.clone()?,
            at.context().length_of(time_of(&unit, at)?) * 2,
        );
        if pair == Length::ZERO {
            return Err(Error::value("swing needs a length above zero"));
        }
        let swing = Swing {
            pair,
            lateness: ratio.checked_div(ratio + Fraction::ONE).unwrap_or_default() * 2.into()
                - Fraction::ONE,
            timeline: Timeline::new(at.context()),
            opening: place_in_bar(&music, at),
        };
        Ok(music.clone().rewrite(Time::ZERO, move |_| {
            let mut swing = swing.clone();
            move |event: Event, out: &mut Vec<Event>| {
                out.push(swing.play(event));
                Ok(())
            }
        }))
    };
    Music::lazy(swung).with_extent(extent)
}

/// How far into a bar the music starts. A bar check that comes early shows a pickup.
fn place_in_bar(music: &Music, at: &Position) -> Length {
    if at.in_bar() > Length::ZERO || music.extent() != Extent::Finite {
        return at.in_bar();
    }
    let played = |event: &Event| event.context.length_of(event.start);
    let events = at.walk(music).map_while(Result::ok);
    let mut first_bar = events.take_while(|event| played(event) < event.context.meter().bar());
    let bar_line =
        first_bar.find(|event| event.kind == EventKind::BarLine && event.start > Time::ZERO);
    bar_line.map_or(Length::ZERO, |event| {
        event.context.meter().bar() - played(&event)
    })
}

#[derive(Clone)]
struct Swing {
    pair: Length,
    /// How late the offbeat is, as a share of half a pair.
    lateness: Fraction,
    timeline: Timeline,
    opening: Length,
}

impl Swing {
    fn play(&mut self, event: Event) -> Event {
        self.timeline.observe(&event);
        if event.written_duration() == Time::ZERO
            || !matches!(event.kind, EventKind::Note(_) | EventKind::Custom(_))
        {
            return event;
        }
        let (from, to) = (event.written_start(), event.written_end());
        let (swung_from, swung_to) = (self.moved(from), self.moved(to));
        if !event.is_printed() || swung_to <= swung_from {
            return event;
        }
        let (start, factor) = (
            event.start + (swung_from - from),
            (swung_to - swung_from).over(to - from),
        );
        let duration = event.duration * factor;
        event.performed(start, duration)
    }

    fn moved(&self, time: Time) -> Time {
        let downbeat = self.timeline.downbeat();
        let opening = if downbeat == Length::ZERO {
            self.opening
        } else {
            Length::ZERO
        };
        let (played, bar) = (
            self.timeline.position(time) + opening - downbeat,
            self.timeline.meter().bar(),
        );
        let pairs = (played - bar * played.over(bar).floor()).over(self.pair);
        let share = pairs - pairs.floor().into();
        if share.denominator().count_ones() != 1 {
            return time;
        }
        let late = self.pair * (share.min(Fraction::ONE - share) * self.lateness);
        time + self.timeline.whole_time() * late.whole_notes()
    }
}

/// Moves each note by up to so many milliseconds and steps of velocity, either way, by chance.
///
/// The same seed always gives the same performance. Apply it after other expression.
#[doc = example!("V90 humanize(C D E F; 12, 8, 1)")]
pub fn humanize(
    music: impl Into<Music>,
    milliseconds: impl Numeric,
    velocity: impl Integer,
    seed: u64,
) -> Music {
    let velocity = velocity.saturated();
    let reach = within(velocity, &VELOCITY_SPREAD).and(within(milliseconds, &TIME_SPREAD));
    let loosened = |milliseconds: Fraction| {
        // Tenths of a millisecond keep the denominators small.
        const PER_SECOND: u32 = 10_000;
        let reach = milliseconds.in_steps(PER_SECOND / 1000).unsigned_abs();
        music
            .into()
            .rewrite(Time::from_ticks(reach, PER_SECOND), move |_| {
                let mut random = Random::new(seed);
                move |mut event: Event, out: &mut Vec<Event>| {
                    if let Some(note) = event.note_mut().filter(|note| note.velocity.get() > 0) {
                        let changed =
                            i64::from(note.velocity.get()) + random.around_zero(velocity as u64);
                        note.velocity = Velocity::clamped(changed.max(1));
                        let shift = Fraction::ratio(random.around_zero(reach), PER_SECOND.into());
                        let (start, duration) =
                            (Time::clamped(event.start.seconds() + shift), event.duration);
                        event = event.performed(start, duration);
                    } else if event.dynamic_modifier().is_some() {
                        // A mark must stay ahead of its note.
                        let start = event.start - Time::from_ticks(reach, PER_SECOND);
                        event = event.performed(start, Time::ZERO);
                    }
                    out.push(event);
                    Ok(())
                }
            })
    };
    reach.map(loosened).into()
}
