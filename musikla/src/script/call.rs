//! What a library function sees of its call, and how it calls back.

use std::{any::Any, ops::Deref, path::PathBuf, sync::Arc, vec};

use musikla_syntax::suggest::closest;

use super::{
    Builtin, Datum, FromDatum, Native, Value,
    code::Code,
    failure,
    files::Use,
    limits::{Descent, spend},
    machine::Machine,
    name::Name,
    noun,
    realm::Realm,
    scope::Scope,
};
use crate::{Context, Error, Result, Voice, Warning};

/// A call of a library function. It gives access to the machine that makes it.
pub(crate) struct Call<'a> {
    machine: &'a Machine,
    builtin: &'static Builtin,
    positional: vec::IntoIter<Datum>,
    named: Vec<(&'a Name, Datum)>,
    /// Code for the machine to run in the place of the result.
    pub(super) evaluation: Option<Evaluation>,
}

pub(super) struct Evaluation {
    pub code: Arc<Code>,
    pub scope: Arc<Scope>,
    pub voice: Option<Voice>,
}

impl<'a> Call<'a> {
    pub(super) fn new(
        machine: &'a Machine,
        builtin: &'static Builtin,
        mut arguments: Vec<Datum>,
        names: &'a [Name],
    ) -> Result<Self> {
        let (parameters, count) = (builtin.parameters, arguments.len() - names.len());
        let title = || format!("`{}`", builtin.name);
        let rest = parameters.iter().position(|parameter| parameter.is_rest);
        if count > parameters.len() && rest.is_none() {
            return Err(too_many(&title(), parameters.len(), count));
        }
        for name in names {
            let known = parameters.iter().map(|parameter| parameter.name);
            unknown_argument(
                &title(),
                name,
                known,
                rest.map_or(count, |rest| count.min(rest + 1)),
            )?;
        }
        Ok(Self {
            machine,
            builtin,
            named: names.iter().zip(arguments.drain(count..)).collect(),
            positional: arguments.into_iter(),
            evaluation: None,
        })
    }

    /// The argument for the next parameter, if there is one. `none` counts as none.
    pub fn optional<T: FromDatum>(&mut self, name: &str) -> Result<Option<T>> {
        let value = self
            .take(name)
            .filter(|value| !matches!(value, Datum::None));
        value.map(|value| self.convert(value, name)).transpose()
    }

    pub fn required<T: FromDatum>(&mut self, name: &str) -> Result<T> {
        let value = if T::IS_REST {
            Some(self.positional.by_ref().collect::<Vec<_>>().into())
        } else {
            self.take(name)
        };
        match value {
            Some(value) => self.convert(value, name),
            None => T::missing().ok_or_else(|| {
                let Builtin {
                    name: function,
                    parameters,
                    ..
                } = self.builtin;
                let error = failure(format!("`{function}` needs an argument for `{name}`"));
                let names: Vec<_> = parameters.iter().map(|parameter| parameter.name).collect();
                error.with_help(format!("write `{function}({})`", names.join("; ")))
            }),
        }
    }

    #[inline]
    fn take(&mut self, name: &str) -> Option<Datum> {
        self.positional.next().or_else(|| {
            let index = self
                .named
                .iter()
                .position(|(given, _)| &**given.text() == name)?;
            Some(self.named.swap_remove(index).1)
        })
    }

    #[inline]
    fn convert<T: FromDatum>(&self, value: Datum, name: &str) -> Result<T> {
        T::from_datum(value, self.machine).map_err(|error| match error.has_excerpt() {
            true => error,
            false => error.about(format_args!("argument `{name}` of `{}`", self.builtin.name)),
        })
    }
}

impl Deref for Call<'_> {
    type Target = Machine;

    fn deref(&self) -> &Machine {
        self.machine
    }
}

/// What the library asks of the machine.
impl Machine {
    /// The path of a file to read, relative to the script, if the host allows it.
    pub fn path(&self, file: &str) -> Result<PathBuf> {
        self.realm
            .reach(&self.source().folder.join(file), Use::Read)
    }

    /// The path of a file to write, if the host allows it. `None` if nothing is to be written
    /// because this is a replay or a check.
    pub fn path_to_write(&self, file: &str) -> Result<Option<PathBuf>> {
        let path = self
            .realm
            .reach(&self.source().folder.join(file), Use::Write)?;
        Ok((!self.realm.is_replay && !self.realm.engine().is_dry_run).then_some(path))
    }

    /// Tells the host of something that was left out.
    pub fn warn(&self, warning: &Warning) {
        (self.realm.engine().warner)(warning);
    }

    pub(super) fn home(&self) -> Home<'_> {
        Home {
            realm: &self.realm,
            scope: &self.scope,
            context: &self.context,
        }
    }

    /// See [`Realm::state`].
    pub fn state<T: Any + Default + Send + Sync>(&self) -> Arc<T> {
        self.realm.state()
    }
}

pub(super) fn too_many(function: &str, most: usize, given: usize) -> Error {
    let noun = if most == 1 { "argument" } else { "arguments" };
    failure(format!("{function} takes {most} {noun}, but got {given}"))
}

/// Checks the name of an argument that follows so many positional ones.
pub(super) fn unknown_argument<'a>(
    function: &str,
    name: &Name,
    parameters: impl Iterator<Item = &'a str> + Clone,
    positional: usize,
) -> Result<()> {
    match parameters
        .clone()
        .position(|parameter| parameter == &**name.text())
    {
        Some(place) if place >= positional => Ok(()),
        Some(_) => Err(failure(format!(
            "{function} has an argument for {name} already"
        ))),
        None => {
            let help = match closest(name.text(), parameters.clone()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!(
                    "its parameters are ({})",
                    parameters.collect::<Vec<_>>().join(", ")
                ),
            };
            Err(failure(format!("{function} has no parameter {name}")).with_help(help))
        }
    }
}

/// A function that can be called later and from any thread, in the voice where it was handed over.
#[derive(Clone)]
pub(crate) struct Callback {
    pub(super) function: Datum,
    pub(super) scope: Arc<Scope>,
    pub(super) context: Context,
    pub(super) realm: Arc<Realm>,
}

/// Where a value comes from.
pub(super) struct Home<'a> {
    pub realm: &'a Arc<Realm>,
    pub scope: &'a Arc<Scope>,
    pub context: &'a Context,
}

impl Home<'_> {
    pub fn callback(&self, function: Datum) -> Callback {
        Callback {
            function,
            // An inner scope may come to hold the callback, and could then never be freed.
            scope: Arc::clone(self.scope.chain().last().unwrap_or(self.scope)),
            context: self.context.clone(),
            realm: Arc::clone(self.realm),
        }
    }

    pub fn export(&self, datum: &Datum) -> Result<Value> {
        Value::of(datum, self, &mut Descent::default())
    }
}

impl Callback {
    pub fn call(&self, arguments: Vec<Datum>) -> Result<Datum> {
        spend(20);
        Machine::calling(
            &self.realm,
            &self.scope,
            &self.context,
            self.function.clone(),
            arguments,
        )?
        .evaluate()
    }

    /// Calls it with as many of these arguments as it has parameters.
    pub fn offer(&self, mut arguments: Vec<Datum>) -> Result<Datum> {
        arguments.truncate(match &self.function {
            Datum::Closure(closure) => closure.code.parameters.len(),
            Datum::Hosted(hosted) => hosted.arity,
            _ => 1,
        });
        self.call(arguments)
    }
}

/// How a function appears once it has been through the host, which may hand it to another script.
pub(super) struct Foreign(pub Callback);

impl Native for Foreign {
    noun!("a function");
}
