//! The writers of sheet music, which all read one [`Score`].

use std::io::Write;

#[cfg(feature = "pdf")]
use super::engraved::pdf;
use super::engraved::{engraver, html, svg};
use super::{abc::write as abc, musicxml::write as musicxml, roll, tab::write as tab};
use super::{kind::Format, options::SaveOptions, paper::Paper, staged::Staged, writer::Writer};
use crate::{
    Event, EventKind, Result, Warning,
    score::{Score, Tablature, TranscribeOptions, Transcription, lay_out, transcribe},
    theory::{Control, Time, Tuning},
};

/// Holds the events until the piece is complete, since any of them may change how it is written.
struct ScoreFile {
    format: Format,
    paper: Paper,
    follows: bool,
    tuning: Option<Tuning>,
    events: Vec<Event>,
}

pub(super) fn writer(format: Format, options: &SaveOptions) -> Result<Box<dyn Writer>> {
    if matches!(format, Format::Pdf | Format::Svg) {
        engraver::check_installed()?;
    }
    Ok(Box::new(ScoreFile {
        format,
        paper: options.paper,
        follows: options.follows,
        tuning: options.tuning.clone(),
        events: Vec::new(),
    }))
}

impl ScoreFile {
    /// The piece, laid out.
    fn transcription(
        &self,
        events: Vec<Event>,
        end: Time,
        tablature: Tablature,
    ) -> Result<Transcription> {
        let options = TranscribeOptions {
            tablature,
            tuning: self.tuning.clone(),
            shares_staves: true,
        };
        let mut transcription = transcribe(events, end, &options)?;
        lay_out(&mut transcription.document);
        Ok(transcription)
    }
}

impl Writer for ScoreFile {
    fn write(&mut self, event: &Event, _: &mut Staged) -> Result<()> {
        let is_on_page = match event.kind {
            EventKind::Control(control) => control.controller() == Control::SUSTAIN,
            EventKind::Bend(_) => false,
            _ => true,
        };
        if is_on_page {
            self.events.push(event.clone());
        }
        Ok(())
    }

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>> {
        let mut events = std::mem::take(&mut self.events);
        if self.format == Format::PianoRoll {
            roll::write(&events, end, file)?;
            return Ok(Vec::new());
        }
        if self.format == Format::Tab {
            tab::tune(&mut events)?;
        }
        let tablature = match self.format {
            Format::Tab => Tablature::Required,
            Format::MusicXml | Format::Mxl => Tablature::WherePlayable,
            _ => Tablature::Omitted,
        };
        let mut score = Score::new(events, end, tablature, self.tuning.as_ref())?;
        let mut warnings = std::mem::take(&mut score.warnings);
        match self.format {
            Format::MusicXml => musicxml::write(&score, file)?,
            Format::Mxl => musicxml::write_compressed(&score, file)?,
            Format::Html => html::write(&score, self.paper, self.follows, file)?,
            Format::Svg => svg::write(&score, self.paper, file, &mut warnings)?,
            Format::Tab => file.write_all(tab::text(&score, &mut warnings)?.as_bytes())?,
            #[cfg(feature = "pdf")]
            Format::Pdf => pdf::write(&score, self.paper, file, &mut warnings)?,
            _ => file.write_all(abc::tune(&score, abc::Reader::Any).as_bytes())?,
        }
        Ok(warnings)
    }
}
