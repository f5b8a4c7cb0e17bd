//! What the parts of a document share: tempos, titles, bars and the form.

use std::collections::HashSet;

use musikla_syntax::document::{BarLine, Credits, DEFAULT_TEMPO, Direction, Form, Sign, Wholes};

use super::{
    ContextCache, FileClock,
    route::{PlayedBar, PlayingOrder},
};
use crate::{
    Annotation, Event, EventKind, Music, Voice,
    music::{FormId, FormSign, Line, PageSign},
};

fn tempo_of(direction: &Direction) -> Option<Wholes> {
    match direction.sign {
        Sign::Tempo {
            wholes_per_minute, ..
        } => Some(wholes_per_minute),
        _ => None,
    }
}

/// The part whose bars and form are those of the whole.
fn leader<'a>(routes: &'a [PlayingOrder<'a>]) -> Option<&'a PlayingOrder<'a>> {
    routes.iter().find(|route| !route.visits.is_empty())
}

pub(super) fn clock(routes: &[PlayingOrder<'_>]) -> FileClock {
    let visits = leader(routes).map_or(&[][..], |route| &route.visits);
    // After a leap, the tempo is that of the page, and not that of the bar just left.
    let mut tempo = DEFAULT_TEMPO;
    let bar_count = leader(routes).map_or(0, |route| route.part.bars.len());
    let mut last_in_bar = vec![None::<(Wholes, Wholes)>; bar_count];
    for route in routes {
        for (last, bar) in last_in_bar.iter_mut().zip(&route.part.bars) {
            let own = bar.directions.iter();
            let own = own.filter_map(|each| Some((each.offset, tempo_of(each)?)));
            *last = last.iter().copied().chain(own).max_by_key(|(at, _)| *at);
        }
    }
    let opening: Vec<_> = (last_in_bar.iter())
        .map(|last| {
            let next = last.map_or(tempo, |(_, rate)| rate);
            std::mem::replace(&mut tempo, next)
        })
        .collect();
    let leaps = visits.iter().filter(|visit| visit.is_after_leap);
    let mut tempos: Vec<_> = leaps
        .map(|visit| (visit.start, opening[visit.index]))
        .collect();
    let directions = routes.iter().flat_map(PlayingOrder::directions);
    tempos.extend(directions.filter_map(|(at, direction)| Some((at, tempo_of(direction)?))));
    let meters = leader(routes).map_or_else(|| [].into_iter().collect(), PlayingOrder::meters);
    let keys = routes
        .iter()
        .map(PlayingOrder::keys)
        .find(|keys| !keys.is_empty());
    FileClock::new(
        tempos,
        meters,
        keys.unwrap_or_else(|| [].into_iter().collect()),
    )
}

pub(super) fn conduct(credits: &Credits, routes: &[PlayingOrder<'_>], clock: &FileClock) -> Music {
    let form = FormId::fresh();
    let mut signs: Vec<_> = credit_signs(credits)
        .map(|kind| (Wholes::ZERO, kind))
        .collect();
    let visits = leader(routes).map_or(&[][..], |route| &route.visits);
    bar_signs(visits, form, &mut signs);
    let shared = routes.iter().flat_map(PlayingOrder::directions);
    signs.extend(
        shared
            .filter(|(_, each)| each.is_shared)
            .map(|(at, direction)| {
                let sign = PageSign::Direction {
                    direction: direction.clone(),
                    is_from_file: true,
                };
                (at, sign.into())
            }),
    );
    let end = routes.iter().map(|route| route.end).max();
    let mut events = clock.conduct(end.unwrap_or_default());
    let mut contexts = ContextCache::new(Voice::new());
    let event = |(at, kind)| clock.event(at, kind, &mut contexts).in_line(Line::FIRST);
    events.extend(signs.into_iter().map(event));
    // Each playing is a form of its own, or a second would be taken for a repeat of the first.
    Music::from_events(events).transform(|events, _| {
        let form = FormId::fresh();
        let renamed = move |mut event: Event| {
            if let Some(&PageSign::Form(_, sign)) = event.page_sign() {
                event.kind = PageSign::Form(form, sign).into();
            }
            event
        };
        events.map(move |event| event.map(renamed))
    })
}

fn credit_signs(credits: &Credits) -> impl Iterator<Item = EventKind> {
    let credits = credits.clone();
    let public = [
        credits.title.map(Annotation::Title),
        credits.composer.map(Annotation::Composer),
    ];
    let others = [
        credits.subtitle.map(PageSign::Subtitle),
        credits.lyricist.map(PageSign::Lyricist),
    ];
    (public.into_iter().flatten().map(EventKind::Annotation))
        .chain(others.into_iter().flatten().map(EventKind::from))
}

fn bar_signs(visits: &[PlayedBar<'_>], form: FormId, signs: &mut Vec<(Wholes, EventKind)>) {
    let leaps = visits.iter().filter(|visit| visit.is_after_leap);
    let has_leaps = leaps.clone().next().is_some();
    let targets: HashSet<_> = leaps.map(|visit| visit.index).chain([0]).collect();
    let (mut line_at, mut full) = (Wholes::ZERO, Wholes::ZERO);
    for visit in visits {
        let PlayedBar { bar, start, .. } = *visit;
        // A repeat sign may split a bar in two: the halves get no line between them.
        let so_far = start - line_at;
        if so_far > Wholes::ZERO && bar.length > Wholes::ZERO && so_far + bar.length != full {
            line_at = start;
            signs.push((start, EventKind::BarLine));
        }
        full = bar.meter.bar();
        let written = PageSign::Bar {
            number: bar.number,
            lead_in: bar.lead_in,
            length: bar.length,
            has_meter_symbol: bar.has_meter_symbol,
        };
        signs.push((start, written.into()));
        let place = FormSign::Place(visit.index as u32);
        let place = (has_leaps && targets.contains(&visit.index)).then_some(place);
        let (opening, closing) = form_signs(bar.form);
        let at = |position| move |sign| (position, PageSign::Form(form, sign).into());
        signs.extend(place.into_iter().chain(opening).map(at(start)));
        signs.extend(closing.map(at(visit.end())));
        if bar.line != BarLine::Single {
            signs.push((visit.end(), PageSign::BarLine(bar.line).into()));
        }
    }
}

/// The signs at the start of a bar, and those at its end.
fn form_signs(
    form: Form,
) -> (
    impl Iterator<Item = FormSign>,
    impl Iterator<Item = FormSign>,
) {
    let opening = [
        form.opens.then_some(FormSign::RepeatStart),
        (form.ending != 0).then_some(FormSign::EndingStart(form.ending)),
        form.segno.then_some(FormSign::Segno),
        form.coda.then_some(FormSign::Coda),
    ];
    let closing = [
        (form.times > 0).then_some(FormSign::RepeatEnd(form.times)),
        (form.ending != 0).then_some(FormSign::EndingEnd),
        form.to_coda.then_some(FormSign::ToCoda),
        form.fine.then_some(FormSign::Fine),
        form.jump.map(FormSign::Jump),
    ];
    (opening.into_iter().flatten(), closing.into_iter().flatten())
}
