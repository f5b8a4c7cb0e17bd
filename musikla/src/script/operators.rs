//! The binary operators.

use std::{cmp::Ordering, sync::Arc};

use musikla_syntax::{
    habits,
    rules::arithmetic::{ArithmeticFault, Number},
    tree::Operator,
};

use super::{
    Datum, FromDatum,
    collections::Key,
    failure,
    heap::Holder,
    library,
    limits::{Descent, check_items, check_text, spend, spend_bytes},
    machine::Machine,
    members::Items,
};
use crate::{Error, Music, Result, music::Extent, theory::Length};

#[inline]
pub(super) fn apply(
    machine: &Machine,
    operator: Operator,
    left: Datum,
    right: Datum,
    assigns: bool,
) -> Result<Datum> {
    use Operator::*;
    let ordered = |test: fn(Ordering) -> bool| Ok(compare(&left, &right)?.is_some_and(test).into());
    match operator {
        Less | Greater if matches!((&left, &right), (Datum::Music(_), Datum::Music(_))) => {
            ordered(Ordering::is_ne).map_err(|error: Error| error.with_help(habits::BROKEN_RHYTHM))
        }
        Less => ordered(Ordering::is_lt),
        LessOrEqual => ordered(Ordering::is_le),
        Greater => ordered(Ordering::is_gt),
        GreaterOrEqual => ordered(Ordering::is_ge),
        Equal | NotEqual => Ok((equal(&left, &right)? == (operator == Equal)).into()),
        Is | IsNot => Ok((is(&left, &right) == (operator == Is)).into()),
        In | NotIn => Ok((contains(&right, &left)? == (operator == In)).into()),
        _ => match (left, right) {
            (Datum::Int(left), Datum::Int(right)) => integers(operator, left, right),
            (Datum::Music(music), right) => on_music(machine, operator, music, right),
            (left, right) => others(machine, operator, &left, &right, assigns),
        },
    }
}

pub(super) fn negate(value: &Datum) -> Result<Datum> {
    match value {
        Datum::Float(value) => Ok(Datum::Float(-value)),
        Datum::Int(value) => integers(Operator::Subtract, 0, *value),
        _ => library::negated_interval(value)
            .ok_or_else(|| value.mismatch("a number or an interval")),
    }
}

#[inline]
fn integers(operator: Operator, left: i64, right: i64) -> Result<Datum> {
    numbers(operator, Number::Whole(left), Number::Whole(right))
}

#[inline]
fn numbers(operator: Operator, left: Number, right: Number) -> Result<Datum> {
    let datum = |number| match number {
        Number::Whole(whole) => Datum::Int(whole),
        Number::Real(real) => Datum::Float(real),
    };
    match left.apply(operator, right) {
        Ok(result) => Ok(datum(result)),
        Err(ArithmeticFault::Overflow) => Err(overflow()),
        Err(ArithmeticFault::DivisionByZero) => Err(failure("division by zero")),
        Err(ArithmeticFault::Unsupported) => {
            Err(unsupported(operator, &datum(left), &datum(right)))
        }
    }
}

pub(super) fn overflow() -> Error {
    failure("the result does not fit in a 64-bit integer")
}

#[inline]
fn on_music(machine: &Machine, operator: Operator, music: Music, right: Datum) -> Result<Datum> {
    // Stretching goes through all the music first, so it must be ready to give up.
    let bounded = |music: Music| {
        let extent = music.extent().max(Extent::Open);
        music.with_extent(extent)
    };
    Ok(Datum::Music(match (operator, right) {
        (Operator::Add, Datum::Int(semitones)) => music + semitones,
        (Operator::Subtract, Datum::Int(semitones)) => music - semitones,
        (Operator::Add | Operator::Subtract, by) if !matches!(by, Datum::Music(_)) => {
            library::transposed(machine, music, by, operator == Operator::Subtract)?
        }
        (Operator::Multiply, Datum::Bool(is_endless)) => music * is_endless,
        (Operator::Multiply, Datum::Music(pattern)) => music * pattern,
        (Operator::Multiply, times) => music * i64::from_datum(times, machine)?,
        (Operator::Power, Datum::Music(model)) => bounded(music).stretch(bounded(model)),
        (Operator::Power, length) => bounded(music).stretch(Length::from_datum(length, machine)?),
        (Operator::Parallel, Datum::Music(other)) => music | other,
        (_, right) => return Err(unsupported(operator, &music.into(), &right)),
    }))
}

fn others(
    machine: &Machine,
    operator: Operator,
    left: &Datum,
    right: &Datum,
    assigns: bool,
) -> Result<Datum> {
    use Datum::{Bool, Float, Int, List, Native, Text};
    let times = |count: i64| usize::try_from(count).unwrap_or(0);
    match (operator, left, right) {
        (Operator::Parallel, Bool(left), Bool(right)) => Ok(Bool(left | right)),
        (Operator::BitAnd, Bool(left), Bool(right)) => Ok(Bool(left & right)),
        (Operator::Parallel, Datum::None, Datum::Music(_)) => Ok(right.clone()),
        (_, Int(_) | Bool(_), Int(_) | Bool(_)) => integers(
            operator,
            i64::from_datum(left.clone(), machine)?,
            i64::from_datum(right.clone(), machine)?,
        ),
        (_, Int(_) | Float(_) | Bool(_), Int(_) | Float(_) | Bool(_)) => numbers(
            operator,
            Number::Real(number(left).unwrap_or(0.0)),
            Number::Real(number(right).unwrap_or(0.0)),
        ),
        (Operator::Add | Operator::Subtract, Native(_), Native(_))
            if let Some((left, right)) = left.native().zip(right.native()) =>
        {
            super::keyboard::combine(machine, operator, left, right, assigns)
        }
        (Operator::Add, Text(left), Text(right)) => {
            check_text(left.len() + right.len())?;
            Ok([&**left, right].concat().into())
        }
        (Operator::Multiply, Text(text), Int(count))
        | (Operator::Multiply, Int(count), Text(text)) => {
            check_text(text.len().saturating_mul(times(*count)))?;
            Ok(text.repeat(times(*count)).into())
        }
        (Operator::Add, List(list), List(more)) => {
            let joined = if assigns {
                left.clone()
            } else {
                list.to_vec().into()
            };
            library::extend(machine, &joined, more.to_vec())?;
            Ok(joined)
        }
        (Operator::Multiply, List(list), Int(count))
        | (Operator::Multiply, Int(count), List(list)) => {
            let items = list.to_vec();
            let total = items.len().saturating_mul(times(*count));
            check_items(total)?;
            spend(total);
            Ok(items
                .iter()
                .cycle()
                .take(total)
                .cloned()
                .collect::<Vec<_>>()
                .into())
        }
        (_, Native(native), _) if let Some(result) = native.operate(operator, right, assigns) => {
            result
        }
        _ => Err(unsupported(operator, left, right)),
    }
}

fn unsupported(operator: Operator, left: &Datum, right: &Datum) -> Error {
    let error = failure(format!(
        "`{}` does not work on {} and {}",
        operator.symbol(),
        left.kind(),
        right.kind()
    ));
    match (left, right) {
        (Datum::None, _) | (_, Datum::None) => {
            error.with_help("a variable that has not been set is `none`")
        }
        (Datum::Music(_), Datum::Music(_)) if operator == Operator::Subtract => {
            error.with_help(habits::TIE)
        }
        (Datum::Music(_), Datum::Music(_)) => {
            error.with_help("write `a b` to play one after the other, or `a | b` together")
        }
        (_, Datum::Music(_)) => error.with_help("the music goes on the left, as in `$m * 2`"),
        (Datum::Text(_), _) | (_, Datum::Text(_)) => {
            error.with_help("`str`, `int` and `float` convert")
        }
        _ => error,
    }
}

fn number(value: &Datum) -> Option<f64> {
    match value {
        Datum::Bool(value) => Some(u8::from(*value).into()),
        Datum::Int(value) => Some(*value as f64),
        Datum::Float(value) => Some(*value),
        Datum::Native(native) => native.number().map(|value| value as f64),
        _ => None,
    }
}

/// The order of two numbers, notes, strings or arrays. NaN has none.
pub(super) fn compare(left: &Datum, right: &Datum) -> Result<Option<Ordering>> {
    compare_within(left, right, &mut Descent::default())
}

fn compare_within(left: &Datum, right: &Datum, descent: &mut Descent) -> Result<Option<Ordering>> {
    match (left, right) {
        (Datum::Int(left), Datum::Int(right)) => Ok(Some(left.cmp(right))),
        (Datum::Text(left), Datum::Text(right)) => {
            spend_bytes(left.len().min(right.len()));
            Ok(Some(left.cmp(right)))
        }
        (Datum::List(left), Datum::List(right)) => {
            let (left, right) = (left.to_vec(), right.to_vec());
            descent.enter(left.len(), |descent| {
                let mut orders = left
                    .iter()
                    .zip(&right)
                    .map(|(left, right)| compare_within(left, right, descent));
                let decisive = orders.find(|order| !matches!(order, Ok(Some(Ordering::Equal))));
                decisive.unwrap_or(Ok(Some(left.len().cmp(&right.len()))))
            })
        }
        _ => match number(left).zip(number(right)) {
            Some((left, right)) => Ok(left.partial_cmp(&right)),
            None => Err(failure(format!(
                "{} cannot be compared with {}",
                left.kind(),
                right.kind()
            ))),
        },
    }
}

pub(super) fn equal(left: &Datum, right: &Datum) -> Result<bool> {
    equal_within(left, right, &mut Descent::default())
}

fn equal_within(left: &Datum, right: &Datum, descent: &mut Descent) -> Result<bool> {
    let pairs: Vec<(Datum, Option<Datum>)> = match (left, right) {
        _ if identical(left, right) => return Ok(true),
        (Datum::List(_), Datum::List(_)) | (Datum::Object(_), Datum::Object(_))
            if left.count() != right.count() =>
        {
            return Ok(false);
        }
        (Datum::List(left), Datum::List(right)) => left
            .to_vec()
            .into_iter()
            .zip(right.to_vec().into_iter().map(Some))
            .collect(),
        (Datum::Object(left), Datum::Object(right)) => left
            .entries()
            .into_iter()
            .map(|(key, value)| (value, right.get(&key)))
            .collect(),
        (Datum::Int(_), Datum::Int(_)) => return Ok(false),
        _ => return Ok(number(left).is_some() && number(left) == number(right)),
    };
    descent.enter(pairs.len(), |descent| {
        let mut verdicts = pairs.iter().map(|(left, right)| match right {
            Some(right) => equal_within(left, right, descent),
            None => Ok(false),
        });
        verdicts
            .find(|verdict| !matches!(verdict, Ok(true)))
            .unwrap_or(Ok(true))
    })
}

fn identical(left: &Datum, right: &Datum) -> bool {
    match (left, right) {
        (Datum::None, Datum::None) => true,
        (Datum::Bool(left), Datum::Bool(right)) => left == right,
        (Datum::Int(left), Datum::Int(right)) => left == right,
        (Datum::Float(left), Datum::Float(right)) => left == right,
        (Datum::Text(left), Datum::Text(right)) => {
            spend_bytes(left.len().min(right.len()));
            left == right
        }
        (Datum::Music(left), Datum::Music(right)) => left.is(right),
        (Datum::Voice(left), Datum::Voice(right)) => left == right,
        (Datum::Builtin(left), Datum::Builtin(right)) => left.name == right.name,
        (Datum::Hosted(left), Datum::Hosted(right)) => Arc::ptr_eq(left, right),
        (Datum::Native(left), Datum::Native(right)) => Arc::ptr_eq(left, right),
        _ => Holder::of(left)
            .zip(Holder::of(right))
            .is_some_and(|(left, right)| left.address() == right.address()),
    }
}

/// Identity, or a test of type when the right side is a function such as `$int`.
fn is(left: &Datum, right: &Datum) -> bool {
    let is_of_type = |name| match left {
        Datum::Bool(_) => name == "bool",
        Datum::Int(_) => name == "int",
        Datum::Float(_) => name == "float",
        Datum::Text(_) => name == "str",
        Datum::List(_) => name == "list",
        Datum::Object(_) => name == "dict",
        Datum::Music(_) => name == "Music",
        Datum::Native(native) => native
            .kind()
            .split_once(' ')
            .is_some_and(|(_, noun)| noun == name),
        _ => false,
    };
    identical(left, right) || matches!(right, Datum::Builtin(builtin) if is_of_type(builtin.name))
}

fn contains(whole: &Datum, part: &Datum) -> Result<bool> {
    match (whole, part) {
        (Datum::Text(whole), Datum::Text(part)) => {
            spend_bytes(whole.len());
            Ok(whole.contains(&**part))
        }
        (Datum::Text(_), _) => Err(part.mismatch("a string to look for")),
        (Datum::Object(object), _) => Ok(object.get(&Key::of(part)?).is_some()),
        _ => Ok(position(whole, part)?.is_some()),
    }
}

/// The index of the first item that equals `wanted`.
pub(super) fn position(items: &Datum, wanted: &Datum) -> Result<Option<usize>> {
    let mut descent = Descent::default();
    for (index, item) in Items::of(items.clone())?.enumerate() {
        spend(1);
        descent.count(1)?;
        if equal_within(&item, wanted, &mut descent)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}
