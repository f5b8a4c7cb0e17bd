//! Arguments and operands: whatever is passed as a Rust value.

use std::slice::from_ref;

use musikla_syntax::Span;
use musikla_syntax::tree::{Argument, ExprKind, Name, Node, Operation, Operator};
use proc_macro::{Delimiter, Literal, TokenStream};

use super::Generator;
use crate::code::{commas, enclose, respan, token};

#[derive(Clone, Copy)]
enum Number {
    Whole(i64),
    Real(f64),
}

impl Number {
    /// The value of arithmetic on literals, as a script would work it out: `3/2` is 1.5.
    fn of(node: &Node) -> Option<Self> {
        match &node.kind {
            ExprKind::Integer(whole) => Some(Self::Whole(*whole)),
            ExprKind::Float(real) => Some(Self::Real(*real)),
            ExprKind::Negate(inner) => {
                Some(Self::Whole(0).apply(Operator::Subtract, Self::of(inner)?))
            }
            ExprKind::Group(inner) if inner.len() == 1 => Self::of(&inner[0]),
            ExprKind::Chain(first, operations) => {
                operations.iter().try_fold(Self::of(first)?, |left, next| {
                    Some(left.apply(next.operator, Self::of(&next.operand)?))
                })
            }
            _ => None,
        }
    }

    fn apply(self, operator: Operator, right: Self) -> Self {
        let whole = match (self, operator, right) {
            (Self::Whole(a), Operator::Add, Self::Whole(b)) => a.checked_add(b),
            (Self::Whole(a), Operator::Subtract, Self::Whole(b)) => a.checked_sub(b),
            (Self::Whole(a), Operator::Multiply, Self::Whole(b)) => a.checked_mul(b),
            (Self::Whole(a), Operator::Power, Self::Whole(b)) => {
                b.try_into().ok().and_then(|b| a.checked_pow(b))
            }
            _ => None,
        };
        let (a, b) = (self.real(), right.real());
        whole.map(Self::Whole).unwrap_or(Self::Real(match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide => a / b,
            _ => a.powf(b),
        }))
    }

    fn real(self) -> f64 {
        match self {
            Self::Whole(whole) => whole as f64,
            Self::Real(real) => real,
        }
    }
}

/// Whether a node can only be music, whatever its variables hold.
fn is_notation(node: &Node) -> bool {
    use ExprKind::*;
    match &node.kind {
        Group(inner) => inner.len() != 1 || is_notation(&inner[0]),
        Chain(first, operations) => {
            let is_musical =
                |next: &Operation| next.operator == Operator::Power || is_notation(&next.operand);
            Number::of(node).is_none() && (is_notation(first) || operations.iter().any(is_musical))
        }
        Sound(_) | Modifier(_) | Computed(..) | BarCheck | Sequence(_) | Parallel(_) => true,
        If(_) | While(_) | For(_) | DeclareVoice(..) => true,
        _ => false,
    }
}

impl Generator<'_> {
    /// Notation as `Music`, a voice as a `Voice`, and anything else as what it is in Rust.
    pub(super) fn value(&mut self, node: &Node) -> TokenStream {
        let place = node.span;
        if let Some(number) = Number::of(node) {
            return self.number(number, place);
        }
        match &node.kind {
            _ if is_notation(node) => {
                let music = self.sequence(from_ref(node));
                self.expression(place, "#p::group", music)
            }
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => self.setting(node),
            ExprKind::Bool(truth) => self.code_at(place, &truth.to_string(), &[]),
            ExprKind::Text(text) => self.source.text_literal(place, text),
            ExprKind::Rust => self.rust(place),
            ExprKind::Path(name) => self.name(name),
            ExprKind::Group(inner) => self.value(&inner[0]),
            ExprKind::Variable(_) | ExprKind::Field(..) | ExprKind::Index(..) => {
                let original = self.place(node);
                self.clone_of(original, self.source.last_span(place))
            }
            ExprKind::Negate(inner) => {
                let inner = self.value(inner);
                self.code_at(place, "(-#0)", &[inner])
            }
            ExprKind::Chain(first, operations) => {
                let mut terms = self.value(first);
                for Operation {
                    operator,
                    span,
                    operand,
                } in operations.iter()
                {
                    let operand = self.value(operand);
                    terms.extend([self.code_at(*span, operator.symbol(), &[]), operand]);
                }
                self.code_at(place, "(#0)", &[terms])
            }
            ExprKind::Array(items) => {
                let items: Vec<_> = items.iter().map(|item| self.value(item)).collect();
                self.code_at(place, "[#0]", &[commas(items)])
            }
            // These take one list, which the notation may write as several arguments.
            ExprKind::Call(name, arguments)
                if arguments.len() > 1
                    && matches!(&*name.text, "chord" | "sequence" | "together") =>
            {
                let parts: Vec<_> = arguments
                    .iter()
                    .map(|argument| self.group(from_ref(&argument.value)))
                    .collect();
                let function = self.name(name);
                self.code_at(place, "#0([#1])", &[function, commas(parts)])
            }
            // The notation may leave out the bank, which Rust cannot.
            ExprKind::Call(name, arguments)
                if arguments.len() == 1 && &*name.text == "setinstrument" =>
            {
                let parts = [self.name(name), self.value(&arguments[0].value)];
                self.code_at(place, "#0(#1, 0)", &parts)
            }
            ExprKind::Call(name, arguments) => {
                let function = self.name(name);
                self.call(function, arguments, place)
            }
            ExprKind::Apply(function, arguments) => {
                let function = self.place(function);
                self.call(self.code("(#0)", &[function]), arguments, place)
            }
            ExprKind::Method(receiver, name, arguments) => {
                let receiver = if is_self(receiver) {
                    self.place(receiver)
                } else {
                    self.value(receiver)
                };
                let name = self.name(name);
                self.call(self.code("#0 .#1", &[receiver, name]), arguments, place)
            }
            _ => self.fail(
                place,
                "this cannot be passed as a value",
                "give it a `music!` of its own",
            ),
        }
    }

    /// A call of one of our functions that rustc sees as covering all of `place`.
    fn expression(&self, place: Span, function: &str, argument: TokenStream) -> TokenStream {
        let arguments = self
            .library
            .code_at(self.source.last_span(place), "(#0)", &[argument]);
        self.code_at(place, &format!("{function} #0"), &[arguments])
    }

    fn number(&mut self, number: Number, place: Span) -> TokenStream {
        let literal = match number {
            Number::Whole(whole) => Literal::i64_unsuffixed(whole),
            Number::Real(real) if real.is_finite() => Literal::f64_unsuffixed(real),
            Number::Real(_) => {
                return self.fail(
                    place,
                    "this has no finite value",
                    "look for a division by zero",
                );
            }
        };
        let literal = respan(token(literal), self.source.span(place));
        if number.real() < 0.0 {
            self.code_at(place, "(#0)", &[literal])
        } else {
            literal
        }
    }

    /// A variable or a part of one, not yet cloned.
    fn place(&mut self, node: &Node) -> TokenStream {
        match &node.kind {
            ExprKind::Variable(name) => self.named_variable(name, None),
            ExprKind::Field(owner, field) => match &owner.kind {
                ExprKind::Variable(name) if self.is_split(&name.text) => {
                    self.named_variable(name, Some(field))
                }
                _ => {
                    let parts = [self.place(owner), self.name(field)];
                    self.code("#0 .#1", &parts)
                }
            },
            ExprKind::Index(owner, index) => {
                let parts = [self.place(owner), self.value(index)];
                self.code_at(index.span, "#0[#1]", &parts)
            }
            _ => self.value(node),
        }
    }

    fn call(
        &mut self,
        mut function: TokenStream,
        arguments: &[Argument],
        place: Span,
    ) -> TokenStream {
        let arguments: Vec<_> = arguments
            .iter()
            .map(|argument| self.value(&argument.value))
            .collect();
        function.extend([enclose(
            Delimiter::Parenthesis,
            commas(arguments),
            self.source.last_span(place),
        )]);
        function
    }

    /// The name or path of a Rust item, function or member.
    pub(super) fn name(&mut self, name: &Name) -> TokenStream {
        let written = self.source.tokens(name.span).unwrap_or_default();
        if written.to_string().replace(' ', "") == *name.text {
            return written;
        }
        // It is only a part of a token, as in `C/2f()`, or no Rust at all.
        match name
            .text
            .chars()
            .all(|next| next.is_ascii_alphanumeric() || "_:".contains(next))
            .then(|| name.text.parse())
        {
            Some(Ok(tokens)) => respan(tokens, self.source.span(name.span)),
            _ => self.fail(
                name.span,
                "this is not a Rust name",
                "a path in Rust is written with `::`",
            ),
        }
    }
}

fn is_self(node: &Node) -> bool {
    matches!(&node.kind, ExprKind::Variable(name) if &*name.text == "self")
}
