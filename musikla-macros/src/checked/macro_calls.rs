//! The macro calls of a checked item, each read once.
//!
//! The input of each call is replaced by its index here. syn then has no notes to go through, and
//! the reader finds what a call holds however often it comes by.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use musikla_syntax::check::{Phrase, SourceId, Value};
use musikla_syntax::tree::{ExprKind, Nodes};
use musikla_syntax::{Options, Span as Place, abc, parse};
use proc_macro2::{Group, Punct, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Expr, Ident, LitInt, Pat, Token};

use crate::code::enclose;
use crate::constant;
use crate::expand::Macro;
use crate::fragment::{notation_macro, without_dollars};
use crate::source::Source;

/// The usual macros that only read their arguments, and those that never return.
const READING: &[&str] = &[
    "assert",
    "assert_eq",
    "assert_ne",
    "debug",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "ensure",
    "eprint",
    "eprintln",
    "error",
    "format",
    "info",
    "print",
    "println",
    "trace",
    "warn",
];
const DIVERGING: &[&str] = &["bail", "panic", "todo", "unimplemented", "unreachable"];

pub enum MacroCall {
    Literal(Box<Literal>),
    /// `vec!`, as an array.
    List(Box<Expr>),
    /// It reads these and gives no music.
    Reading {
        arguments: Vec<Expr>,
        diverges: bool,
    },
    /// It may do anything with these names, and with the macro calls of these indices.
    Opaque {
        names: Vec<String>,
        calls: Range<usize>,
    },
}

/// The input of one of the macros that take notation.
pub struct Literal {
    pub id: SourceId,
    pub source: Source,
    pub content: Content,
    /// The span of its brackets.
    pub brackets: Span,
    /// The Rust in it, by where that starts in the text.
    pub expressions: HashMap<u32, Expr>,
    pub patterns: HashMap<u32, Pat>,
    /// Whether an item that has a `#[musikla::checked]` of its own holds it.
    pub is_checked_inside: bool,
    /// Where its own macro would report errors.
    pub bare_errors: Vec<Place>,
    pub is_read: Cell<bool>,
}

pub enum Content {
    Music(Nodes),
    Voice(Nodes),
    /// A pitch, a chord or a tune.
    Constant(Value),
    /// It has mistakes, which its own macro reports.
    Broken,
}

impl Literal {
    pub fn is_broken(&self) -> bool {
        matches!(self.content, Content::Broken)
    }
}

#[derive(Default)]
pub struct MacroCalls {
    calls: Vec<MacroCall>,
    literal_count: u32,
    /// Every word of Rust so far, but for the names that follow `fn`.
    words: Vec<String>,
    called_names: HashSet<String>,
    is_in_checked_item: bool,
    /// Each `||` of notation inside a `macro_rules!`, which no check can follow.
    pub bar_checks_in_rules: Vec<Span>,
}

/// Whether an attribute's brackets hold `musikla::checked`, by whatever path.
pub fn is_checked_attribute(inside: TokenStream) -> bool {
    let words = inside
        .into_iter()
        .filter(|token| matches!(token, TokenTree::Ident(_)));
    words
        .last()
        .is_some_and(|last| last.to_string() == "checked")
}

fn bar_checks(tokens: TokenStream, is_notation: bool) -> Vec<Span> {
    let (tokens, mut found): (Vec<_>, _) = (tokens.into_iter().collect(), Vec::new());
    for index in 0..tokens.len() {
        match &tokens[index..] {
            [TokenTree::Group(group), ..] => {
                found.extend(bar_checks(
                    group.stream(),
                    is_notation || notation_macro(&tokens[..index]).is_some(),
                ));
            }
            [TokenTree::Punct(one), TokenTree::Punct(two), ..]
                if is_notation && [one, two].map(Punct::as_char) == ['|'; 2] =>
            {
                found.push(one.span())
            }
            _ => {}
        }
    }
    found
}

impl MacroCalls {
    /// The call whose input has been replaced in this one.
    pub fn get(&self, call: &syn::Macro) -> Option<&MacroCall> {
        self.at(call.parse_body::<LitInt>().ok()?.base10_parse().ok()?)
    }

    pub fn at(&self, index: usize) -> Option<&MacroCall> {
        self.calls.get(index)
    }

    /// In the order of their ids.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.calls.iter().filter_map(|call| match call {
            MacroCall::Literal(literal) => Some(&**literal),
            _ => None,
        })
    }

    /// All the Rust expressions that are inside macro calls.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.calls.iter().flat_map(|call| match call {
            MacroCall::Literal(literal) => literal.expressions.values().collect(),
            MacroCall::List(list) => vec![&**list],
            MacroCall::Reading { arguments, .. } => arguments.iter().collect(),
            MacroCall::Opaque { .. } => Vec::new(),
        })
    }

    /// Whether the notation is what rustc would see.
    pub fn is_text_known(&self) -> bool {
        self.literals()
            .all(|literal| literal.source.is_spacing_known())
    }

    /// The words of the item, in Rust and as the names of calls in notation.
    pub fn words(&self) -> HashSet<&str> {
        self.words
            .iter()
            .chain(&self.called_names)
            .map(String::as_str)
            .collect()
    }

    /// Whether a word is followed by arguments anywhere.
    pub fn is_called(&self, name: &str) -> bool {
        self.called_names.contains(name)
    }

    /// The tokens with an index in place of the input of each macro call.
    pub fn extract(&mut self, tokens: TokenStream) -> TokenStream {
        let (mut done, was_in_checked_item) = (Vec::new(), self.is_in_checked_item);
        for token in tokens {
            let token = match (&done[..], token) {
                ([.., TokenTree::Ident(keyword)], name @ TokenTree::Ident(_))
                    if keyword == "fn" =>
                {
                    name
                }
                (_, TokenTree::Ident(word)) => {
                    self.words.push(word.to_string());
                    word.into()
                }
                (before, TokenTree::Group(group)) => {
                    let inside = self.extract_group(before, &group);
                    match (before.last(), group.delimiter()) {
                        (Some(TokenTree::Punct(hash)), _) if hash.as_char() == '#' => {
                            self.is_in_checked_item |= is_checked_attribute(group.stream());
                        }
                        (_, proc_macro2::Delimiter::Brace) => {
                            self.is_in_checked_item = was_in_checked_item
                        }
                        _ => {}
                    }
                    enclose(group.delimiter(), inside, group.span())
                }
                (_, token) => token,
            };
            done.push(token);
        }
        done.into_iter().collect()
    }

    fn extract_group(&mut self, before: &[TokenTree], group: &Group) -> TokenStream {
        use TokenTree::{Ident as Word, Punct};
        let is_keyword = |word: &Ident| syn::parse2::<Ident>(word.to_token_stream()).is_err();
        match before {
            // Its rules are no code until they are expanded.
            [.., Word(word), Punct(_), Word(_)] if word == "macro_rules" => {
                self.bar_checks_in_rules
                    .extend(bar_checks(group.stream(), false));
                return TokenStream::new();
            }
            [.., Word(name), Punct(bang)] if bang.as_char() == '!' && !is_keyword(name) => {
                return proc_macro2::Literal::usize_unsuffixed(self.add_call(name, group))
                    .into_token_stream();
            }
            [.., Word(keyword), Word(_)] if keyword == "fn" => {}
            [.., Word(name)] if group.delimiter() == proc_macro2::Delimiter::Parenthesis => {
                self.called_names.insert(name.to_string());
            }
            _ => {}
        }
        self.extract(group.stream())
    }

    fn add_call(&mut self, name: &Ident, group: &Group) -> usize {
        if let Some(kind) = Macro::named(name) {
            return self.add_literal(kind, group.stream(), group.span());
        }
        let (first_call, first_word, name) = (self.calls.len(), self.words.len(), name.to_string());
        let inside = self.extract(group.stream());
        let diverges = DIVERGING.contains(&&*name);
        let known = match &*name {
            "vec" => syn::parse2(quote!([#inside])).ok().map(MacroCall::List),
            name if diverges || READING.contains(&name) => {
                let arguments = Punctuated::<Expr, Token![,]>::parse_terminated
                    .parse2(inside)
                    .ok();
                arguments.map(|arguments| MacroCall::Reading {
                    arguments: Vec::from_iter(arguments),
                    diverges,
                })
            }
            _ => None,
        };
        let call = known.unwrap_or_else(|| MacroCall::Opaque {
            names: self.words[first_word..].to_vec(),
            calls: first_call..self.calls.len(),
        });
        self.calls.push(call);
        self.calls.len() - 1
    }

    /// Gives the index of the call.
    pub fn add_literal(&mut self, kind: Macro, input: TokenStream, brackets: Span) -> usize {
        let source = kind.read(input);
        let (mut expressions, mut patterns) = (HashMap::new(), HashMap::new());
        let bare = (kind != Macro::Abc).then(|| parse(source.text(), source.options()));
        let bare_errors = bare.iter().filter_map(|bare| bare.as_ref().err()).flatten();
        let bare_errors: Vec<_> = bare_errors.map(|error| error.span).collect();
        let unchecked = Options {
            checks_music: false,
            ..source.options()
        };
        let statements =
            bare.and_then(|bare| bare.or_else(|_| parse(source.text(), unchecked)).ok());
        let mut is_whole = true;
        for statement in statements.iter().flat_map(|all| all.iter()) {
            statement.visit(&mut |node| {
                let mut rust = |place: Place| {
                    self.extract(without_dollars(source.tokens(place).unwrap_or_default()))
                };
                for place in node.patterns() {
                    let pattern = Pat::parse_multi_with_leading_vert.parse2(rust(place));
                    is_whole &= pattern
                        .map(|pattern| patterns.insert(place.start, pattern))
                        .is_ok();
                }
                match &node.kind {
                    ExprKind::Rust => {
                        let expression = syn::parse2(rust(node.span));
                        is_whole &= expression
                            .map(|expression| expressions.insert(node.span.start, expression))
                            .is_ok();
                    }
                    ExprKind::Call(name, _) | ExprKind::Method(_, name, _) => {
                        self.called_names
                            .extend(name.text.rsplit("::").next().map(str::to_owned));
                    }
                    _ => {}
                }
            });
        }
        let id = SourceId(self.literal_count);
        let site = id.at(Place::new(0, source.text().len()));
        let content = match (kind, statements.filter(|_| is_whole)) {
            (Macro::Abc, _) if source.is_string() => {
                let reading = abc::read(source.text(), None).ok();
                let tune =
                    reading.filter(|reading| !reading.notices.iter().any(|notice| notice.is_fault));
                tune.map(|reading| {
                    Content::Constant(Value::Music(Phrase::of_abc_tune(reading.document, site)))
                })
            }
            (_, None) => None,
            (Macro::Music, Some(statements)) => Some(Content::Music(statements)),
            (Macro::Voice, Some(statements)) => Some(Content::Voice(statements)),
            (_, Some(statements)) => constant::pitches(&statements)
                .filter(|_| bare_errors.is_empty())
                .map(|pitches| Content::Constant(Value::Pitches(Some(pitches.into()), site))),
        };
        self.literal_count += 1;
        self.calls.push(MacroCall::Literal(Box::new(Literal {
            id,
            source,
            content: content.unwrap_or(Content::Broken),
            brackets,
            expressions,
            patterns,
            is_checked_inside: self.is_in_checked_item,
            bare_errors,
            is_read: Cell::new(false),
        })));
        self.calls.len() - 1
    }
}
