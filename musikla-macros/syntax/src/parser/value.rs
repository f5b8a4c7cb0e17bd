//! The smallest expressions, and which one a word or a sign starts.

use std::sync::Arc;

use super::Parser;
use crate::diagnostic::quoted;
use crate::lexer::words::{first_stranger, is_modifier_letter, is_notation};
use crate::lexer::{closing_quotes, is_word, prefix, rust, starts_name};
use crate::tree::{ExprKind, Name, Node};

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> ExprKind {
        match self.lexer.peek() {
            _ if self.is_at_sequence_end() => self.missing_value(),
            Some('0'..='9') => self.number(),
            Some('$') => self.variable().map_or(ExprKind::Error, ExprKind::Variable),
            Some(':') => self.voice(),
            Some('(') => self.group(),
            Some('{') => self.block(),
            Some('@') => self.at_sign(),
            Some('[' | '^' | '=') => self.sound(),
            Some(first) if starts_name(first) => self.word(),
            _ => self
                .string()
                .map_or_else(|| self.strange_character(), ExprKind::Text),
        }
    }

    fn word(&mut self) -> ExprKind {
        if self.lexer.at >= self.notation_until {
            if let Some(kind) = self.keyword().or_else(|| self.call_or_path()) {
                return kind;
            }
            let word = self.lexer.word();
            if let Some(index) = first_stranger(word, &self.lexer.rest()[word.len()..]) {
                return self.strange_word(index);
            }
            self.notation_until = self.lexer.at + word.len();
        }
        match self.lexer.peek() {
            Some(letter) if is_modifier_letter(letter) => self.modifier(),
            _ => self.sound(),
        }
    }

    fn keyword(&mut self) -> Option<ExprKind> {
        let here = self.lexer.here();
        Some(match self.lexer.word() {
            word @ ("true" | "false") => {
                self.lexer.eat(word);
                ExprKind::Bool(word == "true")
            }
            "none" => {
                self.lexer.eat("none");
                let why = (
                    "`music!` has no `none`",
                    "for Rust's `None`, write `{ None }`",
                );
                self.script_only(here, why, |_| ExprKind::None)
            }
            "if" => ExprKind::If(Arc::new(self.nested(|parser| parser.if_chain(Self::body)))),
            "while" => ExprKind::While(Arc::new(
                self.nested(|parser| parser.while_loop(Self::body)),
            )),
            "for" => ExprKind::For(Arc::new(self.nested(|parser| parser.for_loop(Self::body)))),
            "fun" => {
                let message = "functions are Rust's own: `music!` has no `fun`";
                let help =
                    "write `fn name(…) -> Music` outside the macro, and call it here as `name(…)`";
                self.script_only(here, (message, help), |parser| {
                    parser.nested(Self::function)
                })
            }
            _ => return None,
        })
    }

    fn call_or_path(&mut self) -> Option<ExprKind> {
        let rest = self.lexer.rest();
        let word = self.lexer.word();
        let mut length = word.len();
        if self.is_macro() && !is_notation(word) {
            while let Some(next) = rest[length..].strip_prefix("::")
                && next.starts_with(starts_name)
            {
                length += 2 + prefix(next, is_word).len();
            }
        }
        // `L/4(C D)` and `C2(D E)` are not calls, so neither are `V90(C D)` and its like.
        let is_numbered = word.starts_with(char::is_uppercase)
            && word.ends_with(|last: char| last.is_ascii_digit())
            && is_notation(word);
        let is_call = rest[length..].starts_with('(') && !is_numbered;
        if !is_call && length == word.len() {
            return None;
        }
        let name = Name {
            text: rest[..length].into(),
            span: self.lexer.take(length),
        };
        Some(match is_call {
            true => ExprKind::Call(name, self.arguments().into()),
            false => ExprKind::Path(name),
        })
    }

    pub(super) fn number(&mut self) -> ExprKind {
        let rest = self.lexer.rest();
        let digits = |text| prefix(text, |digit| digit.is_ascii_digit()).len();
        let whole = digits(rest);
        let decimals = rest[whole..].strip_prefix('.').map_or(0, digits);
        let written = &rest[..whole + if decimals > 0 { decimals + 1 } else { 0 }];
        let follows_group =
            self.lexer.touching().is_some() && self.lexer.text[..self.lexer.end].ends_with(')');
        let span = self.lexer.take(written.len());
        let parsed = match decimals {
            0 => written.parse().ok().map(ExprKind::Integer),
            _ => written
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .map(ExprKind::Float),
        };
        match parsed {
            Some(_) if follows_group => {
                let help = format!("repeat it with `* {written}`, or set `L` inside it");
                self.fail(span, "a group takes no length", help)
            }
            Some(number) => number,
            None => {
                let message = format!("the number {} is too large", quoted(written));
                self.fail(
                    span,
                    message,
                    format!("whole numbers go up to {}", i64::MAX),
                )
            }
        }
    }

    /// The string that comes next, if one does.
    pub(super) fn string(&mut self) -> Option<Arc<str>> {
        let closer = closing_quotes(self.lexer.peek()?)?;
        let value = self.lexer.string().unwrap_or_else(|| {
            let help = format!("end it with `{closer}`; an octave mark must touch its note");
            self.unfinished(self.lexer.here(), "this string is never closed", help);
            String::new()
        });
        Some(value.into())
    }

    fn voice(&mut self) -> ExprKind {
        let start = self.lexer.at;
        let colons = self.lexer.take_while(|character| character == ':');
        match self.lexer.touching() {
            Some('$') => ExprKind::VoiceVariable(self.variable_with_members()),
            Some(first) if starts_name(first) && colons.len() == 1 => {
                self.name().map_or(ExprKind::Error, |name| {
                    let span = self.lexer.since(start);
                    ExprKind::Voice(Name { span, ..name })
                })
            }
            _ => {
                let help = "a voice is written as in `:violin`; to repeat, write `( … ) * 2`";
                self.fail(
                    self.lexer.since(start),
                    "`:` needs the name of a voice",
                    help,
                )
            }
        }
    }

    fn group(&mut self) -> ExprKind {
        let start = self.lexer.at;
        let statements = self.bracketed(')', Self::statements);
        if statements.is_empty() {
            return self.fail(
                self.lexer.since(start),
                "this group is empty",
                "remove it, or put music in it",
            );
        }
        ExprKind::Group(statements)
    }

    pub(super) fn block(&mut self) -> ExprKind {
        if !self.is_macro() {
            return ExprKind::Block(self.bracketed('}', Self::statements));
        }
        match rust::tree(self.lexer.rest()) {
            Some(length) => _ = self.lexer.take(length),
            None => self.unfinished(
                self.lexer.here(),
                "this `{` is never closed",
                "add the missing `}`",
            ),
        }
        ExprKind::Rust
    }

    fn at_sign(&mut self) -> ExprKind {
        let start = self.lexer.at;
        let at_sign = self.lexer.take(1);
        if self.lexer.is_at("[") {
            ExprKind::Array(self.list(']', Self::value).into())
        } else if self.lexer.is_at("{") {
            let why = (
                "collections are Rust's own: `music!` has no objects",
                "use a struct or a map",
            );
            self.script_only(at_sign, why, |parser| {
                ExprKind::Object(parser.list('}', Self::field).into())
            })
        } else if self.lexer.eat_word("keyboard") {
            self.keyboard()
        } else {
            self.strange_directive(start)
        }
    }

    fn field(&mut self) -> (Node, Node) {
        const HELP: &str = "write an object as `@{ name = value; \"key\" = value }`";
        let start = self.lexer.at;
        let key = match self.string().or_else(|| Some(self.name()?.text)) {
            Some(text) => ExprKind::Text(text),
            None if self
                .lexer
                .peek()
                .is_some_and(|first| first.is_ascii_digit()) =>
            {
                self.number()
            }
            None => self.expected("a key", HELP),
        };
        let key = self.node(start, key);
        if !self.lexer.eat("=") {
            self.expected("`=`", HELP);
            return (key.clone(), key);
        }
        (key, self.value())
    }
}
