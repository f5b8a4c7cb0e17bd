//! How a file is written.

use std::{ops::ControlFlow, sync::Arc};

use super::{kind::Format, paper::Paper, pitch::ScorePitch, voices::ChosenVoices};
use crate::synth::{Progress, SoundSettings};
use crate::theory::{Time, Tuning};

/// How a file is written. Each format reads the options that concern it.
///
/// ```
/// use musikla::format::{Format, SaveOptions};
///
/// let options = SaveOptions::new().format(Format::Notes);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SaveOptions {
    pub(super) follows: bool,
    pub(super) format: Option<Format>,
    pub(super) is_written: bool,
    pub(super) paper: Paper,
    pub(super) pitch: Option<ScorePitch>,
    pub(super) progress: Option<Progress>,
    pub(super) sound: SoundSettings,
    pub(super) tuning: Option<Tuning>,
    pub(super) voices: ChosenVoices,
}

impl SaveOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes an HTML score, while it is open in a browser, redraw itself when its file is rewritten.
    pub fn follow(mut self, follows: bool) -> Self {
        self.follows = follows;
        self
    }

    /// Writes this format, whatever the file's extension.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// The page size of a PDF, SVG or LilyPond score, and of an HTML score in print.
    pub fn paper(mut self, paper: Paper) -> Self {
        self.paper = paper;
        self
    }

    /// The pitch at which transposing instruments are printed.
    ///
    /// By default a part on its own is at written pitch. A score is at concert pitch, except for
    /// the parts that were transposed in the file that they came from.
    pub fn pitch(mut self, pitch: ScorePitch) -> Self {
        self.pitch = Some(pitch);
        self
    }

    /// Keeps only the voices of these names. A voice with no name goes by its instrument's.
    ///
    /// Sheet music is cut from the whole score, so it keeps every bar, tempo and fermata. Saving
    /// fails if no name matches.
    ///
    /// ```
    /// let options = musikla::format::SaveOptions::new().voices(["violin", "cello"]);
    /// ```
    pub fn voices(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.voices = ChosenVoices::new(names.into_iter().map(Into::into));
        self
    }

    /// Writes every pitched part as tablature in this tuning, in place of any that it carries.
    pub fn tuning(mut self, tuning: Tuning) -> Self {
        self.tuning = Some(tuning);
        self
    }

    /// Prints `.mkl` and `.rs` as a composer would write them: in note values, with repeats, lyrics
    /// and signs. By default they give each note exactly as it is heard. It needs the `score` feature.
    ///
    /// ```
    /// # if !cfg!(feature = "score") { return Ok(()); }
    /// use musikla::{compose::*, format::SaveOptions, prelude::*};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("tune.mkl");
    /// music! { L/4 staccato(C D) E2 }.save_with(&path, &SaveOptions::new().written(true))?;
    /// assert!(std::fs::read_to_string(path)?.contains("staccato(C D) E2 ||"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn written(mut self, is_written: bool) -> Self {
        self.is_written = is_written;
        self
    }

    /// Is called often while audio is rendered, with the time done and the music's length.
    ///
    /// `Break` cancels: saving fails with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) and leaves the target as it was.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let options = musikla::format::SaveOptions::new().progress(|done, total| {
    ///     eprint!("\r{done} of {total}");
    ///     ControlFlow::Continue(())
    /// });
    /// ```
    pub fn progress(
        mut self,
        report: impl Fn(Time, Time) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.progress = Some(Progress(Arc::new(report)));
        self
    }

    /// The font, sample rate and effects of an audio file.
    pub fn sound(mut self, settings: SoundSettings) -> Self {
        self.sound = settings;
        self
    }
}
