//! Numbers and ranges.

use musikla_syntax::{diagnostic::quoted, rules::arithmetic::floored_division, tree::Operator};

use crate::{
    Result,
    script::{
        Builtin, Datum, FromDatum, Native, builtins,
        collections::place,
        display, failure,
        machine::Machine,
        noun,
        operators::{self, overflow},
    },
    theory::Pitch,
};

pub(super) const FUNCTIONS: &[Builtin] = builtins! { call;
    "mod"(n: Datum, d: Datum) => divide(call, n, d)?.1;
    "div"(n: Datum, d: Datum) => divide(call, n, d)?.0;
    "int"(value: Datum) => integer(call, value)?;
    "float"(value: Datum) => match value {
        Datum::Text(text) => text.trim().parse().map_err(|_| not_a_number(&text))?,
        Datum::Float(value) => value,
        value => integer(call, value)? as f64,
    };
    "abs"(value: Datum) => match value {
        Datum::Int(value) => Datum::Int(value.checked_abs().ok_or_else(overflow)?),
        value => f64::from_datum(value, call)?.abs().into(),
    };
    "round"(value: f64) => whole(value.round_ties_even())?;
    "floor"(value: f64) => whole(value.floor())?;
    "ceil"(value: f64) => whole(value.ceil())?;
    "sum"(values: Vec<Datum>) =>
        values.into_iter().try_fold(Datum::Int(0), |sum, value| operators::apply(call, Operator::Add, sum, value, false))?;
    "range"(start: i64, end: Option<i64>, step: i64 = 1) => match end {
        Some(end) => Range::new(start, end, step)?,
        None => Range::new(0, start, step)?,
    };
};

/// The floored quotient and its remainder.
#[inline]
fn divide(machine: &Machine, dividend: Datum, divisor: Datum) -> Result<(Datum, Datum)> {
    if let (Datum::Int(dividend), Datum::Int(divisor @ (..=-1 | 1..))) = (&dividend, &divisor) {
        let (quotient, rest) = floored_division(*dividend, *divisor).ok_or_else(overflow)?;
        return Ok((quotient.into(), rest.into()));
    }
    let (dividend, divisor) = (
        f64::from_datum(dividend, machine)?,
        f64::from_datum(divisor, machine)?,
    );
    if divisor == 0.0 {
        return Err(failure("division by zero"));
    }
    let quotient = (dividend / divisor).floor();
    Ok((quotient.into(), (dividend - quotient * divisor).into()))
}

fn integer(machine: &Machine, value: Datum) -> Result<i64> {
    match value {
        Datum::Float(value) => whole(value.trunc()),
        Datum::Text(text) => text.trim().parse().map_err(|_| not_a_number(&text)),
        Datum::Music(_) => Ok(Pitch::from_datum(value, machine)?.midi().into()),
        Datum::Native(ref native) if let Some(number) = native.number() => Ok(number),
        _ => i64::from_datum(value, machine),
    }
}

fn whole(value: f64) -> Result<i64> {
    match value.abs() < i64::MAX as f64 {
        true => Ok(value as i64),
        false => Err(failure(format!(
            "{} does not fit in an integer",
            display::float(value)
        ))),
    }
}

fn not_a_number(text: &str) -> crate::Error {
    failure(format!("{} is not such a number", quoted(text)))
}

/// Evenly spaced integers, made as they are asked for.
#[derive(Clone)]
pub(crate) struct Range {
    start: i64,
    step: i64,
    count: usize,
}

impl Range {
    pub fn new(start: i64, end: i64, step: i64) -> Result<Self> {
        if step == 0 {
            return Err(failure("the step of a range cannot be zero"));
        }
        let distance = (i128::from(end) - i128::from(start)) * i128::from(step.signum());
        let count = distance
            .max(0)
            .unsigned_abs()
            .div_ceil(step.unsigned_abs().into());
        Ok(Self {
            start,
            step,
            count: count.min(isize::MAX as u128) as usize,
        })
    }
}

impl Native for Range {
    noun!("a range");

    fn describe(&self) -> String {
        let end = i128::from(self.start) + self.count as i128 * i128::from(self.step);
        match self.step {
            1 => format!("range({}, {end})", self.start),
            step => format!("range({}, {end}, {step})", self.start),
        }
    }

    fn count(&self) -> Option<usize> {
        Some(self.count)
    }

    fn index(&self, index: i64) -> Option<Result<Datum>> {
        let item = |place: usize| {
            self.start
                .wrapping_add(self.step.wrapping_mul(place as i64))
                .into()
        };
        Some(place(index, self.count).map(item))
    }
}
