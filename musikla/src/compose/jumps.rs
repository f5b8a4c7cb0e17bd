//! Da capo and dal segno.
//!
//! The opening is kept as it is played, and its events are given again after the jump, less the
//! earlier passes of its repeats. So it is the same music both times, as its one page says.

use std::{
    collections::HashMap,
    ops::Range,
    sync::{Arc, Mutex, PoisonError},
};

use musikla_syntax::{
    document::{Jump, Pedal, Sign},
    rules::{functions::END_OF, spans::Spans},
};

use super::repeats::verse_by_verse;
use crate::{
    Error, ErrorKind, Event, EventKind, Music,
    music::{Extent, FormId, FormSign, PageSign},
    theory::{Fraction, Time},
};

const MOST_KEPT_EVENTS: usize = 1_000_000;

/// Plays `first`, `second` and `first` again, printed with *Fine* and *D.C.*
///
/// After the jump, repeats are not taken and the last ending is played. Where other music comes
/// before it, the page has a segno.
#[doc = example!("da_capo(repeated(C; 2) D; E)", "C C D E C D")]
pub fn da_capo(first: impl Into<Music>, second: impl Into<Music>) -> Music {
    jumping(Jump::DaCapo, first.into(), second.into(), None)
}

/// As [`da_capo`], from a segno where it starts.
#[doc = example!("G dal_segno(C D; E)", "G C D E C D")]
pub fn dal_segno(first: impl Into<Music>, second: impl Into<Music>) -> Music {
    jumping(Jump::DalSegno, first.into(), second.into(), None)
}

/// As [`da_capo`], going on to a coda after `first` has been played again.
#[doc = example!("da_capo_al_coda(C; D; E)", "C D C E")]
pub fn da_capo_al_coda(
    first: impl Into<Music>,
    second: impl Into<Music>,
    coda: impl Into<Music>,
) -> Music {
    jumping(Jump::DaCapo, first.into(), second.into(), Some(coda.into()))
}

/// As [`da_capo_al_coda`], from a segno where it starts.
#[doc = example!("G dal_segno_al_coda(C; D; E)", "G C D C E")]
pub fn dal_segno_al_coda(
    first: impl Into<Music>,
    second: impl Into<Music>,
    coda: impl Into<Music>,
) -> Music {
    jumping(
        Jump::DalSegno,
        first.into(),
        second.into(),
        Some(coda.into()),
    )
}

fn jumping(jump: Jump, first: Music, second: Music, coda: Option<Music>) -> Music {
    let extents = [&second].into_iter().chain(&coda).map(Music::extent);
    Music::stream(extents.fold(first.extent(), Extent::max), move |at| {
        let form = FormId::fresh();
        let sign = |sign| Music::from(PageSign::Form(form, sign));
        // A da capo on the page would return to the very start.
        let jump = if at.time() > Time::ZERO {
            Jump::DalSegno
        } else {
            jump
        };
        let opening = |music: Music| {
            let segno = (jump == Jump::DalSegno).then(|| sign(FormSign::Segno));
            let end = sign(coda.as_ref().map_or(FormSign::Fine, |_| FormSign::ToCoda));
            let start = [sign(FormSign::Place(0))].into_iter().chain(segno);
            Music::sequence(start.chain([music, end]))
        };
        let (once, again) = twice(first.clone());
        let mut parts = vec![
            opening(once),
            second.clone().grouped(),
            sign(FormSign::Jump(jump)),
            opening(again),
            sign(FormSign::Place(1)),
        ];
        if let Some(coda) = &coda {
            parts.extend([sign(FormSign::Coda), coda.clone().grouped()]);
        }
        Ok(verse_by_verse(at.walk(&Music::sequence(parts))))
    })
}

/// Music for one playing, and what it comes to after a jump.
fn twice(music: Music) -> (Music, Music) {
    let kept = Arc::new(Mutex::new(Vec::new()));
    let keeping = Arc::clone(&kept);
    let once = music.transform(move |events, _| {
        let kept = Arc::clone(&keeping);
        events.map(move |event| {
            let event = event?;
            let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
            if kept.len() == MOST_KEPT_EVENTS {
                let message = format!("a jump returns over at most {MOST_KEPT_EVENTS} events");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            kept.extend((!event.is_marker()).then(|| event.clone()));
            Ok(event)
        })
    });
    let again = Music::stream(Extent::Finite, move |_| {
        let events = std::mem::take(&mut *kept.lock().unwrap_or_else(PoisonError::into_inner));
        Ok(last_passes(events).into_iter().map(Ok))
    });
    (once, again)
}

/// The events with only the last pass of each repeat.
fn last_passes(events: Vec<Event>) -> Vec<Event> {
    let spans = early_passes(&events).into_iter();
    let early = Spans::new(spans.map(|span| span.start.exact()..span.end.exact()));
    let is_kept = |event: &Event| {
        let (start, end) = (event.written_start().exact(), event.written_end().exact());
        match event.kind {
            // They may still be in force in the last pass.
            EventKind::Control(_) | EventKind::Bend(_) => true,
            _ if closes(event) => !early.closes_at(start),
            _ => !early.holds(start, end),
        }
    };
    let warp = |time: Time| Time::clamped(Fraction(early.without(time.exact())));
    let kept = events.into_iter().filter(is_kept);
    kept.map(|event| event.warped(warp)).collect()
}

/// Each stretch from a place on the page to the next return to it by a repeat.
fn early_passes(events: &[Event]) -> Vec<Range<Time>> {
    let (mut spans, mut forms) = (Vec::new(), HashMap::new());
    // The places that may be returned to, and the order in which they were first met.
    let (mut met_at, mut order) = (HashMap::new(), Vec::new());
    for event in events {
        let now = event.written_start();
        match event.page_sign() {
            Some(&PageSign::Form(form, FormSign::Place(place))) => {
                forms.entry(form).or_insert(order.len());
                match met_at.insert((form, place), now) {
                    Some(then) => spans.push(then..now),
                    None => order.push((form, place)),
                }
            }
            // What an inner jump returns to is played in full.
            Some(PageSign::Form(form, FormSign::Jump(_))) => {
                let first = forms
                    .get(form)
                    .map_or(order.len(), |first| order.len().min(*first));
                order
                    .drain(first..)
                    .for_each(|place| _ = met_at.remove(&place));
            }
            _ => {}
        }
    }
    spans
}

/// Whether an event with no length belongs to the music before it.
fn closes(event: &Event) -> bool {
    use FormSign::{EndingEnd, Fine, Jump, RepeatEnd, ToCoda};
    match (&event.kind, event.page_sign()) {
        (EventKind::BarLine, _) | (_, Some(PageSign::BarLine(_))) => true,
        (EventKind::Cue(name), _) => name.starts_with(END_OF),
        (_, Some(PageSign::Form(_, sign))) => {
            matches!(sign, RepeatEnd(_) | EndingEnd | ToCoda | Fine | Jump(_))
        }
        (_, Some(PageSign::Direction { direction, .. })) => matches!(
            direction.sign,
            Sign::HairpinEnd(_) | Sign::OttavaEnd | Sign::Pedal(Pedal::Up)
        ),
        _ => false,
    }
}
