//! Music as source text: notation for scripts and for `music!`, and a whole Rust function.

mod grid;
mod lane;
mod lines;
mod names;
mod parts;
mod rust;

use std::collections::BTreeSet;
use std::io::Write;

use crate::format::{staged::Staged, writer::Writer};
use crate::theory::Time;
use crate::{Event, Music, Result, Warning};
use names::Names;
use parts::Printout;

/// Where notation is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// In a `.mkl` script.
    Script,
    /// Between the braces of `music! { }`, where `c'` is written `c!`.
    Macro,
}

impl Music {
    /// Notation that plays the same notes, controllers and bends, with a line for every few bars.
    ///
    /// Notes are written as they are heard, so swing and staccato become plain lengths. Saving as
    /// `.mkl` writes the same text, and warns of what notation cannot hold, such as custom events.
    ///
    /// ```
    /// use musikla::{Music, format::Dialect, theory::*};
    ///
    /// let music = Music::note("F#6".parse()?, Length::HALF) * 2;
    /// let text = music.to_notation(Dialect::Macro)?;
    /// assert_eq!(text, ":piano S4/4 T60 L/2 V127\n^f! ^f! ||\n");
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the music is endless or holds an error.
    pub fn to_notation(&self, dialect: Dialect) -> Result<String> {
        let (events, end) = self.walk().gather()?;
        Ok(notation(&Printout::of(&events, end, dialect)?, dialect))
    }
}

fn notation(printout: &Printout, dialect: Dialect) -> String {
    let mut text = String::new();
    let comment = if dialect == Dialect::Script {
        "#"
    } else {
        "//"
    };
    for line in printout.title.iter().chain(&printout.composer) {
        text += &format!(
            "{comment} {}\n",
            line.replace(|c: char| c.is_control() || c.is_whitespace(), " ")
        );
    }
    let names = Names::of(printout.parts.iter().map(|printed| &printed.part));
    text += &names.declarations();
    for (index, printed) in printout.parts.iter().enumerate() {
        let separator = if index > 0 { "\n| " } else { "" };
        text += &format!(
            "{separator}{} {}\n",
            names.voice(&printed.part),
            printed.body
        );
    }
    text
}

/// Writes `.mkl` or `.rs`. Both need the whole piece, to lay it out part by part.
pub(in crate::format) struct SourceFile {
    events: Vec<Event>,
    dialect: Dialect,
}

impl SourceFile {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            events: Vec::new(),
            dialect,
        }
    }
}

impl Writer for SourceFile {
    fn write(&mut self, event: &Event, _: &mut Staged) -> Result<()> {
        self.events.push(event.clone());
        Ok(())
    }

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>> {
        let printout = Printout::of(&self.events, end, self.dialect)?;
        let text = match self.dialect {
            Dialect::Script => notation(&printout, self.dialect),
            Dialect::Macro => rust::function(&printout),
        };
        file.write_all(text.as_bytes())?;
        let losses: BTreeSet<_> = self.events.iter().filter_map(parts::loss).collect();
        Ok(losses
            .into_iter()
            .map(|loss| Warning::new(format!("the notation leaves out {loss}")))
            .collect())
    }
}
