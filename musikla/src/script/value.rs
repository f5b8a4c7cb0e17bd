//! Values as the host sees them.

use std::{collections::BTreeMap, fmt, sync::Arc};

use super::{
    Datum,
    call::{Foreign, Home},
    collections::{Key, Object},
    display, failure,
    limits::{Descent, spend_bytes},
};
use crate::{Error, Music, Result, Var, Voice};

/// A value that goes into a script or comes out of one. Arrays and objects cross as copies.
///
/// ```
/// use musikla::script::{Engine, Value};
///
/// let script = Engine::new().set("steps", vec![0, 4, 7]).start()?;
/// assert!(matches!(script.eval("len($steps)")?, Value::Int(3)));
/// assert_eq!(script.eval("$steps + @[12]")?.to_string(), "[0, 4, 7, 12]");
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Value {
    /// `none`.
    #[default]
    None,
    /// `true` or `false`.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A float.
    Float(f64),
    /// A string.
    Text(String),
    /// Music.
    Music(Music),
    /// A voice, which a script uses as `:name`.
    Voice(Voice),
    /// An array.
    Array(Vec<Value>),
    /// An object. A key that is a number comes out as its text.
    Object(BTreeMap<String, Value>),
    /// Anything else, such as a function, an event or a [`Var`].
    Other(Handle),
}

/// A value that only scripts can look into. It can be handed back to any script.
#[derive(Clone, Debug)]
pub struct Handle(pub(super) Datum);

/// A type that a [`Value`] converts to: a variable that the host reads, or a parameter of its
/// functions.
///
/// ```
/// use musikla::script::{Engine, FromValue, Value};
///
/// struct Level(u8);
///
/// impl FromValue for Level {
///     fn from_value(value: Value) -> musikla::Result<Self> {
///         u8::from_value(value).map(Level)
///     }
/// }
///
/// assert_eq!(Engine::new().run("$level = 3")?.get::<Level>("level")?.0, 3);
/// # Ok::<(), musikla::Error>(())
/// ```
pub trait FromValue: Sized {
    /// Converts the value.
    ///
    /// # Errors
    /// If it is of another type, or out of range.
    fn from_value(value: Value) -> Result<Self>;
}

impl Value {
    /// A copy of a script's value. Its functions need a `home` to be called in.
    pub(super) fn of(datum: &Datum, home: &Home, descent: &mut Descent) -> Result<Self> {
        Ok(match datum {
            Datum::None => Self::None,
            Datum::Bool(value) => Self::Bool(*value),
            Datum::Int(value) => Self::Int(*value),
            Datum::Float(value) => Self::Float(*value),
            Datum::Text(text) => {
                spend_bytes(text.len());
                descent.count(text.len() / 16)?;
                Self::Text(text.to_string())
            }
            Datum::Music(music) => Self::Music(music.clone()),
            Datum::Voice(voice) | Datum::Setting(voice) => Self::Voice(Voice::clone(voice)),
            Datum::List(list) => {
                let items = list.to_vec();
                Self::Array(descent.enter(items.len(), |descent| {
                    items
                        .iter()
                        .map(|item| Self::of(item, home, descent))
                        .collect()
                })?)
            }
            Datum::Object(object) => {
                let entries = object.entries();
                Self::Object(descent.enter(entries.len(), |descent| {
                    let entry = |(key, value): (Key, Datum)| {
                        let key = display::text(&key.into())?;
                        descent.count(key.len() / 16)?;
                        Ok((key, Self::of(&value, home, descent)?))
                    };
                    entries.into_iter().map(entry).collect()
                })?)
            }
            Datum::Cell(cell) => Self::of(&cell.read(), home, descent)?,
            Datum::Closure(_) => Self::Other(Handle(Foreign(home.callback(datum.clone())).into())),
            other => Self::Other(Handle(
                super::keyboard::exported(other, home.realm).unwrap_or_else(|| other.clone()),
            )),
        })
    }

    fn mismatch(self, expected: &str) -> Error {
        Datum::from(self).mismatch(expected)
    }
}

impl From<Value> for Datum {
    fn from(value: Value) -> Self {
        match value {
            Value::None => Self::None,
            Value::Bool(value) => value.into(),
            Value::Int(value) => value.into(),
            Value::Float(value) => value.into(),
            Value::Text(text) => text.into(),
            Value::Music(music) => music.grouped().into(),
            Value::Voice(voice) => voice.into(),
            Value::Array(items) => items.into(),
            Value::Object(entries) => {
                let entries = entries
                    .into_iter()
                    .map(|(key, value)| (Key::Text(key.into()), value.into()));
                Self::Object(Object::new(entries.collect()))
            }
            Value::Other(handle) => handle.0,
        }
    }
}

/// As `print` shows it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let datum = Datum::from(self.clone());
        f.pad(&display::text(&datum).unwrap_or_else(|_| format!("{datum:?}")))
    }
}

macro_rules! plain {
    ($($type:ty: $variant:ident, $expected:literal $(, $other:pat => $converted:expr)?;)*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value)
            }
        }

        impl FromValue for $type {
            fn from_value(value: Value) -> Result<Self> {
                match value {
                    Value::$variant(value) => Ok(value),
                    $($other => Ok($converted),)?
                    other => Err(other.mismatch($expected)),
                }
            }
        }
    )*};
}

plain! {
    bool: Bool, "a boolean";
    i64: Int, "an integer";
    f64: Float, "a number", Value::Int(whole) => whole as f64;
    String: Text, "a string";
    Music: Music, "music";
    Voice: Voice, "a voice";
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        /// A number above `i64::MAX` becomes that.
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::Int(i64::try_from(value as i128).unwrap_or(i64::MAX))
            }
        }

        impl FromValue for $type {
            fn from_value(value: Value) -> Result<Self> {
                let value = i64::from_value(value)?;
                let range = || format!("{value} is outside {} to {}", Self::MIN, Self::MAX);
                value.try_into().map_err(|_| failure(range()))
            }
        }
    )*};
}

integers!(i8 i16 i32 u8 u16 u32 u64 usize);

impl From<f32> for Value {
    fn from(value: f32) -> Self {
        Self::Float(value.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::None
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Self>> From<BTreeMap<String, T>> for Value {
    fn from(entries: BTreeMap<String, T>) -> Self {
        Self::Object(
            entries
                .into_iter()
                .map(|(key, value)| (key, value.into()))
                .collect(),
        )
    }
}

/// A variable that holds this is read from the `Var` when the music reaches it, and written to it.
impl<T: Into<Self> + FromValue + Clone + Send + 'static> From<Var<T>> for Value {
    fn from(cell: Var<T>) -> Self {
        Self::Other(Handle(Datum::Cell(Arc::new(cell))))
    }
}

impl FromValue for Value {
    fn from_value(value: Value) -> Result<Self> {
        Ok(value)
    }
}

impl FromValue for () {
    fn from_value(_: Value) -> Result<Self> {
        Ok(())
    }
}

impl FromValue for f32 {
    fn from_value(value: Value) -> Result<Self> {
        f64::from_value(value).map(|value| value as Self)
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: Value) -> Result<Self> {
        match value {
            Value::None => Ok(None),
            value => T::from_value(value).map(Some),
        }
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: Value) -> Result<Self> {
        match value {
            Value::Array(items) => items.into_iter().map(T::from_value).collect(),
            other => Err(other.mismatch("an array")),
        }
    }
}

impl<T: FromValue> FromValue for BTreeMap<String, T> {
    fn from_value(value: Value) -> Result<Self> {
        match value {
            Value::Object(entries) => entries
                .into_iter()
                .map(|(key, value)| Ok((key, T::from_value(value)?)))
                .collect(),
            other => Err(other.mismatch("an object")),
        }
    }
}
