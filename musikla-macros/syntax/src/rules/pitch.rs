//! From a written note to the pitch that sounds.

use std::fmt;
use std::ops::{Add, Neg};

use crate::Mistake;
use crate::tables::chords::{self, Tone};
use crate::tables::limits::{ALTERATION, DEFAULT_OCTAVE};
use crate::tables::pitches::{self, LETTERS, natural_key};

/// A letter in its octave, with its sharps or flats. It may lie off the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpelledPitch {
    /// Letters above middle C.
    pub step: i32,
    /// Sharps, or flats if negative.
    pub alteration: i32,
}

/// A key signature, and the mode that it stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct KeySignature {
    /// Sharps, or flats if negative.
    pub sharps: i8,
    /// The mode.
    pub mode: Mode,
}

/// The seven modes of a key signature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Mode {
    #[default]
    Major,
    Minor,
    Dorian,
    Phrygian,
    Lydian,
    Mixolydian,
    Locrian,
}

impl Mode {
    /// Every mode, in the order of the declaration.
    pub const ALL: [Self; 7] = [
        Self::Major,
        Self::Minor,
        Self::Dorian,
        Self::Phrygian,
        Self::Lydian,
        Self::Mixolydian,
        Self::Locrian,
    ];

    /// Minor, or else major.
    pub const fn minor_if(is_minor: bool) -> Self {
        if is_minor { Self::Minor } else { Self::Major }
    }

    /// Its name in lower case.
    pub const fn name(self) -> &'static str {
        [
            "major",
            "minor",
            "dorian",
            "phrygian",
            "lydian",
            "mixolydian",
            "locrian",
        ][self as usize]
    }

    /// What follows the tonic in `K[…]`.
    pub const fn suffix(self) -> &'static str {
        ["M", "m", "dor", "phr", "lyd", "mix", "loc"][self as usize]
    }

    /// The mode of a suffix, or of the name of a church mode, in full or by its first three letters.
    pub fn of_suffix(word: &str) -> Option<Self> {
        match word {
            "ion" | "ionian" => Some(Self::Major),
            "aeo" | "aeolian" => Some(Self::Minor),
            "major" | "minor" => None,
            _ => (Self::ALL.into_iter()).find(|mode| word == mode.suffix() || word == mode.name()),
        }
    }

    /// How many fifths its tonic lies above that of the major key with the same signature.
    pub const fn fifths(self) -> i32 {
        [0, 3, 2, 4, -1, 1, 5][self as usize]
    }
}

/// The settings that decide what a written note stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// The octaves between a written pitch and the one that sounds.
    pub octaves: i8,
    sharps: i8,
}

/// A move by a spelled interval, then by semitones that are spelled to suit the key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shift {
    /// The letter steps and the semitones of the interval.
    interval: (i32, i32),
    semitones: i32,
}

impl SpelledPitch {
    /// Its MIDI key, which may lie outside 0-127.
    #[inline]
    pub const fn key(self) -> i32 {
        natural_key(self.step).saturating_add(self.alteration)
    }

    /// Its MIDI key, if it has one and can be written.
    #[inline(always)]
    pub const fn midi(self) -> Option<u8> {
        if self.step.unsigned_abs() > 100 || self.alteration.unsigned_abs() > ALTERATION as u32 {
            return None;
        }
        match self.key() {
            key @ 0..=127 => Some(key as u8),
            _ => None,
        }
    }

    /// Why it has no [`midi`](Self::midi) key.
    #[cold]
    pub fn fault(self) -> String {
        match self.key() {
            0..=127 => format!("{self} has more than {ALTERATION} accidentals"),
            key => format!("pitch {self} would be key {key}, outside 0-127"),
        }
    }

    /// The pitch so many letter steps and semitones higher.
    #[inline]
    #[must_use]
    pub const fn moved(self, (steps, semitones): (i32, i32)) -> Self {
        let step = self.step + steps;
        Self {
            step,
            alteration: self.key() + semitones - natural_key(step),
        }
    }

    /// A tone of the chord or scale that has this pitch as its root.
    #[must_use]
    pub const fn tone(self, (steps, semitones): Tone) -> Self {
        self.moved((steps as i32, semitones as i32))
    }

    /// Its letter with its accidentals, as in `F#`.
    pub fn class_name(self) -> String {
        let sign = if self.alteration < 0 { "b" } else { "#" };
        let count = self.alteration.unsigned_abs().min(ALTERATION as u32 + 1);
        let letter = LETTERS[self.step.rem_euclid(7) as usize];
        format!("{letter}{}", sign.repeat(count as usize))
    }
}

/// Letter, accidentals and octave, where `C4` is middle C.
impl fmt::Display for SpelledPitch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let octave = self.step.div_euclid(7) + 4;
        f.pad(&format!("{}{octave}", self.class_name()))
    }
}

impl KeySignature {
    /// The key on a tonic, whose octave does not matter.
    pub fn on(tonic: SpelledPitch, mode: Mode) -> Result<Self, Mistake> {
        let sharps = pitches::fifths(tonic.step, tonic.alteration) - mode.fifths();
        if sharps.abs() > 7 {
            let (tonic, mode) = (tonic.class_name(), mode.name());
            return Err(Mistake::new(
                format!(
                    "{tonic} {mode} is not a key: it would need more than seven sharps or flats"
                ),
                "spell the tonic the other way, as Eb for D#",
            ));
        }
        Ok(Self {
            sharps: sharps as i8,
            mode,
        })
    }

    /// Whether it is in the minor mode.
    pub const fn is_minor(self) -> bool {
        matches!(self.mode, Mode::Minor)
    }

    /// The tonic, in octave 4.
    pub const fn tonic(self) -> SpelledPitch {
        let (step, alteration) = pitches::from_fifths(self.sharps as i32 + self.mode.fifths());
        SpelledPitch { step, alteration }
    }

    /// The modifier that sets it, such as `K[_EM]` or `K[Ddor]`.
    pub fn modifier(self) -> String {
        let SpelledPitch { step, alteration } = self.tonic();
        format!(
            "K[{}{}]",
            pitches::spell(step, alteration),
            self.mode.suffix()
        )
    }

    /// The key whose tonic triad these pitches are.
    pub fn of_triad(triad: &[SpelledPitch]) -> Result<Self, Mistake> {
        let is = |suffix| {
            let built = chords::tones(suffix).zip(triad.first());
            built.is_some_and(|(tones, root)| {
                let tones = tones.iter().map(|tone| root.tone(*tone));
                tones.eq(triad.iter().copied())
            })
        };
        if !is("M") && !is("m") {
            return Err(Mistake::new(
                format!("{} is not a key", chord_name(triad)),
                "write a key as its major or minor triad, as in `[DM]` or `[_Bm]`",
            ));
        }
        Self::on(triad[0], Mode::minor_if(is("m")))
    }

    /// The step on which a MIDI key is usually written in this key.
    pub fn step_of(self, midi: i32) -> i32 {
        // Twelve neighbours on the line of fifths: E flat to G sharp in C major, and B flat to
        // D sharp in A minor, which holds its raised sixth, seventh and fourth. Each mode
        // likewise holds the note that leads to its tonic, or for lydian the flats of its major.
        let flattest = i32::from(self.sharps) - [3, 2, 3, 2, 4, 3, 2][self.mode as usize];
        let fifths = flattest + (midi * 7 - flattest).rem_euclid(12);
        let (letter, alteration) = pitches::from_fifths(fifths);
        letter + 7 * (midi - alteration - natural_key(letter)).div_euclid(12)
    }
}

impl Register {
    /// Each key of a kit is a drum, so neither the octave nor the key moves a note on one.
    pub const DRUMS: Self = Self {
        octaves: 0,
        sharps: 0,
    };

    /// The register of a melodic instrument. In the Python version `C` is an octave lower.
    pub fn new(octave: u8, key: KeySignature, is_legacy: bool) -> Self {
        Self {
            octaves: octave as i8 - DEFAULT_OCTAVE as i8 - i8::from(is_legacy),
            sharps: key.sharps,
        }
    }

    /// What a note stands for. One with no accidental follows the key signature.
    #[inline]
    pub fn resolve(self, step: i8, accidental: Option<i8>) -> SpelledPitch {
        let alteration = match accidental {
            Some(written) => written.into(),
            None if self.sharps == 0 => 0,
            None => pitches::signature_alteration(self.sharps.into(), step.into()),
        };
        SpelledPitch {
            step: i32::from(step) + 7 * i32::from(self.octaves),
            alteration,
        }
    }

    /// The pitch that a note of an arpeggio's pattern picks from the `pool`: `C` the first, `D` the
    /// second, and `d` the second an octave up.
    pub fn pick(self, pattern: SpelledPitch, pool: &[SpelledPitch]) -> Option<SpelledPitch> {
        let chosen = pool.get(pattern.step.rem_euclid(7) as usize)?;
        let octaves = pattern.step.div_euclid(7) - i32::from(self.octaves);
        Some(chosen.moved((7 * octaves, 12 * octaves)))
    }
}

/// The most pitches that an arpeggio's pattern can choose from: it has seven letters.
pub const ARPEGGIO_POOL: usize = 7;

impl Shift {
    /// Far off any keyboard, and far from overflow.
    const FARTHEST: i64 = 1_000_000;

    fn bounded(count: i64) -> i32 {
        count.clamp(-Self::FARTHEST, Self::FARTHEST) as i32
    }

    /// A move by an interval of so many letter steps and semitones.
    pub fn interval((steps, semitones): (i32, i32)) -> Self {
        Self {
            interval: (Self::bounded(steps.into()), Self::bounded(semitones.into())),
            semitones: 0,
        }
    }

    /// A move by semitones.
    pub fn semitones(count: i64) -> Self {
        Self {
            interval: (0, 0),
            semitones: Self::bounded(count),
        }
    }

    /// The same move as the one interval that takes a key to the simplest spelling of the new one.
    #[must_use]
    pub fn of_key(self, key: KeySignature) -> (i32, i32) {
        let (steps, semitones) = (self.interval.0, self.interval.1 + self.semitones);
        let steps = steps + (self.semitones * 7 + 6).div_euclid(12);
        // One more letter for the same sound takes twelve sharps away.
        let sharps = i32::from(key.sharps) + 7 * semitones - 12 * steps;
        let most = if self.semitones % 12 == 0 { 7 } else { 6 };
        match sharps.abs() <= most {
            true => (steps, semitones),
            false => (steps + (sharps + 6).div_euclid(12), semitones),
        }
    }

    /// The letter steps and semitones by which a note moves. `anchor` is the note itself, or the
    /// first of its chord, so that the chord's thirds stay thirds.
    #[inline]
    pub fn spelled_from(self, anchor: SpelledPitch, key: KeySignature) -> (i32, i32) {
        let (steps, semitones) = (self.interval.0, self.interval.1 + self.semitones);
        match self.semitones % 12 {
            0 => (steps + self.semitones / 12 * 7, semitones),
            _ => (
                key.step_of(anchor.key() + semitones) - anchor.step,
                semitones,
            ),
        }
    }
}

impl Add for Shift {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = |one: i32, two: i32| Self::bounded(i64::from(one) + i64::from(two));
        Self {
            interval: (
                sum(self.interval.0, other.interval.0),
                sum(self.interval.1, other.interval.1),
            ),
            semitones: sum(self.semitones, other.semitones),
        }
    }
}

impl Neg for Shift {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            interval: (-self.interval.0, -self.interval.1),
            semitones: -self.semitones,
        }
    }
}

/// Checks that both sides of a tie sound the same keys.
fn check_tie(from: &[SpelledPitch], to: &[SpelledPitch]) -> Result<(), Mistake> {
    let holds = |all: &[SpelledPitch], some: &[SpelledPitch]| {
        some.iter()
            .all(|pitch| all.iter().any(|other| other.key() == pitch.key()))
    };
    if holds(from, to) && holds(to, from) {
        return Ok(());
    }
    let letters = |chord: &[SpelledPitch]| chord.iter().map(|pitch| pitch.step).collect::<Vec<_>>();
    let help = match letters(from) == letters(to) {
        true => "an accidental holds for its own note only: write it on both sides, as in `_e~_e`",
        false => "write the same pitch on both sides, or remove the `~`",
    };
    let (from, to) = (chord_name(from), chord_name(to));
    let message = format!("this tie joins different pitches: {from} and {to}");
    Err(Mistake::new(message, help))
}

/// The pitches that a tie holds into the next chord: all, or those whose bits are set in `only`.
pub fn tied_pitches(
    from: &[SpelledPitch],
    only: Option<u32>,
    to: &[SpelledPitch],
) -> Result<Vec<SpelledPitch>, Mistake> {
    let Some(only) = only else {
        return check_tie(from, to).map(|()| from.to_vec());
    };
    let tied = (0..u32::BITS)
        .zip(from)
        .filter(|(index, _)| only >> index & 1 == 1);
    let check = |(_, pitch): (u32, &SpelledPitch)| {
        if to.iter().any(|next| next.key() == pitch.key()) {
            return Ok(*pitch);
        }
        Err(Mistake::new(
            format!("{pitch} is tied, but is not in {}", chord_name(to)),
            "write the same pitch, with its accidental, in the next chord, or remove the `~`",
        ))
    };
    tied.map(check).collect()
}

/// How many notes `arpeggio_up` makes of a chord of so many: a triad gains its octave.
pub const fn broken_notes(tones: usize) -> usize {
    if tones == 3 { 4 } else { tones }
}

fn chord_name(pitches: &[SpelledPitch]) -> String {
    let names: Vec<_> = pitches.iter().map(SpelledPitch::to_string).collect();
    names.join(" ")
}
