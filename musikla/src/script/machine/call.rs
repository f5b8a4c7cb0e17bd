//! Calls, and how arguments reach parameters.

use std::{mem, sync::Arc};

use musikla_syntax::tree::{ExprKind, Passing};

use super::{Caller, Flow, Frame, Kind, Machine};
use crate::{
    Result,
    script::{
        Call, Closure, Datum, Reference,
        call::{Evaluation, Foreign, too_many, unknown_argument},
        code::{Argument, CallSite, Code, Op},
        compile, failure,
        limits::{CALLS, limit},
        scope::{Scope, Slot},
    },
};

/// Deeper than this, a musical function that ends in a call gives that call its frame.
const DEEPEST_TAIL: usize = 100;

impl Machine {
    /// Passes an argument as a variable or unevaluated, if its parameter asks for that.
    #[inline]
    pub(super) fn argument(&mut self, argument: &Argument) -> Result<()> {
        let below = self.values.len() - argument.index - 1;
        let has_receiver = argument.is_method && !matches!(self.values[below], Datum::None);
        let index = argument.index + usize::from(has_receiver);
        let passing = match (
            &self.values[below - usize::from(argument.is_method)],
            &argument.name,
        ) {
            (Datum::Closure(closure), None) => {
                closure.code.parameters.get(index).map(|it| it.passing)
            }
            (Datum::Closure(closure), Some(name)) => {
                let mut parameters = closure.code.parameters.iter();
                parameters.find(|it| it.name == *name).map(|it| it.passing)
            }
            (Datum::Builtin(builtin), name) => builtin.passing(index, name.as_ref()),
            _ => None,
        };
        match passing {
            None | Some(Passing::Value) => Ok(()),
            Some(passing) => self.special_argument(argument, passing),
        }
    }

    fn special_argument(&mut self, argument: &Argument, passing: Passing) -> Result<()> {
        let value = match (passing, &argument.node.kind) {
            (Passing::Expr, _) => {
                let code = match argument.unevaluated.get() {
                    Some(code) => Arc::clone(code),
                    None => {
                        compile::unevaluated(std::slice::from_ref(&argument.node), self.source())?
                    }
                };
                self.close_over(argument.unevaluated.get_or_init(|| code))
            }
            (_, ExprKind::Variable(name)) => Datum::Reference(Arc::new(Reference {
                scope: Arc::clone(&self.scope),
                name: name.into(),
            })),
            (Passing::Ref, _) => {
                return Err(failure("a `ref` parameter needs a variable")
                    .with_help("store the value first, or declare the parameter with `in`"));
            }
            _ => return Ok(()),
        };
        self.values.push(value);
        self.next = argument.end;
        Ok(())
    }

    pub fn close_over(&self, code: &Arc<Code>) -> Datum {
        self.realm.heap.track_scope(&self.scope);
        let (code, scope) = (Arc::clone(code), Arc::clone(&self.scope));
        Datum::Closure(Arc::new(Closure { code, scope }))
    }

    /// Calls a function and emits its result.
    pub(super) fn call_with(&mut self, function: Datum, arguments: Vec<Datum>) -> Result<Flow> {
        let site = CallSite {
            count: arguments.len(),
            emits: true,
            ..CallSite::default()
        };
        self.values.push(function);
        self.values.extend(arguments);
        self.call(&site)
    }

    pub(super) fn call(&mut self, site: &CallSite) -> Result<Flow> {
        let place = self.values.len() - site.count - 1;
        let is_timely = match &self.values[place] {
            Datum::Builtin(builtin) => builtin.is_timely,
            Datum::Hosted(hosted) => hosted.is_timely,
            _ => false,
        };
        if is_timely && let Some(flow) = self.wait() {
            return Ok(flow);
        }
        let mut count = site.count;
        if site.is_method && matches!(self.values[place + 1], Datum::None) {
            self.values.remove(place + 1);
            count -= 1;
        }
        match mem::take(&mut self.values[place]) {
            Datum::Closure(closure) if closure.code.expression.is_none() => {
                let scope = self.bind(&closure, site, count)?;
                self.values.pop();
                self.descend(Arc::clone(&closure.code), scope, site)?;
                Ok(Flow::Next)
            }
            function => self.call_outside(&function, site, count),
        }
    }

    /// Calls what is not code of this script.
    fn call_outside(&mut self, function: &Datum, site: &CallSite, count: usize) -> Result<Flow> {
        let arguments = self.pop_stored(count);
        self.values.pop();
        let result = match (function, function.native::<Foreign>()) {
            (Datum::Builtin(builtin), _) => {
                let mut call = Call::new(self, builtin, arguments, &site.names)?;
                let result = (builtin.run)(&mut call)?;
                if let Some(Evaluation { code, scope, voice }) = call.evaluation.take() {
                    self.descend(code, scope, site)?;
                    voice.inspect(|voice| self.modify(voice));
                    return Ok(Flow::Next);
                }
                result
            }
            (Datum::Hosted(_), _) | (_, Some(_)) if !site.names.is_empty() => {
                return Err(failure("a function of the host takes no named arguments"));
            }
            (Datum::Hosted(hosted), _) => hosted.call(self, &arguments)?,
            (_, Some(foreign)) => foreign.0.call(arguments)?,
            _ => return Err(function.mismatch("a function to call")),
        };
        self.account(&result)?;
        let result = self.written_here(result);
        if site.emits {
            return Ok(self.emit(result));
        }
        self.values.push(result);
        Ok(Flow::Next)
    }

    /// Makes the errors of new music point at the last instruction.
    pub(super) fn written_here(&self, value: Datum) -> Datum {
        match (value, self.code.spans.get(self.next.wrapping_sub(1))) {
            (Datum::Music(music), Some(span)) if !music.is_fixed() => {
                Datum::Music(music.written_at(self.source().origin(*span)).grouped())
            }
            (value, _) => value,
        }
    }

    /// Takes the arguments from the stack into the scope of a call.
    fn bind(&mut self, closure: &Closure, site: &CallSite, count: usize) -> Result<Arc<Scope>> {
        let (code, positional) = (&closure.code, count - site.names.len());
        if positional > code.parameters.len() {
            return Err(too_many(&code.title(), code.parameters.len(), positional));
        }
        for name in &site.names {
            let names = code
                .parameters
                .iter()
                .map(|parameter| &**parameter.name.text());
            unknown_argument(&code.title(), name, names, positional)?;
        }
        let mut unfilled = code.parameters[positional..].iter();
        if let Some(missing) = unfilled.find(|it| !it.has_default && !site.names.contains(&it.name))
        {
            return Err(failure(format!(
                "{} needs an argument for {}",
                code.title(),
                missing.name
            )));
        }
        let names = code.parameters[..positional]
            .iter()
            .map(|parameter| &parameter.name)
            .chain(&site.names);
        let slots = self
            .values
            .drain(self.values.len() - count..)
            .map(|value| match value {
                Datum::Reference(reference) => reference.scope.alias(&reference.name),
                value => Slot::Value(value.stored(&self.context)),
            });
        let slots = names.cloned().zip(slots).collect();
        let scope = Scope::with(Some(Arc::clone(&closure.scope)), code.is_wall, slots);
        code.using.iter().for_each(|name| scope.open_wall(name));
        Ok(scope)
    }

    fn descend(&mut self, code: Arc<Code>, scope: Arc<Scope>, site: &CallSite) -> Result<()> {
        self.check_steps()?;
        self.last = Datum::None;
        if self.calls > DEEPEST_TAIL && site.emits && self.is_musical_tail() {
            (self.code, self.scope, self.next) = (code, scope, 0);
            return Ok(());
        }
        if self.outer_calls + self.calls >= CALLS {
            return Err(limit(format!("calls are nested more than {CALLS} deep"))
                .with_help("a function that calls itself needs a case in which it stops"));
        }
        if !site.emits {
            self.gather(site.stores);
        }
        self.calls += 1;
        let scope = mem::replace(&mut self.scope, scope);
        let caller = Caller {
            kind: Kind::Function,
            code: Some(mem::replace(&mut self.code, code)),
            next: mem::take(&mut self.next),
            first: 0,
            values: self.values.len(),
            saved: self.save(Some(scope)),
        };
        self.frames.push(Frame::Caller(caller));
        Ok(())
    }

    /// Whether the running function has emitted music and has nothing left to do.
    fn is_musical_tail(&self) -> bool {
        let mut next = self.next;
        while let Op::Jump(target) = self.code.ops[next] {
            next = target;
        }
        let is_musical =
            |caller: &Caller| caller.kind == Kind::Function && caller.saved.mark != self.mark();
        matches!(self.code.ops[next], Op::Leave)
            && matches!(self.frames.last(), Some(Frame::Caller(caller)) if is_musical(caller))
    }
}
