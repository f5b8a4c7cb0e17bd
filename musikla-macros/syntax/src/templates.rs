//! The small grammars of the text that `musikla::compose` takes.
//!
//! The compile-time checks and the library read it with the same functions.

mod intervals;
mod numerals;
mod transposition;
mod verses;
mod words;

use crate::Mistake;

pub use intervals::{WIDEST_NUMBER, interval, plain_interval};
pub use numerals::{Numeral, numerals};
pub use transposition::transposition;
pub use verses::{UNDERTIE, VerseStep, fit_verse, verse};
pub use words::{
    DYNAMICS, OUTSIDE, ScaleText, ScaleTones, Stroke, drum_line, dynamic, hairpin, instrument,
    instruments, key_line, named_steps, outside, pitch, scale, steps,
};

impl Mistake {
    /// A word that names no `noun`.
    pub fn unknown<'a>(
        noun: &str,
        word: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Self {
        const SHOWN: usize = 13;
        let help = match crate::suggest::closest(word, known.clone()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => {
                let more = if known.clone().count() > SHOWN {
                    ", …"
                } else {
                    ""
                };
                format!(
                    "use one of {}{more}",
                    known.take(SHOWN).collect::<Vec<_>>().join(", ")
                )
            }
        };
        Self::new(
            format!("there is no {noun} {}", crate::diagnostic::quoted(word)),
            help,
        )
    }
}
