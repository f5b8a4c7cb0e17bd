//! Chooses a reader by a file's content. Each reader fills a sheet.

mod bytes;
mod guitar_pro;
mod midi;
mod musicxml;
mod report;
mod tab;
mod text;

use musikla_syntax::sheet::{Notice, Part};
use musikla_syntax::{abc, decode};

use super::piece::{Contents, LoadOptions, MAX_SIZE, Source};
use crate::{Error, ErrorKind, Result, Warning};
use report::{Failure, Place, Reading};

/// How much of a text is searched for the signs of its format.
const OPENING: usize = 1 << 18;

pub(super) fn source_of(file: &[u8]) -> Option<Source> {
    if midi::recognises(file) {
        return Some(Source::Midi);
    }
    if guitar_pro::recognises(file) {
        return Some(Source::GuitarPro);
    }
    let opening = decode(&file[..file.len().min(OPENING)]);
    if musicxml::is_archive(file) || musicxml::recognises(&opening) {
        return Some(Source::MusicXml);
    }
    if abc::looks_like_abc(&opening) {
        return Some(Source::Abc);
    }
    tab::recognises(&opening).then_some(Source::Tab)
}

pub(super) fn contents(
    file: &[u8],
    expected: Option<Source>,
    options: &LoadOptions,
) -> Result<Contents> {
    if file.is_empty() {
        return Err(Error::new(ErrorKind::Format, "this file is empty"));
    }
    let source = source_of(file).or(expected).ok_or_else(|| {
        Error::new(
            ErrorKind::Format,
            "this is not a MIDI, ABC, MusicXML, Guitar Pro or tab file",
        )
        .at(Place::Byte(0))
    })?;
    let name = match source {
        Source::Midi => "MIDI",
        Source::Abc => "ABC",
        Source::MusicXml => "MusicXML",
        Source::GuitarPro => "Guitar Pro",
        Source::Tab => "tablature",
    };
    let refusal = |Failure { place, cause }| {
        Error::new(
            ErrorKind::Format,
            format!("cannot read this as {name}: {cause}"),
        )
        .at(place)
    };
    let mut tunes = Vec::new();
    let reading = match source {
        Source::Abc => tune(file, options.tune, &mut tunes),
        _ if options.tune.is_some() => {
            return Err(Error::value(format!(
                "only ABC files have tunes to pick, and this is {name}"
            )));
        }
        Source::Midi => midi::read(file),
        Source::MusicXml => musicxml::read(file),
        Source::GuitarPro => guitar_pro::read(file),
        Source::Tab => tab::read(&decode(file)),
    };
    let Reading { sheet, notices } = reading.map_err(refusal)?;
    // Damage is a warning only as long as something is left.
    if let Some(fault) = notices
        .iter()
        .find(|notice| notice.is_fault)
        .filter(|_| !sheet.parts.iter().any(Part::has_notes))
    {
        return Err(refusal(fault.place.fail(&fault.message)));
    }
    Ok(Contents {
        sheet,
        tunes,
        warnings: notices.into_iter().map(warning).collect(),
    })
}

fn tune(file: &[u8], number: Option<u32>, numbers: &mut Vec<u32>) -> Result<Reading, Failure> {
    let text = decode(file);
    let start = Place::Text { line: 1, column: 1 };
    let is_marked = abc::looks_like_abc(&text);
    let reading = abc::read(&text, number)
        .map_err(|failure| Place::from(failure.place).fail(failure.message))?;
    // Nearly any text holds the letters of some notes, so one with no header must be faultless.
    if !is_marked && reading.notices.iter().any(|notice| notice.is_fault) {
        return Err(start.fail("it has no `X:` and `K:` fields to start a tune"));
    }
    if reading.sheet.parts.is_empty() {
        return Err(start.fail("the tune has no music after its header"));
    }
    numbers.extend(abc::contents(&text).iter().filter_map(|entry| entry.number));
    Ok(Reading::new(reading.sheet, reading.notices, Place::from))
}

fn warning(
    Notice {
        place,
        message,
        count,
        ..
    }: Notice<Place>,
) -> Warning {
    Warning::new(if count > 1 {
        format!("{message} ({count} times)")
    } else {
        message
    })
    .at(place)
}
