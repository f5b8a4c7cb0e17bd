//! Statements, and the sequences and parallels in them.

use std::sync::Arc;

use super::Parser;
use crate::diagnostic::quoted;
use crate::lexer::words::is_note_letter;
use crate::lexer::{Lexer, is_blank, is_word, rust, starts_name};
use crate::tree::{Assignment, Expr, ExprKind, Import, Node, Nodes, Operator};

const ASSIGNMENTS: [(&str, Operator); 7] = [
    ("**=", Operator::Power),
    ("+=", Operator::Add),
    ("-=", Operator::Subtract),
    ("*=", Operator::Multiply),
    ("/=", Operator::Divide),
    ("|=", Operator::Parallel),
    ("&=", Operator::BitAnd),
];

impl Parser<'_> {
    /// Statements up to a closing bracket or the end.
    pub(super) fn statements(&mut self) -> Nodes {
        let mut statements = Vec::new();
        loop {
            if self.closers.is_empty() && self.is_at_close() && self.lexer.peek().is_some() {
                let closer = self.lexer.take_character();
                let message = format!("this {} closes nothing", quoted(closer.of(self.lexer.text)));
                let kind = self.fail(closer, message, "remove it, or add the opening bracket");
                statements.push(self.node(closer.start as usize, kind));
                self.lexer.eat(";");
            } else if self.is_at_close() {
                return statements.into();
            } else if self.lexer.is_at_word("else") || self.lexer.is_at_word("then") {
                self.end_statement();
            } else {
                statements.push(self.statement());
                self.end_statement();
            }
        }
    }

    pub(super) fn end_statement(&mut self) {
        if self.lexer.eat(";") || self.is_at_close() {
            return;
        }
        let here = self.lexer.here();
        if self.lexer.is_at_word("else") || self.lexer.is_at_word("then") {
            let message = format!("this {} has no `if`", quoted(self.lexer.word()));
            self.report(
                here,
                message,
                "write `if condition { … } else { … }`, with no `;` between",
            );
            self.lexer.take(4);
        } else if self.lexer.is_at(",") {
            let help = "only an upper-case note takes commas, and items need nothing between them";
            self.report(here, "this comma has no meaning here", help);
            self.lexer.take_while(|character| character == ',');
        } else if !self.lexer.follows_brace() {
            let message = format!(
                "a `;` is missing before {}",
                quoted(here.of(self.lexer.text))
            );
            self.report(here, message, "end the statement before this one with `;`");
        }
    }

    pub(super) fn statement(&mut self) -> Node {
        let (start, here) = (self.lexer.at, self.lexer.here());
        let kind = if is_at_assignment(self.lexer, true) {
            let message = "variables are Rust's own: `music!` does not assign them";
            let help = "write `let name = music! { … };` before the macro, or assign in `{ … }`";
            self.script_only(here, (message, help), Self::assignment)
        } else if is_at_voice_declaration(self.lexer) {
            self.voice_declaration()
        } else if self.lexer.is_at_word("import") {
            let message = "modules are Rust's own: `music!` has no `import`";
            let help = "write `use` outside the macro, or embed a script with `include_music!`";
            self.script_only(here, (message, help), Self::import)
        } else if self.lexer.is_at_word("return") {
            let why = (
                "`music!` has no `return`",
                "choose what plays with `if` and `else`",
            );
            self.script_only(here, why, Self::return_statement)
        } else {
            return self.expression();
        };
        self.node(start, kind)
    }

    fn assignment(&mut self) -> ExprKind {
        let mut targets = vec![self.postfix()];
        while self.lexer.eat(",") {
            targets.push(self.postfix());
        }
        let compound = ASSIGNMENTS
            .iter()
            .find(|(token, _)| self.lexer.is_at(token));
        let token = compound.map_or("=", |(token, _)| token);
        if !self.lexer.is_at(token) {
            return self.expected("`=`", "assign to a variable, a field or an index");
        }
        let span = self.lexer.take(token.len());
        if compound.is_some() && targets.len() > 1 {
            self.report(
                span,
                format!("`{token}` takes one variable"),
                "unpack with a plain `=`",
            );
        }
        let operator = compound.map(|(_, operator)| *operator);
        ExprKind::Assign(Arc::new(Assignment {
            targets,
            operator,
            value: self.value(),
        }))
    }

    fn voice_declaration(&mut self) -> ExprKind {
        let start = self.lexer.at;
        self.lexer.eat(":");
        let Some(mut name) = self.name() else {
            return ExprKind::Error;
        };
        name.span = self.lexer.since(start);
        self.lexer.eat("=");
        let mut settings = Vec::new();
        flatten(&self.expression(), &mut settings);
        ExprKind::DeclareVoice(name, settings.into())
    }

    fn import(&mut self) -> ExprKind {
        self.lexer.eat("import");
        if let Some(path) = self.string() {
            ExprKind::Import(Import::Path(path))
        } else if let Some(name) = self.name() {
            ExprKind::Import(Import::Library(name.text))
        } else {
            self.expected("a module", "write `import \"path\"` or `import name`")
        }
    }

    fn return_statement(&mut self) -> ExprKind {
        self.lexer.eat("return");
        ExprKind::Return((!self.is_at_sequence_end()).then(|| self.value()))
    }

    /// An expression in a place where a voice alone is a value.
    pub(super) fn value(&mut self) -> Node {
        let node = self.expression();
        match &node.kind {
            ExprKind::Group(items) if items.len() == 1 && items[0].span == node.span => {
                items[0].clone()
            }
            _ => node,
        }
    }

    pub(super) fn expression(&mut self) -> Node {
        let start = self.lexer.at;
        let first = self.sequence();
        if !self.lexer.is_at("|") {
            return first;
        }
        let mut branches = vec![first];
        while self.lexer.eat("|") {
            branches.push(self.sequence());
        }
        self.node(start, ExprKind::Parallel(branches.into()))
    }

    fn sequence(&mut self) -> Node {
        let start = self.lexer.at;
        let mut items = self.items();
        let is_voice =
            |item: &Node| matches!(item.kind, ExprKind::Voice(_) | ExprKind::VoiceVariable(_));
        if let Some(first_voice) = items.iter().position(is_voice) {
            let voiced = items.split_off(first_voice);
            let start = voiced[0].span.start as usize;
            let inside = self.sequence_of(start, voiced);
            items.push(self.node(start, ExprKind::Group(Arc::new([inside]))));
        }
        self.sequence_of(start, items)
    }

    fn sequence_of(&self, start: usize, mut items: Vec<Node>) -> Node {
        match items.len() {
            1 => items.remove(0),
            _ => self.node(start, ExprKind::Sequence(items.into())),
        }
    }

    /// One or more items side by side.
    fn items(&mut self) -> Vec<Node> {
        let mut items = vec![self.item()];
        while !self.is_at_sequence_end() && !self.is_at_next_statement() {
            items.push(self.item());
        }
        let is_timed =
            |item: &&mut Node| matches!(item.kind, ExprKind::Sound(_) | ExprKind::BarCheck { .. });
        if let Some(last) = items.iter_mut().rfind(is_timed).and_then(Arc::get_mut)
            && let ExprKind::BarCheck { may_be_last } = &mut last.kind
        {
            *may_be_last = true;
        }
        items
    }

    fn item(&mut self) -> Node {
        let start = self.lexer.at;
        if self.lexer.eat("||") {
            return self.node(start, ExprKind::BarCheck { may_be_last: false });
        }
        let item = self.operations();
        // Whatever the mistake was, the next item must start further on.
        if self.lexer.at == start && !self.is_at_sequence_end() {
            self.lexer.take(self.lexer.here().range().len());
        }
        item
    }

    pub(super) fn is_at_sequence_end(&self) -> bool {
        match self.lexer.peek() {
            None | Some(';' | ',' | ')' | ']' | '}') => true,
            Some('|') => !self.lexer.is_at("||"),
            _ => self.lexer.is_at_word("else") || self.lexer.is_at_word("then"),
        }
    }

    fn is_at_next_statement(&self) -> bool {
        let mut ahead = self.lexer;
        self.declaration_end == self.lexer.end
            || match self.lexer.peek() {
                Some('$') => is_at_assignment(ahead, ahead.follows_brace()),
                Some(':') => is_at_voice_declaration(ahead),
                _ if ahead.is_at_word("import") || ahead.is_at_word("return") => true,
                _ if ahead.eat_word("fun") => ahead.peek().is_some_and(starts_name),
                _ => self.in_keyboard && ahead.touching().is_none() && is_at_binding(ahead),
            }
    }
}

/// The items of nested groups and sequences, in order.
pub(super) fn flatten(node: &Arc<Expr>, items: &mut Vec<Node>) {
    match &node.kind {
        ExprKind::Group(inner) | ExprKind::Sequence(inner) => {
            inner.iter().for_each(|item| flatten(item, items));
        }
        _ => items.push(node.clone()),
    }
}

/// Whether an `=` that assigns comes next. In `$theme =F` it is a natural sign.
pub(super) fn is_at_equals(lexer: Lexer<'_>) -> bool {
    lexer.rest().strip_prefix('=').is_some_and(|after| {
        let is_natural = lexer.touching().is_none()
            && after.starts_with(is_note_letter)
            && !after.trim_start_matches(is_word).starts_with('(')
            && !after.starts_with("false");
        !is_natural && !after.starts_with(['=', '>'])
    })
}

fn is_at_assignment(mut lexer: Lexer<'_>, may_unpack: bool) -> bool {
    while lexer.eat("$") && !lexer.take_while(is_word).is_empty() {
        while lexer.eat("::") {
            match lexer.is_at("[").then(|| rust::tree(lexer.rest())).flatten() {
                Some(index) => _ = lexer.take(index),
                None => _ = lexer.take_while(is_word),
            }
        }
        if !(may_unpack && lexer.eat(",")) {
            return is_at_equals(lexer) || ASSIGNMENTS.iter().any(|(token, _)| lexer.is_at(token));
        }
    }
    false
}

fn is_at_voice_declaration(mut lexer: Lexer<'_>) -> bool {
    lexer.eat(":")
        && lexer.touching().is_some_and(starts_name)
        && !lexer.take_while(is_word).is_empty()
        && is_at_equals(lexer)
}

fn is_at_binding(mut lexer: Lexer<'_>) -> bool {
    !lexer
        .take_while(|character| is_word(character) || character == '+')
        .is_empty()
        && lexer
            .after()
            .strip_prefix(':')
            .is_some_and(|after| after.starts_with(is_blank))
}
