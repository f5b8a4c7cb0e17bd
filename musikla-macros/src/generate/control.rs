//! `if`, `while` and `for`, which run when the stream reaches them.
//!
//! They become ordinary Rust in an `async` block, which stops at each piece of music that it hands
//! over. So a loop may borrow what it runs over, and its body may change its variables.

use std::slice::from_ref;

use musikla_syntax::tree::{ExprKind, For, If, Node, While};
use proc_macro2::TokenStream;
use quote::quote_spanned;

use super::Generator;
use crate::code::{hidden, private};
use crate::fragment::{Bindings, Fragment, is_true, without_dollars};

/// Whether some of a node's Rust must wait until the music before it has been played.
fn has_steps(node: &Node) -> bool {
    match &node.kind {
        ExprKind::Sequence(items) | ExprKind::Group(items) => items.iter().any(has_steps),
        ExprKind::Computed(_, number) => has_steps(number),
        ExprKind::Rust | ExprKind::If(_) | ExprKind::While(_) | ExprKind::For(_) => true,
        _ => false,
    }
}

impl Generator<'_> {
    /// The `Music` of an `if` or a loop.
    pub(super) fn deferred(&mut self, node: &Node) -> TokenStream {
        let is_endless = matches!(&node.kind, ExprKind::While(repeated)
            if Fragment::new(self.written(repeated.condition.span)).expression().is_some_and(|test| is_true(&test)));
        let span = self.hidden_at(node.span);
        let closure = self.closure(|generator| {
            let (stream, steps) = (
                private!(generator.library, span => Stream),
                generator.steps(from_ref(node)),
            );
            quote_spanned!(span=> move |stream: #stream| async move { #steps })
        });
        private!(self.library, span => deferred(#is_endless, #closure))
    }

    /// Statements that hand the music of `nodes` to the stream.
    fn steps(&mut self, nodes: &[Node]) -> TokenStream {
        let mut items = Vec::new();
        for node in nodes {
            match &node.kind {
                ExprKind::Sequence(inner) => items.extend(inner.iter().cloned()),
                _ => items.push(node.clone()),
            }
        }
        let is_apart =
            |node: &Node| has_steps(node) || matches!(node.kind, ExprKind::DeclareVoice(..));
        let scope = self.scopes.open();
        let runs = items.chunk_by(|one, next| !is_apart(one) && !is_apart(next));
        let steps: Vec<_> = runs.map(|run| self.step(run)).collect();
        self.scopes.close(scope);
        steps.into_iter().collect()
    }

    fn step(&mut self, run: &[Node]) -> TokenStream {
        match &run[0].kind {
            ExprKind::If(choice) => self.if_chain(choice, |generator, body| generator.steps(body)),
            ExprKind::While(repeated) => {
                self.while_loop(repeated, |generator, body| generator.pass(body))
            }
            ExprKind::For(repeated) => {
                self.for_loop(repeated, |generator, body| generator.pass(body))
            }
            ExprKind::Group(inner) if has_steps(&run[0]) => self.pass(inner),
            ExprKind::DeclareVoice(name, settings) => self.declare_voice(name, settings),
            _ => {
                let music = self.sequence(run);
                hand_over(music)
            }
        }
    }

    /// Statements whose modifiers end with them.
    fn pass(&mut self, body: &[Node]) -> TokenStream {
        if !body.iter().any(has_steps) {
            let music = self.group(body);
            return hand_over(music);
        }
        let steps = self.steps(body);
        quote_spanned!(hidden()=> stream.open().await; { #steps } stream.close().await;)
    }

    /// A Rust `if` around bodies of any kind.
    pub(super) fn if_chain<Body>(
        &mut self,
        choice: &If<Body>,
        write: impl Fn(&mut Self, &Body) -> TokenStream,
    ) -> TokenStream {
        let mut branches = Vec::new();
        for (condition, body) in &choice.branches {
            let (test, body) = self.conditional(condition, |generator| write(generator, body));
            branches.push(quote_spanned!(self.hidden_at(condition.span)=> if #test { #body } else));
        }
        let otherwise = choice
            .otherwise
            .as_ref()
            .map(|body| write(self, body))
            .unwrap_or_default();
        quote_spanned!(hidden()=> #(#branches)* { #otherwise })
    }

    /// A Rust `while` around a body of any kind.
    pub(super) fn while_loop<Body>(
        &mut self,
        repeated: &While<Body>,
        write: impl Fn(&mut Self, &Body) -> TokenStream,
    ) -> TokenStream {
        let (test, body) = self.conditional(&repeated.condition, |generator| {
            write(generator, &repeated.body)
        });
        quote_spanned!(self.hidden_at(repeated.condition.span)=> while #test { #body })
    }

    /// A Rust `for` around a body of any kind.
    pub(super) fn for_loop<Body>(
        &mut self,
        repeated: &For<Body>,
        write: impl Fn(&mut Self, &Body) -> TokenStream,
    ) -> TokenStream {
        let (pattern, items) = (
            without_dollars(self.written(repeated.pattern)),
            self.rust(repeated.items.span),
        );
        let scope = self.scopes.open();
        self.scopes.bind_all(Bindings::of_pattern(pattern.clone()));
        let body = write(self, &repeated.body);
        self.scopes.close(scope);
        quote_spanned!(self.hidden_at(repeated.pattern)=> for #pattern in #items { #body })
    }

    /// A condition, and the body that sees what it binds.
    fn conditional(
        &mut self,
        condition: &Node,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> (TokenStream, TokenStream) {
        let test = self.rust(condition.span);
        let scope = self.scopes.open();
        self.scopes.bind_all(Bindings::of_condition(test.clone()));
        let body = write(self);
        self.scopes.close(scope);
        (test, body)
    }
}

fn hand_over(music: TokenStream) -> TokenStream {
    // Two statements, so that no temporary of the user's lives across the pause.
    quote_spanned!(hidden()=> let music = #music; stream.play(music).await;)
}
