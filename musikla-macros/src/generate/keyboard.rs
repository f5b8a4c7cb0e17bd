//! `@keyboard`. Its body runs at once, and each action becomes a closure.

use std::slice::from_ref;

use musikla_syntax::tables::keys::{FLAGS, Flags, Held, INPUTS, Input};
use musikla_syntax::tree::{Binding, Entries, Entry, ExprKind, Key, Keyboard, Node, Trigger};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::Generator;
use crate::code::{hidden, private};

/// Whether a node runs none of the user's code, so that it can be built ahead of any press.
fn is_literal(node: &Node) -> bool {
    use ExprKind::*;
    match &node.kind {
        Sound(_) | Modifier(_) | Voice(_) | BarCheck { .. } => true,
        Sequence(items) | Group(items) | Parallel(items) => items.iter().all(is_literal),
        _ => false,
    }
}

/// The keyboard that some statements end with, and all that comes before it.
pub fn keyboard_at_end(mut statements: &[Node]) -> Option<(Vec<Node>, &Keyboard)> {
    let mut before = Vec::new();
    loop {
        let (last, earlier) = statements.split_last()?;
        before.push(earlier);
        match &last.kind {
            ExprKind::Keyboard(keyboard) => return Some((before.concat(), keyboard)),
            ExprKind::Sequence(inner) | ExprKind::Group(inner) => statements = inner,
            _ => return None,
        }
    }
}

impl Generator<'_> {
    /// A `Keyboard`, if the statements end with one. What comes before it joins its prefix.
    pub(super) fn keyboard_piece(&mut self, statements: &[Node]) -> Option<TokenStream> {
        let (before, keyboard) = keyboard_at_end(statements)?;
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
        Some(quote_spanned!(hidden()=> { #declarations #keyboard }))
    }

    fn keyboard(&mut self, keyboard: &Keyboard, prefix: &[Node]) -> TokenStream {
        let entries = self.entries(&keyboard.entries, keyboard.flags, prefix);
        let root = self.library.at(hidden());
        quote_spanned!(hidden()=> {
            #[allow(unused_mut)]
            let mut keyboard = #root::keyboard::Keyboard::new();
            #entries
            keyboard
        })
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
                quote_spanned!(hidden()=> #block;)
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
                        quote_spanned!(hidden()=> move || #music)
                    });
                    private!(self.library, hidden() => afresh(#make))
                }
            };
            action = private!(self.library, hidden() => prefixed(#prefix, #action));
        }
        let mut flags = flags.union(binding.flags);
        for name in FLAGS {
            if flags.named(name).is_some_and(|flag| *flag) {
                let (root, flag) = (
                    self.library.at(hidden()),
                    Ident::new(&name.to_uppercase(), hidden()),
                );
                action.extend(quote_spanned!(hidden()=> .flags(#root::keyboard::Flags::#flag)));
            }
        }
        let label = binding.action.span.of(self.source.text());
        quote_spanned!(hidden()=> {
            let key = #key;
            keyboard = keyboard.bind(key, #action.label(#label));
        })
    }

    fn action(&mut self, binding: &Binding) -> TokenStream {
        let body = from_ref(&binding.action);
        if is_literal(&binding.action) {
            let (root, music) = (self.library.at(hidden()), self.group(body));
            return quote_spanned!(hidden()=> #root::keyboard::Action::from(#music));
        }
        let is_note = matches!(
            binding.key.trigger,
            Trigger::Note(_) | Trigger::Input(Input::AnyNote)
        );
        let span = self.hidden_at(binding.action.span);
        let closure = self.closure(|generator| {
            let mut parameters = TokenStream::new();
            for name in &binding.parameters {
                generator.scopes.bind(&*name.text);
                let variable = generator.named_variable(name, None);
                let method = Ident::new(&name.text, hidden());
                let value = match is_note && method == "key" {
                    true => private!(generator.library, hidden() => key_pitch(event)),
                    false => quote_spanned!(hidden()=> event.#method()),
                };
                parameters.extend(quote_spanned!(hidden()=> let #variable = #value;));
            }
            let (root, music) = (generator.library.at(span), generator.group(body));
            quote_spanned!(span=> move |event: &#root::keyboard::InputEvent| {
                let _ = event;
                #parameters
                #music
            })
        });
        private!(self.library, span => action(#closure))
    }

    /// A `Result<Trigger>`.
    fn key(&mut self, key: &Key) -> TokenStream {
        let text = |text: &str| quote!(#text);
        let (held, value) = match &key.trigger {
            Trigger::Stroke(stroke) => (Held::default(), text(&stroke.to_string())),
            Trigger::Code(held, code) => (*held, quote!(#code)),
            Trigger::Input(input) => {
                let row = INPUTS.iter().find(|row| row.1 == *input);
                (Held::default(), text(row.map_or("", |row| row.0)))
            }
            Trigger::Note(pitch) => {
                let (step, alteration) = (
                    i32::from(pitch.step),
                    i32::from(pitch.accidental.unwrap_or(0)),
                );
                (
                    Held::default(),
                    private!(self.library, hidden() => key_note(#step, #alteration)),
                )
            }
            Trigger::Computed(held, value) => (*held, self.value(value)),
        };
        let (span, held) = (self.hidden_at(key.span), held.to_string());
        let root = self.library.at(span);
        let modifiers = held
            .split_terminator('+')
            .map(|name| Ident::new(name, span));
        private!(self.library, span => key(#value) #(.map(#root::keyboard::Trigger::#modifiers))*)
    }
}
