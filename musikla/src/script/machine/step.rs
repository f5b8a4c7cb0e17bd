//! What each instruction does.

use std::{mem, sync::Arc};

use musikla_syntax::{
    Span,
    suggest::closest,
    tree::{self, Operator},
    unknown_voice,
};

use super::{Flow, Frame, Kind, Machine};
use crate::{
    ErrorKind, Music, Result, Voice,
    script::{
        Datum, FromDatum,
        code::{Lookup, Op},
        collections::{Key, List, Object},
        failure, keyboard, library,
        members::{self, Items},
        module,
        name::Name,
        operators,
        scope::{Scope, Slot},
        source::error_of,
    },
};

impl Machine {
    #[inline(always)]
    pub(super) fn step(&mut self, op: &Op) -> Result<Flow> {
        match op {
            Op::Push(value) => self.values.push(value.clone()),
            Op::Pop => drop(self.pop()),
            Op::Load(lookup) => return self.load(lookup, false),
            Op::LoadPlayed(lookup) => return self.load(lookup, true),
            Op::Function(lookup) => self.load_function(lookup)?,
            Op::Store(name) => {
                let value = self.pop().stored(&self.context);
                if matches!(value, Datum::Music(_)) {
                    self.account(&value)?;
                }
                self.scope.assign(name, value, &self.home())?;
            }
            Op::Declare(name) => {
                let value = self.pop().stored(&self.context);
                self.scope.declare(name, Slot::Value(value));
            }
            Op::Play(music, change, has_events) => {
                return Ok(self.play(music.clone(), change.as_deref(), *has_events));
            }
            Op::Emit => {
                let value = self.pop();
                return Ok(self.emit(value));
            }
            Op::Forget => self.last = Datum::None,
            Op::Open { has_scope } => self.open(*has_scope),
            Op::Close => {
                if let Some(Frame::Group(saved)) = self.frames.pop() {
                    self.close(saved);
                }
            }
            Op::Leave => return Ok(self.leave()),
            Op::Return => return self.exit(),
            Op::Jump(target) => self.next = *target,
            Op::JumpUnless(target) => {
                if !self.pop().is_true() {
                    self.next = *target;
                }
            }
            Op::Again(target) => {
                self.check_steps()?;
                self.next = *target;
            }
            Op::Next(end) => self.next_item(*end),
            Op::Operate { operator, assigns } => {
                let (right, left) = (self.pop(), self.pop());
                let mut result = operators::apply(self, *operator, left, right, *assigns)?;
                if matches!(operator, Operator::Multiply | Operator::Power) {
                    result = self.written_here(result);
                }
                self.push_made(result)?;
            }
            Op::Argument(argument) => self.argument(argument)?,
            Op::Call(site) => return self.call(site),
            Op::CallEmitted if self.last.kind() == "a function" => {
                let function = mem::take(&mut self.last);
                return self.call_with(function, Vec::new());
            }
            Op::Import(import) => module::import(self, import)?,
            _ => self.step_control(op)?,
        }
        Ok(Flow::Next)
    }

    fn step_control(&mut self, op: &Op) -> Result<()> {
        match op {
            Op::Gather { end, stores } => {
                self.gather(*stores);
                self.enter(Kind::Operand, *end);
            }
            Op::Block { end } => {
                self.enter(Kind::Block, *end);
                self.scope = Scope::new(Some(Arc::clone(&self.scope)), false);
            }
            Op::JumpKeeping(target) if self.values.last().is_some_and(Datum::is_true) => {
                self.next = *target
            }
            Op::JumpKeeping(_) => drop(self.pop()),
            Op::Forever { is_certain } => {
                self.gathering().is_lazy = true;
                self.gathering().is_endless |= is_certain;
            }
            Op::Condition => self.has_looked = false,
            Op::While(end) => {
                // Only the outside knows when such a loop ends.
                let has_looked = self.has_looked;
                self.gathering().is_lazy |= has_looked;
                if !self.pop().is_true() {
                    self.next = *end;
                }
            }
            Op::Iterate => {
                let items = Items::of(self.pop())?;
                self.frames.push(Frame::Loop(items));
                self.last = Datum::None;
            }
            Op::Given(name, target) if self.scope.own(name).is_some() => self.next = *target,
            Op::Duplicate(count) => self.values.extend_from_within(self.values.len() - count..),
            Op::SetLevel(level) => {
                let number = crate::theory::Fraction::from_datum(self.pop(), self)?;
                self.modify(&Voice::of_level(*level, number)?);
            }
            Op::Modify => {
                let voice = Voice::from_datum(self.pop(), self)?;
                self.modify(&voice);
            }
            Op::DeclareVoice(name, count) => self.declare_voice(name, *count)?,
            Op::Unpack(count) => self.unpack(*count)?,
            Op::Method(lookup) => {
                let (function, receiver) = members::method(self.pop(), lookup)?;
                self.values.extend([function, receiver]);
            }
            Op::SetField(_) | Op::SetIndex => {
                let value = self.pop();
                let key = match op {
                    Op::SetField(name) => Datum::Text(Arc::clone(name.text())),
                    _ => self.pop(),
                };
                let receiver = self.pop();
                members::set(self, &receiver, &key, value)?;
                self.account(&Datum::None)?;
            }
            Op::Bind(binding) => {
                let (action, computed) = (self.pop(), self.pop());
                let bound = keyboard::Bound::new(self, binding, computed, action)?;
                if let Some(Datum::List(bindings)) = self.values.last() {
                    bindings.lock().push(bound.into());
                }
                self.steps += 100;
            }
            _ => {
                if let Some(value) = self.make(op)? {
                    self.push_made(value)?;
                }
            }
        }
        Ok(())
    }

    /// The value of an instruction that makes one.
    fn make(&mut self, op: &Op) -> Result<Option<Datum>> {
        Ok(Some(match op {
            Op::Voice(name, second) => self.voice(name, second)?,
            Op::Negate => operators::negate(&self.pop())?,
            Op::Not => Datum::Bool(!self.pop().is_true()),
            Op::Parallel(count) => {
                let branches = self.values.drain(self.values.len() - count..);
                let branches = branches.filter_map(|branch| match branch {
                    Datum::Music(music) => Some(music),
                    _ => None,
                });
                Music::parallel(branches).into()
            }
            Op::Array(count) => Datum::List(List::new(self.pop_stored(*count))),
            Op::Object(count) => {
                let items = self.pop_stored(2 * count);
                let entries = items
                    .chunks(2)
                    .map(|pair| Ok((Key::of(&pair[0])?, pair[1].clone())));
                Datum::Object(Object::new(entries.collect::<Result<_>>()?))
            }
            Op::Range => {
                let (end, start) = (self.pop(), self.pop());
                library::Range::new(
                    i64::from_datum(start, self)?,
                    i64::from_datum(end, self)?,
                    1,
                )?
                .into()
            }
            Op::Field(name) => {
                let receiver = self.pop();
                members::field(self, &receiver, name.text())?
            }
            Op::Index => {
                let (index, receiver) = (self.pop(), self.pop());
                members::index(self, &receiver, &index)?
            }
            Op::Closure(code) => self.close_over(code),
            Op::Keyboard(flags) => {
                let bindings = Vec::from_datum(self.pop(), self)?;
                keyboard::declare(self, *flags, bindings)?
            }
            _ => return Ok(None),
        }))
    }

    #[inline]
    fn push_made(&mut self, value: Datum) -> Result<()> {
        if !matches!(value, Datum::Int(_) | Datum::Float(_)) {
            self.account(&value)?;
        }
        self.values.push(value);
        Ok(())
    }

    #[inline]
    fn open(&mut self, has_scope: bool) {
        let outer = has_scope.then(|| {
            let inner = Scope::new(Some(Arc::clone(&self.scope)), false);
            mem::replace(&mut self.scope, inner)
        });
        self.frames.push(Frame::Group(self.save(outer)));
    }

    #[inline]
    fn next_item(&mut self, end: usize) {
        if let Some(Frame::Loop(items)) = self.frames.last_mut()
            && let Some(item) = items.next()
        {
            return self.values.push(item);
        }
        self.frames.pop();
        self.next = end;
    }

    #[inline]
    fn load(&mut self, lookup: &Lookup, is_played: bool) -> Result<Flow> {
        let value = match self.scope.get(&lookup.name) {
            Some(Datum::Cell(cell)) => match self.wait() {
                Some(flow) => return Ok(flow),
                None => cell.read(),
            },
            Some(value) => value,
            None => match library::left_out(lookup.name.text()) {
                Some(error) => return Err(error),
                None if is_played
                    && lookup.builtin.is_none()
                    && !self.source().assigns(lookup.name.text()) =>
                {
                    return Err(self.no_variable(&lookup.name));
                }
                None => lookup.builtin.map_or(Datum::None, Datum::Builtin),
            },
        };
        self.values.push(value);
        Ok(Flow::Next)
    }

    /// A variable that is not a function does not hide the library's: `$chord = chord(C; E)`.
    #[inline]
    fn load_function(&mut self, lookup: &Lookup) -> Result<()> {
        let function = match (self.scope.get(&lookup.name), lookup.builtin) {
            (Some(function), _) if function.kind() == "a function" => function,
            (_, Some(builtin)) => Datum::Builtin(builtin),
            (found, None) => return Err(self.no_function(&lookup.name, found)),
        };
        self.values.push(function);
        Ok(())
    }

    #[cold]
    fn no_variable(&self, name: &Name) -> crate::Error {
        let (name, own) = (name.text(), self.scope.names());
        let help = match musikla_syntax::suggest::closest(name, own.iter().map(|own| &**own.text()))
        {
            Some(meant) => format!("did you mean `${meant}`?"),
            None => format!("set it first, or write `(${name} or none)` if it may be missing"),
        };
        failure(format!("there is no variable `${name}` to play")).with_help(help)
    }

    fn no_function(&self, name: &Name, found: Option<Datum>) -> crate::Error {
        if let Some(value) = found {
            return failure(format!("{name} is {}, not a function", value.kind()));
        }
        if let Some(error) = library::left_out(name.text()) {
            return error;
        }
        let error = failure(format!("there is no function {name}"));
        let declares =
            |op: &Op| matches!(op, Op::Closure(code) if code.name.as_ref() == Some(name));
        if self.code.ops.iter().any(declares) {
            return error.with_help("move its `fun` up: it must run before it is called");
        }
        let own = self.scope.names();
        let known = own
            .iter()
            .map(|name| &**name.text())
            .chain(library::names().map(|name| -> &str { name }));
        error.with_help(match closest(name.text(), known) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "declare it with `fun` before it is called".to_owned(),
        })
    }

    fn voice(&self, name: &Name, second: &Name) -> Result<Datum> {
        let is_voice = |value: &Datum| matches!(value, Datum::Voice(_));
        if let Some(voice) = self
            .scope
            .get(name)
            .filter(is_voice)
            .or_else(|| self.scope.get(second))
        {
            return Ok(voice);
        }
        let predefined =
            Voice::predefined(name.text()).map(|voice| self.base_voice().with(voice).into());
        predefined.map_err(|_| {
            let names = self.scope.names();
            let declared = names
                .iter()
                .filter_map(|name| name.text().strip_prefix(':'));
            let name = tree::Name {
                text: Arc::clone(name.text()),
                span: Span::default(),
            };
            error_of(ErrorKind::Script, unknown_voice(&name, declared))
        })
    }

    /// What a voice starts from.
    pub fn base_voice(&self) -> Voice {
        if self.context.is_legacy() {
            Voice::reset()
        } else {
            Voice::new()
        }
    }

    fn declare_voice(&mut self, name: &Name, count: usize) -> Result<()> {
        let mut voice = self.base_voice();
        for setting in self.pop_stored(count) {
            if !matches!(setting, Datum::Music(_)) {
                voice = voice.with(Voice::from_datum(setting, self)?);
            }
        }
        let voice = Datum::from(voice.named(Arc::clone(name.text())));
        self.scope
            .assign(&Name::of_voice(name.text()), voice.clone(), &self.home())?;
        self.last = Datum::None;
        self.scope.assign(name, voice, &self.home())
    }

    fn unpack(&mut self, count: usize) -> Result<()> {
        let items: Vec<_> = Items::of(self.pop())?.take(count + 1).collect();
        if items.len() != count {
            let found = if items.len() > count {
                "more".to_owned()
            } else {
                items.len().to_string()
            };
            return Err(failure(format!(
                "expected {count} items to unpack, found {found}"
            )));
        }
        self.values.extend(items.into_iter().rev());
        Ok(())
    }
}
