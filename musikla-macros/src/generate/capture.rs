//! `$name`, and the clones that a closure takes with it.

use std::collections::HashSet;

use musikla_syntax::Span;
use musikla_syntax::tree::{Expr, ExprKind, Name};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

use super::Generator;
use crate::code::{hidden, hidden_at};
use crate::fragment::{Bindings, Fragment, Replacement, Usage, without_dollars};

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
    /// The names of which more is used than copies of fields, once that has been asked.
    whole_names: Option<HashSet<String>>,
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

    pub fn bind_all(&mut self, bindings: Bindings) {
        self.bound.extend(bindings.0);
    }

    fn refer_to(&mut self, variable: Variable) -> TokenStream {
        // Constants and statics need no clone, and could not be shadowed by one.
        let is_item = variable.name.starts_with(char::is_uppercase);
        let Some(closure) = self.closures.last_mut().filter(|_| !is_item) else {
            return variable.original;
        };
        let local = variable.local.to_token_stream();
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
            let local = variable.local.clone();
            let clone = clone_of(self.scopes.refer_to(variable), local.span());
            clones.extend(quote_spanned!(hidden()=> #[allow(unused_mut)] let mut #local = #clone;));
        }
        quote_spanned!(hidden()=> { #clones #closure })
    }

    /// A variable that the macro itself declares.
    pub(super) fn own_variable(&mut self, name: Ident) -> TokenStream {
        self.variable(name, None)
    }

    /// Whether `$name.field` takes only that field into a closure, so that the rest need not be
    /// `Clone`. Any other use of the name needs the whole, and two copies could drift apart.
    pub(super) fn is_split(&mut self, name: &str) -> bool {
        if self.scopes.closures.is_empty() {
            return false;
        }
        let whole_names = self.scopes.whole_names.take().unwrap_or_else(|| {
            let mut names = HashSet::new();
            self.statements
                .iter()
                .for_each(|statement| self.find_whole_names(statement, &mut names));
            names
        });
        name == "self" || !self.scopes.whole_names.insert(whole_names).contains(name)
    }

    fn find_whole_names(&self, node: &Expr, names: &mut HashSet<String>) {
        let tokens = |place| self.source.tokens(place).unwrap_or_default();
        match &node.kind {
            ExprKind::Field(owner, _) if matches!(owner.kind, ExprKind::Variable(_)) => return,
            ExprKind::Field(owner, _)
            | ExprKind::Index(owner, _)
            | ExprKind::Method(owner, ..)
            | ExprKind::Apply(owner, _) => {
                if let ExprKind::Field(variable, _) = &owner.kind {
                    self.find_whole_names(variable, names);
                }
            }
            ExprKind::Variable(name) | ExprKind::Call(name, _) => {
                names.extend([name.text.to_string()])
            }
            ExprKind::Rust => names.extend(Fragment::new(tokens(node.span)).whole_names()),
            ExprKind::Keyboard(keyboard) => {
                let parameters = keyboard.bindings().flat_map(|binding| &binding.parameters);
                names.extend(parameters.map(|name| name.text.to_string()));
            }
            _ => {}
        }
        for pattern in node.patterns() {
            names.extend(Bindings::of_pattern(without_dollars(tokens(pattern))).0);
        }
        node.for_each_child(&mut |child| self.find_whole_names(child, names));
    }

    /// `$name` or `$name.field` in the notation.
    pub(super) fn named_variable(&mut self, name: &Name, field: Option<&Name>) -> TokenStream {
        let start = name.span.end - name.text.len() as u32;
        let bare = Name {
            span: Span { start, ..name.span },
            text: name.text.clone(),
        };
        let mut word = |name| match self.name(name).into_iter().next() {
            Some(TokenTree::Ident(word)) => Some(word),
            _ => None,
        };
        match (word(&bare), field.and_then(word)) {
            (Some(name), field) => self.variable(name, field.as_ref()),
            (None, _) => TokenStream::new(),
        }
    }

    fn variable(&mut self, name: Ident, field: Option<&Ident>) -> TokenStream {
        let span = hidden_at(name.span());
        let variable = match field {
            Some(field) => Variable {
                name: format!("{name}.{field}"),
                local: format_ident!("{}__{}", name.unraw(), field.unraw(), span = span),
                original: quote_spanned!(hidden()=> #name.#field),
            },
            None => Variable {
                name: name.to_string(),
                original: quote!(#name),
                local: if name == "self" {
                    Ident::new("this", span)
                } else {
                    name
                },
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
        let fragment = Fragment::new(self.written(place));
        let replacements: Vec<_> = fragment
            .usages()
            .iter()
            .map(|usage| self.replacement(usage))
            .collect();
        fragment.fill(&replacements)
    }

    fn replacement(&mut self, usage: &Usage) -> Replacement {
        let field = usage
            .field
            .as_ref()
            .filter(|_| self.is_split(&usage.name.to_string()));
        let variable = self.variable(usage.name.clone(), field.map(|field| &field.name));
        let is_cloned =
            field.map_or(usage.is_cloned, |field| field.is_cloned) && !usage.is_in_notation;
        Replacement {
            tokens: if is_cloned {
                clone_of(variable, usage.name.span())
            } else {
                variable
            },
            includes_field: field.is_some(),
        }
    }
}

/// As a method, so that a reference gives a clone of what it refers to. With the user's own span,
/// so that an error about the value points at the variable.
pub(super) fn clone_of(original: TokenStream, span: proc_macro2::Span) -> TokenStream {
    quote_spanned!(span=> #original.clone())
}
