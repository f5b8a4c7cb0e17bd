//! The rows of the standard library.

use musikla_syntax::tree::Passing;

use super::{Call, Datum, name::Name};
use crate::Result;

/// A function of the standard library. [`builtins!`] makes them.
pub(crate) struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    /// Whether it deals with the outside, and so must wait for the music before it.
    pub is_timely: bool,
    pub run: fn(&mut Call) -> Result<Datum>,
}

pub(crate) struct Parameter {
    pub name: &'static str,
    pub passing: Passing,
    /// Whether it takes all the remaining arguments that have no name.
    pub is_rest: bool,
}

impl Builtin {
    #[inline]
    pub(super) fn passing(&self, index: usize, name: Option<&Name>) -> Option<Passing> {
        let mut parameters = self.parameters.iter().enumerate();
        let (_, found) = match name {
            Some(name) => parameters.find(|(_, it)| it.name == &**name.text()),
            None => parameters.find(|(place, it)| *place == index || it.is_rest),
        }?;
        Some(found.passing)
    }

    /// Whether it can reach variables that its caller does not name.
    pub(super) fn sees_variables(&self) -> bool {
        matches!(self.name, "eval" | "withctx" | "pack")
    }
}

/// A table of functions: `"name"(parameter: Type, other: Type = default) => result;`.
///
/// The table opens with the name under which its rows see the [`Call`]. Each type is
/// [`FromDatum`](super::FromDatum), and a result is anything `Into<Datum>`, with `?` for errors.
/// `#[timely]` before a row makes a call wait until the music before it has played.
macro_rules! builtins {
    ($call:ident; $(
        $(#[$flag:ident])?
        $name:literal($($parameter:ident: $type:ty $(= $default:expr)?),* $(,)?) => $result:expr;
    )*) => {
        const { &[$($crate::script::Builtin {
            name: $name,
            parameters: &[$($crate::script::table::Parameter {
                name: stringify!($parameter),
                passing: <$type as $crate::script::FromDatum>::PASSING,
                is_rest: <$type as $crate::script::FromDatum>::IS_REST,
            }),*],
            is_timely: !stringify!($($flag)?).is_empty(),
            run: |$call| {
                $(let $parameter: $type = $crate::script::builtins!(@take $call, $parameter $(, $default)?);)*
                let _ = &$call;
                Ok($crate::script::Datum::from($result))
            },
        }),*] }
    };
    (@take $call:ident, $parameter:ident) => {
        $call.required(stringify!($parameter))?
    };
    (@take $call:ident, $parameter:ident, $default:expr) => {
        match $call.optional(stringify!($parameter))? {
            Some(value) => value,
            None => $default,
        }
    };
}
pub(crate) use builtins;
