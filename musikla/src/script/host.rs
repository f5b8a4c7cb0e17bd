//! The host's own functions and variables.

use super::{Datum, FromValue, Value, call::too_many, machine::Machine};
use crate::{Result, Var};

/// A closure that scripts can call: it has up to six [`FromValue`] parameters, and returns anything
/// `Into<Value>`, or a [`Result`] of that. `Signature` is always inferred.
///
/// A parameter of type `Option` may be left out. See [`Engine::function`](super::Engine::function).
#[diagnostic::on_unimplemented(
    message = "scripts cannot call this",
    note = "give each parameter a type such as `i64`, `f64`, `String` or `Music`, and return such a type or a `musikla::Result` of one"
)]
pub trait HostFunction<Signature>: sealed::Callable<Signature> + Send + Sync + 'static {}

impl<Signature, F: sealed::Callable<Signature> + Send + Sync + 'static> HostFunction<Signature>
    for F
{
}

/// The arguments of [`Script::call`](super::Script::call): a tuple of up to six values, or a
/// `Vec<Value>`.
pub trait Arguments: sealed::Listed {}

impl<T: sealed::Listed> Arguments for T {}

pub(super) mod sealed {
    use super::{Result, Value};

    pub trait Callable<Signature> {
        const ARITY: usize;

        fn call(&self, arguments: &mut dyn Iterator<Item = Value>) -> Result<Value>;
    }

    pub trait Listed {
        fn listed(self) -> Vec<Value>;
    }

    pub trait Returned {
        fn returned(self) -> Result<Value>;
    }
}

impl<T: Into<Value>> sealed::Returned for T {
    fn returned(self) -> Result<Value> {
        Ok(self.into())
    }
}

impl<T: Into<Value>> sealed::Returned for Result<T> {
    fn returned(self) -> Result<Value> {
        self.map(Into::into)
    }
}

impl sealed::Listed for Vec<Value> {
    fn listed(self) -> Vec<Value> {
        self
    }
}

macro_rules! arities {
    ($($arity:literal: ($($type:ident $index:tt)*))*) => {$(
        impl<Function, Output, $($type: FromValue),*> sealed::Callable<fn($($type),*) -> Output> for Function
        where
            Function: Fn($($type),*) -> Output,
            Output: sealed::Returned,
        {
            const ARITY: usize = $arity;

            fn call(&self, _arguments: &mut dyn Iterator<Item = Value>) -> Result<Value> {
                self($(argument(_arguments.next(), $index)?),*).returned()
            }
        }

        impl<$($type: Into<Value>),*> sealed::Listed for ($($type,)*) {
            fn listed(self) -> Vec<Value> {
                vec![$(self.$index.into()),*]
            }
        }
    )*};
}

arities! {
    0: ()
    1: (A 0)
    2: (A 0 B 1)
    3: (A 0 B 1 C 2)
    4: (A 0 B 1 C 2 D 3)
    5: (A 0 B 1 C 2 D 3 E 4)
    6: (A 0 B 1 C 2 D 3 E 4 F 5)
}

fn argument<T: FromValue>(value: Option<Value>, index: usize) -> Result<T> {
    let number = index + 1;
    match value {
        Some(value) => {
            T::from_value(value).map_err(|error| error.about(format_args!("argument {number}")))
        }
        None => T::from_value(Value::None)
            .map_err(|_| super::failure(format!("argument {number} is missing"))),
    }
}

type Body = dyn Fn(&mut dyn Iterator<Item = Value>) -> Result<Value> + Send + Sync;

/// A function of the host.
pub(crate) struct Hosted {
    name: String,
    pub arity: usize,
    /// Whether it may look at the outside, and so must wait for the music before it.
    pub is_timely: bool,
    body: Box<Body>,
}

impl Hosted {
    pub fn new<S, F: HostFunction<S>>(name: &str, is_timely: bool, function: F) -> Self {
        Self {
            name: format!("`{name}`"),
            arity: F::ARITY,
            is_timely,
            body: Box::new(move |arguments| function.call(arguments)),
        }
    }

    pub fn call(&self, machine: &Machine, arguments: &[Datum]) -> Result<Datum> {
        if arguments.len() > self.arity {
            return Err(too_many(&self.name, self.arity, arguments.len()));
        }
        if self.is_timely {
            machine.realm.engine().allow_effect()?;
        }
        let values = arguments
            .iter()
            .map(|argument| machine.home().export(argument));
        let result = (self.body)(&mut values.collect::<Result<Vec<_>>>()?.into_iter());
        result
            .map(Datum::from)
            .map_err(|error| error.about(&self.name))
    }
}

/// A `Var` of any type.
pub(crate) trait SharedCell: Send + Sync {
    fn read(&self) -> Datum;
    fn write(&self, value: Value) -> Result<()>;
}

impl<T: Into<Value> + FromValue + Clone + Send> SharedCell for Var<T> {
    fn read(&self) -> Datum {
        Into::<Value>::into(self.get()).into()
    }

    fn write(&self, value: Value) -> Result<()> {
        self.set(T::from_value(value)?);
        Ok(())
    }
}
