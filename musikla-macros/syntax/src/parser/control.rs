//! `if`, `while` and `for`, around music or around a keyboard's entries.

use std::sync::Arc;

use super::Parser;
use crate::lexer::rust;
use crate::tree::{ExprKind, For, If, Node, Nodes, While};

impl Parser<'_> {
    /// Statements in braces, or one without.
    pub(super) fn body(&mut self) -> Nodes {
        if !self.lexer.is_at("{") {
            return Arc::new([self.statement()]);
        }
        // The keyword and its braces are one level of nesting.
        self.depth -= 1;
        let statements = self.bracketed('}', Self::statements);
        self.depth += 1;
        statements
    }

    pub(super) fn if_chain<Body>(&mut self, body: fn(&mut Self) -> Body) -> If<Body> {
        let mut branches = Vec::new();
        while self.lexer.eat_word("if") {
            let condition = self.head("a condition");
            self.lexer.eat_word("then");
            branches.push((condition, body(self)));
            if !self.lexer.eat_word("else") {
                return If {
                    branches,
                    otherwise: None,
                };
            }
        }
        If {
            branches,
            otherwise: Some(body(self)),
        }
    }

    pub(super) fn while_loop<Body>(&mut self, body: fn(&mut Self) -> Body) -> While<Body> {
        self.lexer.eat("while");
        While {
            condition: self.head("a condition"),
            body: body(self),
        }
    }

    pub(super) fn for_loop<Body>(&mut self, body: fn(&mut Self) -> Body) -> For<Body> {
        self.lexer.eat("for");
        let is_bracketed = self.lexer.is_at("(") && {
            let inside = &self.lexer.rest()[1..];
            let pattern = rust::until(inside, |token| token == "in");
            inside[pattern..].trim_start().starts_with("in")
        };
        let head = match is_bracketed {
            true => self.bracketed(')', |parser| parser.for_head(true)),
            false => self.for_head(false),
        };
        For {
            variables: head.variables,
            pattern: head.pattern,
            items: head.items,
            body: body(self),
        }
    }

    fn for_head(&mut self, is_bracketed: bool) -> For<()> {
        let start = self.lexer.at;
        let mut variables = Vec::new();
        if self.is_macro() {
            self.lexer.take(rust::until(self.lexer.rest(), |token| {
                matches!(token, "in" | ";")
            }));
        } else {
            variables.extend(self.variable());
            while self.lexer.eat(",") {
                variables.extend(self.variable());
            }
        }
        let pattern = self.lexer.since(start);
        if pattern.start == pattern.end || !self.lexer.eat_word("in") {
            let message = "this loop needs a variable, `in`, and what to run over";
            let help = if self.is_macro() {
                "write `for i in 0..4 { … }`"
            } else {
                "write `for $i in 0..4 { … }`"
            };
            self.report(self.lexer.here(), message, help);
            self.give_up();
        }
        let start = self.lexer.at;
        let mut items = match is_bracketed && self.is_macro() {
            true => self.rust_until("what to run over", |_| false),
            false => self.head("what to run over"),
        };
        if self.lexer.eat("..") {
            let end = self.operations();
            items = self.node(start, ExprKind::Range(items, end));
        }
        For {
            variables,
            pattern,
            items,
            body: (),
        }
    }

    /// What stands between a keyword and its body.
    fn head(&mut self, what: &str) -> Node {
        if !self.is_macro() {
            return self.operations();
        }
        // The pattern of `if let` may hold braces of its own.
        let (mut in_pattern, mut is_member) = (false, false);
        self.rust_until(what, |token| {
            in_pattern = token == "let" || in_pattern && token != "=";
            let ends = token.starts_with('{') && !in_pattern || token == "then" && !is_member;
            is_member = token == ".";
            ends
        })
    }

    fn rust_until(&mut self, what: &str, mut stop: impl FnMut(&str) -> bool) -> Node {
        let start = self.lexer.at;
        let kind = match rust::until(self.lexer.rest(), |token| token == ";" || stop(token)) {
            0 => self.expected(what, "write it in Rust, and the music after it in braces"),
            length => {
                self.lexer.take(length);
                ExprKind::Rust
            }
        };
        self.node(start, kind)
    }
}
