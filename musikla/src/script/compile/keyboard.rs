//! `@keyboard`: its entries run at once, and each action becomes a function.

use std::sync::Arc;

use musikla_syntax::{
    Span,
    tree::{self, Entries, Entry, Keyboard, Nodes, Passing, Trigger},
};

use super::Compiler;
use crate::script::{
    Datum,
    code::{Binding, Op, Parameter},
};

impl Compiler {
    pub(super) fn keyboard(&mut self, keyboard: &Keyboard, span: Span) {
        let outer = self.prefix.replace(Nodes::clone(&keyboard.prefix));
        self.add(Op::Array(0), span);
        let start = self.add(
            Op::Gather {
                end: 0,
                stores: true,
            },
            span,
        );
        self.entries(&keyboard.entries);
        self.add(Op::Leave, span);
        self.land(start);
        self.add(Op::Pop, span);
        self.add(Op::Keyboard(keyboard.flags), span);
        self.prefix = outer;
    }

    fn entries(&mut self, entries: &Entries) {
        for entry in entries.iter() {
            match entry {
                Entry::Binding(binding) => self.binding(binding),
                Entry::If(choice) => self.choice(choice, Span::default(), Self::entries),
                Entry::While(repeat) => self.repeat(repeat, repeat.condition.span, Self::entries),
                Entry::For(each) => self.each(each, each.pattern, Self::entries),
                // Its variables are for the entries that follow.
                Entry::Code(code) => match &code.kind {
                    tree::ExprKind::Block(statements) => self.statements(statements),
                    _ => self.statement(code),
                },
            }
        }
    }

    fn binding(&mut self, binding: &tree::Binding) {
        let span = binding.key.span;
        match &binding.key.trigger {
            Trigger::Computed(_, key) => self.value(key),
            _ => drop(self.add(Op::Push(Datum::None), span)),
        }
        let prefix = self.prefix.clone().filter(|_| self.mistake.is_none());
        self.closure(binding.action.span, |action| {
            let parameter = |name: &tree::Name| Parameter {
                name: name.into(),
                passing: Passing::Value,
                has_default: false,
            };
            action.code.parameters = binding.parameters.iter().map(parameter).collect();
            action.statements(prefix.as_deref().unwrap_or_default());
            action.statement(&binding.action);
            action.add(Op::CallEmitted, binding.action.span);
        });
        let names = binding.parameters.iter().map(|name| Arc::clone(&name.text));
        let bound = Binding {
            key: binding.key.clone(),
            flags: binding.flags,
            parameters: names.collect(),
        };
        self.add(Op::Bind(Box::new(bound)), span);
    }
}
