//! Placing phrases in time and on instruments.

use std::collections::HashMap;

use musikla_syntax::templates::instruments;

use super::{
    IntoPhrases, IntoVoice,
    arguments::{Phrases, time_of},
    onsets::as_a_whole,
};
use crate::{
    Annotation, Event, EventKind, Music, Position, Result, Span, Voice,
    music::{Extent, Part},
    theory::{Length, Time},
};

/// The phrases one after another. The modifiers of each end with it.
#[doc = example!("sequence(C D; E)", "C D E")]
pub fn sequence(phrases: impl IntoPhrases) -> Music {
    match phrases.phrases() {
        Phrases::NotesOf(music) => music.grouped(),
        Phrases::List(list) => list.into_iter().map(Music::grouped).collect(),
    }
}

/// The phrases all at once.
#[doc = example!("together(C D; E)", "C D | E")]
pub fn together(phrases: impl IntoPhrases) -> Music {
    match phrases.phrases() {
        Phrases::List(list) => Music::parallel(list),
        notes => notes.joined(Extent::Finite, |notes, _| Ok(Music::parallel(notes))),
    }
}

/// One phrase on several instruments at once, given by their names. Drums in it stay drums.
#[doc = example!(r#"band(C D; "flute oboe")"#, ":flute C D | :oboe C D")]
pub fn band(phrase: impl Into<Music>, names: impl AsRef<str>) -> Music {
    instruments(names.as_ref())
        .map(|names| ensemble(phrase, names))
        .map_err(Into::into)
        .into()
}

/// One phrase in several voices at once, each with its own octave, velocity or other settings.
///
/// ```
/// # use musikla::{Voice, compose::*, music, theory::*};
/// let cello = Voice::from(Instrument::named("cello")?).with(Octave::new(3)?);
/// let in_octaves = ensemble(music! { C D }, [Instrument::named("violin")?.into(), cello]);
/// assert_eq!(in_octaves.notes()?.len(), 4);
/// # Ok::<(), musikla::Error>(())
/// ```
pub fn ensemble(
    phrase: impl Into<Music>,
    voices: impl IntoIterator<Item = impl IntoVoice>,
) -> Music {
    let phrase = phrase.into();
    let play = |(index, voice): (usize, Voice)| {
        // The phrase may name an instrument of its own, as every imported one does.
        let player = voice.player();
        phrase
            .clone()
            .imposing(voice)
            .map_in_place(move |mut event| {
                if !event.context.instrument().is_percussion() || player.is_percussion() {
                    event.context = event.context.with(&player);
                } else if index > 0 {
                    return event.silenced();
                }
                event
            })
    };
    let voices: Result<Vec<_>> = voices.into_iter().map(|voice| voice.voice()).collect();
    voices
        .map(|voices| Music::parallel(voices.into_iter().enumerate().map(play)))
        .into()
}

/// Starts the music later: by so many whole notes, a length, a time, or as long as other music.
#[doc = example!("C4 | delay(E; 2)", "C4 | r2 E")]
pub fn delay(music: impl Into<Music>, by: impl Span) -> Music {
    let by = by.measure();
    let silence = move |at: &Position| Ok(Music::rest(at.context().length_of(time_of(&by, at)?)));
    Music::lazy(silence)
        .with_extent(Extent::Finite)
        .then(music.into().grouped())
}

/// Plays a part at each of several times from here, given as for [`delay`].
#[doc = example!("place(C D; @[0, 3])", "C D r C D")]
pub fn place(part: impl Into<Music>, times: impl IntoIterator<Item = impl Span>) -> Music {
    let part = part.into();
    Music::parallel(times.into_iter().map(|time| delay(&part, time)))
}

/// Fills the rest of the bar with silence. At the start of a bar it does nothing.
#[doc = example!("L/4 C fill_bar() fill_bar() D", "L/4 C r3 D")]
pub fn fill_bar() -> Music {
    to_bar_line(false)
}

/// Rests until the next bar starts. At the start of a bar it leaves that whole bar empty.
#[doc = example!("L/4 C next_bar() next_bar() D", "L/4 C r7 D")]
pub fn next_bar() -> Music {
    to_bar_line(true)
}

fn to_bar_line(may_be_whole: bool) -> Music {
    let silence = move |at: &Position| match at.in_bar() {
        played if played == Length::ZERO && !may_be_whole => Music::empty(),
        played => Music::rest(at.context().meter().bar() - played),
    };
    Music::lazy(silence).with_extent(Extent::Finite)
}

/// Plays finite music backwards. Each note keeps its expression, and the pedal its span.
///
/// Signs that cannot be read backwards, such as repeats and chord symbols, are left behind.
#[doc = example!("reverse(C2 D E r)", "r E D C2")]
pub fn reverse(music: impl Into<Music>) -> Music {
    let music = music
        .into()
        .transform(|events, _| events.playing_dynamics());
    as_a_whole(music, |events, end| {
        let (mut settings, others): (Vec<_>, Vec<_>) =
            events.drain(..).partition(|event| setting(event).is_some());
        // A value that held until the next change is set where that change comes to lie.
        let mut held_until = HashMap::new();
        let mut closing = Vec::new();
        settings.reverse();
        for mut event in settings {
            let until = held_until.insert(setting(&event), event.start);
            if until.is_none() {
                closing.push(Event::new(
                    end,
                    Time::ZERO,
                    event.kind.clone(),
                    event.context.clone(),
                ));
            }
            if until.unwrap_or(end) > event.start {
                event.start = end - until.unwrap_or(end);
                events.push(event);
            }
        }
        events.extend(others.into_iter().filter_map(|event| reversed(event, end)));
        events.extend(closing);
        Ok(())
    })
}

/// The part and the controller, or the pitch wheel, that an event sets.
fn setting(event: &Event) -> Option<(Part, Option<u8>)> {
    let controller = match event.kind {
        EventKind::Control(control) => Some(control.controller()),
        EventKind::Bend(_) => None,
        _ => return None,
    };
    Some((event.context.part().clone(), controller))
}

fn reversed(mut event: Event, end: Time) -> Option<Event> {
    if let Some(sign) = event.page_sign() {
        let is_opening = sign.is_heading() || sign.is_clef() && event.start == Time::ZERO;
        event.start = Time::ZERO;
        return is_opening.then_some(event);
    }
    if event.notation().is_some() {
        event.notation_mut().reverse();
    }
    match &mut event.kind {
        EventKind::BarLine | EventKind::Conduct | EventKind::Annotation(Annotation::Dynamic(_)) => {
            return None;
        }
        EventKind::Annotation(hairpin @ Annotation::Crescendo) => *hairpin = Annotation::Diminuendo,
        EventKind::Annotation(hairpin @ Annotation::Diminuendo) => *hairpin = Annotation::Crescendo,
        EventKind::Annotation(
            Annotation::Title(_) | Annotation::Composer(_) | Annotation::Tuning(_),
        ) => {
            return Some(Event::new(
                Time::ZERO,
                Time::ZERO,
                event.kind,
                event.context,
            ));
        }
        _ => {}
    }
    let (from, to) = (event.written_start(), end - event.written_end());
    Some(event.warped(|time| time + to - from))
}
