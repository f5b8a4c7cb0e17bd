//! Playing the notes of one piece in the pattern of another.

use super::{Event, Music, Position};
use crate::{
    Result,
    theory::{Interval, Pitch},
};

/// A pattern has seven letters to choose with.
const POOL: usize = 7;

impl Music {
    /// Plays this music's notes in a pattern: `[Am] * (C D E d)` in the notation.
    ///
    /// In the pattern `C` picks the first note, `D` the second, and so on to `B`. Octave marks move
    /// the chosen note, accidentals are ignored, and a letter with no note is silent. Timing,
    /// velocity and instrument are the pattern's.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let chord = Music::from(Chord::from_suffix("A3".parse()?, "m")?);
    /// let pattern = Music::sequence(["E4", "C5"].map(str::parse::<Pitch>));
    /// let notes = chord.arpeggio(pattern).notes()?;
    /// let keys: Vec<_> = notes.iter().filter_map(|event| Some(event.note()?.pitch.midi())).collect();
    /// assert_eq!(keys, [64, 69]);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn arpeggio(self, pattern: impl Into<Self>) -> Self {
        let pattern = pattern.into();
        Self::stream(pattern.extent(), move |at| {
            let pool = self.opening_pitches(at, POOL)?;
            Ok(at.walk(&pattern).map(move |event| pick(event?, &pool)))
        })
    }

    /// Up to `count` of its first pitches when played at `at`. The music may be endless.
    pub(crate) fn opening_pitches(&self, at: &Position, count: usize) -> Result<Vec<Pitch>> {
        let mut source = at.walk_apart(self);
        let pitches = source
            .limited()
            .filter_map(|event| event.map(|event| Some(event.note()?.pitch)).transpose());
        pitches.take(count).collect()
    }
}

fn pick(mut event: Event, pool: &[Pitch]) -> Result<Event> {
    let written_octave = event.context.octave_shift();
    let Some(note) = event.note_mut() else {
        return Ok(event);
    };
    let Some(chosen) = pool.get(note.pitch.letter() as usize) else {
        return Ok(event.silenced());
    };
    let octaves = note.pitch.step().div_euclid(7) - written_octave;
    note.pitch = chosen.transpose(Interval::octaves(octaves))?;
    if let Some(chord) = &mut note.chord {
        chord.first = pool[0];
    }
    Ok(event)
}
