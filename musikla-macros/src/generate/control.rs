//! `if`, `while` and `for`, which run when the stream reaches them.
//!
//! They become ordinary Rust in an `async` block, which stops at each piece of music that it hands
//! over. So a loop may borrow what it runs over, and its body may change its variables.

use std::slice::from_ref;

use musikla_syntax::tree::{ExprKind, For, If, Node, While};
use proc_macro::{TokenStream, TokenTree};

use super::Generator;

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
            if repeated.condition.span.of(self.source.text()).trim_matches(['(', ' ', ')']) == "true");
        let closure = self.closure(|generator| {
            let steps = generator.steps(from_ref(node));
            generator.code_at(
                node.span,
                "move |stream: #p::Stream| async move { #0 }",
                &[steps],
            )
        });
        self.code_at(
            node.span,
            &format!("#p::deferred({is_endless}, #0)"),
            &[closure],
        )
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
                self.hand_over(music)
            }
        }
    }

    /// Statements whose modifiers end with them.
    fn pass(&mut self, body: &[Node]) -> TokenStream {
        if !body.iter().any(has_steps) {
            let music = self.group(body);
            return self.hand_over(music);
        }
        let steps = self.steps(body);
        self.code(
            "stream.open().await; { #0 } stream.close().await;",
            &[steps],
        )
    }

    fn hand_over(&self, music: TokenStream) -> TokenStream {
        // Two statements, so that no temporary of the user's lives across the pause.
        self.code("let music = #0; stream.play(music).await;", &[music])
    }

    /// A Rust `if` around bodies of any kind.
    pub(super) fn if_chain<Body>(
        &mut self,
        choice: &If<Body>,
        write: impl Fn(&mut Self, &Body) -> TokenStream,
    ) -> TokenStream {
        let mut branches = Vec::new();
        for (condition, body) in &choice.branches {
            branches.push(
                self.conditional("if #0 { #1 } else", condition, |generator| {
                    write(generator, body)
                }),
            );
        }
        let otherwise = choice
            .otherwise
            .as_ref()
            .map(|body| write(self, body))
            .unwrap_or_default();
        self.code("#0 { #1 }", &[branches.into_iter().collect(), otherwise])
    }

    /// A Rust `while` around a body of any kind.
    pub(super) fn while_loop<Body>(
        &mut self,
        repeated: &While<Body>,
        write: impl Fn(&mut Self, &Body) -> TokenStream,
    ) -> TokenStream {
        self.conditional("while #0 { #1 }", &repeated.condition, |generator| {
            write(generator, &repeated.body)
        })
    }

    /// A Rust `for` around a body of any kind.
    pub(super) fn for_loop<Body>(
        &mut self,
        repeated: &For<Body>,
        write: impl Fn(&mut Self, &Body) -> TokenStream,
    ) -> TokenStream {
        let (pattern, items) = (
            self.pattern(repeated.pattern),
            self.rust(repeated.items.span),
        );
        let scope = self.scopes.open();
        self.scopes.bind_pattern(pattern.clone());
        let body = write(self, &repeated.body);
        self.scopes.close(scope);
        self.code_at(
            repeated.pattern,
            "for #0 in #1 { #2 }",
            &[pattern, items, body],
        )
    }

    fn conditional(
        &mut self,
        template: &str,
        condition: &Node,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let test = self.rust(condition.span);
        let scope = self.scopes.open();
        let mut in_pattern = false;
        for token in test.clone() {
            match &token {
                TokenTree::Ident(word) if word.to_string() == "let" => in_pattern = true,
                TokenTree::Punct(equals) if *equals == '=' => in_pattern = false,
                _ if in_pattern => self.scopes.bind_pattern(token.into()),
                _ => {}
            }
        }
        let body = write(self);
        self.scopes.close(scope);
        self.code_at(condition.span, template, &[test, body])
    }
}
