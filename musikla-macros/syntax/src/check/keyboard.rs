//! Keyboards: their actions, and keys bound twice.

use std::collections::HashMap;
use std::slice::from_ref as one;

use super::{Checker, pitches};
use crate::Diagnostic;
use crate::diagnostic::quoted;
use crate::tables::keys::{Held, Input, Stroke};
use crate::tree::{Entry, Key, Keyboard, Trigger};

/// What two spellings of one key share.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Stroke(Stroke),
    Code(Held, u32),
    Note(i64),
    Input(Input),
}

impl Checker<'_> {
    pub(super) fn keyboard(&mut self, keyboard: &Keyboard) {
        let outer = self.known;
        self.known.bars.forget_meter();
        self.all(&keyboard.prefix);
        self.known.bars.lose_place();
        self.entries(&keyboard.entries);
        self.known = outer;
    }

    fn entries(&mut self, entries: &[Entry]) {
        let mut bound = HashMap::new();
        for entry in entries {
            match entry {
                Entry::Binding(binding) => {
                    let first = self
                        .identity(&binding.key)
                        .and_then(|key| bound.insert(key, binding.key.span));
                    if let Some(first) = first {
                        let message =
                            format!("the key {} is bound twice", quoted(first.of(self.text)));
                        let help = "choose another key, or join the two actions with `|`";
                        self.report(Diagnostic::new(binding.key.span, message).help(help));
                    }
                    self.body(one(&binding.action));
                }
                Entry::If(choice) => {
                    for (condition, body) in &choice.branches {
                        self.aside(one(condition));
                        self.entries(body);
                    }
                    choice.otherwise.iter().for_each(|body| self.entries(body));
                }
                Entry::While(repeated) => {
                    self.aside(one(&repeated.condition));
                    self.entries(&repeated.body);
                }
                Entry::For(repeated) => {
                    self.voices.notice_loop(&repeated.variables);
                    self.aside(one(&repeated.items));
                    self.entries(&repeated.body);
                }
                Entry::Code(code) => self.aside(one(code)),
            }
        }
    }

    fn identity(&mut self, key: &Key) -> Option<Identity> {
        Some(match &key.trigger {
            Trigger::Stroke(stroke) => Identity::Stroke(*stroke),
            Trigger::Code(held, code) => Identity::Code(*held, *code),
            Trigger::Input(input) => Identity::Input(*input),
            Trigger::Note(pitch) => {
                let number = pitches::key(*pitch, 0);
                if !(0..=127).contains(&number) {
                    let message = format!(
                        "{} is key {number}, outside the keys 0 to 127",
                        quoted(pitch.span.of(self.text))
                    );
                    self.report(Diagnostic::new(pitch.span, message).help("remove an octave mark"));
                }
                Identity::Note(number)
            }
            Trigger::Computed(_, value) => {
                self.aside(one(value));
                return None;
            }
        })
    }
}
