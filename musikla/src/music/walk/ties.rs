//! Following the ties of a table.
//!
//! In `[C~EG] [CFA]` the first chord strikes a `C` of two units, and the second only `F` and `A`.

use musikla_syntax::rules::pitch::tied_pitches;

use crate::{
    Error, Result,
    music::{
        Context, Step,
        table::{pitches, units},
    },
    theory::{Pitch, Time},
};

/// A note or chord of a table, which may be tied to the next.
#[derive(Clone, Copy)]
pub(super) struct TiedChord<'a> {
    steps: &'a [Step],
    context: &'a Context,
    start: usize,
    /// The index after its last note.
    pub end: usize,
    /// Its own, without what is tied to it.
    pub duration: Time,
}

/// A set of MIDI keys.
type Keys = u128;

fn key(pitch: Pitch) -> Keys {
    1 << pitch.midi()
}

impl<'a> TiedChord<'a> {
    /// The first one from an index on.
    pub fn at(steps: &'a [Step], from: usize, context: &'a Context) -> Self {
        let is_pitch = |index: &usize| matches!(steps[*index], Step::Note(..) | Step::Tone(..));
        let start = (from..steps.len()).find(is_pitch).unwrap_or(steps.len());
        let last = (start..steps.len()).find_map(|index| match steps[index] {
            Step::Note(_, _, top, bottom) => Some((index + 1, units(context, top, bottom))),
            _ => None,
        });
        let (end, duration) = last.unwrap_or((steps.len(), Time::ZERO));
        Self {
            steps,
            context,
            start,
            end,
            duration,
        }
    }

    pub fn is_tied(&self) -> bool {
        matches!(self.steps.get(self.end), Some(Step::Tie | Step::TieSome(_)))
    }

    fn pitches(&self) -> impl Iterator<Item = Result<Pitch>> {
        pitches(&self.steps[self.start..], self.context)
    }

    /// The chord that it is tied to, and the keys that are held into it.
    fn next(&self) -> Result<Option<(Self, Keys)>> {
        let only = match self.steps.get(self.end) {
            Some(Step::Tie) => None,
            Some(Step::TieSome(notes)) => Some(*notes),
            _ => return Ok(None),
        };
        let next = Self::at(self.steps, self.end, self.context);
        let spelled = |chord: &Self| -> Result<Vec<_>> {
            (chord.pitches().map(|pitch| pitch.map(Pitch::spelled))).collect()
        };
        let held =
            tied_pitches(&spelled(self)?, only, &spelled(&next)?).map_err(Error::notation)?;
        let keys = held.iter().fold(0, |keys, pitch| keys | 1 << pitch.key());
        Ok(Some((next, keys)))
    }

    /// The index, pitch and whole duration of each note that is not held from the chord which starts
    /// at `tied_from`.
    pub fn struck_notes(&self, tied_from: Option<usize>) -> Result<Vec<(usize, Pitch, Time)>> {
        let before = tied_from.map(|from| Self::at(self.steps, from, self.context).next());
        let held = before.transpose()?.flatten().map_or(0, |(_, keys)| keys);
        let (mut notes, mut sounding) = (Vec::new(), 0);
        for (index, pitch) in (self.start..).zip(self.pitches()) {
            let pitch = pitch?;
            if held & key(pitch) == 0 {
                notes.push((index, pitch, self.duration));
                sounding |= key(pitch);
            }
        }
        let mut chord = *self;
        while sounding != 0
            && let Some((next, keys)) = chord.next()?
        {
            (chord, sounding) = (next, sounding & keys);
            for (.., duration) in notes.iter_mut().filter(|note| sounding & key(note.1) != 0) {
                *duration += next.duration;
            }
        }
        Ok(notes)
    }
}
