//! Rust's operators, on numbers and on the library's types.

use musikla_syntax::check::{Leak, Obstacle, Phrase, Reader, Site, Value};
use musikla_syntax::rules::Fraction;
use musikla_syntax::rules::arithmetic::Number;
use musikla_syntax::tree::Operator;
use syn::{BinOp, Expr, ExprBinary};

use super::RustReader;
use super::control::Test;
use super::expressions::VARIANT_FIELD;
use super::names::Binding;

/// `&&` on truths that may be unknown.
pub fn all(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let truths: Vec<_> = truths.into_iter().collect();
    match truths.contains(&Some(false)) {
        true => Some(false),
        false => (!truths.contains(&None)).then_some(true),
    }
}

/// `||` on truths that may be unknown.
pub fn any(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    all(truths.into_iter().map(|truth| truth.map(|truth| !truth))).map(|none| !none)
}

/// A binary operator of Rust.
#[derive(Clone, Copy)]
pub enum Sign {
    /// One that the notation or scripts have too.
    Shared(Operator),
    Remainder,
    Other,
}

/// The operator, and whether it assigns.
fn sign(operator: BinOp) -> (Sign, bool) {
    use {BinOp::*, Sign::Shared};
    let sign = match operator {
        Add(_) | AddAssign(_) => Shared(Operator::Add),
        Sub(_) | SubAssign(_) => Shared(Operator::Subtract),
        Mul(_) | MulAssign(_) => Shared(Operator::Multiply),
        Div(_) | DivAssign(_) => Shared(Operator::Divide),
        BitOr(_) | BitOrAssign(_) => Shared(Operator::Parallel),
        BitAnd(_) | BitAndAssign(_) => Shared(Operator::BitAnd),
        Rem(_) | RemAssign(_) => Sign::Remainder,
        Eq(_) => Shared(Operator::Equal),
        Ne(_) => Shared(Operator::NotEqual),
        Lt(_) => Shared(Operator::Less),
        Le(_) => Shared(Operator::LessOrEqual),
        Gt(_) => Shared(Operator::Greater),
        Ge(_) => Shared(Operator::GreaterOrEqual),
        _ => Sign::Other,
    };
    (sign, crate::fragment::is_assignment(operator))
}

/// Integers divide as Rust's do, and not as a script's.
fn arithmetic(left: Number, sign: Sign, right: Number) -> Option<Number> {
    match (left, sign, right) {
        (Number::Whole(left), Sign::Shared(Operator::Divide), Number::Whole(right)) => {
            left.checked_div(right).map(Number::Whole)
        }
        (Number::Whole(left), Sign::Remainder, Number::Whole(right)) => {
            left.checked_rem(right).map(Number::Whole)
        }
        (_, Sign::Shared(operator), _) => left.apply(operator, right).ok(),
        _ => None,
    }
}

pub fn negated(value: &Value) -> Option<Value> {
    match value {
        Value::Number(number) => Number::Whole(0)
            .apply(Operator::Subtract, *number)
            .ok()
            .map(Value::Number),
        Value::Interval((steps, semitones)) => Some(Value::Interval((-steps, -semitones))),
        Value::NoMusic(_) => Some(value.clone()),
        _ => None,
    }
}

/// Whether two numbers, strings, booleans or plain variants are equal.
pub fn is_equal(left: &Value, right: &Value) -> Option<bool> {
    let variants = left.field(VARIANT_FIELD).zip(right.field(VARIANT_FIELD));
    let (left, right) = variants
        .as_ref()
        .map_or((left, right), |(left, right)| (left, right));
    left.compare(Operator::Equal, right)
}

fn known_result(left: &Value, sign: Sign, right: &Value, site: Site) -> Option<Value> {
    if let Sign::Shared(operator) = sign
        && let Some(truth) = left.compare(operator, right)
    {
        return Some(Value::Bool(truth));
    }
    Some(match (left, sign, right) {
        (_, Sign::Shared(operator @ (Operator::Equal | Operator::NotEqual)), _) => {
            Value::Bool(is_equal(left, right)? == (operator == Operator::Equal))
        }
        (Value::Number(left), _, Value::Number(right)) => {
            Value::Number(arithmetic(*left, sign, *right)?)
        }
        (Value::Length(length, _), Sign::Shared(Operator::Multiply), factor) => {
            Value::Length((*length * factor.fraction()?).max(Fraction::ZERO), site)
        }
        (Value::Length(left, _), Sign::Shared(Operator::Add), Value::Length(right, _)) => {
            Value::Length(*left + *right, site)
        }
        _ => return None,
    })
}

impl<'a> RustReader<'a> {
    pub(super) fn binary(&mut self, binary: &'a ExprBinary, whole: &'a Expr) -> Value {
        if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) {
            return match self.arm_test(whole) {
                Test::Taken => Value::Bool(true),
                Test::Skipped => Value::Bool(false),
                Test::Undecided(obstacle) => Value::NoMusic(obstacle),
            };
        }
        let (sign, is_assignment) = sign(binary.op);
        let (left, right) = match is_assignment {
            // For numbers the right side comes first.
            true => {
                let right = self.expression(&binary.right);
                (self.expression(&binary.left), right)
            }
            false => (
                self.expression(&binary.left),
                self.expression(&binary.right),
            ),
        };
        let (site, obstacle) = (self.site_of(&binary.right), self.unknown_value(whole));
        let result = self.operate(left, sign, right, site, &obstacle);
        match is_assignment {
            true => self.assign(&binary.left, result),
            false => result,
        }
    }

    /// `left sign right`, where `right` is written at `site`.
    pub(super) fn operate(
        &mut self,
        left: Value,
        sign: Sign,
        right: Value,
        site: Site,
        otherwise: &Obstacle,
    ) -> Value {
        if let Some(result) = known_result(&left, sign, &right, site) {
            return result;
        }
        let obstacle = left
            .obstacle()
            .or(right.obstacle())
            .unwrap_or(otherwise)
            .clone();
        match (left, sign, right) {
            (Value::Music(music), Sign::Shared(operator), right) => {
                Value::Music(music.operate(operator, right, site, otherwise))
            }
            (Value::Unknown(_), Sign::Shared(Operator::Parallel), Value::Music(right)) => {
                Value::Music(Phrase::unknown(&obstacle, Leak::Never).alongside(right))
            }
            (Value::Number(_) | Value::NoMusic(_) | Value::Bool(_) | Value::Length(..), ..) => {
                Value::NoMusic(obstacle)
            }
            (left, _, right) => self.pass_on([&left, &right], &obstacle),
        }
    }

    pub(super) fn assign(&mut self, place: &'a Expr, value: Value) -> Value {
        if let Expr::Path(path) = place
            && let Some(Binding { variable, .. }) = path
                .path
                .get_ident()
                .and_then(|name| self.frame.names.get(&name.to_string()))
        {
            self.checker.variables.set(variable, value);
            return Value::Nothing;
        }
        let site = self.site_of(place);
        let obstacle =
            Obstacle::new(format!("{} is assigned to", self.checker.quote(site))).at(site);
        match place {
            Expr::Infer(_) => {}
            Expr::Tuple(syn::ExprTuple { elems, .. })
            | Expr::Array(syn::ExprArray { elems, .. }) => {
                let items = value
                    .items()
                    .filter(|items| items.len() == elems.len())
                    .map(<[_]>::to_vec);
                let items =
                    items.unwrap_or_else(|| vec![self.pass_on([&value], &obstacle); elems.len()]);
                elems
                    .iter()
                    .zip(items)
                    .for_each(|(place, item)| drop(self.assign(place, item)));
            }
            // These take a struct apart.
            Expr::Call(_) | Expr::Struct(_) => self.forget_mutable(&obstacle),
            _ => {
                self.expression(place);
                self.forget_place(place, &obstacle);
                self.escape(&value, &obstacle);
            }
        }
        Value::Nothing
    }
}
