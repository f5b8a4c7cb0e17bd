//! Scale runs, transposition and melodic inversion.

use musikla_syntax::{
    document::Sign,
    rules::{arguments::NOTES, symbols},
};

use super::{
    IntoInterval, IntoScale,
    arguments::{ScaleOn, count},
    line::{Onset, line},
    onsets::repitch,
};
use crate::{
    Context, Music, Position, Result,
    theory::{Integer, Pitch},
};

/// Moves every note but the drums, by semitones as `music + by` does, or by an interval.
///
/// Semitones are spelled to suit the key. An interval such as `"A4"` or `"-m3"` sets the spelling.
#[doc = example!(r#"transpose(C D; 2) transpose(C; "A4") transpose(C; "d5")"#, "D E ^F _G")]
pub fn transpose(music: impl Into<Music>, by: impl IntoInterval) -> Music {
    by.applied_to(music.into())
}

/// Moves every note by so many steps of the key in force: 2 is a third up.
///
/// A note outside the key stays as far outside it. With no key set, the key is C major.
#[doc = example!("K[DM] transpose_steps(D E F; 2)", "^F G A")]
pub fn transpose_steps(music: impl Into<Music>, steps: impl Integer) -> Music {
    let steps = steps.saturated();
    reharmonize(music.into(), move |pitch, context| {
        context.key().unwrap_or_default().transpose(pitch, steps)
    })
}

/// Turns a melody upside down around a note, keeping the size of every interval.
#[doc = example!("mirror(C D E G; C)", "C _B, _A, F,")]
pub fn mirror(music: impl Into<Music>, axis: impl Into<Music>) -> Music {
    around(music.into(), axis.into(), |pitch, axis, _| {
        axis.transpose(pitch.interval_to(axis))
    })
}

/// Turns a melody upside down around a note, by steps of the key in force.
#[doc = example!("mirror_in_key(C D E G; C)", "C B, A, F,")]
pub fn mirror_in_key(music: impl Into<Music>, axis: impl Into<Music>) -> Music {
    around(music.into(), axis.into(), |pitch, axis, context| {
        let key = context.key().unwrap_or_default();
        let mirrored = key.transpose(pitch, 2 * pitch.interval_to(axis).steps())?;
        // A raised note, leading up, becomes a lowered one, leading down.
        let outside = pitch.alteration() - key.alteration(pitch.letter());
        Pitch::at_step(
            mirrored.step(),
            (mirrored.alteration() - 2 * outside).into(),
        )
    })
}

/// Replaces the pitch of every note, and renames the chord symbols to match.
fn reharmonize(
    music: Music,
    change: impl Fn(Pitch, &Context) -> Result<Pitch> + Copy + Send + Sync + 'static,
) -> Music {
    repitch(music, change).map_in_place(move |mut event| {
        let changed = |pitch| change(Pitch::of(pitch)?, &event.context).map(Pitch::spelled);
        // A symbol has no octave, so a move that would take its notes off the keyboard is none.
        if let Some(Ok(symbol)) = (event.chord_symbol()).map(|old| symbols::repitched(old, changed))
        {
            event.set_sign(Sign::Symbol(symbol));
        }
        event
    })
}

fn around(
    music: Music,
    axis: Music,
    reflect: fn(Pitch, Pitch, &Context) -> Result<Pitch>,
) -> Music {
    let extent = music.extent();
    let mirrored = move |at: &Position| {
        let axis = Onset::first_pitch(&axis, at)?;
        Ok(reharmonize(music.clone(), move |pitch, context| {
            reflect(pitch, axis, context)
        }))
    };
    Music::lazy(mirrored).with_extent(extent)
}

/// So many notes up a scale, from a note whose length each takes.
///
/// That note is the tonic, unless the scale names its own.
#[doc = example!(r#"scale_up(D/2, "dorian", 4)"#, "D/2 E/2 F/2 G/2")]
pub fn scale_up(from: impl Into<Music>, scale: impl IntoScale, notes: impl Integer) -> Music {
    let notes = notes.saturated();
    run(from.into(), scale.scale(), notes, true)
}

/// So many notes down a scale, as for [`scale_up`].
#[doc = example!(r#"scale_down(^f, "D major", 4)"#, "^f e d ^c")]
pub fn scale_down(from: impl Into<Music>, scale: impl IntoScale, notes: impl Integer) -> Music {
    let notes = notes.saturated();
    run(from.into(), scale.scale(), notes, false)
}

fn run(from: Music, scale: ScaleOn, notes: i32, rising: bool) -> Music {
    line(move |at| {
        let model = Onset::first(&from, at)?;
        let (first, notes) = (model.notes[0].pitch, count(notes, &NOTES)?);
        let scale = scale.on(first)?;
        let pitches = if rising {
            scale.ascending(first, notes)
        } else {
            scale.descending(first, notes)
        }?;
        Ok(pitches
            .iter()
            .map(|pitch| model.with_pitches(&[*pitch]))
            .collect())
    })
}
