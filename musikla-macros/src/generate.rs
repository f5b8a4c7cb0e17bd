//! From the tree to calls on the library.

mod call;
mod capture;
mod control;
mod keyboard;
mod literal;
mod table;
#[cfg(test)]
mod tests;
mod value;
mod voice;

use std::collections::HashMap;

use musikla_syntax::lexer::words::is_notation;
use musikla_syntax::steps::Step;
use musikla_syntax::tree::{ExprKind, Node, Operation, Operator};
use musikla_syntax::{Diagnostic, Options, Span, habits};
use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use crate::code::{Library, hidden, hidden_at, private};
use crate::expand::Expansion;
use crate::fragment::Fragment;
use crate::source::Source;
pub use call::Liberty;
use capture::Scopes;
pub use keyboard::keyboard_at_end;
use literal::Item;

pub struct Generator<'a> {
    library: &'a Library,
    source: &'a Source,
    statements: &'a [Node],
    scopes: Scopes,
    /// How many calls there are of each form, once that has been asked.
    form_counts: Option<HashMap<String, usize>>,
    /// Room for the steps of one node, which saves an allocation for each note.
    lowered: Vec<Step>,
    errors: Vec<Diagnostic>,
}

/// Music in sequence, as it is being gathered.
#[derive(Default)]
struct Parts {
    /// The voices that it declares.
    declarations: TokenStream,
    finished: Vec<TokenStream>,
    run: Vec<Item>,
}

/// The function in `__private` that applies an operator to music.
fn operator_function(operator: Operator) -> Option<&'static str> {
    match operator {
        Operator::Add => Some("up"),
        Operator::Subtract => Some("down"),
        Operator::Multiply => Some("multiply"),
        Operator::Power => Some("stretch"),
        _ => None,
    }
}

impl<'a> Generator<'a> {
    pub fn run(
        library: &'a Library,
        source: &'a Source,
        statements: &'a [Node],
        generate: impl FnOnce(&mut Self, &[Node]) -> TokenStream,
    ) -> Expansion {
        let mut generator = Self {
            library,
            source,
            statements,
            scopes: Scopes::default(),
            form_counts: None,
            lowered: Vec::new(),
            errors: Vec::new(),
        };
        let value = generate(&mut generator, statements);
        if !generator.errors.is_empty() {
            generator.errors.dedup();
            return Err(generator.errors);
        }
        // The lints are about brackets and clones that the notation needs.
        Ok(quote_spanned!(hidden()=> {
            #[allow(unused_braces, unused_parens, noop_method_call, suspicious_double_ref_op)]
            #[allow(clippy::clone_on_copy, clippy::redundant_clone, clippy::implicit_clone)]
            let value = #value;
            value
        }))
    }

    /// All of a `music!`.
    pub fn piece(&mut self, statements: &[Node]) -> TokenStream {
        self.keyboard_piece(statements)
            .unwrap_or_else(|| self.group(statements))
    }

    /// The span for code whose errors are shown at a place of the notation.
    fn hidden_at(&self, place: Span) -> proc_macro2::Span {
        hidden_at(self.source.span(place))
    }

    fn fail(&mut self, place: Span, message: &str, help: &str) -> TokenStream {
        self.errors.push(Diagnostic::new(place, message).help(help));
        TokenStream::new()
    }

    /// `Music` whose modifiers end with it.
    fn group(&mut self, statements: &[Node]) -> TokenStream {
        let music = self.sequence(statements);
        private!(self.library, hidden() => group(#music))
    }

    /// `Music` whose modifiers last into what follows.
    fn sequence(&mut self, statements: &[Node]) -> TokenStream {
        let scope = self.scopes.open();
        let mut parts = Parts::default();
        self.gather(statements, &mut parts);
        self.scopes.close(scope);
        self.end_run(&mut parts);
        let Parts {
            declarations,
            mut finished,
            ..
        } = parts;
        let music = match finished.len() {
            1 => finished.remove(0),
            _ => private!(self.library, hidden() => sequence([#(#finished),*])),
        };
        match declarations.is_empty() {
            true => music,
            false => quote_spanned!(hidden()=> { #declarations #music }),
        }
    }

    fn gather(&mut self, nodes: &[Node], parts: &mut Parts) {
        for node in nodes {
            match &node.kind {
                ExprKind::Sequence(items) => self.gather(items, parts),
                _ if self.literal(node, &mut parts.run) => {}
                ExprKind::DeclareVoice(name, settings) => {
                    parts
                        .declarations
                        .extend(self.declare_voice(name, settings));
                }
                _ => {
                    self.end_run(parts);
                    parts.finished.push(self.part(node));
                }
            }
        }
    }

    fn end_run(&mut self, parts: &mut Parts) {
        if !parts.run.is_empty() {
            parts
                .finished
                .push(self.table(std::mem::take(&mut parts.run)));
        }
    }

    /// An item of a sequence that is no part of a table.
    fn part(&mut self, node: &Node) -> TokenStream {
        let span = self.hidden_at(node.span);
        match &node.kind {
            ExprKind::Group(statements) => self.group(statements),
            ExprKind::Parallel(branches) => {
                let branches: Vec<_> = branches.iter().map(|branch| self.music(branch)).collect();
                private!(self.library, hidden() => parallel([#(#branches),*]))
            }
            ExprKind::Chain(first, operations) => self.operations(first, operations),
            ExprKind::If(_) | ExprKind::While(_) | ExprKind::For(_) => self.deferred(node),
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => self.voice_modifier(node),
            ExprKind::Computed(level, number) => {
                let level = Ident::new(&format!("{level:?}"), span);
                let (level, number) = (
                    private!(self.library, span => Level::#level),
                    self.value(number),
                );
                private!(self.library, span => computed(#level, #number))
            }
            ExprKind::Integer(_) | ExprKind::Float(_) | ExprKind::Negate(_) => {
                let help =
                    "a length touches its note, as in `C2`; `* 2` repeats, and `+ 2` transposes";
                self.fail(node.span, "a number is not music", help)
            }
            ExprKind::Keyboard(_) => self.fail(
                node.span,
                "a keyboard is not music",
                "give it a `music!` of its own",
            ),
            _ => {
                let value = match node.kind {
                    ExprKind::Rust => self.block_among_notes(node.span),
                    _ => self.value(node),
                };
                private!(self.library, span => item(#value))
            }
        }
    }

    /// A Rust block, which a writer of ABC may mean as grace notes.
    fn block_among_notes(&mut self, place: Span) -> TokenStream {
        let inside = place.of(self.source.text()).trim_matches(['{', '}', ' ']);
        let are_notes = |text: &str| {
            let is_plain = text
                .chars()
                .all(|next| next.is_ascii_alphanumeric() || " ^_=,!'/".contains(next));
            is_plain
                && musikla_syntax::parse(text.trim_start_matches('/'), Options::in_macro()).is_ok()
        };
        if are_notes(inside) && Fragment::new(self.written(place)).expression().is_none() {
            return self.fail(place, "this is not Rust", habits::GRACE);
        }
        let block = self.rust(place);
        if inside.is_empty() || !is_notation(inside) {
            return block;
        }
        self.with_hint(
            block,
            place,
            "braces_hold_rust_so_write_grace_notes_with_the_grace_function",
        )
    }

    /// Code with a name that may have been meant as notes. If Rust does not know the name, its error
    /// quotes the macro that the code stands in, which is the only way to add advice.
    fn with_hint(&self, code: TokenStream, place: Span, hint: &str) -> TokenStream {
        let span = self.hidden_at(place);
        let hint = Ident::new(hint, span);
        quote_spanned!(span=> {
            macro_rules! #hint { () => { #code } }
            #hint!()
        })
    }

    fn music(&mut self, node: &Node) -> TokenStream {
        self.sequence(std::slice::from_ref(node))
    }

    fn operator_function(&self, name: &str, place: Span) -> TokenStream {
        let span = self.hidden_at(place);
        let function = Ident::new(name, span);
        private!(self.library, span => #function)
    }

    /// One statement for each operation, because rustc recurses on nested calls.
    fn operations(&mut self, first: &Node, operations: &[Operation]) -> TokenStream {
        let first = self.music(first);
        let mut steps = Vec::new();
        for next in operations {
            let Some(function) = operator_function(next.operator) else {
                let help =
                    "a length touches its note, as in `C/2`; to stretch music, write `a ** (1/2)`";
                return self.fail(next.span, "music cannot be divided", help);
            };
            let (function, operand) = (
                self.operator_function(function, next.span),
                self.value(&next.operand),
            );
            steps.push(
                quote_spanned!(self.hidden_at(next.span)=> music = #function(music, #operand);),
            );
        }
        quote_spanned!(hidden()=> {
            let mut music = #first;
            #(#steps)*
            music
        })
    }
}
