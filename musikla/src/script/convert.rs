//! Between a script's values and the library's types.

use std::sync::Arc;

use musikla_syntax::tree::Passing;

use super::{
    Callback, Closure, Datum, Native, Reference,
    collections::{List, Object},
    failure,
    library::{self, Moment},
    limits::{check_items, spend, spend_bytes},
    machine::Machine,
    members::Items,
};
use crate::{
    Event, Music, Result, Voice,
    theory::{Chord, Fraction, Instrument, Length, Pitch, Time, Velocity},
};

/// A type that a library function can take.
pub(crate) trait FromDatum: Sized {
    const PASSING: Passing = Passing::Value;
    const IS_REST: bool = false;

    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self>;

    /// Its value when the argument is left out, if it may be.
    fn missing() -> Option<Self> {
        None
    }
}

/// All the remaining arguments that have no name.
pub(crate) struct Rest<T>(pub Vec<T>);

/// An argument that is not evaluated.
pub(crate) struct Expression(pub Arc<Closure>);

macro_rules! conversions {
    ($machine:pat, $datum:ident; $($type:ty, $expected:literal { $($arms:tt)* })*) => {$(
        impl FromDatum for $type {
            #[inline]
            fn from_datum($datum: Datum, $machine: &Machine) -> Result<Self> {
                Ok(match $datum {
                    $($arms)*
                    other => return Err(other.mismatch($expected)),
                })
            }
        }
    )*};
}

conversions! { _, datum;
    i64, "an integer" {
        Datum::Int(value) => value,
        Datum::Bool(value) => value.into(),
        Datum::Float(value) if value == (value as i64) as f64 => value as i64,
    }
    f64, "a number" {
        Datum::Int(value) => value as f64,
        Datum::Float(value) => value,
    }
    Fraction, "a number" {
        Datum::Int(value) => value.into(),
        Datum::Float(value) => Fraction::from_f64(value)?,
    }
    String, "a string" {
        Datum::Text(text) => {
            spend_bytes(text.len());
            text.to_string()
        }
    }
    Arc<str>, "a string" {
        Datum::Text(text) => {
            spend_bytes(text.len());
            text
        }
    }
    Arc<List>, "an array" { Datum::List(list) => list, }
    Arc<Object>, "an object" { Datum::Object(object) => object, }
    Music, "music" {
        Datum::Music(music) => music,
        Datum::Setting(voice) => Voice::clone(&voice).into(),
        ref event if let Some(moment) = event.native::<Moment>() => moment.music(),
    }
    Voice, "a voice" {
        Datum::Voice(voice) | Datum::Setting(voice) => Voice::clone(&voice),
        Datum::Text(name) => Instrument::named(&name)?.into(),
    }
}

conversions! { machine, datum;
    Callback, "a function" {
        function if function.kind() == "a function" => machine.home().callback(function),
    }
    Event, "an event" {
        ref event if let Some(moment) = event.native::<Moment>() => moment.first().clone(),
        Datum::Music(music) => library::first_sound(machine, &music)?.first().clone(),
    }
    Chord, "a chord" {
        ref event if let Some(moment) = event.native::<Moment>() => Chord::new(moment.pitches())?,
        Datum::Music(music) => Chord::new(library::first_sound(machine, &music)?.pitches())?,
        list @ Datum::List(_) => Chord::new(Vec::<Pitch>::from_datum(list, machine)?)?,
    }
    Pitch, "a note" {
        key @ Datum::Int(_) => Pitch::from_midi(i32::from_datum(key, machine)?)?,
        Datum::Text(name) => name.parse()?,
        sound @ (Datum::Music(_) | Datum::Native(_)) => Chord::from_datum(sound, machine)?.pitches()[0],
    }
    Length, "a number of whole notes, or music" {
        Datum::Music(music) => machine.context.length_of(library::measure(machine, &music)?),
        number @ (Datum::Int(_) | Datum::Float(_)) => Fraction::from_datum(number, machine)?.try_into()?,
    }
    Time, "milliseconds" {
        number @ (Datum::Int(_) | Datum::Float(_)) => {
            (Fraction::from_datum(number, machine)? * Fraction::reduced(1, 1000)).try_into()?
        }
    }
    Velocity, "a velocity" {
        number @ (Datum::Int(_) | Datum::Float(_)) => Velocity::new(i32::from_datum(number, machine)?)?,
    }
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl FromDatum for $type {
            fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
                let value = i64::from_datum(datum, machine)?;
                let range = || format!("{value} is outside {} to {}", Self::MIN, Self::MAX);
                value.try_into().map_err(|_| failure(range()))
            }
        }

        impl From<$type> for Datum {
            fn from(value: $type) -> Self {
                Self::Int(i64::try_from(value as i128).unwrap_or(i64::MAX))
            }
        }
    )*};
}

integers!(i8 i16 i32 u8 u16 u32 u64 usize);

impl FromDatum for Datum {
    fn from_datum(datum: Datum, _: &Machine) -> Result<Self> {
        Ok(datum)
    }
}

impl FromDatum for bool {
    fn from_datum(datum: Datum, _: &Machine) -> Result<Self> {
        Ok(datum.is_true())
    }
}

impl<T: Native + Clone> FromDatum for T {
    fn from_datum(datum: Datum, _: &Machine) -> Result<Self> {
        datum
            .native()
            .cloned()
            .ok_or_else(|| datum.mismatch(T::noun()))
    }
}

impl<T: FromDatum> FromDatum for Option<T> {
    const PASSING: Passing = T::PASSING;

    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        match datum {
            Datum::None => Ok(None),
            datum => T::from_datum(datum, machine).map(Some),
        }
    }

    fn missing() -> Option<Self> {
        Some(None)
    }
}

impl<T: FromDatum> FromDatum for Vec<T> {
    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        let count = datum.count().unwrap_or(0);
        check_items(count)?;
        spend(count);
        Items::of(datum)?
            .map(|item| T::from_datum(item, machine))
            .collect()
    }
}

impl<T: FromDatum> FromDatum for Rest<T> {
    const PASSING: Passing = T::PASSING;
    const IS_REST: bool = true;

    fn from_datum(datum: Datum, machine: &Machine) -> Result<Self> {
        Vec::from_datum(datum, machine).map(Self)
    }
}

impl FromDatum for Reference {
    const PASSING: Passing = Passing::Ref;

    fn from_datum(datum: Datum, _: &Machine) -> Result<Self> {
        match datum {
            Datum::Reference(reference) => Ok(Self::clone(&reference)),
            other => Err(other.mismatch("a variable")),
        }
    }
}

impl FromDatum for Expression {
    const PASSING: Passing = Passing::Expr;

    fn from_datum(datum: Datum, _: &Machine) -> Result<Self> {
        match datum {
            Datum::Closure(closure) if closure.code.expression.is_some() => Ok(Self(closure)),
            other => Err(other.mismatch("an expression")),
        }
    }
}

macro_rules! results {
    ($value:ident; $($type:ty => $datum:expr;)*) => {$(
        impl From<$type> for Datum {
            #[inline]
            fn from($value: $type) -> Self {
                $datum
            }
        }
    )*};
}

results! { value;
    bool => Self::Bool(value);
    i64 => Self::Int(value);
    f64 => Self::Float(value);
    &str => Self::Text(value.into());
    String => Self::Text(value.into());
    Arc<str> => Self::Text(value);
    Music => Self::Music(value);
    Voice => Self::Voice(Arc::new(value));
    Event => Moment::from(value).into();
    Fraction => match value.denominator() {
        1 => Self::Int(value.numerator()),
        _ => Self::Float(value.to_f64()),
    };
    Length => value.whole_notes().into();
    Time => (value * 1000).seconds().into();
}

impl From<()> for Datum {
    fn from((): ()) -> Self {
        Self::None
    }
}

impl<T: Native> From<T> for Datum {
    fn from(native: T) -> Self {
        Self::Native(Arc::new(native))
    }
}

impl<T: Into<Self>> From<Option<T>> for Datum {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Datum {
    fn from(items: Vec<T>) -> Self {
        Self::List(List::new(items.into_iter().map(Into::into).collect()))
    }
}
