//! Arguments and operands: whatever is passed as a Rust value.

use std::slice::from_ref;

use musikla_syntax::Span;
use musikla_syntax::rules::arithmetic::Number;
use musikla_syntax::tree::{ExprKind, Name, Node};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::Path;
use syn::ext::IdentExt;
use syn::parse::Parser;

use super::Generator;
use super::capture::clone_of;
use crate::code::{hidden, hidden_at, private, respan};

impl Generator<'_> {
    /// Notation as `Music`, a voice as a `Voice`, and anything else as what it is in Rust.
    pub(super) fn value(&mut self, node: &Node) -> TokenStream {
        let (place, span) = (node.span, self.hidden_at(node.span));
        if let Some(number) = Number::of_literals(node) {
            return self.number(number, place);
        }
        match &node.kind {
            _ if node.is_notation() => {
                let music = self.sequence(from_ref(node));
                // With these spans, rustc sees the call as covering all of the notation.
                let argument = quote_spanned!(hidden_at(self.source.last_span(place))=> (#music));
                private!(self.library, span => group #argument)
            }
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => self.setting(node),
            ExprKind::Bool(true) => quote_spanned!(span=> true),
            ExprKind::Bool(false) => quote_spanned!(span=> false),
            ExprKind::Text(text) => self.source.text_literal(place, text),
            ExprKind::Rust => self.rust(place),
            ExprKind::Path(name) => self.name(name),
            ExprKind::Group(inner) => self.value(&inner[0]),
            ExprKind::Variable(_) | ExprKind::Field(..) | ExprKind::Index(..) => {
                clone_of(self.place(node), self.source.last_span(place))
            }
            ExprKind::Negate(inner) => {
                let inner = self.value(inner);
                quote_spanned!(span=> (-#inner))
            }
            ExprKind::Chain(first, operations) => {
                let mut terms = self.value(first);
                for next in operations.iter() {
                    let sign = next.operator.symbol().parse().unwrap_or_default();
                    terms.extend([
                        respan(sign, self.hidden_at(next.span)),
                        self.value(&next.operand),
                    ]);
                }
                quote_spanned!(span=> (#terms))
            }
            ExprKind::Array(items) => {
                let items = items.iter().map(|item| self.value(item));
                quote_spanned!(span=> [#(#items),*])
            }
            ExprKind::Call(name, arguments) => self.named_call(name, arguments, place),
            ExprKind::Apply(function, arguments) => {
                let function = self.place(function);
                self.call(quote_spanned!(hidden()=> (#function)), arguments, place)
            }
            ExprKind::Method(receiver, name, arguments) => {
                let receiver = if is_self(receiver) {
                    self.place(receiver)
                } else {
                    self.value(receiver)
                };
                let name = self.name(name);
                self.call(quote_spanned!(hidden()=> #receiver.#name), arguments, place)
            }
            _ => self.fail(
                place,
                "this cannot be passed as a value",
                "give it a `music!` of its own",
            ),
        }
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
        let literal = respan(literal.into_token_stream(), self.source.span(place));
        if number.real() < 0.0 {
            quote_spanned!(self.hidden_at(place)=> (#literal))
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
                    let (owner, field) = (self.place(owner), self.name(field));
                    quote_spanned!(hidden()=> #owner.#field)
                }
            },
            ExprKind::Index(owner, index) => {
                let (span, owner, index) = (
                    self.hidden_at(index.span),
                    self.place(owner),
                    self.value(index),
                );
                quote_spanned!(span=> #owner[#index])
            }
            _ => self.value(node),
        }
    }

    /// The name or path of a Rust item, function or member.
    pub(super) fn name(&mut self, name: &Name) -> TokenStream {
        let written = self.source.tokens(name.span).unwrap_or_default();
        if written
            .clone()
            .into_iter()
            .map(|token| token.to_string())
            .collect::<String>()
            == *name.text
        {
            return written;
        }
        // It is only a part of a token, as in `C/2f()`, or no Rust at all.
        let is_lexed = name
            .text
            .chars()
            .all(|next| next.is_ascii_alphanumeric() || "_:".contains(next));
        let parsed = is_lexed.then(|| {
            let word = Ident::parse_any
                .parse_str(&name.text)
                .map(ToTokens::into_token_stream);
            word.or_else(|_| {
                Path::parse_mod_style
                    .parse_str(&name.text)
                    .map(ToTokens::into_token_stream)
            })
        });
        match parsed {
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
