//! Fields, indexes, methods and the items of a loop.

use std::sync::Arc;

use musikla_syntax::suggest::closest;

use super::{
    Datum, FromDatum,
    code::Lookup,
    collections::{Key, place},
    display, failure, library,
    limits::{check_items, spend_bytes},
    machine::Machine,
};
use crate::Result;

/// What is left of a value that a loop runs over.
#[derive(Clone)]
pub(super) struct Items {
    pub source: Datum,
    /// In a string, a byte.
    next: usize,
}

impl Items {
    pub fn of(source: Datum) -> Result<Self> {
        match source {
            Datum::Music(_) => Err(source
                .mismatch("an array")
                .with_help("`list($music)` gives its events")),
            _ if source.count().is_none() => {
                Err(source.mismatch("an array, a range, a string or an object"))
            }
            _ => Ok(Self { source, next: 0 }),
        }
    }
}

impl Iterator for Items {
    type Item = Datum;

    #[inline]
    fn next(&mut self) -> Option<Datum> {
        let index = self.next;
        self.next += 1;
        match &self.source {
            Datum::List(list) => list.lock().get(index).cloned(),
            Datum::Object(object) => Some(object.lock().get_index(index)?.0.clone().into()),
            Datum::Text(text) => {
                let character = text.get(index..)?.chars().next()?;
                self.next = index + character.len_utf8();
                Some(character.to_string().into())
            }
            Datum::Native(native) if index < native.count()? => native.index(index as i64)?.ok(),
            _ => None,
        }
    }
}

/// `receiver::name`. Only an object insists on having it.
pub(super) fn field(machine: &Machine, receiver: &Datum, name: &Arc<str>) -> Result<Datum> {
    match receiver {
        Datum::Object(_) => index(machine, receiver, &Datum::Text(Arc::clone(name))),
        Datum::None => Err(receiver.mismatch("a value with fields")),
        Datum::Native(native) => Ok(native.field(name).unwrap_or_default()),
        Datum::Voice(voice) => {
            Ok(library::voice_field(&machine.context.with(&**voice), name).unwrap_or_default())
        }
        Datum::Builtin(owner) => match library::function(&format!("{}::{name}", owner.name)) {
            Some(constant) if constant.parameters.is_empty() => {
                (constant.run)(&mut super::Call::new(machine, constant, Vec::new(), &[])?)
            }
            function => Ok(function.map_or(Datum::None, Datum::Builtin)),
        },
        _ => Ok(Datum::None),
    }
}

/// `receiver::[index]`.
pub(super) fn index(machine: &Machine, receiver: &Datum, index: &Datum) -> Result<Datum> {
    let number = || i64::from_datum(index.clone(), machine);
    match receiver {
        Datum::List(list) => {
            let (index, items) = (number()?, list.lock());
            Ok(items[place(index, items.len())?].clone())
        }
        Datum::Object(object) => match object.get(&Key::of(index)?) {
            Some(value) => Ok(value),
            None => {
                let key = musikla_syntax::diagnostic::quoted(&display::text(index)?);
                Err(failure(format!("this object has no key {key}"))
                    .with_help("`::has(key)` tells, and `::get(key, default)` falls back"))
            }
        },
        Datum::Text(text) => {
            spend_bytes(text.len());
            let place = place(number()?, text.chars().count())?;
            Ok(text.chars().nth(place).map(String::from).into())
        }
        Datum::Music(music) => library::moment_at(
            machine,
            &music.clone().fixed(machine.context.clone()),
            number()?,
        ),
        Datum::Native(native) if let Some(item) = native.index(number()?) => item,
        _ => Err(receiver.mismatch("a value with items")),
    }
}

/// `receiver::[key] = value`, or the same with a field.
pub(super) fn set(machine: &Machine, receiver: &Datum, key: &Datum, value: Datum) -> Result<()> {
    let value = value.stored(&machine.context);
    let _old = match receiver {
        Datum::List(list) => {
            let (index, mut items) = (i64::from_datum(key.clone(), machine)?, list.lock());
            let place = place(index, items.len())?;
            Some(std::mem::replace(&mut items[place], value))
        }
        Datum::Object(object) => {
            let (key, mut entries) = (Key::of(key)?, object.lock());
            check_items(entries.len() + 1)?;
            entries.insert(key, value)
        }
        _ => {
            return Err(failure(format!("{} cannot be changed", receiver.kind()))
                .with_help("only arrays and objects can; an event has `::clone(field = value)`"));
        }
    };
    machine.realm.heap.track_change(receiver);
    Ok(())
}

/// The function that `receiver::name(...)` calls, and its first argument or `none`.
pub(super) fn method(receiver: Datum, lookup: &Lookup) -> Result<(Datum, Datum)> {
    let name = lookup.name.text();
    let member = match &receiver {
        Datum::None => return Err(receiver.mismatch("a value with methods")),
        Datum::Object(object) => object
            .get(&Key::Text(Arc::clone(name)))
            .filter(|member| member.kind() == "a function"),
        Datum::Builtin(owner) => {
            library::function(&format!("{}::{name}", owner.name)).map(Datum::Builtin)
        }
        _ => None,
    };
    if let Some(function) = member {
        return Ok((function, Datum::None));
    }
    let methods = library::methods(&receiver);
    if let Some(builtin) = methods
        .iter()
        .find(|method| method.name == &**name)
        .or(lookup.builtin)
    {
        return Ok((Datum::Builtin(builtin), receiver));
    }
    let error = failure(format!("{} has no method {}", receiver.kind(), lookup.name));
    let known = methods
        .iter()
        .map(|method| method.name)
        .chain(library::names());
    Err(match closest(name, known) {
        Some(meant) => error.with_help(format!("did you mean `{meant}`?")),
        None => error,
    })
}
