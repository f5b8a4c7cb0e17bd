//! Voices: predefined, declared in the macro, or from Rust.

use musikla_syntax::computed_in_voice;
use musikla_syntax::instructions::Instruction;
use musikla_syntax::steps::Step;
use musikla_syntax::tables::{players::PlayerId, programs};
use musikla_syntax::tree::{ExprKind, Name, Node};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote_spanned;

use super::Generator;
use super::capture::clone_of;
use crate::code::{hidden, private};

/// The Rust variable that holds a declared voice. A voice's name need not be a name in Rust.
fn variable_of(name: &Name) -> String {
    name.text
        .bytes()
        .fold("voice_".to_owned(), |variable, byte| {
            format!("{variable}{byte:02x}")
        })
}

impl Generator<'_> {
    /// All of a `voice!`.
    pub fn voice_literal(&mut self, statements: &[Node]) -> TokenStream {
        match statements {
            [only] if let ExprKind::DeclareVoice(name, settings) = &only.kind => {
                self.named_voice(name, settings)
            }
            _ => self.settings(statements),
        }
    }

    /// The step for a predefined instrument.
    pub(super) fn voice_step(&self, name: &Name) -> Option<Step> {
        let drums = (&*name.text == programs::DRUMS).then_some(Step::Drums);
        let program = programs::program(&name.text).map(Step::Program);
        let step = PlayerId::named(&name.text)
            .map(Step::Player)
            .or(program)
            .or(drums);
        step.filter(|_| !self.scopes.is_bound(&variable_of(name)))
    }

    /// `:name` or `:$name` as `Music`.
    pub(super) fn voice_modifier(&mut self, node: &Node) -> TokenStream {
        let voice = self.unconverted(node);
        private!(self.library, self.hidden_at(node.span) => modifier(#voice))
    }

    /// A `let` for a voice, which is in scope from here on.
    pub(super) fn declare_voice(&mut self, name: &Name, settings: &[Node]) -> TokenStream {
        let voice = self.named_voice(name, settings);
        let variable = Ident::new(&variable_of(name), hidden());
        self.scopes.bind(variable_of(name));
        quote_spanned!(hidden()=> #[allow(unused_variables)] let #variable = #voice;)
    }

    fn named_voice(&mut self, name: &Name, settings: &[Node]) -> TokenStream {
        let (voice, name) = (self.settings(settings), &*name.text);
        quote_spanned!(hidden()=> #voice.named(#name))
    }

    fn settings(&mut self, settings: &[Node]) -> TokenStream {
        let root = self.library.at(hidden());
        let settings = settings.iter().map(|node| self.setting(node));
        quote_spanned!(hidden()=> #root::Voice::new() #(.with(#settings))*)
    }

    /// One setting or voice as a `Voice`.
    pub(super) fn setting(&mut self, node: &Node) -> TokenStream {
        let setting = self.unconverted(node);
        private!(self.library, self.hidden_at(node.span) => voice(#setting))
    }

    fn unconverted(&mut self, node: &Node) -> TokenStream {
        let of_step = |step| {
            let mut bytes = Vec::new();
            Instruction::Step(step).encode(&mut bytes);
            let bytes = Literal::byte_string(&bytes);
            private!(self.library, hidden() => setting(#bytes))
        };
        let variable = match &node.kind {
            ExprKind::Modifier(modifier) => return of_step(Step::of_modifier(*modifier)),
            ExprKind::Voice(name) if let Some(step) = self.voice_step(name) => {
                return of_step(step);
            }
            ExprKind::Voice(name) if self.scopes.is_bound(&variable_of(name)) => {
                self.own_variable(Ident::new(&variable_of(name), hidden()))
            }
            ExprKind::Voice(_) => {
                let root = self.library.at(hidden());
                return quote_spanned!(hidden()=> #root::Voice::reset());
            }
            ExprKind::VoiceVariable(voice) => return self.value(voice),
            ExprKind::Computed(..) => {
                self.errors.push(computed_in_voice(node.span));
                return TokenStream::new();
            }
            ExprKind::Group(inner) | ExprKind::Sequence(inner) => return self.settings(inner),
            ExprKind::Sound(_)
            | ExprKind::BarCheck { .. }
            | ExprKind::Parallel(_)
            | ExprKind::DeclareVoice(..) => {
                return self.fail(
                    node.span,
                    "a voice holds only settings",
                    "write music in `music!`",
                );
            }
            _ => return self.value(node),
        };
        clone_of(variable, self.source.last_span(node.span))
    }
}
