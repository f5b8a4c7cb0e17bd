//! The writers of sheet music: transcribe, cut, transpose, lay out and print.

use std::{collections::HashSet, io::Write};

use musikla_syntax::document::Document;

#[cfg(feature = "pdf")]
use super::engraved::pdf;
use super::engraved::{engraver, html, svg};
use super::lilypond::write as lilypond;
use super::{abc::write as abc, musicxml::write as musicxml, roll, tab::write as tab};
use super::{
    kind::Format, options::SaveOptions, pitch::ScorePitch, staged::Staged, writer::FormatWriter,
};
use crate::{
    Event, EventKind, Result, Warning,
    score::{self, FullScore, Tablature, TranscribeOptions, Transcription, WrittenParts},
    theory::{Control, Time},
};

/// Holds the events until the piece is complete, since any of them may change how it is written.
struct ScoreFile {
    format: Format,
    options: SaveOptions,
    events: Vec<Event>,
}

pub(super) fn writer(format: Format, options: &SaveOptions) -> Result<Box<dyn FormatWriter>> {
    if matches!(format, Format::Pdf | Format::Svg) {
        engraver::check_installed()?;
    }
    Ok(Box::new(ScoreFile {
        format,
        options: options.clone(),
        events: Vec::new(),
    }))
}

fn is_on_page(event: &Event) -> bool {
    match event.kind {
        EventKind::Control(control) => control.controller() == Control::SUSTAIN,
        EventKind::Bend(_) => false,
        _ => true,
    }
}

impl FormatWriter for ScoreFile {
    fn write(&mut self, event: &Event, _: &mut Staged) -> Result<()> {
        self.events.extend(is_on_page(event).then(|| event.clone()));
        Ok(())
    }

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>> {
        let (format, options) = (self.format, &self.options);
        let mut events = std::mem::take(&mut self.events);
        match format {
            Format::PianoRoll => {
                roll::write(&events, end, file)?;
                return Ok(Vec::new());
            }
            Format::Tab => tab::prepare(&mut events)?,
            _ => {}
        }
        let (warnings, own) = if format.is_sheet_music() && !options.voices.keeps_all() {
            let (parts, warnings) = ChosenParts::of(format, options, events, end)?;
            (warnings, parts.write(&parts.indexes, file)?)
        } else {
            let whole = transcription(format, options, events, end, true)?;
            let written = written_parts(options, WrittenParts::AsInSource);
            (
                whole.warnings,
                print(format, options, whole.document, written, file)?,
            )
        };
        Ok([warnings, own].concat())
    }
}

/// The parts that the options keep, which are cut out of one transcription of the whole piece.
pub(super) struct ChosenParts<'a> {
    format: Format,
    options: &'a SaveOptions,
    score: FullScore,
    indexes: Vec<usize>,
}

impl<'a> ChosenParts<'a> {
    /// With the warnings of the transcription that are not about other parts.
    pub fn of(
        format: Format,
        options: &'a SaveOptions,
        mut events: Vec<Event>,
        end: Time,
    ) -> Result<(Self, Vec<Warning>)> {
        events.retain(is_on_page);
        let symbols = events.iter().filter(|event| event.chord_symbol().is_some());
        let with_symbols: HashSet<_> = symbols.map(|event| event.context.part().clone()).collect();
        let Transcription {
            document,
            mut warnings,
            voices,
        } = transcription(format, options, events, end, false)?;
        let is_kept = |index: &usize| {
            voices[*index]
                .iter()
                .any(|voice| options.voices.keeps(voice))
        };
        let (indexes, others): (Vec<_>, Vec<_>) = (0..voices.len()).partition(is_kept);
        if indexes.is_empty() {
            return Err(options.voices.mismatch(voices.iter().flatten()));
        }
        let others = others.into_iter().flat_map(|index| &voices[index]);
        let others: HashSet<_> = others.map(ToString::to_string).collect();
        warnings.retain(|warning| {
            let place = warning.place().and_then(|place| place.rsplit_once(", bar"));
            place.is_none_or(|(part, _)| !others.contains(part))
        });
        let score = FullScore::new(document, |index| {
            voices[index]
                .iter()
                .any(|voice| with_symbols.contains(voice))
        });
        Ok((
            Self {
                format,
                options,
                score,
                indexes,
            },
            warnings,
        ))
    }

    pub fn names(&self) -> Vec<String> {
        let names = self
            .indexes
            .iter()
            .map(|index| &self.score.parts()[*index].name);
        names
            .map(|name| name.as_deref().unwrap_or_default().to_owned())
            .collect()
    }

    /// `rank` counts among the [`names`](Self::names).
    pub fn write_one(&self, rank: usize, file: &mut Staged) -> Result<Vec<Warning>> {
        self.write(&self.indexes[rank..=rank], file)
    }

    fn write(&self, indexes: &[usize], file: &mut Staged) -> Result<Vec<Warning>> {
        let mut document = self.score.cut(indexes);
        score::join_rests(&mut document);
        let usual = match indexes {
            [_] => WrittenParts::All,
            _ => WrittenParts::AsInSource,
        };
        print(
            self.format,
            self.options,
            document,
            written_parts(self.options, usual),
            file,
        )
    }
}

fn written_parts(options: &SaveOptions, usual: WrittenParts) -> WrittenParts {
    options.pitch.map_or(usual, |pitch| match pitch {
        ScorePitch::Concert => WrittenParts::None,
        ScorePitch::Written => WrittenParts::All,
    })
}

fn tablature(format: Format) -> Tablature {
    match format {
        Format::Tab => Tablature::Required,
        Format::LilyPond | Format::MusicXml | Format::Mxl => Tablature::WherePlayable,
        _ => Tablature::Omitted,
    }
}

fn transcription(
    format: Format,
    options: &SaveOptions,
    events: Vec<Event>,
    end: Time,
    shares_staves: bool,
) -> Result<Transcription> {
    let options = TranscribeOptions {
        tablature: tablature(format),
        tuning: options.tuning.clone(),
        shares_staves,
    };
    let mut transcription = score::transcribe(events, end, &options)?;
    score::state_keys(&mut transcription.document.parts, &transcription.voices);
    Ok(transcription)
}

/// Transposes a document that is at concert pitch, lays it out and writes it.
fn print(
    format: Format,
    options: &SaveOptions,
    mut document: Document,
    written: WrittenParts,
    file: &mut Staged,
) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    if format.is_sheet_music() {
        score::transpose_parts(&mut document, written, &mut warnings);
    }
    score::lay_out(&mut document);
    match format {
        Format::MusicXml => musicxml::write(&document, file, &mut warnings)?,
        Format::Mxl => musicxml::write_compressed(&document, file, &mut warnings)?,
        Format::Tab => file.write_all(tab::text(&document, &mut warnings)?.as_bytes())?,
        Format::Abc => {
            let tune = abc::tune(&document, abc::AbcDialect::Standard, &mut warnings);
            file.write_all(tune.as_bytes())?;
        }
        Format::Html => html::write(
            &document,
            options.paper,
            options.follows,
            file,
            &mut warnings,
        )?,
        Format::Svg => svg::write(&document, options.paper, file, &mut warnings)?,
        #[cfg(feature = "pdf")]
        Format::Pdf => pdf::write(&document, options.paper, file, &mut warnings)?,
        _ => {
            file.write_all(lilypond::source(&document, options.paper, &mut warnings).as_bytes())?
        }
    }
    Ok(warnings)
}
