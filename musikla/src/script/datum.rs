//! The values of a running script.

use std::{any::Any, fmt, sync::Arc};

use musikla_syntax::tree::Operator;

use super::{
    Builtin,
    code::Code,
    collections::{List, Object},
    host::{Hosted, SharedCell},
    name::Name,
    scope::Scope,
};
use crate::{Context, Error, ErrorKind, Music, Result, Voice};

/// Any value of a script. Cloning one is cheap, and clones of an array or an object share it.
#[derive(Clone, Default)]
pub(crate) enum Datum {
    #[default]
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(Arc<str>),
    Music(Music),
    Voice(Arc<Voice>),
    /// A voice that takes effect where it stands, as a modifier does.
    Setting(Arc<Voice>),
    List(Arc<List>),
    Object(Arc<Object>),
    /// A function of the script, or an unevaluated expression.
    Closure(Arc<Closure>),
    Builtin(&'static Builtin),
    Hosted(Arc<Hosted>),
    /// A `Var` of the host. Reading and writing a variable go through it.
    Cell(Arc<dyn SharedCell>),
    /// A variable on its way to a `ref` parameter.
    Reference(Arc<Reference>),
    Native(Arc<dyn Native>),
}

/// Code with the variables that it sees.
pub(crate) struct Closure {
    pub(super) code: Arc<Code>,
    pub(super) scope: Arc<Scope>,
}

/// A variable itself, as a `ref` parameter receives it.
#[derive(Clone)]
pub(crate) struct Reference {
    /// Where it was named. It may live further out, or not exist yet.
    pub(super) scope: Arc<Scope>,
    pub(super) name: Name,
}

/// A type of value that the library adds to the language.
pub(crate) trait Native: Any + Send + Sync {
    /// Its type with an article, as in `a keyboard`.
    fn noun() -> &'static str
    where
        Self: Sized;

    /// Always `Self::noun()`.
    fn kind(&self) -> &'static str;

    /// What `print` shows.
    fn describe(&self) -> String {
        format!("<{}>", self.kind())
    }

    /// Functions that take it as their first argument.
    fn methods(&self) -> &'static [Builtin] {
        &[]
    }

    /// `value::name`.
    fn field(&self, _name: &str) -> Option<Datum> {
        None
    }

    /// `value + right` and the like; `assigns` is set for `+=`. `None` if it has no such operator.
    fn operate(
        &self,
        _operator: Operator,
        _right: &Datum,
        _assigns: bool,
    ) -> Option<Result<Datum>> {
        None
    }

    /// `value::[index]`.
    fn index(&self, _index: i64) -> Option<Result<Datum>> {
        None
    }

    /// How many items `len` counts and `for` takes from [`index`](Self::index).
    fn count(&self) -> Option<usize> {
        None
    }

    /// What `int` gives, and what it compares by.
    fn number(&self) -> Option<i64> {
        None
    }

    /// A copy for another playing of lazy music. Without one, all playings share the value.
    fn fork(&self) -> Option<Datum> {
        None
    }
}

/// Names a [`Native`] type inside its `impl`: `noun!("a keyboard");`.
macro_rules! noun {
    ($noun:literal) => {
        fn noun() -> &'static str {
            $noun
        }

        fn kind(&self) -> &'static str {
            Self::noun()
        }
    };
}
pub(crate) use noun;

impl Datum {
    /// Its type with an article, for messages.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Bool(_) => "a boolean",
            Self::Int(_) => "an integer",
            Self::Float(_) => "a float",
            Self::Text(_) => "a string",
            Self::Music(_) => "music",
            Self::Voice(_) | Self::Setting(_) => "a voice",
            Self::List(_) => "an array",
            Self::Object(_) => "an object",
            Self::Closure(closure) if closure.code.expression.is_some() => "an expression",
            Self::Closure(_) | Self::Builtin(_) | Self::Hosted(_) => "a function",
            Self::Cell(_) | Self::Reference(_) => "a variable",
            Self::Native(native) => native.kind(),
        }
    }

    /// Whether `if` takes it for true.
    pub fn is_true(&self) -> bool {
        match self {
            Self::None => false,
            Self::Bool(value) => *value,
            Self::Int(value) => *value != 0,
            Self::Float(value) => *value != 0.0,
            other => other.count() != Some(0),
        }
    }

    /// How many items it has; for a string, how many bytes.
    pub fn count(&self) -> Option<usize> {
        match self {
            Self::Text(text) => Some(text.len()),
            Self::List(list) => Some(list.lock().len()),
            Self::Object(object) => Some(object.lock().len()),
            Self::Native(native) => native.count(),
            _ => None,
        }
    }

    /// The value, if it has this native type.
    pub fn native<T: Native>(&self) -> Option<&T> {
        match self {
            Self::Native(native) => (&**native as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    /// The value as it is stored: music keeps the settings in force.
    #[inline]
    pub fn stored(self, context: &Context) -> Self {
        match self {
            Self::Music(music) if !music.is_fixed() => Self::Music(music.fixed(context.clone())),
            other => other,
        }
    }

    /// The error for a value that should have been of another kind.
    pub fn mismatch(&self, expected: &str) -> Error {
        let error = failure(format!("expected {expected}, found {}", self.kind()));
        match self {
            Self::None => error.with_help("a variable that has not been set is `none`"),
            _ => error,
        }
    }
}

/// A mistake that shows when a script runs.
pub(crate) fn failure(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Script, message)
}

impl fmt::Debug for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>", self.kind())
    }
}
