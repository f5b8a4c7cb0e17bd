//! Keyboards: their actions, and keys bound twice.

use std::collections::HashMap;
use std::slice::from_ref as one;

use super::BareReader;
use crate::Diagnostic;
use crate::check::{NotationReader, Phrase};
use crate::diagnostic::quoted;
use crate::rules::pitch::SpelledPitch;
use crate::tables::keys::{Held, Input, Stroke};
use crate::tree::{Entry, Key, Keyboard, Trigger};

/// What two spellings of one key share.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Stroke(Stroke),
    Code(Held, u32),
    Note(i32),
    Input(Input),
}

impl BareReader<'_> {
    pub(super) fn keyboard(&mut self, keyboard: &Keyboard) {
        // The prefix declares voices for the actions.
        let (voices, mut parts, mut run) = (self.voices.len(), Vec::new(), Vec::new());
        self.gather(&keyboard.prefix, &mut parts, &mut run);
        self.end_run(&mut parts, &mut run);
        self.entries(&keyboard.entries, &mut parts);
        self.voices.truncate(voices);
        self.hold(Phrase::sequence(parts));
    }

    fn entries(&mut self, entries: &[Entry], actions: &mut Vec<Phrase>) {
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
                    actions.push(self.body(one(&binding.action)));
                }
                Entry::If(choice) => choice
                    .branches
                    .iter()
                    .for_each(|(head, _)| self.hold_value(head)),
                Entry::While(repeated) => self.hold_value(&repeated.condition),
                Entry::For(repeated) => self.hold_value(&repeated.items),
                Entry::Code(code) => self.hold_value(code),
            }
            entry
                .bodies()
                .into_iter()
                .for_each(|body| self.entries(body, actions));
        }
    }

    fn identity(&mut self, key: &Key) -> Option<Identity> {
        Some(match &key.trigger {
            Trigger::Stroke(stroke) => Identity::Stroke(*stroke),
            Trigger::Code(held, code) => Identity::Code(*held, *code),
            Trigger::Input(input) => Identity::Input(*input),
            Trigger::Note(pitch) => {
                let (step, alteration) = (pitch.step.into(), pitch.accidental.unwrap_or(0).into());
                let number = SpelledPitch { step, alteration }.key();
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
                self.hold_value(value);
                return None;
            }
        })
    }
}
