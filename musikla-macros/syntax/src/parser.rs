//! Recursive descent over both dialects.
//!
//! A mistake is recorded and stands in the tree as `ExprKind::Error`, and parsing goes on, so that
//! one run reports them all.

mod control;
mod function;
mod keyboard;
mod modifier;
mod operator;
mod pitch;
mod sound;
mod statement;
mod stranger;
mod value;

use std::sync::Arc;

use crate::diagnostic::quoted;
use crate::lexer::{Lexer, starts_name};
use crate::tree::{Expr, ExprKind, Name, Node, Nodes};
use crate::{Diagnostic, Dialect, MAX_ERRORS, MAX_NESTING, Span, habits};

/// A tree, whole or not, and what is wrong with it.
pub struct Parsed {
    pub statements: Nodes,
    pub errors: Vec<Diagnostic>,
    /// Whether the text ends inside brackets or a string.
    pub is_unfinished: bool,
}

pub fn parse(text: &str, dialect: Dialect) -> Parsed {
    let mut parser = Parser {
        lexer: Lexer::new(text, dialect),
        errors: Vec::new(),
        closers: Vec::new(),
        depth: 0,
        deepest: 0,
        notation_until: 0,
        declaration_end: usize::MAX,
        in_keyboard: false,
        has_given_up: false,
        is_unfinished: false,
    };
    let statements = parser.statements();
    Parsed {
        statements,
        errors: parser.errors,
        is_unfinished: parser.is_unfinished,
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    errors: Vec<Diagnostic>,
    /// What each open bracket waits for.
    closers: Vec<char>,
    depth: usize,
    /// The greatest depth within the value being parsed, which its members add to.
    deepest: usize,
    /// The end of the last word found to be notation, so that `CDEF…` is looked over only once.
    notation_until: usize,
    /// The end of the last function or keyboard in braces, after which a `;` may be left out.
    declaration_end: usize,
    in_keyboard: bool,
    has_given_up: bool,
    is_unfinished: bool,
}

impl Parser<'_> {
    fn is_macro(&self) -> bool {
        self.lexer.dialect == Dialect::Macro
    }

    fn node(&self, start: usize, kind: ExprKind) -> Node {
        Arc::new(Expr {
            kind,
            span: self.lexer.since(start),
        })
    }

    fn report(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        // A second complaint about one place only follows from the first.
        let is_new = self
            .errors
            .iter()
            .all(|known| known.span.start != span.start);
        if is_new && !self.has_given_up {
            self.errors.push(Diagnostic::new(span, message).help(help));
            self.has_given_up = self.errors.len() >= MAX_ERRORS;
        }
        if self.has_given_up {
            self.give_up();
        }
    }

    /// Reports a mistake and gives what stands for it in the tree.
    fn fail(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> ExprKind {
        self.report(span, message, help);
        ExprKind::Error
    }

    /// Skips the rest of the text, when nothing more that we could say about it would be reliable.
    fn give_up(&mut self) {
        self.has_given_up = true;
        self.lexer.jump(self.lexer.text.len());
    }

    fn expected(&mut self, what: &str, help: &str) -> ExprKind {
        let here = self.lexer.here();
        let message = match self.lexer.peek() {
            Some(_) => format!(
                "expected {what}, found {}",
                quoted(here.of(self.lexer.text))
            ),
            // The open bracket is the mistake, and has its own report.
            None if !self.closers.is_empty() => return ExprKind::Error,
            None => format!("expected {what} after this"),
        };
        self.fail(here, message, help)
    }

    fn reach(&mut self, depth: usize) {
        self.deepest = self.deepest.max(depth);
        if depth > MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} deep");
            self.report(
                self.lexer.here(),
                message,
                "move the inner part into a variable",
            );
            self.give_up();
        }
    }

    /// Parses one level deeper. Every cycle of the grammar passes through here.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        self.reach(self.depth);
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }

    /// Parses the inside of the bracket that comes next.
    fn bracketed<T>(&mut self, closer: char, inner: impl FnOnce(&mut Self) -> T) -> T {
        let opener = self.lexer.take_character();
        self.closers.push(closer);
        let parsed = self.nested(inner);
        self.close(opener, closer);
        parsed
    }

    fn close(&mut self, opener: Span, closer: char) {
        if !self.is_at_close() {
            self.expected(&format!("`{closer}`"), "close the bracket here");
            while !self.is_at_close() {
                self.skip_statement();
                self.lexer.eat(";");
            }
        }
        self.closers.pop();
        let tuplet = habits::tuplet(&self.lexer.text[opener.start as usize..]);
        let help = tuplet.map_or_else(|| format!("add the missing `{closer}`"), str::to_owned);
        let never_closed = format!(
            "this {} is never closed",
            quoted(opener.of(self.lexer.text))
        );
        match self.lexer.peek() {
            Some(found) if found == closer => _ = self.lexer.take(1),
            Some(found) if self.closers.contains(&found) => self.report(opener, never_closed, help),
            Some(_) => {
                self.expected(
                    &format!("`{closer}`"),
                    "brackets close in the order they opened",
                );
                self.lexer.take_character();
            }
            None => self.unfinished(opener, never_closed, help),
        }
    }

    fn unfinished(&mut self, opener: Span, message: impl Into<String>, help: impl Into<String>) {
        self.is_unfinished |= !self.has_given_up;
        self.report(opener, message, help);
        self.give_up();
    }

    fn is_at_close(&self) -> bool {
        matches!(self.lexer.peek(), None | Some(')' | ']' | '}'))
    }

    /// Skips to the next `;` or closing bracket of this level.
    fn skip_statement(&mut self) {
        let mut depth = 0_usize;
        while let Some(character) = self.lexer.peek() {
            match character {
                ';' | ')' | ']' | '}' if depth == 0 => return,
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth -= 1,
                '"' if self.lexer.string().is_some() => continue,
                '"' => return self.give_up(),
                _ => {}
            }
            self.lexer.take_character();
        }
    }

    /// Items between brackets, separated by `,` or `;`.
    fn list<T>(&mut self, closer: char, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        self.bracketed(closer, |parser| {
            let mut items = Vec::new();
            while !parser.is_at_close() {
                let errors = parser.errors.len();
                items.push(item(parser));
                if !(parser.lexer.eat(",") || parser.lexer.eat(";") || parser.is_at_close()) {
                    if parser.errors.len() == errors {
                        parser.expected(&format!("`,`, `;` or `{closer}`"), "separate the items");
                    }
                    parser.skip_statement();
                    parser.lexer.eat(";");
                }
            }
            items
        })
    }

    fn name(&mut self) -> Option<Name> {
        let word = self.lexer.word();
        word.starts_with(starts_name).then(|| Name {
            text: word.into(),
            span: self.lexer.take(word.len()),
        })
    }

    /// `$name`, whose span takes in the `$`.
    fn variable(&mut self) -> Option<Name> {
        let start = self.lexer.at;
        if !self.lexer.eat("$") {
            let help = format!("write it with a `$`, as in `${}`", self.example_name());
            self.expected("a variable", &help);
            self.name();
            return None;
        }
        let Some(name) = self.lexer.touching().and_then(|_| self.name()) else {
            let help = "write the name right after it, as in `$theme`";
            self.report(
                self.lexer.since(start),
                "`$` needs the name of a variable",
                help,
            );
            self.lexer
                .touching()
                .map(|_| self.lexer.take_while(crate::lexer::is_word));
            return None;
        };
        Some(Name {
            span: self.lexer.since(start),
            ..name
        })
    }

    fn example_name(&self) -> &str {
        let word = self.lexer.word();
        if word.starts_with(starts_name) && word.len() < 40 {
            word
        } else {
            "name"
        }
    }

    /// Parses what only scripts have. In a macro that is one mistake, whatever it holds.
    fn script_only(
        &mut self,
        span: Span,
        (message, help): (&str, &str),
        parse: impl FnOnce(&mut Self) -> ExprKind,
    ) -> ExprKind {
        if !self.is_macro() {
            return parse(self);
        }
        self.report(span, message, help);
        let errors = self.errors.len();
        self.lexer.dialect = Dialect::Script;
        parse(self);
        self.lexer.dialect = Dialect::Macro;
        self.errors.truncate(errors);
        ExprKind::Error
    }
}
