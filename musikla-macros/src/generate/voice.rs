//! Voices: predefined, declared in the macro, or from Rust.

use musikla_syntax::computed_in_voice;
use musikla_syntax::steps::{Step, lower_modifier};
use musikla_syntax::tables::programs;
use musikla_syntax::tree::{ExprKind, Name, Node};
use proc_macro::{Literal, TokenStream};

use super::Generator;
use super::table::template;
use crate::code::token;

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
        let step = programs::program(&name.text).map(Step::Program).or(drums);
        step.filter(|_| !self.scopes.is_bound(&variable_of(name)))
    }

    /// `:name` or `:$name` as `Music`.
    pub(super) fn voice_modifier(&mut self, node: &Node) -> TokenStream {
        let voice = self.unconverted(node);
        self.code_at(node.span, "#p::modifier(#0)", &[voice])
    }

    /// A `let` for a voice, which is in scope from here on.
    pub(super) fn declare_voice(&mut self, name: &Name, settings: &[Node]) -> TokenStream {
        let voice = self.named_voice(name, settings);
        let variable = variable_of(name);
        self.scopes.bind(&variable);
        self.code(
            &format!("#[allow(unused_variables)] let {variable} = #0;"),
            &[voice],
        )
    }

    fn named_voice(&mut self, name: &Name, settings: &[Node]) -> TokenStream {
        let parts = [self.settings(settings), token(Literal::string(&name.text))];
        self.code("#0 .named(#1)", &parts)
    }

    fn settings(&mut self, settings: &[Node]) -> TokenStream {
        let mut voice = self.code("#crate::Voice::new()", &[]);
        for node in settings {
            let setting = self.setting(node);
            voice.extend([self.code(".with(#0)", &[setting])]);
        }
        voice
    }

    /// One setting or voice as a `Voice`.
    pub(super) fn setting(&mut self, node: &Node) -> TokenStream {
        let setting = self.unconverted(node);
        self.code_at(node.span, "#p::voice(#0)", &[setting])
    }

    fn unconverted(&mut self, node: &Node) -> TokenStream {
        let variable = match &node.kind {
            ExprKind::Modifier(modifier) if let Some(step) = lower_modifier(*modifier) => {
                return self.code(&template(step), &[]);
            }
            ExprKind::Voice(name) if let Some(step) = self.voice_step(name) => {
                return self.code(&template(step), &[]);
            }
            ExprKind::Voice(name) if self.scopes.is_bound(&variable_of(name)) => {
                self.own_variable(&variable_of(name))
            }
            ExprKind::Voice(_) => return self.code("#crate::Voice::reset()", &[]),
            ExprKind::VoiceVariable(voice) => return self.value(voice),
            ExprKind::Computed(..) => {
                self.errors.push(computed_in_voice(node.span));
                return TokenStream::new();
            }
            ExprKind::Group(inner) | ExprKind::Sequence(inner) => return self.settings(inner),
            ExprKind::Sound(_)
            | ExprKind::BarCheck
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
        self.clone_of(variable, self.source.last_span(node.span))
    }
}
