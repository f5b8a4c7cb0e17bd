//! The writer of each format.

use super::audio::{pcm::AudioFile, wav::Wav};
use super::source::{dialect::Dialect, write::SourceFile};
use super::{
    kind::Format, midi::write::MidiWriter, notes::NoteList, options::SaveOptions, summary::Summary,
    voices::VoiceFilter, writer::FormatWriter,
};
use crate::Result;

impl Format {
    pub(super) fn writer(self, options: &SaveOptions) -> Result<Box<dyn FormatWriter>> {
        let writer = self.unfiltered_writer(options)?;
        Ok(match options.voices.keeps_all() || self.is_sheet_music() {
            true => writer,
            false => Box::new(VoiceFilter::new(writer, self, options.voices.clone())),
        })
    }

    /// It takes the events of all voices. Only sheet music then leaves some out.
    pub(super) fn unfiltered_writer(self, options: &SaveOptions) -> Result<Box<dyn FormatWriter>> {
        Ok(match self {
            #[cfg(feature = "flac")]
            Self::Flac => Box::new(AudioFile::<super::audio::flac::Flac>::new(options)?),
            #[cfg(not(feature = "flac"))]
            Self::Flac => return Err(crate::Error::missing_feature("writing FLAC", "flac")),
            Self::Midi => Box::new(MidiWriter::default()),
            Self::Notes => Box::new(NoteList::default()),
            Self::Rust => Box::new(SourceFile::new(Dialect::Macro, options)?),
            Self::Script => Box::new(SourceFile::new(Dialect::Script, options)?),
            Self::Summary => Box::new(Summary::default()),
            Self::Wav => Box::new(AudioFile::<Wav>::new(options)?),
            Self::Abc
            | Self::Html
            | Self::LilyPond
            | Self::MusicXml
            | Self::Mxl
            | Self::Tab
            | Self::Pdf
            | Self::PianoRoll
            | Self::Svg => self.score_writer(options)?,
        })
    }

    #[cfg(feature = "score")]
    fn score_writer(self, options: &SaveOptions) -> Result<Box<dyn FormatWriter>> {
        #[cfg(not(feature = "pdf"))]
        if self == Self::Pdf {
            return Err(crate::Error::missing_feature("writing PDF", "pdf"));
        }
        super::scores::writer(self, options)
    }

    #[cfg(not(feature = "score"))]
    fn score_writer(self, _: &SaveOptions) -> Result<Box<dyn FormatWriter>> {
        Err(match self {
            Self::Pdf => crate::Error::missing_feature("writing PDF", "pdf"),
            _ => crate::Error::missing_feature("writing a score", "score"),
        })
    }
}
