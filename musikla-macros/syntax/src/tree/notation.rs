//! Notes, chords, rests and modifiers as they are written.

use crate::Span;
use crate::tables::chords::Tone;

/// An exact length. It is never negative.
pub type Fraction = num_rational::Ratio<i64>;

/// A note, chord or rest. Tied notes are one sound.
#[derive(Clone, Debug, PartialEq)]
pub struct Sound {
    /// What sounds.
    pub tones: Tones,
    /// How many unit lengths it lasts, dots and ties included.
    pub length: Fraction,
    /// The notes tied to the first. Only their bar checks matter to whoever plays the sound.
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
    /// How many unit lengths of the sound have passed before this part.
    pub offset: Fraction,
    /// The `||` that the tie crosses, which falls at `offset`.
    pub bar_check: Option<Span>,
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
    /// `O5`.
    Octave(u8),
    /// `S6/8`: the upper and the lower figure.
    Meter(u8, u8),
    /// `I41`, counted from 1.
    Program(u8),
    /// `K[_EM]`.
    Key {
        /// The tonic's letter, from 0 for C to 6 for B.
        letter: i8,
        /// Its sharps, or flats if negative.
        alteration: i8,
        /// Whether the suffix is `m`.
        minor: bool,
    },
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
