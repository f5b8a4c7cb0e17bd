//! `fun`.

use std::collections::HashSet;
use std::sync::Arc;

use super::Parser;
use crate::diagnostic::quoted;
use crate::lexer::words::KEYWORDS;
use crate::tree::{ExprKind, Function, Name, Parameter, Passing};

const SHAPE: &str = "write `fun name($a, $b = 1) { … }` or `fun name($a) => …`";

impl Parser<'_> {
    pub(super) fn function(&mut self) -> ExprKind {
        self.lexer.eat("fun");
        let name = self.name();
        if let Some(name) = name.as_ref().filter(|name| KEYWORDS.contains(&&*name.text)) {
            let message = format!("{} is a keyword", quoted(&name.text));
            self.report(name.span, message, "give the function another name");
        }
        let mut parameters = Vec::new();
        if self.lexer.is_at("(") {
            parameters.extend(self.list(')', Self::parameter).into_iter().flatten());
        } else {
            self.expected("`(`", SHAPE);
        }
        let mut seen = HashSet::new();
        for Parameter { name, .. } in parameters
            .iter()
            .filter(|each| !seen.insert(&each.name.text))
        {
            let message = format!("there are two parameters named {}", quoted(&name.text));
            self.report(name.span, message, "rename one of them");
        }
        let using = self.using();
        let body = if self.lexer.eat("=>") {
            Arc::new([self.statement()])
        } else if self.lexer.is_at("{") {
            let body = self.body();
            self.declaration_end = self.lexer.end;
            body
        } else {
            self.expected("`{` or `=>`", SHAPE);
            self.skip_statement();
            return ExprKind::Error;
        };
        ExprKind::Function(Arc::new(Function {
            name,
            parameters,
            using,
            body,
        }))
    }

    fn parameter(&mut self) -> Option<Parameter> {
        let ways = [
            ("ref", Passing::Ref),
            ("in", Passing::In),
            ("expr", Passing::Expr),
        ];
        let way = ways.into_iter().find(|(word, _)| self.lexer.eat_word(word));
        let name = self.variable();
        let default = self.lexer.eat("=").then(|| self.value());
        Some(Parameter {
            name: name?,
            passing: way.map_or(Passing::Value, |(_, way)| way),
            default,
        })
    }

    fn using(&mut self) -> Vec<Name> {
        let mut names = Vec::new();
        if self.lexer.eat_word("using") {
            names.extend(self.variable());
            while self.lexer.eat(",") || self.lexer.eat(";") {
                names.extend(self.variable());
            }
        }
        names
    }
}
