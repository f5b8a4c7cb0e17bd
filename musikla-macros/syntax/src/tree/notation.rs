//! Notes, chords, rests and modifiers as they are written.

use crate::rules::Fraction;
use crate::rules::arguments::{self, Range};
use crate::rules::dynamics::DynamicMark;
use crate::rules::pitch::{KeySignature, SpelledPitch};
use crate::tables::chords::Tone;
use crate::{Mistake, Span};

/// A note, chord or rest, with the notes that are tied to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Sound {
    /// What sounds.
    pub tones: Tones,
    /// How many unit lengths it lasts, dots included.
    pub length: Fraction,
    /// The notes tied to the first.
    pub ties: Box<[Tie]>,
}

/// The pitches of a sound.
#[derive(Clone, Debug, PartialEq)]
pub enum Tones {
    /// `r`.
    Rest,
    /// `^F`.
    Note(Pitch),
    /// `[CEG]`: one or more pitches in written order.
    Listed(Box<[Pitch]>),
    /// `[Cm7]`: a root and its suffix's tones. The key signature alters none of them.
    Suffixed(Pitch, &'static [Tone]),
}

impl Tones {
    /// Shows each pitch in order. Those of a suffix have every accidental spelled out.
    pub fn for_each(&self, mut visit: impl FnMut(Pitch)) {
        match self {
            Self::Rest => {}
            Self::Note(pitch) => visit(*pitch),
            Self::Listed(pitches) => pitches.iter().copied().for_each(visit),
            Self::Suffixed(root, tones) => tones.iter().for_each(|tone| visit(root.tone(*tone))),
        }
    }
}

impl Pitch {
    /// A tone of the chord that has this pitch as its root.
    #[must_use]
    pub fn tone(self, tone: Tone) -> Self {
        let root = SpelledPitch {
            step: self.step.into(),
            alteration: self.accidental.unwrap_or(0).into(),
        };
        let SpelledPitch { step, alteration } = root.tone(tone);
        // The parser's limits on octave marks and accidentals keep both within a byte.
        Self {
            step: step as i8,
            accidental: Some(alteration as i8),
            ..self
        }
    }
}

/// A pitch before the octave and the key signature apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pitch {
    /// Letters above `C`: 7 is `c`, -1 is `B,`.
    pub step: i8,
    /// Sharps, or flats if negative; `Some(0)` is `=`, and `None` follows the key signature.
    pub accidental: Option<i8>,
    /// Where it is written.
    pub span: Span,
}

/// What follows a `~`.
#[derive(Clone, Debug, PartialEq)]
pub struct Tie {
    /// How many unit lengths this part lasts.
    pub length: Fraction,
    /// The `||` that the tie crosses, which comes before this part.
    pub bar_check: Option<Span>,
    /// If only some notes of the chord before are tied, a bit for each, from the lowest bit.
    pub only: Option<u32>,
    /// The pitches as written again.
    pub tones: Tones,
    /// Where this part is written.
    pub span: Span,
}

/// One setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    /// `T120`, `T92.5` or `T200/3`.
    Tempo(Fraction),
    /// `L/8`, in whole notes. It is above zero.
    Length(Fraction),
    /// `V90`.
    Velocity(u8),
    /// `V[p]` or `V[<]`.
    Dynamic(DynamicMark),
    /// `O5`.
    Octave(u8),
    /// `S6/8`: the upper and the lower figure.
    Meter(u8, u8),
    /// `I41`, counted from 1.
    Program(u8),
    /// `K[_EM]`.
    Key(KeySignature),
}

/// A setting that is one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// `T`.
    Tempo,
    /// `V`.
    Velocity,
    /// `O`.
    Octave,
    /// `I`.
    Program,
}

impl Level {
    /// The numbers that it accepts.
    pub const fn range(self) -> &'static Range {
        match self {
            Self::Tempo => &arguments::TEMPO,
            Self::Velocity => &arguments::VELOCITY,
            Self::Octave => &arguments::OCTAVE,
            Self::Program => &arguments::PROGRAM,
        }
    }

    /// The modifier for a number that was worked out. A velocity is rounded.
    pub fn modifier(self, number: Fraction) -> Result<Modifier, Mistake> {
        let (range, exact) = (self.range(), number.to_f64());
        if matches!(self, Self::Octave | Self::Program) && number.denominator() != 1 {
            let message = format!("{} {number} is not a whole number", range.noun);
            return Err(Mistake::new(message, "round it first"));
        }
        range.check(if self == Self::Tempo {
            exact
        } else {
            exact.round()
        })?;
        Ok(match self {
            Self::Tempo => Modifier::Tempo(number),
            Self::Velocity => Modifier::Velocity(exact.round() as u8),
            Self::Octave => Modifier::Octave(exact as u8),
            Self::Program => Modifier::Program(exact as u8),
        })
    }
}
