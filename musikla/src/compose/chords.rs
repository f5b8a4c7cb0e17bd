//! Building, voicing and breaking chords.

use std::collections::{HashMap, VecDeque};

use musikla_syntax::rules::pitch::broken_notes;

use super::{
    IntoPhrases,
    arguments::Phrases,
    line::{Onset, Onsets, each, join_as_chord, lazy_line, line},
    onsets::{Ahead, by_onset},
};
use crate::{
    Context, Error, Event, Music, Position, Result,
    music::Part,
    theory::{Chord, Integer, Interval, Pitch},
};

/// A chord of the first note of each phrase, with the length and velocity of the first.
#[doc = example!("chord(D2; ^F; a)", "[D^Fa]2")]
pub fn chord(notes: impl IntoPhrases) -> Music {
    let phrases = notes.phrases();
    line(move |at| {
        let onsets = match &phrases {
            Phrases::NotesOf(music) => Onset::sounding(music, at)?,
            Phrases::List(list) => list
                .iter()
                .map(|music| Onset::first(music, at))
                .collect::<Result<_>>()?,
        };
        let chord = Chord::new(onsets.iter().map(|onset| onset.notes[0].pitch))?;
        Ok(vec![onsets[0].with_pitches(chord.pitches())])
    })
}

/// The symbol of the first chord, as [`Chord::name`] gives it.
///
/// ```
/// # use musikla::{compose::*, music};
/// assert_eq!(chord_name(music! { [E G c] })?, "C/E");
/// # Ok::<(), musikla::Error>(())
/// ```
///
/// # Errors
/// If the notes make no chord that has a suffix.
pub fn chord_name(chord: impl Into<Music>) -> Result<String> {
    let chord =
        Chord::new(Onset::first(&chord.into(), &Position::start(Context::default()))?.pitches())?;
    chord
        .name()
        .ok_or_else(|| Error::value(format!("the chord {chord} has no name")))
}

/// Lifts so many of the lowest tones of each chord by an octave. Single notes stay as they are.
#[doc = example!("invert([CM] [Dm7], 1)", "[EGc] [FAcd]")]
pub fn invert(chords: impl Into<Music>, inversion: impl Integer) -> Music {
    let inversion = inversion.saturated();
    revoice(chords.into(), move || {
        move |chord: Chord, _: &Part| chord.invert(inversion)
    })
}

/// Leads the voices smoothly: each chord takes the inversion nearest to the chord before.
///
/// The first chord stays as it is, and the others keep within a fifth of its register.
#[doc = example!("smooth([CM] [FM] [GM])", "[CEG] [CFA] [B,DG]")]
pub fn smooth(chords: impl Into<Music>) -> Music {
    revoice(chords.into(), || {
        let mut lines: HashMap<Part, (Chord, Chord)> = HashMap::new();
        move |chord: Chord, part: &Part| {
            let Some((first, last)) = lines.get_mut(part) else {
                lines.insert(part.clone(), (chord, chord));
                return Ok(chord);
            };
            *last = nearest_voicing(chord, first, last);
            Ok(*last)
        }
    })
}

fn nearest_voicing(chord: Chord, first: &Chord, last: &Chord) -> Chord {
    let key = |pitch: &Pitch| i32::from(pitch.midi());
    let middle =
        |chord: &Chord| chord.pitches().iter().map(key).sum::<i32>() / chord.pitches().len() as i32;
    let reach = |from: &Chord, to: &Chord| -> i32 {
        let step = |pitch| {
            to.pitches()
                .iter()
                .map(|other| (key(other) - key(pitch)).abs())
                .min()
        };
        from.pitches().iter().filter_map(step).sum()
    };
    let inversions =
        (0..chord.pitches().len() as i32).flat_map(|inversion| chord.invert(inversion));
    let voicings = inversions
        .flat_map(|shape| (-10..=10).flat_map(move |by| shape.transpose(Interval::octaves(by))));
    let cost = |voicing: &Chord| {
        let drift = (middle(voicing) - middle(first)).abs();
        (
            drift > 7,
            reach(voicing, last) + reach(last, voicing),
            drift,
        )
    };
    voicings.min_by_key(cost).unwrap_or(chord)
}

/// Replaces each chord, meaning a part's notes with one start and length, by one of as many notes.
fn revoice<F>(music: Music, start: impl Fn() -> F + Send + Sync + 'static) -> Music
where
    F: FnMut(Chord, &Part) -> Result<Chord> + Send + 'static,
{
    by_onset(music, Ahead::NextEvent, move |_| {
        let mut change = start();
        move |group: &mut Vec<Event>, _: &VecDeque<Event>| {
            let is_one_chord = |a: &Event, b: &Event| {
                let are_notes = a.note().is_some() && b.note().is_some();
                are_notes
                    && a.context.part() == b.context.part()
                    && a.written_end() == b.written_end()
            };
            for events in group.chunk_by_mut(is_one_chord) {
                let part = events[0].context.part().clone();
                if events.len() < 2 || part.instrument.is_percussion() {
                    continue;
                }
                let mut notes: Vec<_> = events.iter_mut().filter_map(Event::note_mut).collect();
                let voiced = change(Chord::new(notes.iter().map(|note| note.pitch))?, &part)?;
                for (note, pitch) in notes.iter_mut().zip(voiced.pitches()) {
                    (note.pitch, note.string) = (*pitch, None);
                }
                join_as_chord(notes);
            }
            Ok(())
        }
    })
}

/// Plays the tones of each chord from low to high, each for the chord's length.
///
/// A triad ends with its lowest tone an octave up, so that it has four notes as a seventh does.
#[doc = example!("arpeggio_up([CM] [G7])", "C E G c G B d f")]
pub fn arpeggio_up(chords: impl Into<Music>) -> Music {
    broken(chords.into(), true)
}

/// The notes of [`arpeggio_up`], from high to low.
#[doc = example!("arpeggio_down(invert([CM], 1))", "e c G E")]
pub fn arpeggio_down(chords: impl Into<Music>) -> Music {
    broken(chords.into(), false)
}

fn broken(chords: Music, rising: bool) -> Music {
    let notes_of = move |onset: Onset| {
        let mut pitches = onset.pitches();
        pitches.sort();
        match pitches[..] {
            [] => return Ok(vec![onset]),
            [lowest, .., highest] if broken_notes(pitches.len()) > pitches.len() => {
                let octaves = lowest.interval_to(highest).semitones() / 12 + 1;
                pitches.push(lowest.transpose(Interval::octaves(octaves))?);
            }
            _ => {}
        }
        if !rising {
            pitches.reverse();
        }
        let single = |pitch: &Pitch| onset.with_pitches(&[*pitch]);
        Ok(pitches.iter().map(single).collect())
    };
    lazy_line(chords.extent(), move |at| {
        Ok(Onsets::of(&chords, at)?.flat_map(move |onset| each(onset.and_then(notes_of))))
    })
}
