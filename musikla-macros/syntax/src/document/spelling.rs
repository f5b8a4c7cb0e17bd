//! Between the pitches of a transposing instrument and those that sound.

use std::ops::Neg;

use crate::rules::pitch::{KeySignature, SpelledPitch};
use crate::tables::pitches;

/// The distance by which an instrument sounds above what is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    /// In letters.
    pub steps: i32,
    /// In semitones.
    pub semitones: i32,
}

impl SpelledPitch {
    /// The plainest spelling of a MIDI key under a signature of so many sharps.
    pub fn in_key(key: u8, sharps: i8) -> Self {
        // The twelve places on the line of fifths from three below the major tonic: E♭ to G♯ in C.
        let lowest = i32::from(sharps) - 3;
        let fifths = lowest + (i32::from(key) * 7 - lowest).rem_euclid(12);
        let fifths = match pitches::from_fifths(fifths).1 {
            2.. => fifths - 12,
            ..=-2 => fifths + 12,
            _ => fifths,
        };
        let (letter, alteration) = pitches::from_fifths(fifths);
        let octave = (i32::from(key) - alteration - pitches::natural_key(letter)) / 12;
        Self {
            step: letter + 7 * octave,
            alteration,
        }
    }
}

impl Interval {
    /// The commonest interval of so many semitones.
    pub fn of_semitones(semitones: i32) -> Self {
        Self {
            steps: (semitones * 7 + 6).div_euclid(12),
            semitones,
        }
    }

    /// A pitch moved by it, with at most two accidentals, or `None` if that is no MIDI key.
    pub fn pitch(self, written: SpelledPitch) -> Option<SpelledPitch> {
        const FAR: i32 = 1000;
        let [step, alteration, steps, semitones] =
            [written.step, written.alteration, self.steps, self.semitones]
                .map(|number| number.clamp(-FAR, FAR));
        let moved = SpelledPitch { step, alteration }.moved((steps, semitones));
        let key = u8::try_from(moved.key()).ok().filter(|key| *key < 128)?;
        Some(match moved.alteration {
            -2..=2 => moved,
            _ => SpelledPitch::in_key(key, 0),
        })
    }

    /// A key moved by it, and spelled the other way if it would need more than seven signs.
    pub fn key(self, written: KeySignature) -> KeySignature {
        let sharps =
            i64::from(written.sharps) + 7 * i64::from(self.semitones) - 12 * i64::from(self.steps);
        let sharps = match sharps {
            -7..=7 => sharps,
            _ => (sharps + 5).rem_euclid(12) - 5,
        };
        KeySignature {
            sharps: sharps as i8,
            ..written
        }
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            steps: -self.steps,
            semitones: -self.semitones,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_is_spelled_as_itself_in_every_signature() {
        for sharps in -7..=7 {
            for key in 0..128 {
                assert_eq!(SpelledPitch::in_key(key, sharps).key(), i32::from(key));
            }
        }
    }

    #[test]
    fn a_clarinet_in_b_flat_sounds_a_tone_lower() {
        let shift = Interval::of_semitones(-2);
        let sounding = shift.pitch(SpelledPitch::in_key(60, 0));
        assert_eq!(sounding.map(|pitch| pitch.to_string()), Some("Bb3".into()));
        let d_major = KeySignature {
            sharps: 2,
            ..KeySignature::default()
        };
        assert_eq!(shift.key(d_major).sharps, 0);
    }
}
