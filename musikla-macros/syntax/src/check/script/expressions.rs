//! Code whose value is used.

use std::slice::from_ref;
use std::sync::Arc;

use super::control::truth;
use super::scopes::voice_name;
use super::{Closure, ScriptReader};
use crate::check::phrase::Node as Part;
use crate::check::{Obstacle, Phrase, Reader, Value, Voice};
use crate::rules::arithmetic::Number;
use crate::tree::{ExprKind, Name, Node, Operation, Operator};

impl ScriptReader<'_> {
    pub(super) fn value(&mut self, node: &Node) -> Value {
        self.nested(|reader| reader.evaluate(node), |_, unknown| unknown)
    }

    fn evaluate(&mut self, node: &Node) -> Value {
        match &node.kind {
            ExprKind::Integer(whole) => Value::whole(*whole),
            ExprKind::Float(real) => Value::Number(Number::Real(*real)),
            ExprKind::Text(text) => Value::Text((**text).into()),
            ExprKind::Bool(truth) => Value::Bool(*truth),
            ExprKind::None => Value::Nothing,
            ExprKind::Variable(name) => self.read(name, node),
            ExprKind::Voice(name) => self.named_voice(name, node),
            ExprKind::VoiceVariable(voice) => self.value(voice),
            ExprKind::Negate(inner) => {
                let value = self.value(inner);
                self.operate(Value::whole(0), Operator::Subtract, value, inner)
            }
            ExprKind::Not(inner) => truth(&self.value(inner))
                .map_or(Value::NoMusic(self.obstacle(node)), |truth| {
                    Value::Bool(!truth)
                }),
            ExprKind::Chain(first, operations) => self.chain(first, operations),
            ExprKind::Parallel(branches) => self.parallel(branches, node),
            ExprKind::Array(items) => {
                Value::list(items.iter().map(|item| self.stored_value(item)).collect())
            }
            ExprKind::Object(fields) => self.object(fields),
            ExprKind::Range(start, end) => {
                Value::range(&self.value(start), &self.value(end), &self.obstacle(node))
            }
            ExprKind::Field(owner, name) => {
                let owner = self.value(owner);
                self.member(&owner, owner.field(&name.text), node)
            }
            ExprKind::Index(owner, index) => self.index(owner, index, node),
            ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Method(..) => self.call(node),
            ExprKind::Function(function) => {
                let value = Value::Function(self.closures.len());
                self.closures.push(Closure {
                    function: Arc::clone(function),
                    source: self.frame.source,
                    scope: self.frame.scope,
                    is_called: false,
                    has_escaped: false,
                });
                function
                    .name
                    .iter()
                    .for_each(|name| self.assign(&name.text, value.clone()));
                value
            }
            ExprKind::Keyboard(keyboard) => {
                self.keyboard(keyboard);
                Value::NoMusic(self.obstacle(node))
            }
            _ => {
                let value = self.gathered(|reader| reader.statements(from_ref(node)));
                // It leaves the function from the middle of an expression.
                if std::mem::take(&mut self.frame.is_returning) {
                    self.frame.may_have_returned = Some(self.obstacle(node));
                }
                value
            }
        }
    }

    pub(super) fn stored_value(&mut self, node: &Node) -> Value {
        let value = self.value(node);
        self.stored(value)
    }

    fn read(&mut self, name: &Name, node: &Node) -> Value {
        match self.lookup(&name.text) {
            Some(value) => value.clone().spliced(self.site(node.span)),
            None => Value::Unknown(self.obstacle(node)),
        }
    }

    fn named_voice(&mut self, name: &Name, node: &Node) -> Value {
        let own = self
            .lookup(&name.text)
            .filter(|value| matches!(value, Value::Voice(_) | Value::Unknown(_)));
        if let Some(voice) = own.or_else(|| self.lookup(&voice_name(&name.text))) {
            return voice.clone();
        }
        match Voice::predefined(&name.text, self.site(name.span))
            .filter(|_| !self.has_unknown_names)
        {
            Some(voice) => Value::voice(self.base_voice().with(&voice)),
            None => Value::Unknown(self.obstacle(node)),
        }
    }

    fn object(&mut self, fields: &[(Node, Node)]) -> Value {
        // Of two fields with one name the last holds, and the first is found.
        let mut entries: Vec<_> = fields
            .iter()
            .map(|(key, value)| (self.value(key), self.stored_value(value)))
            .collect();
        entries.reverse();
        let names = entries
            .iter()
            .map(|(key, _)| key.text().unwrap_or_default().into());
        match entries.is_empty() {
            true => Value::NoMusic(Obstacle::new("an object is changed in place")),
            false => Value::record(
                names.collect(),
                entries.into_iter().map(|(_, value)| value).collect(),
            ),
        }
    }

    fn index(&mut self, owner: &Node, index: &Node, node: &Node) -> Value {
        let (owner, index) = (self.value(owner), self.value(index));
        let item = match (owner.items(), index.integer(), index.text()) {
            (Some(items), Some(index), _) => {
                let index = if index < 0 {
                    index + items.len() as i64
                } else {
                    index
                };
                usize::try_from(index)
                    .ok()
                    .and_then(|index| items.get(index))
                    .cloned()
            }
            (None, _, Some(name)) if name.parse::<usize>().is_err() => owner.field(name),
            _ => None,
        };
        self.member(&owner, item, node)
    }

    fn member(&mut self, owner: &Value, member: Option<Value>, node: &Node) -> Value {
        match member {
            Some(member) => member.spliced(self.site(node.span)),
            None => {
                let obstacle = self.obstacle(node);
                self.escape(owner, &obstacle);
                Value::Unknown(obstacle)
            }
        }
    }

    fn parallel(&mut self, branches: &[Node], node: &Node) -> Value {
        // Lazy branches run by turns, so each may see what any of them writes.
        let obstacle =
            Obstacle::new("the branches of a `|` share a variable").at(self.site(node.span));
        let values: Vec<_> = self.any_pass(&obstacle, |reader| {
            branches.iter().map(|branch| reader.value(branch)).collect()
        });
        let phrases: Vec<_> = values
            .into_iter()
            .filter_map(|value| self.played(value))
            .collect();
        let written =
            (phrases.len() == branches.len()).then(|| (self.frame.source, Arc::clone(node)));
        Value::Music(Phrase::new(Part::Parallel(phrases, written)))
    }

    fn chain(&mut self, first: &Node, operations: &[Operation]) -> Value {
        let mut left = self.value(first);
        for Operation {
            operator, operand, ..
        } in operations
        {
            left = match operator {
                Operator::And | Operator::Or => self.logic(left, *operator, operand),
                _ => {
                    let right = self.value(operand);
                    self.operate(left, *operator, right, operand)
                }
            };
        }
        left
    }

    /// `and` gives a boolean; `or` gives the first true operand, or else `false`.
    fn logic(&mut self, left: Value, operator: Operator, right: &Node) -> Value {
        let obstacle = left
            .obstacle()
            .cloned()
            .unwrap_or_else(|| self.obstacle(right));
        let values = match (operator, truth(&left)) {
            (Operator::And, Some(false)) => return Value::Bool(false),
            (Operator::Or, Some(true)) => return left,
            (_, Some(_)) => match self.value(right) {
                value if operator == Operator::Or && truth(&value) == Some(true) => return value,
                value if let Some(truth) = truth(&value) => return Value::Bool(truth),
                value => vec![value],
            },
            (_, None) => vec![left, self.any_pass(&obstacle, |reader| reader.value(right))],
        };
        self.escape(&Value::list(values), &obstacle);
        match operator {
            Operator::And => Value::NoMusic(obstacle),
            _ => Value::Unknown(obstacle),
        }
    }

    /// `left operator right`, where `right` is the value of `node`.
    pub(super) fn operate(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        node: &Node,
    ) -> Value {
        use Operator::*;
        let obstacle = || {
            left.obstacle()
                .or(right.obstacle())
                .cloned()
                .unwrap_or_else(|| self.obstacle(node))
        };
        let is_arithmetic = matches!(
            operator,
            Add | Subtract | Multiply | Divide | Power | Parallel | BitAnd
        );
        match (&left, &right) {
            _ if !is_arithmetic => left
                .compare(operator, &right)
                .map_or_else(|| Value::NoMusic(obstacle()), Value::Bool),
            (Value::Number(one), Value::Number(other)) => one
                .apply(operator, *other)
                .map_or_else(|_| Value::NoMusic(obstacle()), Value::Number),
            (Value::Nothing, Value::Music(_)) if operator == Parallel => right,
            (Value::Music(music), _) => {
                let (site, obstacle) = (self.site(node.span), obstacle());
                Value::Music(music.clone().operate(operator, right, site, &obstacle))
            }
            (Value::Text(one), Value::Text(other))
                if operator == Add && one.len() + other.len() <= 4096 =>
            {
                Value::Text([&**one, other].concat().into())
            }
            _ => {
                let obstacle = obstacle();
                let is_music = matches!(left, Value::Unknown(_) | Value::Nothing);
                self.escape(&Value::list(vec![left, right]), &obstacle);
                if is_music {
                    Value::Unknown(obstacle)
                } else {
                    Value::NoMusic(obstacle)
                }
            }
        }
    }
}
