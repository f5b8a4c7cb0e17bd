//! Mistakes, and how they are shown.

use crate::Span;

/// How many characters of a long line are shown on each side of a mistake.
const CONTEXT: usize = 60;

/// A mistake: its place, its cause and a way out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The offending text.
    pub span: Span,
    /// What is wrong, in lower case and without a full stop.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// Further facts, such as where the phrase is played.
    pub notes: Vec<String>,
}

/// A broken rule, before it has a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// The cause.
    pub message: String,
    /// A way out.
    pub help: String,
}

impl Mistake {
    /// A cause with its way out.
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: help.into(),
        }
    }

    /// The same mistake at a place.
    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::new(span, self.message).help(self.help)
    }
}

impl Diagnostic {
    /// A mistake with no help yet.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            span,
            message: message.into(),
            help: None,
            notes: Vec::new(),
        }
    }

    /// Adds the way out.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The message, the place, the line with a caret and the help, with no `error:` before them.
    ///
    /// ```text
    /// there is no note `H`
    ///  --> song.mkl:1:5
    ///   |
    /// 1 | C D H
    ///   |     ^
    ///   = help: the notes are A to G
    /// ```
    pub fn render(&self, file: &str, text: &str) -> String {
        let (line, column) = self.span.line_and_column(text);
        let margin = " ".repeat(line.to_string().len());
        let (shown, carets) = excerpt(self.span, text);
        let mut rendered = format!(
            "{}\n{margin}--> {file}:{line}:{column}\n{margin} |\n{line} | {shown}\n{margin} | {carets}",
            self.message
        );
        for note in &self.notes {
            rendered += &format!("\n{margin} = note: {note}");
        }
        if let Some(help) = &self.help {
            rendered += &format!("\n{margin} = help: {help}");
        }
        rendered
    }
}

/// The line on which a span starts, cut short if it is long, and a line of carets to go under it.
pub fn excerpt(span: Span, text: &str) -> (String, String) {
    let (before, after) = text.split_at(text.floor_char_boundary(span.start as usize));
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.lines().next().unwrap_or_default();
    let marked = after.floor_char_boundary(span.range().len());
    let carets = after[..marked].chars().count().clamp(1, CONTEXT);

    let mut shown = match before.char_indices().nth_back(CONTEXT) {
        Some((cut, _)) => format!("...{}", printable(&before[cut..])),
        None => printable(before),
    };
    let indent = " ".repeat(shown.chars().count());
    match after.char_indices().nth(carets + CONTEXT) {
        Some((cut, _)) => shown += &format!("{}...", printable(&after[..cut])),
        None => shown += &printable(after),
    }
    (shown.trim_end().to_owned(), indent + &"^".repeat(carets))
}

/// Keeps a file's control characters away from the terminal, one column for each.
fn printable(text: &str) -> String {
    let visible = |character: char| match character {
        _ if character.is_whitespace() => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(visible).collect()
}

/// A user's text in backticks, cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}...`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}
