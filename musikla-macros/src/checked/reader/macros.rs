//! Macro calls.

use std::mem::{replace, take};

use musikla_syntax::check::{NotationReader, Obstacle, Reader, Value};
use syn::Expr;

use super::RustReader;
use super::control::Exit;
use crate::checked::macro_calls::{Content, Literal, MacroCall};

impl<'a> RustReader<'a> {
    /// A macro that stands as a statement may also declare variables.
    pub(super) fn macro_call(&mut self, call: &'a syn::Macro, is_statement: bool) -> Value {
        let site = self.sites.of_tokens(&call.path, &mut self.checker);
        let name = self.checker.source(site.source).replace(' ', "");
        let obstacle = || {
            Obstacle::new(format!("the macro `{name}!` is not followed"))
                .at(site)
                .varying(true)
        };
        match self.macro_calls.get(call) {
            Some(MacroCall::Literal(literal)) => self.literal(literal),
            Some(MacroCall::List(list)) => self.expression(list),
            Some(MacroCall::Reading {
                arguments,
                diverges,
            }) => {
                for argument in arguments {
                    self.expression(if let Expr::Assign(named) = argument {
                        &named.right
                    } else {
                        argument
                    });
                }
                self.frame.exit = self.frame.exit.or(diverges.then_some(Exit::Return));
                Value::NoMusic(obstacle())
            }
            Some(MacroCall::Opaque { names, calls }) => {
                let obstacle = obstacle();
                if self.frame.has_own_macros {
                    self.forget_mutable(&obstacle);
                }
                for name in names {
                    self.local(name)
                        .into_iter()
                        .for_each(|value| self.escape(&value, &obstacle));
                    self.forget_name(name, &obstacle);
                }
                let scope = self.frame.names.open_scope();
                self.hide_names_of(call, &obstacle);
                for inner in calls.clone().filter_map(|index| self.macro_calls.at(index)) {
                    if let MacroCall::Literal(literal) = inner {
                        let value = self.literal(literal);
                        self.escape(&value, &obstacle);
                    }
                }
                if !is_statement {
                    self.frame.names.close_scope(scope);
                }
                Value::Unknown(obstacle)
            }
            None => Value::Unknown(obstacle()),
        }
    }

    /// Hides the variables that a macro may declare anew.
    pub(super) fn hide_names_of(&mut self, call: &syn::Macro, obstacle: &Obstacle) {
        if let Some(MacroCall::Opaque { names, .. }) = self.macro_calls.get(call) {
            for name in names {
                if self
                    .local(name)
                    .is_some_and(|value| !matches!(value, Value::Player))
                {
                    self.declare(name, Value::Unknown(obstacle.clone()), true);
                }
            }
        }
    }

    /// The value of `music!` or one of its kin.
    pub(super) fn literal(&mut self, literal: &'a Literal) -> Value {
        literal.is_read.set(true);
        let outer = (
            self.frame.literal.replace(literal),
            take(&mut self.frame.voices),
            replace(&mut self.frame.is_deferred, false),
        );
        let value = self.deeper(|reader| match &literal.content {
            Content::Music(statements) => reader.piece(statements),
            Content::Voice(settings) => Value::voice(reader.voice(settings)),
            Content::Constant(value) => value.clone(),
            Content::Broken => Value::Unknown(Obstacle::new("a macro before it has a mistake")),
        });
        (
            self.frame.literal,
            self.frame.voices,
            self.frame.is_deferred,
        ) = outer;
        if let (Value::Music(phrase), false) = (&value, literal.is_checked_inside) {
            self.checker
                .remember(literal.id.at(musikla_syntax::Span::default()), phrase);
        }
        value
    }
}
