//! Notes that are played as several, or a little apart, and written as they were.

use std::{collections::VecDeque, iter::repeat_n, num::NonZeroU8};

use musikla_syntax::rules::arguments::STRUM_GAP;

use super::{
    arguments::within,
    articulation::{following, marked},
    line::Onset,
    onsets::{Ahead, by_onset},
};
use crate::{
    Event, EventKind, Mark, Music, Note, Result,
    theory::{Fraction, Instrument, Letter, Numeric, Pitch, Time},
};

const GRACE_MILLIS: u32 = 60;
const TRILL_NOTES_PER_SECOND: i64 = 12;
const LONGEST_TRILL: i64 = 10_001;
/// A tremolo is in 32nds, or in whatever shorter notes fit twice, down to 256ths.
const TREMOLO_HALVINGS: std::ops::RangeInclusive<u8> = 5..=8;
const HALF: Fraction = Fraction::reduced(1, 2);

/// Plays small notes on the beat, in time that they take from the first note of `music`.
#[doc = example!("L/4 grace(D; C2) G")]
pub fn grace(small: impl Into<Music>, music: impl Into<Music>) -> Music {
    let small = small.into();
    by_onset(music.into(), Ahead::NextEvent, move |at| {
        let mut waiting = Some(Onset::sounding(&small, at));
        move |group: &mut Vec<Event>, _: &VecDeque<Event>| {
            let notes = group.iter().filter(|event| event.note().is_some());
            let Some(main) = notes.min_by_key(|event| event.duration).cloned() else {
                return Ok(());
            };
            let Some(small) = waiting.take().transpose()? else {
                return Ok(());
            };
            let count = small.len() as i64;
            let each =
                Time::from_millis(GRACE_MILLIS).min(main.duration * Fraction::ratio(1, 2 * count));
            for event in group.iter_mut().filter(|event| event.note().is_some()) {
                *event = event
                    .clone()
                    .performed(event.start + each * count, event.duration - each * count);
            }
            for (index, onset) in (0_i64..).zip(small) {
                group.extend(onset.notes.iter().map(|note| {
                    let mut event = main.clone();
                    event.kind = EventKind::Note(note.marked(Mark::Grace));
                    if event.is_sung() {
                        event.notation_mut().clear_lyrics();
                    }
                    event.performed(main.start + each * index, each)
                }));
            }
            Ok(())
        }
    })
}

/// Alternates each note with the next one up in the key, about twelve notes a second.
///
/// In a chord only the last note trills. Timpani and drums roll on one pitch.
#[doc = example!("T120 L/4 trill(D2) C")]
pub fn trill(music: impl Into<Music>) -> Music {
    music.into().rewrite(Time::ZERO, |_| {
        |event: Event, out: &mut Vec<Event>| {
            let is_top = |note: &&Note| {
                note.chord
                    .is_none_or(|chord| chord.index + 1 == chord.count)
            };
            let Some(&note) = event
                .note()
                .filter(is_top)
                .filter(|note| event.is_printed() && !note.has(Mark::Grace))
            else {
                out.push(event);
                return Ok(());
            };
            let key = event.context.key().unwrap_or_default();
            let step = note.pitch.step() + 1;
            let upper = match rolls(event.context.instrument()) {
                true => note.pitch,
                false => Pitch::at_step(step, key.alteration(Letter::of_step(step)).into())?,
            };
            // An odd number ends on the written note.
            let count = ((event.duration * TRILL_NOTES_PER_SECOND).seconds().floor() | 1)
                .clamp(3, LONGEST_TRILL);
            let each = event.duration * Fraction::ratio(1, count);
            let pitches = [upper, note.pitch]
                .into_iter()
                .cycle()
                .take(count as usize - 1);
            run_on(marked(event, Mark::Trill), each, pitches, each, out);
            Ok(())
        }
    })
}

/// Whether it is a kit, the timpani, or one of the programs from the woodblock to the synth drum.
fn rolls(instrument: &Instrument) -> bool {
    instrument.is_percussion() || matches!(instrument.program().get(), 48 | 116..=119)
}

/// Repeats each note and chord in 32nds, and prints it once with strokes through its stem.
#[doc = example!("L/8 tremolo(C)", "L/32 C C C C")]
pub fn tremolo(music: impl Into<Music>) -> Music {
    music.into().rewrite(Time::ZERO, |_| {
        |mut event: Event, out: &mut Vec<Event>| {
            let length = event.context.length_of(event.written_duration());
            let count = |halvings: u8| length.whole_notes().in_steps(1 << halvings);
            let halvings = TREMOLO_HALVINGS.into_iter().find(|each| count(*each) >= 2);
            let is_plain = |note: &&mut Note| {
                note.tremolo.is_none() && !note.has(Mark::Grace) && !note.has(Mark::Trill)
            };
            let halvings = halvings.filter(|_| event.is_printed());
            let Some((note, halvings)) = event.note_mut().filter(is_plain).zip(halvings) else {
                out.push(event);
                return Ok(());
            };
            note.tremolo = NonZeroU8::new(halvings);
            let (pitch, count) = (note.pitch, count(halvings).min(LONGEST_TRILL));
            let each = event.duration * Fraction::ratio(1, count);
            run_on(event, each, repeat_n(pitch, count as usize - 1), each, out);
            Ok(())
        }
    })
}

/// Sounds a note for `held`, then unprinted pitches for `each`.
fn run_on(
    event: Event,
    held: Time,
    pitches: impl Iterator<Item = Pitch>,
    each: Time,
    out: &mut Vec<Event>,
) {
    let (start, context) = (event.start, &event.context);
    let (velocity, limit) = (
        event
            .note()
            .map_or(context.velocity(), |note| note.velocity),
        event.written_end(),
    );
    out.push(event.clone().performed(start, held));
    for (index, pitch) in (0_i64..).zip(pitches) {
        let (from, kind) = (
            start + held + each * index,
            EventKind::Note(Note::new(pitch, velocity)),
        );
        // Past the written end it would make the music longer.
        if from < limit {
            out.push(
                event
                    .in_its_line(from, each.min(limit - from), kind)
                    .unprinted(),
            );
        }
    }
}

/// Slides from each note to the next through every key between, in the note's second half.
///
/// It reads one note ahead.
#[doc = example!("glissando(C4 _E)", "C2 ^C D _E")]
pub fn glissando(music: impl Into<Music>) -> Music {
    by_onset(music.into(), Ahead::NextNotes, |_| {
        |group: &mut Vec<Event>, later: &VecDeque<Event>| {
            for event in std::mem::take(group) {
                match passed_keys(&event, later)? {
                    Some(keys) if keys.is_empty() => group.push(marked(event, Mark::Glissando)),
                    Some(keys) => {
                        let held = event.duration * HALF;
                        let each = held * Fraction::ratio(1, keys.len() as i64);
                        run_on(
                            marked(event, Mark::Glissando),
                            held,
                            keys.into_iter(),
                            each,
                            group,
                        );
                    }
                    None => group.push(event),
                }
            }
            Ok(())
        }
    })
}

/// The keys between a note and the next one in its place of the chord, if that is another.
fn passed_keys(event: &Event, later: &VecDeque<Event>) -> Result<Option<Vec<Pitch>>> {
    let place = |note: &Note| note.chord.map_or(0, |chord| chord.index);
    let Some(note) = event
        .note()
        .filter(|_| !event.context.instrument().is_percussion())
    else {
        return Ok(None);
    };
    let next = following(event, later)
        .filter_map(Event::note)
        .find(|next| place(next) == place(note));
    let from = note.pitch.midi();
    let keys: Vec<_> = match next.map(|next| next.pitch.midi()) {
        Some(to) if to > from => (from + 1..to)
            .map(|key| Pitch::simplest(key, true))
            .collect(),
        Some(to) if to < from => (to + 1..from)
            .rev()
            .map(|key| Pitch::simplest(key, false))
            .collect(),
        _ => return Ok(None),
    };
    keys.into_iter().collect::<Result<_>>().map(Some)
}

/// Rolls each chord from its lowest note up, so many milliseconds apart; from the top if negative.
///
/// The notes end together, and the roll takes at most half of the chord.
#[doc = example!("T60 L/4 strum([CEG], 250)", "L/16 C4 | L/16 r E3 | L/16 r2 G2")]
pub fn strum(chords: impl Into<Music>, milliseconds: impl Numeric) -> Music {
    let rolled = |apart: Fraction| {
        let gap = Time::clamped(apart.max(-apart) * Fraction::reduced(1, 1000));
        by_onset(chords.into(), Ahead::NextEvent, move |_| {
            move |group: &mut Vec<Event>, _: &VecDeque<Event>| {
                let is_one_chord = |a: &Event, b: &Event| {
                    a.note().and(b.note()).is_some() && a.context.part() == b.context.part()
                };
                for chord in group
                    .chunk_by_mut(is_one_chord)
                    .filter(|chord| chord.len() > 1)
                {
                    chord.sort_by_key(|event| event.note().map(|note| note.pitch));
                    if apart < Fraction::ZERO {
                        chord.reverse();
                    }
                    let shortest = chord
                        .iter()
                        .map(|event| event.duration)
                        .min()
                        .unwrap_or_default();
                    let gap = gap.min(shortest * Fraction::ratio(1, 2 * (chord.len() as i64 - 1)));
                    for (index, event) in (0_i64..).zip(chord) {
                        let late = gap * index;
                        *event = marked(event.clone(), Mark::Strum)
                            .performed(event.start + late, event.duration - late);
                    }
                }
                Ok(())
            }
        })
    };
    within(milliseconds, &STRUM_GAP).map(rolled).into()
}
