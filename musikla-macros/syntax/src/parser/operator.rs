//! Operators, members and calls.

use super::Parser;
use super::statement::is_at_equals;
use crate::diagnostic::quoted;
use crate::lexer::words::is_notation;
use crate::lexer::{is_word, starts_name};
use crate::tree::{Argument, ExprKind, Name, Node, Operation, Operator};
use crate::{Span, habits};

/// The levels of precedence, loosest first. Where one symbol starts another, the longer is first.
const LEVELS: [&[Operator]; 4] = {
    use Operator::*;
    [
        &[And, Or],
        &[
            LessOrEqual,
            Less,
            GreaterOrEqual,
            Greater,
            Equal,
            NotEqual,
            IsNot,
            Is,
            NotIn,
            In,
        ],
        &[Add, Subtract],
        &[Power, Multiply, Divide],
    ]
};

/// The first of [`LEVELS`] that works on music.
const ARITHMETIC: usize = 2;

const RUST_LOGIC: &str = "put a Rust expression in braces, or use it as the condition of an `if`";

impl Parser<'_> {
    /// Operands and operators, with nothing side by side.
    pub(super) fn operations(&mut self) -> Node {
        self.operations_from(0)
    }

    fn operations_from(&mut self, loosest: usize) -> Node {
        let start = self.lexer.at;
        let mut left = self.unary();
        while let Some((level, _)) = self.operator().filter(|(level, _)| *level >= loosest) {
            let mut operations = Vec::new();
            while let Some((_, mut operator)) = self.operator().filter(|(next, _)| *next == level) {
                let mut span = self.lexer.take(operator.symbol().len());
                // rustfmt writes `a ** b` as `a * *b`.
                if operator == Operator::Multiply && self.is_macro() && self.lexer.is_at("*") {
                    (operator, span) = (Operator::Power, span.to(self.lexer.take(1)));
                }
                let operand = self.operations_from(level + 1);
                operations.push(Operation {
                    operator,
                    span,
                    operand,
                });
            }
            let kind = if self.is_macro() && level < ARITHMETIC {
                let message = format!(
                    "`{}` does not work on music",
                    operations[0].operator.symbol()
                );
                let is_rhythm =
                    matches!(operations[0].operator, Operator::Less | Operator::Greater)
                        && matches!(left.kind, ExprKind::Sound(_));
                let help = if is_rhythm {
                    habits::BROKEN_RHYTHM
                } else if operations[0].operator == Operator::NotEqual
                    && matches!(left.kind, ExprKind::Sound(_))
                {
                    "if rustfmt has made this of `c! =F`, write `music!` with braces, which it leaves alone"
                } else {
                    RUST_LOGIC
                };
                self.fail(operations[0].span, message, help)
            } else {
                ExprKind::Chain(left, operations.into())
            };
            left = self.node(start, kind);
        }
        left
    }

    fn operator(&self) -> Option<(usize, Operator)> {
        let first = self
            .lexer
            .peek()
            .filter(|first| "aoin<>=!+-*/".contains(*first))?;
        let is_next = |operator: &&Operator| match first.is_alphabetic() {
            true => self.lexer.is_at_word(operator.symbol()),
            false => self.lexer.is_at(operator.symbol()),
        };
        let mut levels = LEVELS.iter().enumerate();
        levels.find_map(|(level, operators)| Some((level, *operators.iter().find(is_next)?)))
    }

    fn unary(&mut self) -> Node {
        let start = self.lexer.at;
        let kind = if self.lexer.eat("-") {
            ExprKind::Negate(self.nested(Self::unary))
        } else if self.lexer.eat_word("not") {
            let why = ("`not` does not work on music", RUST_LOGIC);
            let not = |parser: &mut Self| ExprKind::Not(parser.nested(Self::unary));
            self.script_only(self.lexer.since(start), why, not)
        } else {
            return self.postfix();
        };
        self.node(start, kind)
    }

    /// A value with its members, indexes and calls.
    pub(super) fn postfix(&mut self) -> Node {
        self.with_suffixes(Self::suffix)
    }

    /// The `$name` of a voice or a modifier, after which a `(` starts a group.
    pub(super) fn variable_with_members(&mut self) -> Node {
        self.with_suffixes(Self::member)
    }

    fn with_suffixes(&mut self, suffix: fn(&mut Self, &Node) -> Option<ExprKind>) -> Node {
        let start = self.lexer.at;
        let deepest = std::mem::replace(&mut self.deepest, self.depth);
        let kind = self.primary();
        let mut node = self.node(start, kind);
        while let Some(kind) = suffix(self, &node) {
            node = self.node(start, kind);
            self.reach(self.deepest + 1);
        }
        self.reach(deepest);
        node
    }

    fn suffix(&mut self, receiver: &Node) -> Option<ExprKind> {
        if self.lexer.touching() == Some('(') && may_be_called(&receiver.kind) {
            return Some(ExprKind::Apply(receiver.clone(), self.arguments().into()));
        }
        self.member(receiver)
    }

    fn member(&mut self, receiver: &Node) -> Option<ExprKind> {
        let follows = |sign, is_next: fn(char) -> bool| {
            let after = self.lexer.after().strip_prefix(sign);
            may_be_called(&receiver.kind) && after.is_some_and(|after| after.starts_with(is_next))
        };
        let is_rust_member = follows('.', is_word);
        if follows('[', |next| next.is_ascii_digit() || "$-\"'".contains(next)) {
            let help = "brackets alone make a chord, so write an index as in `$parts::[0]`";
            self.report(self.lexer.here(), "this index lacks its `::`", help);
        } else if is_rust_member && !self.is_macro() {
            let dot = self.lexer.take(1);
            let help = "write a member as in `$music::reverse()`";
            self.report(dot, "a script has `::` where Rust has `.`", help);
        } else if !(self.lexer.eat("::") || is_rust_member && self.lexer.eat(".")) {
            return None;
        }
        if self.lexer.is_at("[") {
            return Some(ExprKind::Index(
                receiver.clone(),
                self.bracketed(']', Self::expression),
            ));
        }
        let word = self.lexer.word();
        if !(word.starts_with(starts_name) || is_rust_member) {
            return Some(self.expected("a member", "write `::name`, `::name(…)` or `::[index]`"));
        }
        let name = Name {
            text: word.into(),
            span: self.lexer.take(word.len()),
        };
        Some(match self.lexer.touching() {
            Some('(') => ExprKind::Method(receiver.clone(), name, self.arguments().into()),
            _ => ExprKind::Field(receiver.clone(), name),
        })
    }

    pub(super) fn arguments(&mut self) -> Vec<Argument> {
        let arguments = self.list(')', Self::argument);
        let mut names = std::collections::HashSet::new();
        for Argument { name, value } in &arguments {
            match name {
                Some(name) if self.is_macro() => {
                    let help = "give the arguments in the order of the function's parameters";
                    self.report(name.span, "a Rust function takes no named arguments", help);
                    break;
                }
                Some(name) if !names.insert(&name.text) => {
                    let message = format!("the argument {} is given twice", quoted(&name.text));
                    self.report(name.span, message, "remove one of them");
                }
                None if !names.is_empty() => {
                    let message = "this argument has no name, but follows one that has";
                    self.report(value.span, message, "name it too, or move it to the front");
                }
                _ => {}
            }
        }
        arguments
    }

    fn argument(&mut self) -> Argument {
        let before = self.lexer;
        let name = self.name().filter(|name| {
            // `f(c =F)` is two notes, but `f(times =F)` can only be a name.
            is_at_equals(self.lexer)
                || self.lexer.is_at("=") && !self.lexer.is_at("==") && !is_notation(&name.text)
        });
        // Nor is `f(C=F)` a name.
        let name = name.filter(|name| name.text.contains(char::is_lowercase));
        // Rust has no named arguments, and rustfmt writes `f(c =F)` as `f(c = F)`.
        let name = name.filter(|name| {
            !(self.is_macro() && is_notation(&name.text) && self.is_at_spaced_natural())
        });
        match name {
            Some(_) => _ = self.lexer.eat("="),
            None => self.lexer = before,
        }
        let value = self.value();
        self.mistaken_comma(&value);
        Argument { name, value }
    }

    /// Reports `f(C D, 2)`, in which the comma lowers the note and the number is its length.
    fn mistaken_comma(&mut self, argument: &Node) {
        let items = match &argument.kind {
            ExprKind::Sequence(items) | ExprKind::Parallel(items) => items,
            // The group that a voice opens has no brackets.
            ExprKind::Group(items) if argument.span.of(self.lexer.text).starts_with(':') => items,
            ExprKind::Sound(_) => return self.comma_before_value(argument.span),
            _ => return,
        };
        items.iter().for_each(|item| self.mistaken_comma(item));
    }

    fn comma_before_value(&mut self, sound: Span) {
        let Some(index) = sound.of(self.lexer.text).rfind(',') else {
            return;
        };
        let comma = sound.start as usize + index;
        let after = &self.lexer.text[comma + 1..];
        let next = after.trim_start();
        let is_number = next.len() < after.len() && next.starts_with(|c: char| c.is_ascii_digit());
        if is_number || next.starts_with(['"', '\'', '@']) {
            self.report(
                Span::new(comma, comma + 1),
                "after an upper-case note, a comma is an octave mark",
                "end the argument with `;`, or for a low note with a length, leave no space: `C,2`",
            );
        }
    }
}

/// Whether a `(` that touches this starts a call. After notation it starts a group.
fn may_be_called(kind: &ExprKind) -> bool {
    use ExprKind::*;
    match kind {
        Variable(_) | Call(..) | Apply(..) | Method(..) | Field(..) | Index(..) => true,
        Group(inner) => match &**inner {
            [only] => matches!(only.kind, Function(_)) || may_be_called(&only.kind),
            _ => false,
        },
        _ => false,
    }
}
