//! Text tablature, as we write it and as people type it.

mod header;
mod part;
mod rhythm;
mod system;

use std::{collections::HashSet, sync::Arc};

use musikla_syntax::document::{Bar, Direction, Document, Metronome, NoteValue, Sign, Wholes};
use musikla_syntax::{notices::Notices, rules::timing::Meter};

use self::{
    header::TabSettings,
    part::TabPart,
    system::{StringLine, TabBar},
};
use crate::format::reading::{FileContent, FilePlace, FileReading, ReadFailure};
use crate::theory::Tuning;

/// Whether some line of a text is surely tablature.
pub(in crate::format) fn recognises(text: &str) -> bool {
    lines(text)
        .filter_map(|(number, line)| StringLine::parse(number, line))
        .any(|line| line.is_certain())
}

/// The lines with their numbers, whichever system ended them.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(
        text.lines()
            .flat_map(|line| line.trim_end_matches('\r').split('\r')),
    )
}

pub(in crate::format) fn read(text: &str) -> Result<FileReading, ReadFailure> {
    let mut reader = TabReader::default();
    let mut system = Vec::new();
    for (number, text) in lines(text) {
        match StringLine::parse(number, text) {
            Some(line) => system.push(line),
            None => {
                reader.system(&std::mem::take(&mut system))?;
                reader.words(number, text)?;
            }
        }
    }
    reader.system(&system)?;
    reader.end_part();
    if reader.document.parts.is_empty() {
        return Err(FilePlace::Text { line: 1, column: 1 }
            .fail("it has no lines with frets, such as `e|--0--3--|`"));
    }
    // No repeat is followed, so the document is no larger than its text.
    Ok(FileReading {
        content: FileContent::Written(reader.document),
        notices: reader.notices.into_vec(),
    })
}

#[derive(Default)]
struct TabReader {
    document: Document,
    notices: Notices<FilePlace>,
    part: TabPart,
    name: Option<Arc<str>>,
    settings: TabSettings,
    /// The tempos of the finished parts by position, which later parts only state again.
    known_tempos: HashSet<(Wholes, Wholes)>,
    /// Those of the part that is being read.
    new_tempos: Vec<(Wholes, Wholes)>,
}

impl TabReader {
    fn end_part(&mut self) {
        let (name, tempos) = (self.name.take(), std::mem::take(&mut self.new_tempos));
        if let Some(part) = std::mem::take(&mut self.part).finish(name) {
            self.document.parts.push(part);
            self.known_tempos.extend(tempos);
        }
    }

    /// A line that is not tablature: a setting, or else chords or lyrics, which are passed over.
    fn words(&mut self, number: usize, text: &str) -> Result<(), ReadFailure> {
        let place = FilePlace::Text {
            line: number,
            column: 1,
        };
        let Some((name, value)) = header::field(text) else {
            if text.contains("---")
                && text.contains('|')
                && text.contains(|sign: char| sign.is_ascii_digit())
            {
                self.notices.skip(
                    place,
                    "this line looks like tablature, but could not be read",
                );
            }
            return Ok(());
        };
        match name.as_str() {
            "title" => self.document.credits.title = Some(value.into()),
            "composer" => self.document.credits.composer = Some(value.into()),
            "subtitle" => self.document.credits.subtitle = Some(value.into()),
            "lyricist" => self.document.credits.lyricist = Some(value.into()),
            "part" => {
                if self.part.tuning().is_some() {
                    self.end_part();
                    self.settings = TabSettings::default();
                }
                self.name = Some(value.into());
            }
            _ => {
                (self.settings.set(&name, value)).map_err(|cause| place.fail(cause))?;
                if name == "instrument" && self.settings.program.is_none() {
                    self.notices.skip(
                        place,
                        "this is no General MIDI instrument, so it is not used",
                    );
                }
            }
        }
        Ok(())
    }

    fn system(&mut self, lines: &[StringLine]) -> Result<(), ReadFailure> {
        if !lines
            .iter()
            .any(|line| line.is_certain() || line.has_frets() && lines.len() > 3)
        {
            return Ok(());
        }
        let tuning = self.tuning_of(lines)?;
        for bar in system::bars(lines, tuning.frets() - tuning.capo(), &mut self.notices) {
            let (offsets, length) = self.rhythm(&bar);
            let heading = self.heading(length);
            self.part.add_bar(heading, &bar.chords, &offsets)?;
        }
        Ok(())
    }

    /// Where each chord of a bar starts, and how long the bar is.
    fn rhythm(&mut self, bar: &TabBar) -> (Vec<Wholes>, Wholes) {
        let columns: Vec<_> = bar.chords.iter().map(|chord| chord.column).collect();
        let stated = self.settings.stated_bar();
        self.settings.end_bar();
        (stated.and_then(|length| rhythm::in_cells(&columns, bar.width, length)))
            .or_else(|| rhythm::exact(&columns, bar.width, stated.unwrap_or(Wholes::ONE)))
            .unwrap_or_else(|| {
                (self.notices).skip(bar.place, "the rhythm is guessed from uneven spacing");
                rhythm::guessed(&columns, bar.width, stated)
            })
    }

    /// The next bar, with the meter and any tempo that the lines above it have set.
    fn heading(&mut self, length: Wholes) -> Bar {
        let mut bar = Bar::new(self.settings.meter.unwrap_or(Meter::DEFAULT));
        bar.length = length;
        if let Some(wholes_per_minute) = self.settings.tempo.take()
            && !(self.known_tempos).contains(&(self.part.end(), wholes_per_minute))
        {
            self.new_tempos.push((self.part.end(), wholes_per_minute));
            let tempo = Sign::Tempo {
                wholes_per_minute,
                mark: Some(Metronome::in_beat(wholes_per_minute, NoteValue::plain(2))),
            };
            bar.directions.push(Direction::new(Wholes::ZERO, tempo));
        }
        bar
    }

    /// The tuning of a system. One that differs from the part's so far starts a new part after it.
    fn tuning_of(&mut self, lines: &[StringLine]) -> Result<Tuning, ReadFailure> {
        let labels: Vec<_> = lines.iter().rev().map(|line| line.label.as_str()).collect();
        let place = FilePlace::Text {
            line: lines[0].number,
            column: 1,
        };
        let tuning = self
            .settings
            .tuning(&labels, self.part.tuning())
            .map_err(|cause| place.fail(cause))?;
        if self.part.tuning() != Some(&tuning) {
            if self.part.has_notes() {
                let next = self.part.successor();
                self.end_part();
                self.part = next;
            }
            self.part.tune(tuning.clone(), self.settings.program);
        }
        Ok(tuning)
    }
}
