//! `@keyboard`. Its body runs at once, and each action becomes a closure.

use std::slice::from_ref;

use musikla_syntax::tables::keys::{FLAGS, Flags, Held, INPUTS, Input};
use musikla_syntax::tree::{Binding, Entries, Entry, ExprKind, Key, Keyboard, Node, Trigger};
use proc_macro::{Literal, TokenStream};

use super::Generator;
use crate::code::token;

/// Whether a node runs none of the user's code, so that it can be built ahead of any press.
fn is_literal(node: &Node) -> bool {
    use ExprKind::*;
    match &node.kind {
        Sound(_) | Modifier(_) | Voice(_) | BarCheck => true,
        Sequence(items) | Group(items) | Parallel(items) => items.iter().all(is_literal),
        _ => false,
    }
}

impl Generator<'_> {
    /// A `Keyboard`, if the statements end with one. What comes before it joins its prefix.
    pub(super) fn keyboard_piece(&mut self, statements: &[Node]) -> Option<TokenStream> {
        let mut before = Vec::new();
        let mut rest = statements;
        let keyboard = loop {
            let (last, earlier) = rest.split_last()?;
            before.extend(earlier.iter().cloned());
            match &last.kind {
                ExprKind::Keyboard(keyboard) => break keyboard,
                ExprKind::Sequence(inner) | ExprKind::Group(inner) => rest = inner,
                _ => return None,
            }
        };
        let mut declarations = TokenStream::new();
        let mut prefix = Vec::new();
        for node in before.iter().chain(keyboard.prefix.iter()) {
            match &node.kind {
                ExprKind::DeclareVoice(name, settings) => {
                    declarations.extend([self.declare_voice(name, settings)]);
                }
                _ => prefix.push(node.clone()),
            }
        }
        let keyboard = self.keyboard(keyboard, &prefix);
        Some(self.code("{ #0 #1 }", &[declarations, keyboard]))
    }

    fn keyboard(&mut self, keyboard: &Keyboard, prefix: &[Node]) -> TokenStream {
        let entries = self.entries(&keyboard.entries, keyboard.flags, prefix);
        self.code(
            "{ #[allow(unused_mut)] let mut keyboard = #crate::keyboard::Keyboard::new(); #0 keyboard }",
            &[entries],
        )
    }

    fn entries(&mut self, entries: &[Entry], flags: Flags, prefix: &[Node]) -> TokenStream {
        let body = |generator: &mut Self, body: &Entries| generator.entries(body, flags, prefix);
        let statements = entries.iter().map(|entry| match entry {
            Entry::Binding(binding) => self.binding(binding, flags, prefix),
            Entry::If(choice) => self.if_chain(choice, body),
            Entry::While(repeated) => self.while_loop(repeated, body),
            Entry::For(repeated) => self.for_loop(repeated, body),
            Entry::Code(block) => {
                let block = self.rust(block.span);
                self.code("#0;", &[block])
            }
        });
        statements.collect()
    }

    fn binding(&mut self, binding: &Binding, flags: Flags, prefix: &[Node]) -> TokenStream {
        let key = self.key(&binding.key);
        let mut action = self.action(binding);
        if !prefix.is_empty() {
            let prefix = match prefix.iter().all(is_literal) {
                true => self.sequence(prefix),
                false => {
                    let make = self.closure(|generator| {
                        let music = generator.sequence(prefix);
                        generator.code("move || #0", &[music])
                    });
                    self.code("#p::afresh(#0)", &[make])
                }
            };
            action = self.code("#p::prefixed(#0, #1)", &[prefix, action]);
        }
        let mut flags = flags.union(binding.flags);
        for name in FLAGS {
            if flags.named(name).is_some_and(|flag| *flag) {
                let flag = format!(".flags(#crate::keyboard::Flags::{})", name.to_uppercase());
                action.extend([self.code(&flag, &[])]);
            }
        }
        let label = token(Literal::string(binding.action.span.of(self.source.text())));
        self.code(
            "{ let key = #0; keyboard = keyboard.bind(key, #1 .label(#2)); }",
            &[key, action, label],
        )
    }

    fn action(&mut self, binding: &Binding) -> TokenStream {
        let body = from_ref(&binding.action);
        if is_literal(&binding.action) {
            let music = self.group(body);
            return self.code("#crate::keyboard::Action::from(#0)", &[music]);
        }
        let is_note = matches!(
            binding.key.trigger,
            Trigger::Note(_) | Trigger::Input(Input::AnyNote)
        );
        let closure = self.closure(|generator| {
            let mut parameters = TokenStream::new();
            for name in &binding.parameters {
                generator.scopes.bind(&*name.text);
                let variable = generator.named_variable(name, None);
                let value = match &*name.text {
                    "key" if is_note => "#p::key_pitch(event)".into(),
                    method => format!("event.{method}()"),
                };
                let value = generator.code(&value, &[]);
                parameters.extend([generator.code("let #0 = #1;", &[variable, value])]);
            }
            let music = generator.group(body);
            generator.code_at(
                binding.action.span,
                "move |event: &#crate::keyboard::InputEvent| { let _ = event; #0 #1 }",
                &[parameters, music],
            )
        });
        self.code_at(binding.action.span, "#p::action(#0)", &[closure])
    }

    /// A `Result<Trigger>`.
    fn key(&mut self, key: &Key) -> TokenStream {
        let text = |text: &str| token(Literal::string(text));
        let (held, value) = match &key.trigger {
            Trigger::Stroke(stroke) => (Held::default(), text(&stroke.to_string())),
            Trigger::Code(held, code) => (*held, token(Literal::u32_suffixed(*code))),
            Trigger::Input(input) => {
                let row = INPUTS.iter().find(|row| row.1 == *input);
                (Held::default(), text(row.map_or("", |row| row.0)))
            }
            Trigger::Note(pitch) => {
                let (step, alteration) = (pitch.step, pitch.accidental.unwrap_or(0));
                let pitch = self.code(&format!("#p::key_note({step}, {alteration})"), &[]);
                (Held::default(), pitch)
            }
            Trigger::Computed(held, value) => (*held, self.value(value)),
        };
        let mut modifiers = String::new();
        for name in held.to_string().split_terminator('+') {
            modifiers += &format!(".map(#crate::keyboard::Trigger::{name})");
        }
        self.code_at(key.span, &format!("#p::key(#0){modifiers}"), &[value])
    }
}
