//! The pedal, pan, the pitch wheel and other controllers, for every part that plays in some music.

use std::{collections::VecDeque, ops::Range};

use musikla_syntax::rules::arguments::{BEND_SEMITONES, PAN as PAN_POSITION};

use super::{
    arguments::within,
    onsets::{Ahead, Parts, as_a_whole, by_onset, opening},
};
use crate::{
    Event, EventKind, Music, Result, cc,
    music::ramp_points,
    theory::{Bend, Control, Fraction, Integer, Numeric, Time},
};

const PAN: i32 = 10;
const SUSTAIN: i32 = Control::SUSTAIN as i32;

pub(super) fn control(controller: i32, value: i64) -> Result<EventKind> {
    Control::new(controller, value as i32).map(EventKind::Control)
}

/// Events that move a value evenly, the last of them just before the span ends.
fn sweep(
    parts: &Parts,
    span: Range<Time>,
    from: Fraction,
    to: Fraction,
    kind: impl Fn(i64) -> Result<EventKind>,
) -> Result<Vec<Event>> {
    let mut events = Vec::new();
    for (start, value) in ramp_points(span, from, to) {
        events.extend(parts.each(start, Time::ZERO, kind(value)?));
    }
    Ok(events)
}

/// Presses the sustain pedal.
#[doc = example!("sustainon() C E G sustainoff()")]
pub fn sustainon() -> Music {
    cc(SUSTAIN, 127)
}

/// Releases the sustain pedal.
#[doc = example!("sustainon() C E G sustainoff()")]
pub fn sustainoff() -> Music {
    cc(SUSTAIN, 0)
}

/// Holds the sustain pedal from the first note to the end of the music.
///
/// Over rests alone it holds from the first of them, so the pedal can be a line of its own.
#[doc = example!("pedal(C E G c) pedal(B, D G B)")]
pub fn pedal(music: impl Into<Music>) -> Music {
    by_onset(music.into(), Ahead::FirstNote, |_| {
        let (mut parts, mut end, mut has_notes) = (Parts::default(), Time::ZERO, false);
        move |group: &mut Vec<Event>, later: &VecDeque<Event>| {
            has_notes = has_notes || (group.iter().chain(later)).any(|next| next.note().is_some());
            for event in std::mem::take(group) {
                let is_rest = event.kind == EventKind::Rest && event.duration > Time::ZERO;
                if parts.meet(&event) || is_rest && !has_notes && parts.meet_any(&event) {
                    group.push(event.beside(control(SUSTAIN, 127)?));
                }
                end = end.max(event.written_end());
                group.push(event);
            }
            match later.front() {
                Some(next) => end = end.max(next.start),
                None => group.extend(parts.each(end, Time::ZERO, control(SUSTAIN, 0)?)),
            }
            Ok(())
        }
    })
}

fn pan_value(position: impl Numeric) -> Result<Fraction> {
    let position = within(position, &PAN_POSITION)?;
    Ok((position + Fraction::ONE).scaled(127, 2))
}

/// Places each part from -1 (left) to 1 (right). It stays there until it is placed again.
#[doc = example!("pan(:violin c d; -0.5) | pan(:cello C, D,; 0.5)")]
pub fn pan(music: impl Into<Music>, position: impl Numeric) -> Music {
    let placed = pan_value(position).and_then(|value| control(PAN, value.in_steps(1)));
    placed.map(|placed| opening(music.into(), placed)).into()
}

/// Moves each part from one [`pan`] position to another over the length of the music.
#[doc = example!("pan_ramp(C D E F; -1, 1)")]
pub fn pan_ramp(music: impl Into<Music>, from: impl Numeric, to: impl Numeric) -> Music {
    let ends = pan_value(from).and_then(|from| Ok((from, pan_value(to)?)));
    ends.map(|(from, to)| ramped(music.into(), PAN, from, to))
        .into()
}

/// Moves a MIDI controller from one value to another over the length of the music.
#[doc = example!(":strings ramp([CM]2, 11, 40, 127)")]
pub fn ramp(
    music: impl Into<Music>,
    controller: impl Integer,
    from: impl Integer,
    to: impl Integer,
) -> Music {
    let (controller, from, to) = (controller.saturated(), from.saturated(), to.saturated());
    let checked = Control::new(controller, from).and(Control::new(controller, to));
    checked
        .map(|_| ramped(music.into(), controller, from.into(), to.into()))
        .into()
}

fn ramped(music: Music, controller: i32, from: Fraction, to: Fraction) -> Music {
    as_a_whole(music, move |events, end| {
        let changes = sweep(&Parts::of(events), Time::ZERO..end, from, to, |value| {
            control(controller, value)
        })?;
        events.splice(..0, changes);
        Ok(())
    })
}

/// Bends the pitch over the length of the music, by up to two semitones either way.
///
/// The wheel returns to the middle at the end.
#[doc = example!(":electric_guitar bend_ramp(D; 0, 2) bend_ramp(E; -1, 0)")]
pub fn bend_ramp(music: impl Into<Music>, from: impl Numeric, to: impl Numeric) -> Music {
    let ends =
        within(from, &BEND_SEMITONES).and_then(|from| Ok((from, within(to, &BEND_SEMITONES)?)));
    let wheel = |value| Ok(EventKind::Bend(Bend::clamped(value)));
    let bent = |(from, to): (Fraction, Fraction)| {
        as_a_whole(music.into(), move |events, end| {
            let parts = Parts::of(events);
            events.splice(
                ..0,
                sweep(
                    &parts,
                    Time::ZERO..end,
                    from.scaled(4096, 1),
                    to.scaled(4096, 1),
                    wheel,
                )?,
            );
            events.extend(parts.each(end, Time::ZERO, wheel(0)?));
            Ok(())
        })
    };
    ends.map(bent).into()
}
