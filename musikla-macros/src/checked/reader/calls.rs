//! Calls of the item's own functions, and of closures.

use std::cell::Cell;
use std::mem::replace;
use std::rc::Rc;

use musikla_syntax::check::{Argument, Obstacle, Reader, Site, Value};
use syn::{Expr, ExprCall, ExprClosure, FnArg, ReturnType};

use super::names::Names;
use super::{Frame, RustReader};
use crate::checked::items::Home;
use crate::checked::macro_calls::Literal;

/// How often a function may be found among the calls that lead to it.
const MOST_RECURSIONS: usize = 24;

/// The help for a call that crosses the edge of the item, in either direction.
pub const ONE_MODULE: &str = "put the function and its callers in one `#[musikla::checked]` module";

pub enum Callable<'a> {
    /// By its index among the item's functions.
    Own(usize),
    Closure(Closure<'a>),
    /// A path that the item does not define.
    Outside(Vec<String>),
}

/// A closure or an `async` block.
pub struct Closure<'a> {
    /// `None` for a block.
    head: Option<&'a ExprClosure>,
    body: &'a Expr,
    names: Names,
    home: Home,
    literal: Option<&'a Literal>,
    has_own_macros: bool,
    has_escaped: Cell<bool>,
}

impl<'a> RustReader<'a> {
    pub(super) fn callable(&mut self, callable: Callable<'a>) -> Value {
        self.callables.push(Rc::new(callable));
        Value::Function(self.callables.len() - 1)
    }

    pub(super) fn closure(&mut self, closure: &'a ExprClosure, whole: &Expr) -> Value {
        let value = self.capture(Some(closure), &closure.body, closure.capture.is_some());
        if closure.asyncness.is_none() {
            return value;
        }
        let obstacle = self.unknown_value(whole);
        self.pass_on([&value], &obstacle)
    }

    /// An `async` block, as a closure that takes nothing.
    pub(super) fn future(&mut self, block: &'a Expr) -> Value {
        self.capture(None, block, false)
    }

    fn capture(&mut self, head: Option<&'a ExprClosure>, body: &'a Expr, is_moving: bool) -> Value {
        self.checker.spend(self.frame.names.len() / 8);
        let names = self.in_scope(|reader| {
            if is_moving {
                // It has copies, which go their own way.
                for (variable, name) in reader.frame.names.mutable() {
                    reader.declare(&name, reader.checker.variables.get(variable).clone(), true);
                }
            }
            reader.frame.names.captured()
        });
        self.callable(Callable::Closure(Closure {
            head,
            body,
            names,
            home: self.frame.home.clone(),
            literal: self.frame.literal,
            has_own_macros: self.frame.has_own_macros,
            has_escaped: Cell::new(false),
        }))
    }

    pub(super) fn arguments(
        &mut self,
        written: impl IntoIterator<Item = &'a Expr>,
    ) -> Vec<Argument> {
        let argument = |expression| Argument {
            value: self.expression(expression),
            site: self.site_of(expression),
        };
        written.into_iter().map(argument).collect()
    }

    pub(super) fn call_expression(&mut self, call: &'a ExprCall, whole: &Expr) -> Value {
        let (function, arguments) = (self.expression(&call.func), self.arguments(&call.args));
        let site = self.site_of(whole);
        if matches!(&*call.func, Expr::Path(name) if name.path.is_ident("Err")) {
            self.pass_on(
                arguments.iter().map(|argument| &argument.value),
                &self.unfollowed(site),
            );
            return Value::Failure;
        }
        if !matches!(function, Value::Function(_)) {
            self.forget_place(&call.func, &self.unfollowed(site));
        }
        self.call(&function, arguments, site)
    }

    /// A call that is written at `site`. An error in the user's own function names that place.
    pub(super) fn call(&mut self, function: &Value, arguments: Vec<Argument>, site: Site) -> Value {
        let result = self.invoke(function, arguments, site);
        match function {
            Value::Function(index) if !matches!(*self.callables[*index], Callable::Outside(_)) => {
                result.spliced(site)
            }
            _ => result,
        }
    }

    pub(super) fn invoke(
        &mut self,
        function: &Value,
        arguments: Vec<Argument>,
        site: Site,
    ) -> Value {
        let obstacle = self.unfollowed(site);
        let Value::Function(index) = function else {
            return self.pass_on(arguments.iter().map(|argument| &argument.value), &obstacle);
        };
        let callable = Rc::clone(&self.callables[*index]);
        let values = arguments
            .iter()
            .map(|argument| argument.value.clone())
            .collect();
        match &*callable {
            _ if self.frame.exit.is_some() => Value::Nothing,
            Callable::Own(index) => self.call_own(*index, values, site),
            Callable::Closure(closure) => self.call_closure(closure, values, &obstacle),
            Callable::Outside(path) => self.call_outside(path, arguments, site),
        }
    }

    pub(super) fn call_own(&mut self, index: usize, arguments: Vec<Value>, site: Site) -> Value {
        let signature = self.items.functions[index].signature;
        let recursions = self
            .active
            .iter()
            .filter(|active| **active == index)
            .count();
        let is_unknown = |argument: &Value| {
            matches!(
                argument,
                Value::Unknown(_) | Value::NoMusic(_) | Value::Many(..)
            )
        };
        let may_not_end = recursions > 0
            && (arguments.iter().any(is_unknown) || !self.checker.has_steps_to_spare());
        let obstacle = self.unfollowed(site);
        if may_not_end || recursions > MOST_RECURSIONS || arguments.len() != signature.inputs.len()
        {
            let unknown = self.pass_on(&arguments, &obstacle);
            return self.of_return_type(unknown, &signature.output);
        }
        let (results, why) = self.enter(index, Some(arguments));
        let result = self.either(&results, why.as_ref().unwrap_or(&obstacle));
        match signature.asyncness {
            Some(_) => self.pass_on([&result], &obstacle),
            None => result,
        }
    }

    /// Everything that a function may return to a caller that is not known.
    pub(super) fn results(&mut self, index: usize) -> Vec<Value> {
        self.enter(index, None).0
    }

    /// The results of a function, and what decides among them.
    fn enter(
        &mut self,
        index: usize,
        arguments: Option<Vec<Value>>,
    ) -> (Vec<Value>, Option<Obstacle>) {
        let function = &self.items.functions[index];
        let outer = replace(
            &mut self.frame,
            Frame {
                home: function.home.clone(),
                ..Frame::default()
            },
        );
        self.is_read[index] = true;
        self.active.push(index);
        for parameter in function.signature.generics.const_params() {
            let site = self.sites.of_tokens(&parameter.ident, &mut self.checker);
            self.declare(
                &parameter.ident.to_string(),
                Value::NoMusic(self.checker.unknown_value(site)),
                false,
            );
        }
        let mut arguments = arguments.into_iter().flatten();
        for parameter in &function.signature.inputs {
            let value = arguments
                .next()
                .unwrap_or_else(|| self.callers_value(parameter));
            match parameter {
                FnArg::Receiver(own) => self.declare("self", value, own.mutability.is_some()),
                FnArg::Typed(typed) => {
                    let value = self.of_type(value, &typed.ty);
                    self.bind(&typed.pat, value);
                }
            }
        }
        let last = self.deeper(|reader| reader.block(function.body));
        let results = self.returned(last, &function.signature.output);
        self.active.pop();
        (results, replace(&mut self.frame, outer).unsure_return)
    }

    fn callers_value(&mut self, parameter: &FnArg) -> Value {
        let site = match parameter {
            FnArg::Receiver(own) => self.sites.of_tokens(&own.self_token, &mut self.checker),
            FnArg::Typed(typed) => self.sites.of_tokens(&*typed.pat, &mut self.checker),
        };
        let obstacle = Obstacle::new(format!(
            "only the caller knows {}",
            self.checker.quote(site)
        ))
        .at(site);
        Value::Unknown(obstacle.varying(true).help(ONE_MODULE))
    }

    /// The values of the `return`s of the frame, and its last value if that is reached.
    fn returned(&mut self, last: Value, output: &ReturnType) -> Vec<Value> {
        let mut results = std::mem::take(&mut self.frame.returned);
        results.extend(self.frame.exit.is_none().then_some(last));
        results
            .into_iter()
            .map(|value| self.of_return_type(value, output))
            .collect()
    }

    fn call_closure(
        &mut self,
        closure: &Closure<'a>,
        arguments: Vec<Value>,
        obstacle: &Obstacle,
    ) -> Value {
        self.checker.spend(closure.names.len() / 8);
        let frame = Frame {
            names: closure.names.captured(),
            home: closure.home.clone(),
            literal: closure.literal,
            has_own_macros: closure.has_own_macros,
            is_closure: true,
            ..Frame::default()
        };
        let (outer, moment) = (
            replace(&mut self.frame, frame),
            self.checker.variables.now(),
        );
        let mut arguments = arguments.into_iter();
        for parameter in closure.head.iter().flat_map(|head| &head.inputs) {
            self.bind(
                parameter,
                arguments
                    .next()
                    .unwrap_or_else(|| Value::Unknown(obstacle.clone())),
            );
        }
        let last = match closure.body {
            Expr::Async(future) if closure.head.is_none() => self.block(&future.block),
            body => self.expression(body),
        };
        let results = self.returned(
            last,
            closure
                .head
                .map_or(&ReturnType::Default, |head| &head.output),
        );
        let why = replace(&mut self.frame, outer).unsure_return;
        if let Some(why) = &why {
            self.forget_written(moment, why);
        }
        self.either(&results, why.as_ref().unwrap_or(obstacle))
    }

    /// Reads the functions in a value as unknown code may call them: at any time, with anything.
    pub(super) fn escape_callables(&mut self, value: &Value, obstacle: &Obstacle) {
        for index in value.functions() {
            let callable = Rc::clone(&self.callables[index]);
            let results = match &*callable {
                Callable::Own(index) if !self.active.contains(index) => self.results(*index),
                Callable::Closure(closure) if !closure.has_escaped.replace(true) => {
                    vec![self.any_pass(obstacle, |reader| {
                        reader.call_closure(closure, Vec::new(), obstacle)
                    })]
                }
                _ => Vec::new(),
            };
            self.pass_on(&results, obstacle);
        }
    }
}
