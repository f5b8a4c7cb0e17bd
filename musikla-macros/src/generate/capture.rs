//! `$name`, and the clones that a closure takes with it.

use std::collections::HashMap;

use musikla_syntax::Span;
use musikla_syntax::lexer::{is_word, starts_name};
use musikla_syntax::tree::Name;
use proc_macro::{Ident, Spacing, TokenStream, TokenTree};

use super::Generator;
use crate::code::{enclose, respan, token};

/// A Rust variable, or a field of one.
#[derive(Clone)]
struct Variable {
    name: String,
    /// How it is written outside every closure.
    original: TokenStream,
    /// Its clone in a closure.
    local: Ident,
}

struct Closure {
    /// How many names were bound when it opened.
    bound_before: usize,
    captured: Vec<Variable>,
}

/// The names that the macro's own text binds, and the closures that are being written.
#[derive(Default)]
pub(super) struct Scopes {
    bound: Vec<String>,
    closures: Vec<Closure>,
    split: HashMap<String, bool>,
}

impl Scopes {
    pub fn open(&self) -> usize {
        self.bound.len()
    }

    pub fn close(&mut self, scope: usize) {
        self.bound.truncate(scope);
    }

    /// Says that a name is a local variable from here to the end of the scope.
    pub fn bind(&mut self, name: impl Into<String>) {
        self.bound.push(name.into());
    }

    pub fn is_bound(&self, name: &str) -> bool {
        self.bound.iter().any(|bound| bound == name)
    }

    /// Binds every name in a Rust pattern.
    pub fn bind_pattern(&mut self, pattern: TokenStream) {
        for token in pattern {
            match token {
                TokenTree::Ident(name) => self.bind(name.to_string()),
                TokenTree::Group(group) => self.bind_pattern(group.stream()),
                _ => {}
            }
        }
    }

    fn refer_to(&mut self, variable: Variable) -> TokenStream {
        // Constants and statics need no clone, and could not be shadowed by one.
        let is_item = variable.name.starts_with(char::is_uppercase);
        let Some(closure) = self.closures.last_mut().filter(|_| !is_item) else {
            return variable.original;
        };
        let local = token(variable.local.clone());
        if !self.bound[closure.bound_before..].contains(&variable.name)
            && closure
                .captured
                .iter()
                .all(|known| known.name != variable.name)
        {
            closure.captured.push(variable);
        }
        local
    }
}

impl Generator<'_> {
    /// A `move` closure that `write` generates, with its own clone of each `$name` in it.
    pub(super) fn closure(&mut self, write: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let bound_before = self.scopes.open();
        self.scopes.closures.push(Closure {
            bound_before,
            captured: Vec::new(),
        });
        let closure = write(self);
        self.scopes.close(bound_before);
        let captured = self.scopes.closures.pop().map(|closure| closure.captured);
        let mut clones = TokenStream::new();
        for variable in captured.into_iter().flatten() {
            let (local, span) = (token(variable.local.clone()), variable.local.span());
            let outer = self.scopes.refer_to(variable);
            let parts = [local, self.clone_of(outer, span)];
            clones.extend([self.code("#[allow(unused_mut)] let mut #0 = #1;", &parts)]);
        }
        self.code("{ #0 #1 }", &[clones, closure])
    }

    /// As a method, so that a reference gives a clone of what it refers to.
    pub(super) fn clone_of(&self, original: TokenStream, span: proc_macro::Span) -> TokenStream {
        // With the user's own span, so that an error about the value points at the variable.
        let call = respan(self.code(".clone()", &[]), span);
        [original, call].into_iter().collect()
    }

    /// A variable that the macro itself declares.
    pub(super) fn own_variable(&mut self, name: &str) -> TokenStream {
        self.variable(Ident::new(name, proc_macro::Span::mixed_site()), None)
    }

    /// Whether `$name.field` takes only that field into a closure, so that the rest need not be
    /// `Clone`. Any other use of the name needs the whole, and two copies could drift apart.
    pub(super) fn is_split(&mut self, name: &str) -> bool {
        let text = self.source.text();
        let judge = || name == "self" || only_fields_are_read(text, name);
        !self.scopes.closures.is_empty()
            && *self.scopes.split.entry(name.into()).or_insert_with(judge)
    }

    /// `$name` or `$name.field` in the notation.
    pub(super) fn named_variable(&mut self, name: &Name, field: Option<&Name>) -> TokenStream {
        let start = name.span.end - name.text.len() as u32;
        let bare = Name {
            span: Span { start, ..name.span },
            text: name.text.clone(),
        };
        let field = field.and_then(|field| self.name(field).into_iter().next());
        match self.name(&bare).into_iter().next() {
            Some(TokenTree::Ident(name)) => self.variable(name, field),
            _ => TokenStream::new(),
        }
    }

    fn variable(&mut self, name: Ident, field: Option<TokenTree>) -> TokenStream {
        let original = token(name.clone());
        let renamed =
            |text: &str| Ident::new(text, proc_macro::Span::mixed_site().located_at(name.span()));
        let variable = match field {
            Some(field) => Variable {
                name: format!("{name}.{field}"),
                local: renamed(&format!("{name}__{field}").replace('#', "")),
                original: self.code("#0 .#1", &[original, field.into()]),
            },
            None if name.to_string() == "self" => Variable {
                name: "self".into(),
                local: renamed("this"),
                original,
            },
            None => Variable {
                name: name.to_string(),
                local: name,
                original,
            },
        };
        self.scopes.refer_to(variable)
    }

    /// The user's tokens at a place, as they are.
    pub(super) fn written(&mut self, place: Span) -> TokenStream {
        self.source.tokens(place).unwrap_or_else(|error| {
            self.errors.push(error);
            TokenStream::new()
        })
    }

    /// A Rust block or expression with its `$name`s resolved.
    pub(super) fn rust(&mut self, place: Span) -> TokenStream {
        let tokens = self.written(place);
        self.resolve(tokens)
    }

    fn resolve(&mut self, tokens: TokenStream) -> TokenStream {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut resolved: Vec<TokenTree> = Vec::new();
        let mut rest = &tokens[..];
        while let Some((first, after)) = rest.split_first() {
            rest = after;
            match (first, after) {
                (TokenTree::Punct(dollar), [TokenTree::Ident(name), after @ ..])
                    if *dollar == '$' =>
                {
                    let field = field(after).filter(|_| self.is_split(&name.to_string()));
                    rest = &after[if field.is_some() { 2 } else { 0 }..];
                    let variable = self.variable(name.clone(), field);
                    let is_borrowed = resolved
                        .last()
                        .is_some_and(|last| matches!(&*last.to_string(), "&" | "mut"));
                    match is_borrowed || is_used_in_place(rest) {
                        true => resolved.extend(variable),
                        false => resolved.extend(self.clone_of(variable, name.span())),
                    }
                }
                (TokenTree::Group(group), _) => {
                    resolved.push(enclose(
                        group.delimiter(),
                        self.resolve(group.stream()),
                        group.span(),
                    ));
                }
                _ => resolved.push(first.clone()),
            }
        }
        resolved.into_iter().collect()
    }

    /// A pattern, in which a `$` only marks a name, as it does in a script's `for`.
    pub(super) fn pattern(&mut self, place: Span) -> TokenStream {
        without_dollars(self.written(place))
    }
}

fn without_dollars(tokens: TokenStream) -> TokenStream {
    let clean = |token| match token {
        TokenTree::Punct(dollar) if dollar == '$' => None,
        TokenTree::Group(group) => Some(enclose(
            group.delimiter(),
            without_dollars(group.stream()),
            group.span(),
        )),
        other => Some(other),
    };
    tokens.into_iter().filter_map(clean).collect()
}

/// Whether a name occurs only as `$name.field`, neither borrowed nor looked into further: behind an
/// `Arc`, such a field may be a lock or an atomic that must stay shared.
fn only_fields_are_read(text: &str, name: &str) -> bool {
    text.match_indices(name).all(|(start, _)| {
        let (before, after) = (&text[..start], &text[start + name.len()..]);
        if before.ends_with(is_word) || after.starts_with(is_word) {
            return true;
        }
        let is_cloned = before.strip_suffix('$').is_some_and(|before| {
            !before.trim_end().ends_with('&') || before.trim_end().ends_with("&&")
        });
        let field = after
            .strip_prefix('.')
            .filter(|field| field.starts_with(starts_name));
        is_cloned
            && field.is_some_and(|field| {
                let rest = field.trim_start_matches(is_word);
                let next = rest.trim_start();
                let is_member = next.starts_with('.') && !next.starts_with("..");
                !is_member && !rest.starts_with(['(', '[', ':'])
            })
    })
}

/// The field that follows a variable, unless it is a method.
fn field(after: &[TokenTree]) -> Option<TokenTree> {
    let is_method = after.get(2).is_some_and(|next| matches!(next, TokenTree::Group(group) if group.delimiter() == proc_macro::Delimiter::Parenthesis));
    match after {
        [TokenTree::Punct(dot), field @ TokenTree::Ident(_), ..] if *dot == '.' && !is_method => {
            Some(field.clone())
        }
        _ => None,
    }
}

/// Whether what follows a variable is a member, an index, a call or an assignment.
fn is_used_in_place(after: &[TokenTree]) -> bool {
    let mut operator = String::new();
    for token in after {
        match token {
            TokenTree::Group(group) if operator.is_empty() => {
                return group.delimiter() != proc_macro::Delimiter::Brace;
            }
            TokenTree::Punct(sign) if !operator.ends_with('=') || *sign == '=' => {
                operator.push(sign.as_char());
                if sign.spacing() == Spacing::Alone {
                    break;
                }
            }
            _ => break,
        }
    }
    operator == "." || operator.ends_with('=') && operator != "..="
}
