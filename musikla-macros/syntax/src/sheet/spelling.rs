use crate::tables::pitches;

/// A letter in its octave, with its sharps or flats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spelled {
    /// Letters above middle C.
    pub step: i16,
    /// Sharps, or flats if negative.
    pub alteration: i8,
}

/// The distance by which an instrument sounds above what is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    /// In letters.
    pub steps: i32,
    /// In semitones.
    pub semitones: i32,
}

impl Spelled {
    /// The sounding pitch of a written one, or `None` if its key lies outside 0-127.
    pub fn sounding(step: i32, alteration: i32, shift: Interval) -> Option<Self> {
        const FAR: i32 = 1000;
        let [step, alteration, steps, semitones] =
            [step, alteration, shift.steps, shift.semitones].map(|n| n.clamp(-FAR, FAR));
        let key = pitches::natural_key(step) + alteration + semitones;
        let key = u8::try_from(key).ok().filter(|key| *key < 128)?;
        let step = step + steps;
        Some(match i32::from(key) - pitches::natural_key(step) {
            alteration @ -2..=2 => Self {
                step: step as i16,
                alteration: alteration as i8,
            },
            _ => Self::in_key(key, 0),
        })
    }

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
            step: (letter + 7 * octave) as i16,
            alteration: alteration as i8,
        }
    }

    /// The MIDI key.
    pub fn key(self) -> i32 {
        pitches::natural_key(self.step.into()) + i32::from(self.alteration)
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

    /// The signature that sounds when one of so many sharps is written.
    pub fn signature(self, sharps: i32) -> i8 {
        let sharps = i64::from(sharps) + 7 * i64::from(self.semitones) - 12 * i64::from(self.steps);
        (if sharps.abs() <= 7 {
            sharps
        } else {
            (sharps + 5).rem_euclid(12) - 5
        }) as i8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_is_spelled_as_itself_in_every_signature() {
        for sharps in -7..=7 {
            for key in 0..128 {
                assert_eq!(Spelled::in_key(key, sharps).key(), i32::from(key));
            }
        }
    }

    #[test]
    fn a_clarinet_in_b_flat_sounds_a_tone_lower() {
        let shift = Interval::of_semitones(-2);
        assert_eq!(
            Spelled::sounding(0, 0, shift),
            Some(Spelled {
                step: -1,
                alteration: -1
            })
        );
        assert_eq!(shift.signature(2), 0);
    }
}
