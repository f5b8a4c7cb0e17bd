//! Repetition and transposition, as methods and as Rust operators.

use std::{
    mem,
    ops::{Add, AddAssign, BitOr, BitOrAssign, Mul, MulAssign, Sub, SubAssign},
};

use super::{Multiplier, Music, Times, Transposition};

impl Music {
    /// Plays it so many times: `a * 3`. Its modifiers end with each pass.
    pub fn repeat(self, times: impl Times) -> Self {
        times.repeated(self)
    }

    /// Plays it for ever: `a * true`.
    pub fn forever(self) -> Self {
        self.repeat(true)
    }

    /// Moves every note but the drums: `a + 7`.
    ///
    /// An interval keeps its spelling; semitones are spelled to suit the key. A note that leaves
    /// the MIDI keys is an error when it is reached.
    ///
    /// ```
    /// use musikla::{Music, theory::*};
    ///
    /// let up = Music::from(Pitch::MIDDLE_C).transpose(Interval::AUGMENTED_FOURTH);
    /// assert_eq!(up.notes()?[0].note().map(|note| note.pitch), Some("F#4".parse()?));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    pub fn transpose(self, by: impl Transposition) -> Self {
        by.transposed(self, false)
    }
}

macro_rules! operators {
    ($($(#[$doc:meta])* $operator:ident::$method:ident, $assign:ident::$assign_method:ident,
       [$($bound:tt)*], |$left:ident, $right:ident| $result:expr;)*) => {$(
        $(#[$doc])*
        impl<T: $($bound)*> $operator<T> for Music {
            type Output = Music;

            fn $method(self, $right: T) -> Music {
                let $left = self;
                $result
            }
        }

        $(#[$doc])*
        impl<T: $($bound)*> $operator<T> for &Music {
            type Output = Music;

            fn $method(self, right: T) -> Music {
                self.clone().$method(right)
            }
        }

        $(#[$doc])*
        impl<T: $($bound)*> $assign<T> for Music {
            fn $assign_method(&mut self, right: T) {
                *self = mem::take(self).$method(right);
            }
        }
    )*};
}

operators! {
    /// Transposes up.
    Add::add, AddAssign::add_assign, [Transposition], |music, by| by.transposed(music, false);
    /// Transposes down.
    Sub::sub, SubAssign::sub_assign, [Transposition], |music, by| by.transposed(music, true);
    /// Repeats, or plays as an arpeggio.
    Mul::mul, MulAssign::mul_assign, [Multiplier], |music, by| by.multiplied(music);
    /// Plays both together.
    BitOr::bitor, BitOrAssign::bitor_assign, [Into<Music>], |music, other| music.alongside(other);
}
