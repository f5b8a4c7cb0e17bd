//! The library's one error type, and warnings.

use std::{fmt, io, path::Path, sync::Arc};

use musikla_syntax::{Mistake, rules::bars::Passage};

/// The result of anything in Musikla that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it.
///
/// An error that is found in playing also prints its bar and its part.
/// `Debug` prints the same text as `Display`, so an error returned from `main` reads well.
///
/// ```
/// use musikla::{ErrorKind, theory::Velocity};
///
/// let error = Velocity::new(200).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Value);
/// assert_eq!(error.to_string(), "velocity 200 is outside 0-127");
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<String>,
    passage: Option<Passage>,
    excerpt: Option<String>,
    help: Option<String>,
    sequel: String,
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A pitch, tempo or other value is out of range or makes no sense.
    Value,
    /// A bar check or a tie does not hold.
    Notation,
    /// Endless music was given to something that needs its end.
    Endless,
    /// A stated limit of size, nesting or work was reached.
    Limit,
    /// Text is not valid notation.
    Syntax,
    /// A script failed while it ran.
    Script,
    /// A file could not be read or written.
    Io,
    /// A file is damaged or of another format, or a format cannot hold the music.
    Format,
    /// A sound card, MIDI port or terminal is missing or was lost.
    Device,
    /// A Cargo feature or an outside program is needed.
    Unsupported,
    /// The work was stopped on request.
    Cancelled,
    /// The user's own code failed.
    Other,
}

impl Error {
    /// An error with a message in lower case and without a full stop.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            place: None,
            passage: None,
            excerpt: None,
            help: None,
            sequel: String::new(),
            cause: None,
        }))
    }

    /// Wraps an error from the user's own code, such as a custom output.
    pub fn other(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        let cause = cause.into();
        Self::new(ErrorKind::Other, cause.to_string()).caused_by(cause.into())
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without place or help.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file, line or time at which it happened.
    pub fn place(&self) -> Option<&str> {
        self.0.place.as_deref()
    }

    /// A way out.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    pub(crate) fn value(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Value, message)
    }

    /// A bar check or a tie that does not hold.
    pub(crate) fn notation(mistake: Mistake) -> Self {
        Self::new(ErrorKind::Notation, mistake.message).with_help(mistake.help)
    }

    /// `what` cannot be done in a build without this Cargo feature.
    pub(crate) fn missing_feature(what: &str, feature: &str) -> Self {
        Self::new(
            ErrorKind::Unsupported,
            format!("{what} needs the `{feature}` feature"),
        )
        .with_help(format!("run `cargo add musikla --features {feature}`"))
    }

    /// A failure to `verb` the file at `path`.
    pub(crate) fn io(verb: &str, path: &Path, cause: io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {verb} this file: {cause}"))
            .at(path.display())
            .caused_by(Arc::new(cause))
    }

    /// Names the place, unless a nearer one is named already.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Names the bar and the part, unless nearer ones are named already.
    pub(crate) fn in_passage(mut self, passage: impl FnOnce() -> Passage) -> Self {
        self.0.passage.get_or_insert_with(passage);
        self
    }

    /// Puts a file's name before the place within it.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.place = Some(match self.0.place.take() {
            Some(place) => format!("{file}, {place}"),
            None => file.to_string(),
        });
        self
    }

    /// Adds lines below the message, such as source text with a caret.
    #[cfg(feature = "script")]
    pub(crate) fn with_excerpt(mut self, lines: impl fmt::Display) -> Self {
        let excerpt = self.0.excerpt.get_or_insert_default();
        excerpt.push_str(&format!("\n{lines}"));
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The lines after the message: the place in the text, and the help.
    fn details(&self) -> String {
        let help = self.help().map(|help| format!("\n  help: {help}"));
        self.0.excerpt.iter().cloned().chain(help).collect()
    }

    fn caused_by(mut self, cause: Arc<dyn std::error::Error + Send + Sync>) -> Self {
        self.0.cause = Some(cause);
        self
    }

    /// The wrapped error, if it has type `E`. Its text is part of this error's own.
    pub fn downcast_ref<E: std::error::Error + 'static>(&self) -> Option<&E> {
        self.0.cause.as_deref()?.downcast_ref()
    }
}

#[cfg(feature = "script")]
impl Error {
    /// Gives it a place in a script. An earlier place becomes part of the message.
    pub(crate) fn moved_to(mut self, place: String) -> Self {
        match self.0.place.replace(place) {
            Some(earlier) => self.about(earlier),
            None => self,
        }
    }

    /// Puts what the message concerns before it.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    pub(crate) fn has_excerpt(&self) -> bool {
        self.0.excerpt.is_some()
    }

    /// A warning that shows as this error does.
    pub(crate) fn into_warning(self) -> Warning {
        let details = self.details();
        Warning {
            message: self.0.message,
            place: self.0.place,
            details,
        }
    }

    /// Shows a further mistake below this one.
    pub(crate) fn followed_by(mut self, next: impl fmt::Display) -> Self {
        self.0.sequel.push_str(&format!("\n\n{next}"));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(self.message())?;
        if let Some(passage) = &self.0.passage {
            write!(f, "{passage}")?;
        }
        write!(f, "{}{}", self.details(), self.0.sequel)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self::value(mistake.message).with_help(mistake.help)
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Self::new(ErrorKind::Io, cause.to_string()).caused_by(Arc::new(cause))
    }
}

/// Something that was skipped or only approximated while reading or writing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warning {
    message: String,
    place: Option<String>,
    /// The lines that are shown after the message.
    details: String,
}

impl Warning {
    /// A warning with a message in lower case and without a full stop.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            place: None,
            details: String::new(),
        }
    }

    /// Names the file, line or bar that it concerns.
    #[must_use]
    pub fn at(mut self, place: impl fmt::Display) -> Self {
        self.place = Some(place.to_string());
        self
    }

    /// What was skipped or approximated.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file, line or bar that it concerns.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        write!(f, "{}{}", self.message, self.details)
    }
}
