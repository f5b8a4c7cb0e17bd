//! Going through the events of music for a script.

use std::{
    iter,
    ops::ControlFlow::{self, Break, Continue},
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use super::Moment;
use crate::{
    Error, ErrorKind, Event, Music, Result,
    music::Extent,
    script::{
        Callback, Datum,
        collections::place,
        failure,
        limits::{check_items, check_steps, spend, spent},
        machine::Machine,
    },
    theory::Time,
};

const STEPS_PER_EVENT: usize = 8;
/// Music with more events than this is mapped while it plays.
const MOST_MAPPED_AHEAD: usize = 20_000;

/// Joins the notes of each chord.
fn grouped(events: impl Iterator<Item = Result<Event>>) -> impl Iterator<Item = Result<Moment>> {
    let tone = |event: &Event| event.note()?.chord;
    let mut events = events.peekable();
    iter::from_fn(move || {
        let mut moment = match events.next()? {
            Ok(event) => Moment::from(event),
            Err(error) => return Some(Err(error)),
        };
        while let Some(last) = moment
            .0
            .last()
            .and_then(tone)
            .filter(|last| last.index + 1 < last.count)
        {
            let follows = |next: &Result<Event>| {
                next.as_ref()
                    .ok()
                    .and_then(tone)
                    .is_some_and(|next| next.index > last.index)
            };
            let Some(Ok(next)) = events.next_if(follows) else {
                break;
            };
            moment.0.push(next);
        }
        Some(Ok(moment))
    })
}

/// Shows every event until `see` breaks, at the cost of steps, and gives the time reached.
fn visit(
    machine: &Machine,
    music: &Music,
    mut see: impl FnMut(Moment) -> ControlFlow<()>,
) -> Result<Time> {
    let mut walk = music.walk();
    for moment in grouped(walk.limited()) {
        spend(STEPS_PER_EVENT);
        check_steps(spent(), machine.realm.engine().max_steps).map_err(|error| {
            error.with_help("this music has too many events to go through: `slice` it first")
        })?;
        if see(moment?).is_break() {
            break;
        }
    }
    Ok(walk.now())
}

fn finite(music: &Music) -> Result<&Music> {
    if music.extent() == Extent::Endless {
        return Err(Error::new(ErrorKind::Endless, "this music never ends"));
    }
    Ok(music)
}

pub(crate) fn measure(machine: &Machine, music: &Music) -> Result<Time> {
    visit(machine, finite(music)?, |_| Continue(()))
}

/// Up to `most` of the first events that pass a test.
pub(super) fn opening(
    machine: &Machine,
    music: &Music,
    most: usize,
    keep: impl Fn(&Moment) -> bool,
) -> Result<Vec<Moment>> {
    let mut moments = Vec::new();
    visit(machine, music, |moment| {
        moments.extend(keep(&moment).then_some(moment));
        if moments.len() < most {
            Continue(())
        } else {
            Break(())
        }
    })?;
    Ok(moments)
}

pub(super) fn moments(machine: &Machine, music: &Music) -> Result<Vec<Moment>> {
    let moments = opening(
        machine,
        finite(music)?,
        crate::script::limits::ITEMS + 1,
        Moment::is_visible,
    )?;
    check_items(moments.len())?;
    Ok(moments)
}

/// The first note or chord.
pub(crate) fn first_sound(machine: &Machine, music: &Music) -> Result<Moment> {
    let mut found = opening(machine, music, 1, |moment| moment.first().note().is_some())?;
    found.pop().ok_or_else(|| failure("this music has no note"))
}

pub(crate) fn moment_at(machine: &Machine, music: &Music, index: i64) -> Result<Datum> {
    let mut moments = match usize::try_from(index) {
        Ok(index) => opening(machine, music, index + 1, Moment::is_visible)?,
        Err(_) => moments(machine, music)?,
    };
    Ok(moments.swap_remove(place(index, moments.len())?).into())
}

/// Maps or filters by a script's function. Short music is done at once, so that the function's
/// effects show; for the rest, each playing has its own copy of the function's variables.
pub(super) fn map(
    machine: &Machine,
    music: Music,
    function: &Callback,
    filters: bool,
) -> Result<Music> {
    if music.extent() == Extent::Finite {
        let moments = opening(machine, &music, MOST_MAPPED_AHEAD, |_| true)?;
        if moments.len() < MOST_MAPPED_AHEAD {
            let mapped: Vec<_> = moments
                .into_iter()
                .map(mapper(function.clone(), filters))
                .collect::<Result<_>>()?;
            return Ok(Music::from_events(mapped.into_iter().flatten()));
        }
    }
    let (template, has_played) = (
        function.fork(true),
        AtomicBool::new(machine.realm.is_replay),
    );
    Ok(music.transform(move |events, _| {
        let mut change = mapper(template.fork(has_played.swap(true, Relaxed)), filters);
        grouped(events).flat_map(move |moment| spread(moment.and_then(&mut change)))
    }))
}

fn spread(events: Result<Vec<Event>>) -> Vec<Result<Event>> {
    events.map_or_else(
        |error| vec![Err(error)],
        |events| events.into_iter().map(Ok).collect(),
    )
}

fn mapper(function: Callback, filters: bool) -> impl FnMut(Moment) -> Result<Vec<Event>> {
    let (mut count, mut first_start) = (0_usize, None);
    move |moment| {
        if !moment.is_visible() {
            return Ok(moment.0);
        }
        let start = *first_start.get_or_insert(moment.first().start);
        let result = function.offer(vec![moment.clone().into(), count.into(), start.into()])?;
        count += 1;
        let silence = moment.first().clone().silenced();
        let mut events = match result {
            _ if filters && result.is_true() => moment.0,
            _ if filters => Vec::new(),
            Datum::None => Vec::new(),
            Datum::Music(music) => music
                .walk()
                .gather()?
                .0
                .into_iter()
                .map(|event| event.warped(|time| time + silence.start))
                .collect(),
            _ => result
                .native::<Moment>()
                .ok_or_else(|| result.mismatch("an event, music or none from the function"))?
                .0
                .clone(),
        };
        // The music keeps its length.
        if events
            .iter()
            .all(|event| event.written_end() < silence.written_end())
        {
            events.insert(0, silence);
        }
        Ok(events)
    }
}

/// A window of time. Events across an edge are cut short, or else left out.
pub(super) fn slice_by_time(music: Music, start: Time, end: Option<Time>, cuts: bool) -> Music {
    let is_inside =
        move |event: &Event| event.start >= start && end.is_none_or(|end| event.end() <= end);
    let music = if cuts {
        music
    } else {
        music.filter(move |event| event.duration == Time::ZERO || is_inside(event))
    };
    match end {
        Some(end) => music.slice(start..end),
        None => music.skip(start),
    }
}

pub(super) fn slice_by_index(music: Music, start: usize, end: Option<usize>) -> Music {
    let extent = if end.is_some() {
        music.extent().min(Extent::Open)
    } else {
        music.extent()
    };
    Music::stream(extent, move |at| {
        let (mut seen, mut origin) = (0_usize, None);
        let mut moments = grouped(at.walk_apart(&music));
        let kept = iter::from_fn(move || {
            while end.is_none_or(|end| seen < end) {
                let moment = match moments.next()? {
                    Ok(moment) if !moment.is_visible() => continue,
                    Ok(moment) => moment,
                    Err(error) => return Some(Err(error)),
                };
                seen += 1;
                if seen > start {
                    let origin = *origin.get_or_insert(moment.first().start);
                    return Some(Ok(moment
                        .0
                        .into_iter()
                        .map(|event| event.warped(|time| time - origin))
                        .collect()));
                }
                if let Err(error) = check_items(seen) {
                    return Some(Err(error));
                }
            }
            None
        });
        Ok(kept.flat_map(spread))
    })
}
