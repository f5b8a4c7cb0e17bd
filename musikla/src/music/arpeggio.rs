//! Playing the notes of one piece in the pattern of another.

use musikla_syntax::rules::pitch::{ARPEGGIO_POOL, SpelledPitch};

use super::{Event, Music, Position};
use crate::{Result, theory::Pitch};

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
            let pool = self.opening_pitches(at, ARPEGGIO_POOL)?;
            let pool: Vec<_> = pool.into_iter().map(Pitch::spelled).collect();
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

fn pick(mut event: Event, pool: &[SpelledPitch]) -> Result<Event> {
    let register = event.context.register();
    let Some(note) = event.note_mut() else {
        return Ok(event);
    };
    let Some(chosen) = register.pick(note.pitch.spelled(), pool) else {
        return Ok(event.silenced());
    };
    note.pitch = Pitch::of(chosen)?;
    if let Some(chord) = &mut note.chord {
        chord.first = Pitch::of(pool[0])?;
    }
    Ok(event)
}
