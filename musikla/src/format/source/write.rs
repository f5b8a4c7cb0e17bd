//! Music as source text: notation for scripts and for `music!`, and a whole Rust function.

mod grid;
mod lane;
mod lines;
mod losses;
mod names;
mod parts;
mod rust;
mod script;
mod tokens;
#[cfg(feature = "score")]
mod written;

use std::collections::BTreeSet;
use std::io::Write;

use super::dialect::Dialect;
use crate::format::{options::SaveOptions, staged::Staged, writer::FormatWriter};
use crate::theory::Time;
use crate::{Event, Music, Result, Warning};
use parts::Printout;

impl Music {
    /// Notation that plays the same notes, controllers and bends, with a line for every few bars.
    ///
    /// Notes are written as they are heard, so swing and staccato become plain lengths. Saving as
    /// `.mkl` writes the same text, and warns of what notation cannot hold, such as custom events.
    /// [`SaveOptions::written`] prints the page instead.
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
        Ok(script::plain(
            &Printout::of(&events, end, dialect)?,
            dialect,
        ))
    }
}

/// Writes `.mkl` or `.rs`. Both need the whole piece, to lay it out part by part.
pub(in crate::format) struct SourceFile {
    events: Vec<Event>,
    dialect: Dialect,
    #[cfg(feature = "score")]
    is_written: bool,
}

impl SourceFile {
    pub fn new(dialect: Dialect, options: &SaveOptions) -> Result<Self> {
        #[cfg(not(feature = "score"))]
        if options.is_written {
            let task = "printing source as it is written";
            return Err(crate::Error::missing_feature(task, "score"));
        }
        Ok(Self {
            events: Vec::new(),
            dialect,
            #[cfg(feature = "score")]
            is_written: options.is_written,
        })
    }

    fn text(&mut self, end: Time) -> Result<(String, Vec<Warning>)> {
        let (events, dialect) = (std::mem::take(&mut self.events), self.dialect);
        #[cfg(feature = "score")]
        if self.is_written {
            let (printout, warnings) = written::printout(events, end, dialect)?;
            return Ok(match dialect {
                Dialect::Script => (script::titled(&printout), warnings),
                Dialect::Macro => (rust::function(&printout), warnings),
            });
        }
        let printout = Printout::of(&events, end, dialect)?;
        let losses: BTreeSet<_> = events.iter().flat_map(losses::of_exact).collect();
        let warn = |loss| Warning::new(format!("the notation leaves out {loss}"));
        let warnings = losses.into_iter().map(warn).collect();
        Ok(match dialect {
            Dialect::Script => (script::plain(&printout, dialect), warnings),
            Dialect::Macro => (rust::function(&printout), warnings),
        })
    }
}

impl FormatWriter for SourceFile {
    fn write(&mut self, event: &Event, _: &mut Staged) -> Result<()> {
        self.events.push(event.clone());
        Ok(())
    }

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>> {
        let (text, warnings) = self.text(end)?;
        file.write_all(text.as_bytes())?;
        Ok(warnings)
    }
}
