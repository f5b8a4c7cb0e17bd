//! Arithmetic as scripts do it, which `music!` follows where every operand is a literal.

use crate::tree::{Expr, ExprKind, Operator};

/// A number of a script.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// An integer.
    Whole(i64),
    /// A float.
    Real(f64),
}

/// Why an operation on two numbers has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArithmeticFault {
    /// An integer would need more than 64 bits.
    Overflow,
    /// The divisor is zero.
    DivisionByZero,
    /// The operator does not work on these numbers.
    Unsupported,
}

impl Number {
    /// The value of an expression that holds only literals: `3/2` is 1.5. Where a script would
    /// fail, it is worked out in floats, and may be infinite.
    pub fn of_literals(expr: &Expr) -> Option<Self> {
        let apply = |left: Self, operator, right: Self| match left.apply(operator, right) {
            Err(ArithmeticFault::Overflow) => Self::Real(left.real()).apply(operator, right).ok(),
            Err(ArithmeticFault::DivisionByZero) => Some(Self::Real(f64::INFINITY)),
            result => result.ok(),
        };
        match &expr.kind {
            ExprKind::Integer(whole) => Some(Self::Whole(*whole)),
            ExprKind::Float(real) => Some(Self::Real(*real)),
            ExprKind::Negate(inner) => apply(
                Self::Whole(0),
                Operator::Subtract,
                Self::of_literals(inner)?,
            ),
            ExprKind::Group(inner) if inner.len() == 1 => Self::of_literals(&inner[0]),
            ExprKind::Chain(first, operations) => {
                let first = Self::of_literals(first)?;
                operations.iter().try_fold(first, |left, next| {
                    apply(left, next.operator, Self::of_literals(&next.operand)?)
                })
            }
            _ => None,
        }
    }

    /// `self operator right`. Division always gives a float.
    #[inline]
    pub fn apply(self, operator: Operator, right: Self) -> Result<Self, ArithmeticFault> {
        let (Self::Whole(a), Self::Whole(b)) = (self, right) else {
            return in_floats(self.real(), operator, right.real());
        };
        let whole = match operator {
            Operator::Add => a.checked_add(b),
            Operator::Subtract => a.checked_sub(b),
            Operator::Multiply => a.checked_mul(b),
            Operator::Power if b >= 0 => b.try_into().ok().and_then(|b| a.checked_pow(b)),
            Operator::Parallel => Some(a | b),
            Operator::BitAnd => Some(a & b),
            _ => return in_floats(a as f64, operator, b as f64),
        };
        whole.map(Self::Whole).ok_or(ArithmeticFault::Overflow)
    }

    /// The nearest float.
    pub fn real(self) -> f64 {
        match self {
            Self::Whole(whole) => whole as f64,
            Self::Real(real) => real,
        }
    }
}

fn in_floats(a: f64, operator: Operator, b: f64) -> Result<Number, ArithmeticFault> {
    Ok(Number::Real(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide if b == 0.0 => return Err(ArithmeticFault::DivisionByZero),
        Operator::Divide => a / b,
        Operator::Power => a.powf(b),
        _ => return Err(ArithmeticFault::Unsupported),
    }))
}

/// The floored quotient and its remainder, as `div` and `mod` give them; `None` if there are none.
#[inline]
pub fn floored_division(dividend: i64, divisor: i64) -> Option<(i64, i64)> {
    let (quotient, rest) = (dividend.checked_div(divisor)?, dividend % divisor);
    let borrow = i64::from(rest != 0 && (rest < 0) != (divisor < 0));
    Some((quotient - borrow, rest + borrow * divisor))
}
