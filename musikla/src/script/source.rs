//! The text of a script, and errors that point into it.

use std::{
    collections::HashSet,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use musikla_syntax::{
    Diagnostic, MAX_SIZE, Options, Span, diagnostic::excerpt, lexer::is_word, tree::Nodes,
};

use super::limits::limit;
use crate::{
    Error, ErrorKind, Result,
    music::{ErrorPlace, Locate, OriginLease, OriginText, StepOrigins},
};

/// How many errors are shown at once.
const MOST_SHOWN: usize = 10;

#[derive(Debug, Default)]
pub(crate) struct Source {
    /// What errors call it.
    pub name: String,
    /// Where its relative paths start. Empty for the working directory.
    pub folder: PathBuf,
    pub text: String,
    /// The names that [`assigns`](Self::assigns) has found.
    pub assigned: OnceLock<HashSet<String>>,
    /// The origins of its bytes, once it has any notation.
    pub lease: OnceLock<OriginLease>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Arc<Self> {
        Arc::new(Self {
            name: name.to_owned(),
            folder: Path::new(name)
                .parent()
                .map(Path::to_owned)
                .unwrap_or_default(),
            text: text.to_owned(),
            ..Self::default()
        })
    }

    pub fn read(path: &Path) -> Result<Arc<Self>> {
        // UTF-16 takes two bytes for each of the parser's.
        let most = 2 * MAX_SIZE as u64 + 2;
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(most + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::io("read", path, cause))?;
        if bytes.len() as u64 > most {
            let message = format!("this script is longer than {} MiB", MAX_SIZE >> 20);
            return Err(limit(message).at(path.display()));
        }
        Ok(Arc::new(Self {
            name: path.display().to_string(),
            folder: path.parent().map(Path::to_owned).unwrap_or_default(),
            text: musikla_syntax::decode(&bytes),
            ..Self::default()
        }))
    }

    pub fn parse(&self, options: Options) -> Result<Nodes> {
        musikla_syntax::parse(&self.text, options).map_err(|mistakes| self.reject(&mistakes))
    }

    /// One error that shows all the mistakes. Its message and place are those of the first.
    pub fn reject(&self, mistakes: &[Diagnostic]) -> Error {
        let errors = mistakes
            .iter()
            .map(|mistake| self.error(ErrorKind::Syntax, mistake));
        as_one(errors).unwrap_or_else(|| Error::new(ErrorKind::Syntax, "this is not a script"))
    }

    /// A mistake in this text.
    pub fn error(&self, kind: ErrorKind, mistake: &Diagnostic) -> Error {
        let error = self.locate(error_of(kind, mistake.clone()), mistake.span);
        (mistake.notes.iter()).fold(error, |error, note| {
            error.with_excerpt(format_args!("  note: {note}"))
        })
    }

    /// Whether the text has `$name =` or its like anywhere, even where that has not run.
    pub fn assigns(&self, name: &str) -> bool {
        let target = |text: &str| {
            let rest = text.trim_start_matches(is_word);
            let sign = rest
                .trim_start()
                .trim_start_matches(['+', '-', '*', '/', '|', '&']);
            (sign.starts_with('=') && !sign.starts_with("=="))
                .then(|| text[..text.len() - rest.len()].to_owned())
        };
        let find = || self.text.split('$').skip(1).filter_map(target).collect();
        self.assigned.get_or_init(find).contains(name)
    }

    /// A place for the errors that show only when music is played.
    pub fn origin(self: &Arc<Self>, span: Span) -> ErrorPlace {
        (Arc::clone(self) as Arc<dyn Locate>, span)
    }

    /// The origins of steps whose tokens start at these offsets.
    pub fn step_origins(self: &Arc<Self>, offsets: Vec<u32>) -> StepOrigins {
        let lease = || OriginLease::new(Arc::<Self>::downgrade(self), self.text.len());
        StepOrigins::at_offsets(self.lease.get_or_init(lease), offsets)
    }

    /// `file:line:column`.
    pub fn place(&self, span: Span) -> String {
        let (line, column) = span.line_and_column(&self.text);
        format!("{}:{line}:{column}", self.name)
    }

    /// Gives an error its place, with the line and a caret.
    pub fn locate(&self, error: Error, span: Span) -> Error {
        let line = span.line_and_column(&self.text).0.to_string();
        let margin = " ".repeat(line.len());
        let (shown, carets) = excerpt(span, &self.text);
        // The library's own advice is written in Rust.
        let error = match error.kind() {
            ErrorKind::Endless => error.with_help("cut it first, as in `slice($music, 0, 60000)`"),
            _ => error,
        };
        error.moved_to(self.place(span)).with_excerpt(format_args!(
            "{margin} |\n{line} | {shown}\n{margin} | {carets}"
        ))
    }
}

impl OriginText for Source {
    fn place_of(&self, offset: usize) -> String {
        let offset = self.text.floor_char_boundary(offset);
        self.place(Span::new(offset, offset))
    }
}

impl Locate for Source {
    fn locate(&self, error: Error, span: Span) -> Error {
        if error.has_excerpt() {
            error
        } else {
            Self::locate(self, error, span)
        }
    }
}

/// The first error, with the next ones shown after it.
pub(super) fn as_one(mut errors: impl ExactSizeIterator<Item = Error>) -> Option<Error> {
    let error = errors
        .by_ref()
        .take(MOST_SHOWN)
        .reduce(Error::followed_by)?;
    Some(match errors.len() {
        0 => error,
        more => error.followed_by(format_args!("and {more} more")),
    })
}

pub(super) fn error_of(kind: ErrorKind, mistake: Diagnostic) -> Error {
    let error = Error::new(kind, mistake.message);
    match mistake.help {
        Some(help) => error.with_help(help),
        None => error,
    }
}
