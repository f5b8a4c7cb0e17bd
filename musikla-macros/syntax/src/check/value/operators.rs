//! The operators on music, and comparisons.

use std::cmp::Ordering;

use super::Value;
use crate::check::phrase::Node;
use crate::check::{Leak, Obstacle, Phrase, Site, Times};
use crate::rules::pitch::Shift;
use crate::tree::Operator;

impl Phrase {
    /// `self operator right`, where `right` is written at `site`. `otherwise` is the obstacle if
    /// `right` has none of its own.
    #[must_use]
    pub fn operate(
        self,
        operator: Operator,
        right: Value,
        site: Site,
        otherwise: &Obstacle,
    ) -> Self {
        let obstacle = right.obstacle().unwrap_or(otherwise).clone();
        match (operator, right) {
            (Operator::Add, by) => self.transposed(by.shift(), site),
            (Operator::Subtract, by) => self.transposed(by.shift().map(|shift| -shift), site),
            (Operator::Multiply, Value::Music(pattern)) => {
                Self::new(Node::Arpeggio(self, pattern, site))
            }
            (Operator::Multiply, Value::Bool(true)) => self.repeated(Times::Forever),
            (Operator::Multiply, Value::Bool(false)) => self.repeated(Times::Exactly(0)),
            (Operator::Multiply, Value::NoMusic(_)) => self.repeated(Times::Unknown(obstacle)),
            (Operator::Multiply, times) if let Some(times) = times.integer() => {
                self.repeated(Times::Exactly(times.try_into().unwrap_or(0)))
            }
            (Operator::Power, span) => Self::new(Node::Stretched(self, span.or_unknown(&obstacle))),
            (Operator::Parallel, other) => self.alongside(other.into_phrase(&obstacle)),
            (_, right) => {
                let held = right.phrases().into_iter().chain([self]);
                Self::unfollowed(held, &obstacle, Leak::Never)
            }
        }
    }

    pub(in crate::check) fn transposed(self, shift: Option<Shift>, site: Site) -> Self {
        Self::new(Node::Transposed(self.grouped(), shift, site))
    }

    /// Unknown music that is made of these phrases.
    pub fn unfollowed(held: impl Iterator<Item = Self>, obstacle: &Obstacle, leak: Leak) -> Self {
        let held = held.map(|phrase| Self::new(Node::Aside(phrase, obstacle.clone())));
        Self::sequence(held.chain([Self::unknown(obstacle, leak)]).collect())
    }
}

impl Value {
    /// The transposition that it stands for.
    pub(in crate::check) fn shift(&self) -> Option<Shift> {
        match self {
            Self::Interval(interval) => Some(Shift::interval(*interval)),
            _ => self.integer().map(Shift::semitones),
        }
    }

    /// Itself if it is a span of time, or else an unknown value.
    pub(in crate::check) fn or_unknown(self, otherwise: &Obstacle) -> Self {
        match self {
            Self::Number(_) | Self::Length(..) | Self::Time(_) | Self::Music(_) => self,
            _ => Self::Unknown(self.obstacle().unwrap_or(otherwise).clone()),
        }
    }

    /// The result of `==`, `<` or their like on two numbers, strings or booleans.
    pub fn compare(&self, operator: Operator, other: &Self) -> Option<bool> {
        let order = match (self, other) {
            (Self::Number(one), Self::Number(two)) => match self.integer().zip(other.integer()) {
                Some((one, two)) => one.cmp(&two),
                None => one.real().partial_cmp(&two.real())?,
            },
            (Self::Text(one), Self::Text(two)) => one.cmp(two),
            (Self::Bool(one), Self::Bool(two)) if operator == Operator::Equal => {
                return Some(one == two);
            }
            _ => return None,
        };
        let test: fn(Ordering) -> bool = match operator {
            Operator::Less => Ordering::is_lt,
            Operator::LessOrEqual => Ordering::is_le,
            Operator::Greater => Ordering::is_gt,
            Operator::GreaterOrEqual => Ordering::is_ge,
            Operator::Equal => Ordering::is_eq,
            Operator::NotEqual => Ordering::is_ne,
            _ => return None,
        };
        Some(test(order))
    }
}
