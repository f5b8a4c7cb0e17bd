//! Chooses a reader by a file's content.

use musikla_syntax::notices::Notice;
use musikla_syntax::{abc, decode};

use super::load::{InputFormat, LoadOptions, LoadedFile};
use super::reading::{FileContent, FilePlace, FileReading, ReadFailure};
use super::{
    guitar_pro::read as guitar_pro, midi::read as midi, musicxml::read as musicxml,
    tab::read as tab,
};
use crate::{Error, ErrorKind, Result, Warning, score::PerformedFile};

/// How much of a text is searched for the signs of its format.
const OPENING: usize = 1 << 18;

pub(super) fn source_of(file: &[u8]) -> Option<InputFormat> {
    if midi::recognises(file) {
        return Some(InputFormat::Midi);
    }
    if guitar_pro::recognises(file) {
        return Some(InputFormat::GuitarPro);
    }
    let opening = decode(&file[..file.len().min(OPENING)]);
    if musicxml::is_archive(file) || musicxml::recognises(&opening) {
        return Some(InputFormat::MusicXml);
    }
    if abc::looks_like_abc(&opening) {
        return Some(InputFormat::Abc);
    }
    tab::recognises(&opening).then_some(InputFormat::Tab)
}

pub(super) fn contents(
    file: &[u8],
    expected: Option<InputFormat>,
    options: &LoadOptions,
) -> Result<LoadedFile> {
    if file.is_empty() {
        return Err(Error::new(ErrorKind::Format, "this file is empty"));
    }
    let source = source_of(file).or(expected).ok_or_else(|| {
        Error::new(
            ErrorKind::Format,
            "this is not a MIDI, ABC, MusicXML, Guitar Pro or tab file",
        )
        .at(FilePlace::Byte(0))
    })?;
    let name = match source {
        InputFormat::Midi => "MIDI",
        InputFormat::Abc => "ABC",
        InputFormat::MusicXml => "MusicXML",
        InputFormat::GuitarPro => "Guitar Pro",
        InputFormat::Tab => "tablature",
    };
    let refusal = |ReadFailure { place, cause }| {
        Error::new(
            ErrorKind::Format,
            format!("cannot read this as {name}: {cause}"),
        )
        .at(place)
    };
    let mut tunes = Vec::new();
    let reading = match source {
        InputFormat::Abc => super::abc::read::read(file, options.tune, &mut tunes),
        _ if options.tune.is_some() => {
            return Err(Error::value(format!(
                "only ABC files have tunes to pick, and this is {name}"
            )));
        }
        InputFormat::Midi => midi::read(file),
        InputFormat::MusicXml => musicxml::read(file),
        InputFormat::GuitarPro => guitar_pro::read(file),
        InputFormat::Tab => tab::read(&decode(file)),
    };
    let FileReading { content, notices } = reading.map_err(refusal)?;
    let (credits, performance) = match content {
        FileContent::Written(document) => {
            let performance = PerformedFile::of(&document)?;
            (document.credits, performance)
        }
        FileContent::Heard(credits, performance) => (credits, performance),
    };
    // Damage is a warning only as long as something is left.
    if let Some(fault) = notices
        .iter()
        .find(|notice| notice.is_fault)
        .filter(|_| performance.parts.iter().all(|part| part.opening.is_none()))
    {
        return Err(refusal(fault.place.fail(&fault.message)));
    }
    Ok(LoadedFile {
        credits,
        performance,
        tunes,
        warnings: notices.into_iter().map(warning).collect(),
    })
}

fn warning(
    Notice {
        place,
        message,
        count,
        ..
    }: Notice<FilePlace>,
) -> Warning {
    Warning::new(if count > 1 {
        format!("{message} ({count} times)")
    } else {
        message
    })
    .at(place)
}
