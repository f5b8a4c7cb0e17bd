//! The percussion staff.

use super::{Clef, Tone, bars::Layout, quantize::Beat, staves::Draft};

/// How a drum is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Drum {
    /// Its line or space, in letters above middle C as in the treble clef.
    pub step: i32,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Round,
    Cross,
    CircledCross,
}

impl Drum {
    /// The usual place of a General MIDI drum in drum kit notation.
    pub(super) fn of_key(key: u8) -> Self {
        let (step, shape) = match key {
            35 => (2, Shape::Round),
            36 => (3, Shape::Round),
            37 => (7, Shape::Cross),
            38 | 40 => (7, Shape::Round),
            39 => (6, Shape::Cross),
            41 => (4, Shape::Round),
            42 => (11, Shape::Cross),
            43 => (5, Shape::Round),
            44 => (1, Shape::Cross),
            45 => (6, Shape::Round),
            46 => (11, Shape::CircledCross),
            47 => (8, Shape::Round),
            48 => (9, Shape::Round),
            49 => (12, Shape::Cross),
            50 => (10, Shape::Round),
            51 | 59 => (10, Shape::Cross),
            52 | 55 | 57 => (13, Shape::Cross),
            53 => (10, Shape::CircledCross),
            54 => (8, Shape::Cross),
            56 => (9, Shape::Cross),
            // Bongos, congas and timbales, from high to low.
            60..=66 => (70 - i32::from(key), Shape::Round),
            _ => (2 + i32::from(key % 4), Shape::Cross),
        };
        Self { step, shape }
    }
}

/// One staff with the hands above the feet.
///
/// A drum's length cannot be heard, so each stroke is written up to the next or to the beat's end.
pub(super) fn draft(tones: Vec<Tone>, layout: &Layout) -> Draft {
    let (feet, hands): (Vec<_>, Vec<_>) = tones
        .into_iter()
        .partition(|tone| matches!(tone.key(), 35 | 36 | 44));
    let mut voices = vec![hands, feet];
    voices.retain(|voice| !voice.is_empty());
    for voice in &mut voices {
        let mut next = None;
        for stroke in voice.chunk_by_mut(|a, b| a.start == b.start).rev() {
            let start = stroke[0].start;
            let longest = stroke
                .iter()
                .map(|tone| tone.end)
                .fold(Beat::at(start, layout).end, Ord::max);
            let end = next.map_or(longest, |next| longest.min(next));
            stroke.iter_mut().for_each(|tone| tone.end = end);
            next = Some(start);
        }
    }
    Draft {
        clef: Clef::Percussion,
        voices,
    }
}
