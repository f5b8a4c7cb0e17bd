//! Transposition, summed on the way down the tree and applied once to each note.

use std::ops::{Add, Neg};

use super::{Context, Event, EventKind, Note};
use crate::{
    Result,
    theory::{Interval, Pitch},
};

/// A move by a spelled interval, then by semitones that are spelled to suit the key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shift {
    interval: Interval,
    semitones: i32,
}

impl Shift {
    /// Far off any keyboard, and far from overflow.
    const FARTHEST: i64 = 1_000_000;

    pub fn interval(interval: Interval) -> Self {
        Self {
            interval,
            semitones: 0,
        }
    }

    pub fn semitones(count: i64) -> Self {
        Self {
            interval: Interval::UNISON,
            semitones: count.clamp(-Self::FARTHEST, Self::FARTHEST) as i32,
        }
    }

    #[inline]
    pub fn apply(self, event: &mut Event) -> Result<()> {
        if let EventKind::Note(note) = &mut event.kind
            && self.moves(&event.context)
        {
            *note = self.transposed(*note, &event.context)?;
        }
        Ok(())
    }

    /// Where a note that is in no chord goes, unless it leaves the keyboard.
    #[inline]
    pub fn lone_pitch(self, pitch: Pitch, context: &Context) -> Option<Pitch> {
        if !self.moves(context) {
            return Some(pitch);
        }
        pitch.transpose(self.spelled_from(pitch, context)).ok()
    }

    #[inline]
    fn moves(self, context: &Context) -> bool {
        self != Self::default() && !context.instrument().is_percussion()
    }

    fn spelled_from(self, anchor: Pitch, context: &Context) -> Interval {
        if self.semitones % 12 == 0 {
            return self.interval + Interval::octaves(self.semitones / 12);
        }
        let semitones = self.interval.semitones() + self.semitones;
        let step = context
            .key()
            .unwrap_or_default()
            .step_of(i32::from(anchor.midi()) + semitones);
        Interval::from_steps(step - anchor.step(), semitones)
    }

    fn transposed(self, mut note: Note, context: &Context) -> Result<Note> {
        // A chord moves as its first note does, so that its thirds stay thirds.
        let anchor = note.chord.map_or(note.pitch, |chord| chord.first);
        let interval = self.spelled_from(anchor, context);
        note.pitch = note.pitch.transpose(interval)?;
        if let Some(chord) = &mut note.chord {
            chord.first = anchor.transpose(interval).unwrap_or(note.pitch);
        }
        // The string was chosen for the old pitch.
        note.string = None;
        Ok(note)
    }
}

impl Add for Shift {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let semitones = Self::semitones(i64::from(self.semitones) + i64::from(other.semitones));
        Self {
            interval: self.interval + other.interval,
            ..semitones
        }
    }
}

impl Neg for Shift {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            interval: -self.interval,
            semitones: -self.semitones,
        }
    }
}
