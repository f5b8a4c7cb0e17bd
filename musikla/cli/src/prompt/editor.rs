//! The line editor: completion, colours, and lines that go on.

use std::borrow::Cow;

use musikla::script::Script;
use musikla_syntax::lexer::{is_word, words::KEYWORDS};
use musikla_syntax::tables::programs;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context, Editor, Helper, Result};

use super::highlight::highlight;
use crate::report;

pub struct Notation(pub Script);

pub fn open() -> Result<Editor<Notation, FileHistory>> {
    let config = Config::builder()
        .auto_add_history(true)
        .completion_type(CompletionType::List)
        .color_mode(if report::has_colour() {
            ColorMode::Enabled
        } else {
            ColorMode::Disabled
        })
        .max_history_size(1000)?;
    Editor::with_config(config.build())
}

impl Helper for Notation {}

impl Hinter for Notation {
    type Hint = String;
}

impl Completer for Notation {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(|letter| is_word(letter) || letter == '\\');
        let before = before.strip_suffix(['$', ':']).unwrap_or(before);
        let typed = &line[before.len()..cursor];
        let voices = programs::all()
            .map(|(name, _)| name)
            .chain([programs::DRUMS, programs::DEFAULT]);
        let mut names = self.0.names();
        names.extend(voices.map(|name| format!(":{name}")));
        names.extend(KEYWORDS.iter().map(|word| (*word).to_owned()));
        if before.ends_with(':') {
            // After `::`, any function is a method.
            names = names
                .iter()
                .filter(|name| !name.starts_with([':', '$']))
                .map(|name| format!(":{name}"))
                .collect();
        }
        names.retain(|name| name.starts_with(typed));
        names.sort();
        names.dedup();
        Ok((before.len(), names))
    }
}

impl Highlighter for Notation {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight(line).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Notation {
    fn validate(&self, context: &mut ValidationContext<'_>) -> Result<ValidationResult> {
        Ok(match musikla_syntax::is_unfinished(context.input()) {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}
