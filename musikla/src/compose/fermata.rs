//! Pauses.

use musikla_syntax::rules::{fermatas::LONGEST_SHARED, timing::FERMATA_SPEED};

use super::articulation::marked;
use crate::{
    Event, EventKind, Mark, Music, Position, Result,
    music::Walk,
    theory::{Fraction, Length, Tempo},
};

/// Holds notes and rests for twice their length by halving the tempo, and prints a pause sign.
///
/// Put it around every part that sounds, or in each. Parts whose own fermatas end at the same
/// written place go on together, when the one that began first has been held.
#[doc = example!("G fermata(C)", "G C2")]
pub fn fermata(music: impl Into<Music>) -> Music {
    let music = music.into();
    Music::stream(music.extent(), move |at| {
        let mut source = at.walk(&music);
        let (read, speed) = agree_on_speed(&mut source, at)?;
        let stretch = Fraction::ONE.checked_div(speed).unwrap_or(Fraction::ONE);
        Ok(read.into_iter().map(Ok).chain(source).map(move |event| {
            let mut event = event?.warped(|time| time * stretch);
            let tempo = Tempo::clamped(event.context.tempo().beats_per_minute() * speed);
            event.context = event.context.in_passing(tempo);
            Ok(with_pause_sign(event))
        }))
    })
}

/// Among other parts, reads short music to its end, which tells whose fermata it has to wait for.
fn agree_on_speed(source: &mut Walk, at: &Position) -> Result<(Vec<Event>, Fraction)> {
    let (mut read, alone) = (Vec::new(), Fraction(FERMATA_SPEED));
    if !at.is_among_parts() {
        return Ok((read, alone));
    }
    let limit = (at.context()).time_of(Length::clamped(Fraction(LONGEST_SHARED)));
    while let Some(event) = source.next().transpose()? {
        let is_long = event.start > limit;
        read.push(event);
        if is_long {
            return Ok((read, alone));
        }
    }
    Ok((read, at.share_fermata(source.now()).unwrap_or(alone)))
}

pub(super) fn with_pause_sign(mut event: Event) -> Event {
    if event.kind == EventKind::Rest {
        event.notation_mut().has_fermata = true;
    }
    marked(event, Mark::Fermata)
}
