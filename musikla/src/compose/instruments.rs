//! Ranges, splits and strings.

use std::{num::NonZeroU8, ops::RangeInclusive};

use musikla_syntax::rules::arguments::STRING;
use musikla_syntax::templates::{OUTSIDE, outside};

use super::{
    IntoTuning, IntoVoice,
    arguments::within,
    line::Onset,
    onsets::{opening, repitch},
};
use crate::{
    Annotation, Error, Event, EventKind, Music, Note, Position, Result, Voice,
    theory::{Integer, Interval, Pitch, Program},
};

/// What happens to a note outside a range. Its name in lower case, such as `"fold"`, works too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutOfRange {
    /// It moves by octaves until it is inside.
    Fold,
    /// It becomes the nearest note of the range.
    Clamp,
    /// It is an error that names the note.
    Refuse,
}

impl AsRef<str> for OutOfRange {
    fn as_ref(&self) -> &str {
        OUTSIDE[*self as usize]
    }
}

impl OutOfRange {
    fn named(name: &str) -> Result<Self> {
        Ok([Self::Fold, Self::Clamp, Self::Refuse][outside(name)?])
    }

    fn apply(
        self,
        pitch: Pitch,
        range: RangeInclusive<Pitch>,
        whose: impl Fn() -> String,
    ) -> Result<Pitch> {
        let (low, high) = range.into_inner();
        let is_inside = |pitch: &Pitch| (low.midi()..=high.midi()).contains(&pitch.midi());
        let (edge, direction) = if pitch < low { (low, 1) } else { (high, -1) };
        let fitted = match self {
            _ if is_inside(&pitch) => Some(pitch),
            Self::Fold => (1..11)
                .flat_map(|by| pitch.transpose(Interval::octaves(by * direction)))
                .find(is_inside),
            Self::Clamp => Some(edge),
            Self::Refuse => None,
        };
        fitted.ok_or_else(|| {
            Error::value(format!(
                "{pitch} is outside the range{}, {low} to {high}",
                whose()
            ))
        })
    }
}

/// Keeps each note within the [range](crate::theory::Instrument::range) of its instrument, in one
/// of the ways of [`OutOfRange`].
#[doc = example!(r#":violin fit_range(C, E, G,; "fold")"#, "C E G,")]
pub fn fit_range(music: impl Into<Music>, how: impl AsRef<str>) -> Music {
    let fitted = |how: OutOfRange| {
        repitch(music.into(), move |pitch, context| {
            how.apply(pitch, context.instrument().range(), || {
                format!(" of the {}", context.instrument().voice_name())
            })
        })
    };
    OutOfRange::named(how.as_ref()).map(fitted).into()
}

/// As [`fit_range`], with a range of one's own: from the lowest to the highest note of `range`.
#[doc = example!(r#"fit_between(A, C a; C c; "clamp")"#, "C C c")]
pub fn fit_between(
    music: impl Into<Music>,
    range: impl Into<Music>,
    how: impl AsRef<str>,
) -> Music {
    let how = OutOfRange::named(how.as_ref());
    with_range(music.into(), range.into(), move |music, range| {
        let how = how.clone()?;
        Ok(repitch(music, move |pitch, _| {
            how.apply(pitch, range.clone(), String::new)
        }))
    })
}

/// Gives the notes from the lowest to the highest of `range` to another instrument.
///
/// Splits nest, and where their ranges overlap the last one applied wins. The pedal and the other
/// controllers reach both instruments.
///
/// ```
/// # use musikla::{compose::*, music};
/// let notes = music! { split_keys(C, c; C,,, B,; "bass") }.notes()?;
/// assert_eq!(notes[0].context.instrument().name(), "acoustic_bass");
/// assert_eq!(notes[1].context.instrument().name(), "acoustic_grand_piano");
/// # Ok::<(), musikla::Error>(())
/// ```
pub fn split_keys(
    music: impl Into<Music>,
    range: impl Into<Music>,
    instrument: impl IntoVoice,
) -> Music {
    let voice = instrument.voice().map(|voice| voice.player());
    with_range(music.into(), range.into(), move |music, range| {
        let (voice, keys) = (voice.clone()?, range.start().midi()..=range.end().midi());
        Ok(music.flat_map(move |event| {
            let (stays, moves) = match &event.kind {
                _ if event.context.instrument().is_percussion() => (true, false),
                EventKind::Note(note) => (
                    !keys.contains(&note.pitch.midi()),
                    keys.contains(&note.pitch.midi()),
                ),
                EventKind::Control(_) | EventKind::Bend(_) => (true, true),
                _ => (true, false),
            };
            let moved = moves.then(|| {
                let mut moved = event.clone();
                moved.context = event.context.with(&voice);
                moved
            });
            stays.then_some(event).into_iter().chain(moved)
        }))
    })
}

/// Plucks the notes: they sound as pizzicato strings, and stay in their part, whose score says
/// "pizz." and then "arco". Drums stay drums.
///
/// Controllers within the music reach both the plucked and the bowed sound.
#[doc = example!(":violin c d pizzicato(e f) g", "c d e f g")]
pub fn pizzicato(music: impl Into<Music>) -> Music {
    const PIZZICATO_STRINGS: Program = Program::clamped(46);
    music.into().flat_map(|mut event: Event| {
        let (part, instrument) = (event.context.part(), event.context.instrument());
        if instrument.is_percussion() || instrument.program() == PIZZICATO_STRINGS {
            return [None, Some(event)].into_iter().flatten();
        }
        let plucked = Voice::from(instrument.with_program(PIZZICATO_STRINGS));
        let is_setting = matches!(event.kind, EventKind::Control(_) | EventKind::Bend(_));
        let bowed = is_setting.then(|| event.clone());
        event.context = event.context.with(plucked.named(part.to_string()));
        [bowed, Some(event)].into_iter().flatten()
    })
}

fn with_range(
    music: Music,
    range: Music,
    apply: impl Fn(Music, RangeInclusive<Pitch>) -> Result<Music> + Send + Sync + 'static,
) -> Music {
    let extent = music.extent();
    let make = move |at: &Position| {
        let mut pitches: Vec<_> = Onset::sounding(&range, at)?
            .iter()
            .flat_map(Onset::pitches)
            .collect();
        pitches.sort();
        apply(music.clone(), pitches[0]..=pitches[pitches.len() - 1])
    };
    Music::lazy(make).with_extent(extent)
}

/// Says on which strings the music is played, so that scores and `.tab` files write tablature.
#[doc = example!(r#":guitar tuned(E,, B,, E,; "drop_d capo 2")"#, "E,, B,, E,")]
pub fn tuned(music: impl Into<Music>, tuning: impl IntoTuning) -> Music {
    let carried = |tuning| {
        opening(
            music.into(),
            EventKind::Annotation(Annotation::Tuning(tuning)),
        )
    };
    tuning.tuning().map(carried).into()
}

/// Fixes the string on which tablature puts each note: 1 is the top line.
///
/// A chord takes that string for its first note and the next lines up for the others.
#[doc = example!(":guitar on_string(E F G; 2)", "E F G")]
pub fn on_string(music: impl Into<Music>, string: impl Integer) -> Music {
    let string = string.saturated();
    let fix = move |note: Note| {
        let above = note.chord.map_or(0, |chord| chord.index);
        let mut note = note;
        note.string = NonZeroU8::new((string as u8).saturating_sub(above));
        note
    };
    within(string, &STRING)
        .map(|_| music.into().map_notes(fix))
        .into()
}
