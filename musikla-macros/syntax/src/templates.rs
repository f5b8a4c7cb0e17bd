//! The small grammars of the text that `musikla::compose` takes.
//!
//! The compile-time checks and the library read it with the same functions.

mod intervals;
mod numerals;
mod words;

use std::ops::RangeInclusive;

pub use intervals::{WIDEST_NUMBER, interval, plain_interval};
pub use numerals::{Numeral, numerals};
pub use words::{
    DYNAMICS, OUTSIDE, ScaleText, ScaleTones, Stroke, drum_line, dynamic, hairpin, instrument,
    instruments, key_line, outside, pitch, scale, steps,
};

/// The most chords, notes or steps that one call of a template makes.
pub const LONGEST: i32 = 100_000;

/// Checks that a number lies in a range.
pub fn within(noun: &str, number: f64, range: RangeInclusive<f64>) -> Result<(), Mistake> {
    if range.contains(&number) {
        return Ok(());
    }
    let (least, most) = range.into_inner();
    Err(Mistake::new(
        format!("the {noun} {number} is out of range"),
        format!("write {least} to {most}"),
    ))
}

/// What is wrong with a template's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// The cause.
    pub message: String,
    /// A way out.
    pub help: String,
}

impl Mistake {
    fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: help.into(),
        }
    }

    /// A word that names no `noun`.
    fn unknown<'a>(noun: &str, word: &str, known: impl Iterator<Item = &'a str> + Clone) -> Self {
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
