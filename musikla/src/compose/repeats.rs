//! Repeat signs, endings and double bars. They are played out, and fold again on the page.

use musikla_syntax::{
    document::{BarLine, Form},
    rules::arguments::{PASSES, ending_count},
};

use super::arguments::count;
use crate::{
    Error, Event, Music, Result,
    music::{Extent, FormId, FormSign, PageSign, PassCounter, Walk},
    theory::Integer,
};

/// Plays the music from 2 to 64 times, and prints it once between repeat signs.
///
/// It may open with a pickup and close with the short bar that completes it.
#[doc = example!("S3/4 L/4 repeated(G || c3 || c2 ||; 2)", "L/4 G c3 c2 G c3 c2")]
pub fn repeated(music: impl Into<Music>, times: impl Integer) -> Music {
    let body = music.into().grouped();
    let played = |times: usize| {
        repeat(body.extent(), move |sign| {
            let pass = Music::sequence([
                sign(FormSign::Place(0)),
                sign(FormSign::RepeatStart),
                body.clone(),
                sign(FormSign::RepeatEnd(times as u8)),
            ]);
            vec![pass; times]
        })
    };
    count(times.saturated(), &PASSES).map(played).into()
}

/// Plays the music before each of 2 to 64 endings, and prints it once with numbered brackets.
#[doc = example!("endings(C D; @[E; G])", "C D E C D G")]
pub fn endings(
    music: impl Into<Music>,
    endings: impl IntoIterator<Item = impl Into<Music>>,
) -> Music {
    let body = music.into().grouped();
    let endings: Vec<_> = (endings.into_iter())
        .map(|ending| ending.into().grouped())
        .collect();
    let (extents, given) = (endings.iter().map(Music::extent), endings.len());
    let extent = extents.fold(body.extent(), Extent::max);
    let played = |times: usize| {
        repeat(extent, move |sign| {
            let pass = |(index, ending): (u32, &Music)| {
                let is_last = index as usize + 1 == times;
                let parts = [
                    Some(sign(FormSign::Place(0))),
                    Some(sign(FormSign::RepeatStart)),
                    Some(body.clone()),
                    (index > 0).then(|| sign(FormSign::Place(index))),
                    Some(sign(FormSign::EndingStart(Form::pass(index + 1)))),
                    Some(ending.clone()),
                    (!is_last).then(|| sign(FormSign::RepeatEnd(times as u8))),
                    Some(sign(FormSign::EndingEnd)),
                ];
                Music::sequence(parts.into_iter().flatten())
            };
            (0..).zip(&endings).map(pass).collect()
        })
    };
    let counted = ending_count(given).map_err(Error::from);
    counted.map(|()| played(given)).into()
}

/// Prints a double bar here.
#[doc = example!("C D double_bar() E", "C D E")]
pub fn double_bar() -> Music {
    PageSign::BarLine(BarLine::Double).into()
}

/// The passes that a closure makes for each playing, given a maker of that playing's signs.
fn repeat(
    extent: Extent,
    passes: impl Fn(&dyn Fn(FormSign) -> Music) -> Vec<Music> + Send + Sync + 'static,
) -> Music {
    Music::stream(extent, move |at| {
        let form = FormId::fresh();
        let passes = Music::sequence(passes(&|sign| PageSign::Form(form, sign).into()));
        Ok(verse_by_verse(at.opening_repeat().walk(&passes)))
    })
}

/// Has the lyrics inside a form sung in the verse of each pass.
pub(super) fn verse_by_verse(events: Walk) -> impl Iterator<Item = Result<Event>> + Send {
    let mut passes = PassCounter::default();
    events.map(move |event| {
        let mut event = event?;
        passes.follow(&event);
        if event.is_sung() {
            event.notation_mut().sing_pass(passes.advance().1);
        }
        Ok(event)
    })
}
