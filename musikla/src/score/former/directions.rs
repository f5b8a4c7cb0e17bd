//! Tempo marks, dynamics and words.

use std::collections::BTreeSet;

use super::{Direction, Hairpin, Sign, bars::Layout, quantize::Beat};
use crate::{
    Annotation, Event, EventKind, Mark,
    theory::{Dynamic, Fraction, Time, Velocity},
};

/// The tempo and rehearsal marks of the whole score.
pub(super) fn of_score(events: &[Event], layout: &Layout) -> Vec<Direction> {
    let mut directions = Vec::new();
    let mut printed = None;
    let is_held = |event: &&Event| event.note().is_some_and(|note| note.has(Mark::Fermata));
    let holds: BTreeSet<_> = events
        .iter()
        .filter(is_held)
        .map(|event| (event.written_start(), event.context.whole_time()))
        .collect();
    let mut before_hold = None;
    for (index, pace) in layout.paces.iter().enumerate() {
        let at = layout.position(pace.since);
        // A fermata's sign says it all: neither its half tempo nor the return is printed.
        let is_return = before_hold.take() == Some(pace.whole_time);
        before_hold = layout.paces[..index]
            .last()
            .map(|last| last.whole_time)
            .filter(|last| {
                *last * 2 == pace.whole_time && holds.contains(&(pace.since, pace.whole_time))
            });
        if is_return || before_hold.is_some() {
            let sign = Sign::Tempo {
                whole_time: pace.whole_time,
                is_printed: false,
            };
            directions.push(Direction { at, sign });
            continue;
        }
        let until = layout
            .paces
            .get(index + 1)
            .map(|next| layout.position(next.since));
        let lasts = |at: Fraction, until: Option<Fraction>| {
            let until = until
                .or(layout.bars.last().map(|bar| bar.end))
                .unwrap_or(at);
            until - at >= layout.bar(at).meter.bar().whole_notes()
        };
        let seconds = pace.whole_time.as_secs_f64();
        let is_new = printed.is_none_or(|printed: f64| (seconds / printed - 1.0).abs() > 0.03);
        let is_printed = index == 0 || !pace.is_conducted || (lasts(at, until) && is_new);
        // After a gradual change even the old tempo must be named again.
        let is_far = is_new && !is_printed;
        printed = if is_printed {
            Some(seconds)
        } else {
            printed.filter(|_| !is_far)
        };
        let sign = Sign::Tempo {
            whole_time: pace.whole_time,
            is_printed,
        };
        directions.push(Direction { at, sign });
    }
    for event in events {
        if let EventKind::Cue(name) = &event.kind
            && !name.starts_with("end of ")
        {
            let at = layout.position(event.written_start());
            directions.push(Direction {
                at,
                sign: Sign::Rehearsal(name.clone()),
            });
        }
    }
    directions
}

/// The signs that a part's events ask for.
pub(super) fn of_part(events: &[&Event], layout: &Layout) -> Vec<Direction> {
    let mut directions = Vec::new();
    let mut hairpin_end = Fraction::ZERO;
    let (mut level, mut sounded) = (None, Time::ZERO);
    for event in events {
        if event.note().is_some() {
            sounded = sounded.max(event.written_end());
        }
        let EventKind::Annotation(annotation) = &event.kind else {
            continue;
        };
        let (at, end) = (
            layout.position(event.written_start()),
            layout.position(event.written_end()),
        );
        let hairpin = match annotation {
            Annotation::Crescendo => Hairpin::Opening,
            Annotation::Diminuendo => Hairpin::Closing,
            Annotation::Words(words) => {
                directions.push(Direction {
                    at,
                    sign: Sign::Words(words.clone()),
                });
                continue;
            }
            Annotation::Dynamic(dynamic) => {
                // A player needs the same mark again only after a rest of some bars.
                let has_rested =
                    layout.bar_index(at) > layout.bar_index(layout.position(sounded)) + 1;
                if level.replace(*dynamic) == Some(*dynamic) && !has_rested {
                    continue;
                }
                directions.push(Direction {
                    at,
                    sign: Sign::Dynamic(*dynamic),
                });
                continue;
            }
            _ => continue,
        };
        if at >= hairpin_end && end > at {
            directions.push(Direction {
                at,
                sign: Sign::HairpinStart(hairpin),
            });
            directions.push(Direction {
                at: end,
                sign: Sign::HairpinEnd(hairpin),
            });
            (hairpin_end, level) = (end, None);
        }
    }
    if !directions
        .iter()
        .any(|direction| matches!(direction.sign, Sign::Dynamic(_)))
    {
        directions.extend(from_velocities(events, layout));
    }
    directions
}

/// A mark for each setting of the velocity that lasts. The default at the start is not one.
fn from_velocities(events: &[&Event], layout: &Layout) -> Vec<Direction> {
    let nearest = |velocity: Velocity| {
        Dynamic::ALL
            .into_iter()
            .min_by_key(|dynamic| dynamic.velocity().get().abs_diff(velocity.get()))
    };
    let level = |event: &Event| nearest(event.context.velocity());
    let notes: Vec<_> = events
        .iter()
        .filter(|event| event.note().is_some())
        .collect();
    let mut shown = nearest(Velocity::default());
    let mut directions = Vec::new();
    for run in notes.chunk_by(|a, b| level(a) == level(b)) {
        let at = layout.position(run[0].written_start());
        let length = layout.position(run[run.len() - 1].written_end()) - at;
        let is_passing = run.len() < 4 && length < layout.bar(at).meter.bar().whole_notes();
        let is_only = run.len() == notes.len();
        if let Some(dynamic) =
            level(run[0]).filter(|level| Some(*level) != shown && (is_only || !is_passing))
        {
            directions.push(Direction {
                at,
                sign: Sign::Dynamic(dynamic),
            });
            shown = Some(dynamic);
        }
    }
    directions
}

/// Puts directions in order, on places that can be written, each only once.
pub(super) fn settle(directions: &mut Vec<Direction>, layout: &Layout) {
    for direction in &mut *directions {
        direction.at = Beat::writable(direction.at, layout);
    }
    directions
        .sort_by_key(|direction| (direction.at, !matches!(direction.sign, Sign::HairpinEnd(_))));
    directions.dedup();
}
