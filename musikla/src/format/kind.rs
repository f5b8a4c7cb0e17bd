//! The formats that can be written.

use std::{fmt, path::Path, str::FromStr};

use crate::{Error, ErrorKind, Result};

/// A format that music can be saved in. It parses from its name or from a file extension.
///
/// ```
/// use musikla::format::Format;
///
/// assert_eq!("notes".parse::<Format>()?, Format::Notes);
/// assert_eq!(Format::of_path("song.NOTES")?, Format::Notes);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `.abc`: a score in ABC 2.1. It needs the `score` feature.
    Abc,
    /// `.flac`: 16-bit stereo sound, compressed without loss. It needs the `flac` feature.
    Flac,
    /// `.html`: a web page that draws the score. It needs the `score` feature.
    Html,
    /// `.mid`: a Standard MIDI File of format 1, with a track for each part.
    Midi,
    /// `.musicxml`: a score in MusicXML 4.0. It needs the `score` feature.
    MusicXml,
    /// `.mxl`: compressed MusicXML. It needs the `score` feature.
    Mxl,
    /// `.notes`: one line for each note and control change.
    Notes,
    /// `.pdf`: an engraved score. It needs the `pdf` feature and the program `abcm2ps`.
    Pdf,
    /// `.roll.svg`: a picture of the notes by time and key. It needs the `score` feature.
    PianoRoll,
    /// `.rs`: a Rust function, `piece`, with a `music!` for each part.
    Rust,
    /// `.mkl`: notation, as [`Music::to_notation`](crate::Music::to_notation) prints it.
    Script,
    /// The number of notes, the length, and each part with its range.
    Summary,
    /// `.tab`: text tablature. It needs the `score` feature.
    Tab,
    /// `.svg`: an engraved score. It needs the `score` feature and the program `abcm2ps`.
    Svg,
    /// `.wav`: 16-bit stereo sound.
    Wav,
    /// `.ly`: the source of a score for LilyPond 2.24. It needs the `score` feature.
    LilyPond,
}

/// Each format's names, which are also its extensions. The first is the usual one.
const NAMES: &[(Format, &[&str])] = &[
    (Format::Abc, &["abc"]),
    (Format::Flac, &["flac"]),
    (Format::Html, &["html", "htm"]),
    (Format::LilyPond, &["ly", "lilypond"]),
    (Format::Midi, &["mid", "midi"]),
    (Format::MusicXml, &["musicxml", "xml"]),
    (Format::Mxl, &["mxl"]),
    (Format::Notes, &["notes"]),
    (Format::Pdf, &["pdf"]),
    (Format::PianoRoll, &["roll"]),
    (Format::Rust, &["rs", "rust"]),
    (Format::Script, &["mkl"]),
    (Format::Summary, &["summary"]),
    (Format::Svg, &["svg"]),
    (Format::Tab, &["tab"]),
    (Format::Wav, &["wav", "wave"]),
];

impl Format {
    /// The format that a file's extension stands for.
    ///
    /// # Errors
    /// If it has none, or an unknown one.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.to_string_lossy().to_ascii_lowercase();
        match path.extension() {
            _ if name.ends_with(".roll.svg") => Ok(Self::PianoRoll),
            Some(extension) => extension.to_string_lossy().parse(),
            None => Err(unknown(
                "this file has no extension to tell its format by".into(),
            )),
        }
        .map_err(|error| error.at(path.display()))
    }

    /// Whether it has staves, so that a part is cut out of the whole score.
    pub(super) fn is_sheet_music(self) -> bool {
        use Format::{Abc, Html, LilyPond, MusicXml, Mxl, Pdf, Svg};
        matches!(self, Abc | Html | LilyPond | MusicXml | Mxl | Pdf | Svg)
    }
}

fn unknown(message: String) -> Error {
    let names: Vec<_> = NAMES.iter().map(|(_, names)| names[0]).collect();
    Error::new(ErrorKind::Format, message).with_help(format!("use one of {}", names.join(", ")))
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES
            .iter()
            .find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
        found
            .map(|(format, _)| *format)
            .ok_or_else(|| unknown(format!("`{name}` is not a format that can be written")))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = NAMES.iter().find(|(format, _)| format == self);
        f.pad(found.map_or("", |(_, names)| names[0]))
    }
}
