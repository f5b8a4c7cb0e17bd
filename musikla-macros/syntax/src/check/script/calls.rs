//! Calls of a script's own functions.

use std::mem::replace;
use std::sync::Arc;

use super::scopes::{Scope, assigned_names, variable_name};
use super::{Closure, DEEPEST, Frame, ScriptReader};
use crate::check::{Argument, Obstacle, Reader, SourceId, Start, Value, Variable, Voice};
use crate::rules::functions::Function;
use crate::tree::{self, ExprKind, Node, Passing};

/// What a parameter receives.
enum Passed {
    Value(Value),
    Alias(Variable),
}

impl ScriptReader<'_> {
    pub(super) fn call(&mut self, node: &Node) -> Value {
        let (callee, arguments) = match &node.kind {
            ExprKind::Call(name, arguments) => {
                let own = self
                    .lookup(&name.text)
                    .filter(|own| matches!(own, Value::Function(_) | Value::Unknown(_)));
                match (own.cloned(), Function::in_scripts(&name.text)) {
                    (None, Some(function)) if !self.has_unknown_names => {
                        return self.library_call(function, None, arguments, node);
                    }
                    (own, _) => (own, arguments),
                }
            }
            ExprKind::Apply(function, arguments) => (Some(self.value(function)), arguments),
            ExprKind::Method(receiver, name, arguments) => {
                let receiver = Argument {
                    value: self.value(receiver),
                    site: self.site(receiver.span),
                };
                return self.method(receiver, name, arguments, node);
            }
            _ => return Value::Nothing,
        };
        match callee {
            Some(Value::Function(index)) => self.call_own(index, arguments, node),
            _ => self.unknown_call(Vec::new(), arguments, node),
        }
    }

    fn unfollowed(&self, node: &Node) -> Obstacle {
        let site = self.site(node.span);
        Obstacle::new(format!(
            "the call {} is not followed",
            self.checker.quote(site)
        ))
        .at(site)
    }

    /// A call of code that cannot be seen. It may take any variable by `ref`.
    pub(super) fn unknown_call(
        &mut self,
        mut values: Vec<Value>,
        arguments: &[tree::Argument],
        node: &Node,
    ) -> Value {
        let obstacle = self.unfollowed(node);
        for argument in arguments {
            values.push(self.stored_value(&argument.value));
            let variable = variable_name(&argument.value).and_then(|name| self.variable(&name));
            variable
                .into_iter()
                .for_each(|variable| self.forget(variable, &obstacle));
        }
        values
            .iter()
            .for_each(|value| self.escape(value, &obstacle));
        Value::Unknown(obstacle)
    }

    pub(super) fn call_own(
        &mut self,
        index: usize,
        arguments: &[tree::Argument],
        node: &Node,
    ) -> Value {
        // Half of the depth is left for the body itself.
        if self.depth > DEEPEST / 2 || !self.checker.has_steps_to_spare() {
            return self.unknown_call(vec![Value::Function(index)], arguments, node);
        }
        self.closures[index].is_called = true;
        let closure = self.closures[index].clone();
        let parameters = &closure.function.parameters;
        let mut passed: Vec<_> = parameters.iter().map(|_| None).collect();
        for (position, argument) in arguments.iter().enumerate() {
            let place = match &argument.name {
                Some(name) => parameters
                    .iter()
                    .position(|each| each.name.text == name.text),
                None => Some(position).filter(|position| *position < parameters.len()),
            };
            let Some(place) = place else {
                return Value::Unknown(self.unfollowed(node));
            };
            passed[place] = Some(self.argument(&argument.value, parameters[place].passing));
        }
        self.enter(&closure, passed).spliced(self.site(node.span))
    }

    fn argument(&mut self, node: &Node, passing: Passing) -> Passed {
        let name = variable_name(node);
        match (passing, name) {
            (Passing::Expr, _) => {
                let obstacle =
                    Obstacle::new("an `expr` argument is not followed").at(self.site(node.span));
                let mut written = Vec::new();
                node.visit(&mut |inner| written.extend(assigned_names(inner)));
                for name in written {
                    self.variable(&name)
                        .into_iter()
                        .for_each(|variable| self.forget(variable, &obstacle));
                }
                Passed::Value(Value::Unknown(obstacle))
            }
            // A variable that is never known must not become known through its alias.
            (Passing::Ref | Passing::In, Some(name)) if !self.shared_names.contains(&name) => {
                if self.variable(&name).is_none() {
                    self.declare(&name, Value::Nothing);
                }
                self.variable(&name)
                    .map_or(Passed::Value(Value::Nothing), Passed::Alias)
            }
            _ => Passed::Value(self.stored_value(node)),
        }
    }

    /// Runs the body of a function with the settings in force, and gives its value.
    fn enter(&mut self, closure: &Closure, passed: Vec<Option<Passed>>) -> Value {
        self.end_run();
        let scope = self.new_scope(Scope::wall(Some(closure.scope)));
        let frame = Frame::new(closure.source, scope, self.frame.settings.clone());
        let outer = Box::new(replace(&mut self.frame, frame));
        let value = self.gathered(|reader| {
            reader.body(|reader| {
                for (parameter, passed) in closure.function.parameters.iter().zip(passed) {
                    reader.receive(parameter, passed);
                }
                reader.statements(&closure.function.body);
            });
        });
        self.frame = *outer;
        value
    }

    fn receive(&mut self, parameter: &tree::Parameter, passed: Option<Passed>) {
        let name = &parameter.name.text;
        let value = match (passed, &parameter.default) {
            (Some(Passed::Alias(variable)), _) if self.shared_names.contains(name) => {
                self.forget(
                    variable,
                    &Obstacle::new(format!("`${name}` may be changed while the music plays")),
                );
                Value::Nothing
            }
            (Some(Passed::Alias(variable)), _) => return self.bind(name, variable),
            (Some(Passed::Value(value)), _) => value,
            (None, Some(default)) => self.value(default),
            (None, None) => {
                Value::Unknown(self.checker.unknown_value(self.site(parameter.name.span)))
            }
        };
        self.declare(name, value);
    }

    /// Checks a function that code which cannot be seen may call, with any arguments and settings.
    pub(super) fn call_with_unknown(&mut self, index: usize, obstacle: &Obstacle) {
        if replace(&mut self.closures[index].has_escaped, true) {
            return;
        }
        let closure = self.closures[index].clone();
        let unknown = || Some(Passed::Value(Value::Unknown(obstacle.clone())));
        let passed = closure
            .function
            .parameters
            .iter()
            .map(|_| unknown())
            .collect();
        let anywhere = self.frame.settings.with(&Voice::unknown(obstacle));
        let settings = replace(&mut self.frame.settings, anywhere);
        let value = self.nested(
            |reader| reader.enter(&closure, passed),
            |_, unknown| unknown,
        );
        match self.stored(value) {
            Value::Music(phrase) => self.checker.play(&phrase, Start::elsewhere(obstacle)),
            other => self.escape(&other, obstacle),
        }
        self.frame.settings = settings;
    }

    /// Checks the script's own functions that nothing has called. A host may call them.
    pub(super) fn read_uncalled_functions(&mut self) {
        let obstacle =
            Obstacle::new("nothing here calls its function, so its settings are not known")
                .help("call it, or set `S` and `L` in it");
        let called = self.closures.iter().filter(|closure| closure.is_called);
        let mut read: Vec<_> = called
            .map(|closure| Arc::as_ptr(&closure.function))
            .collect();
        read.sort();
        for index in 0..self.closures.len() {
            let closure = &self.closures[index];
            if let (Err(place), SourceId(0)) = (
                read.binary_search(&Arc::as_ptr(&closure.function)),
                closure.source,
            ) {
                read.insert(place, Arc::as_ptr(&closure.function));
                self.call_with_unknown(index, &obstacle);
            }
        }
    }
}
