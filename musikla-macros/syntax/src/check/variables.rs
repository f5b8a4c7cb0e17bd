//! A reader's variables, and what they hold after code that may or may not run.

use super::findings::Arm;
use super::{Checker, Obstacle, Phrase, Value, Voice};

/// How often a loop is read again only because it has changed a list in place.
const MOST_REREADINGS: usize = 3;

/// One variable. A reader maps names to these.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable(usize);

/// The values of all variables, with a journal so that an arm of an `if` can be undone.
#[derive(Default)]
pub struct Variables {
    values: Vec<Value>,
    /// Each write, with the value that it replaced.
    journal: Vec<(Variable, Value)>,
    /// How many times a list has been changed in place.
    list_changes: usize,
}

/// A moment to compare the variables with.
#[derive(Clone, Copy)]
pub struct Moment {
    variables: usize,
    writes: usize,
}

impl Variables {
    /// Makes a variable.
    pub fn declare(&mut self, value: Value) -> Variable {
        self.values.push(value);
        Variable(self.values.len() - 1)
    }

    /// Its value.
    pub fn get(&self, variable: Variable) -> &Value {
        &self.values[variable.0]
    }

    /// Gives it another value.
    pub fn set(&mut self, variable: Variable, value: Value) {
        let old = std::mem::replace(&mut self.values[variable.0], value);
        self.journal.push((variable, old));
    }

    /// The present moment.
    pub fn now(&self) -> Moment {
        Moment {
            variables: self.values.len(),
            writes: self.journal.len(),
        }
    }

    /// The variables that existed at a moment and have been written since, with their values then.
    fn written_since(&self, moment: Moment) -> Vec<(Variable, Value)> {
        let writes = self.journal[moment.writes..].iter();
        let older = writes.filter(|(variable, _)| variable.0 < moment.variables);
        let mut written: Vec<_> = older.cloned().collect();
        written.sort_by_key(|(variable, _)| *variable);
        written.dedup_by_key(|(variable, _)| *variable);
        written
    }

    /// Puts back the values of a moment, and gives those that they replace.
    pub fn undo(&mut self, moment: Moment) -> Vec<(Variable, Value)> {
        let mut written = self.written_since(moment);
        for (variable, value) in &mut written {
            std::mem::swap(value, &mut self.values[variable.0]);
        }
        self.journal.truncate(moment.writes);
        written
    }

    /// Notes that the lists in a value may have been changed.
    pub(super) fn change_in_place(&mut self, value: &Value, obstacle: &Obstacle) {
        self.list_changes += usize::from(value.change_in_place(obstacle));
    }
}

/// Code that works out values for a [`Checker`].
pub trait Reader {
    /// The check that it works for.
    fn checker(&mut self) -> &mut Checker;

    /// Checks what a value holds when it goes where the reader cannot follow.
    fn escape(&mut self, value: &Value, obstacle: &Obstacle) {
        self.checker().escape(value, obstacle);
    }

    /// Reads code whose music may never be played, so that its wrong bars are only warnings.
    fn tentatively<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.checker().arms.push(Arm::TENTATIVE);
        let result = read(self);
        self.checker().arms.pop();
        result
    }

    /// Forgets what a variable holds.
    fn forget(&mut self, variable: Variable, obstacle: &Obstacle) {
        let variables = &mut self.checker().variables;
        let old = variables.get(variable).clone();
        let unknown = match old {
            Value::Unknown(_) | Value::Player => return,
            _ => Value::Unknown(obstacle.clone()),
        };
        variables.set(variable, unknown);
        self.escape(&old, obstacle);
    }

    /// Forgets what the variables hold that have been written since a moment.
    fn forget_written(&mut self, moment: Moment, obstacle: &Obstacle) {
        for (variable, _) in self.checker().variables.written_since(moment) {
            self.forget(variable, obstacle);
        }
    }

    /// What is certain when it is not known which of some values is meant.
    fn either(&mut self, values: &[Value], obstacle: &Obstacle) -> Value {
        let is_success = |value: &&Value| !matches!(value, Value::Failure);
        let successes: Vec<_> = values.iter().filter(is_success).cloned().collect();
        let values = if successes.is_empty() {
            values
        } else {
            &successes
        };
        let all = |test: fn(&Value) -> bool| values.iter().all(test);
        let others = values.iter().cloned();
        match values {
            [] => Value::Unknown(obstacle.clone()),
            [only] => only.clone(),
            [first, others @ ..] if others.iter().all(|other| other.is(first)) => first.clone(),
            _ if all(|value| matches!(value, Value::Music(_))) => {
                let arms = others.map(|value| value.into_phrase(obstacle));
                Value::Music(Phrase::choice(arms.collect(), obstacle))
            }
            _ if all(|value| matches!(value, Value::Optional(Some(_)))) => {
                let items = values.iter().filter_map(Value::items).flatten();
                self.either(&items.cloned().collect::<Vec<_>>(), obstacle)
                    .wrapped()
            }
            _ if all(|value| matches!(value, Value::Voice(_))) => {
                let voices = others.map(|value| value.into_voice(obstacle));
                let either = |one: Voice, two| one.or(&two, obstacle);
                Value::voice(voices.reduce(either).unwrap_or_default())
            }
            [Value::Pitches(_, site), ..] if all(|value| matches!(value, Value::Pitches(..))) => {
                Value::Pitches(None, *site)
            }
            _ if all(|value| {
                matches!(value, Value::Number(_) | Value::Bool(_) | Value::NoMusic(_))
            }) =>
            {
                Value::NoMusic(obstacle.clone())
            }
            _ => {
                values.iter().for_each(|value| self.escape(value, obstacle));
                Value::Unknown(obstacle.clone())
            }
        }
    }

    /// Reads each of so many arms from the same variables, and leaves in them what is certain
    /// whichever is taken. `read` gives `None` for an arm that never reaches its end.
    fn each_arm<T>(
        &mut self,
        count: usize,
        obstacle: &Obstacle,
        mut read: impl FnMut(&mut Self, usize) -> Option<T>,
    ) -> Vec<T> {
        let moment = self.checker().variables.now();
        let (mut results, mut outcomes, mut written) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..count {
            self.checker().arms.push(obstacle.arm(index));
            let result = read(self, index);
            self.checker().arms.pop();
            let changes = self.checker().variables.undo(moment);
            written.extend(changes.iter().map(|(variable, _)| *variable));
            outcomes.extend(result.is_some().then_some(changes));
            results.extend(result);
        }
        written.sort();
        written.dedup();
        for variable in written {
            let old = self.checker().variables.get(variable).clone();
            let value_in = |changes: &Vec<(Variable, Value)>| {
                let change = changes.iter().find(|(changed, _)| *changed == variable);
                change.map_or(&old, |(_, value)| value).clone()
            };
            let values: Vec<_> = outcomes.iter().map(value_in).collect();
            let value = self.either(&values, obstacle);
            self.checker().variables.set(variable, value);
        }
        results
    }

    /// Reads the body of a loop whose passes cannot be counted, until it changes nothing that is
    /// known. The last reading stands for every pass.
    fn any_pass<T>(&mut self, obstacle: &Obstacle, mut read: impl FnMut(&mut Self) -> T) -> T {
        let mut rereadings = 0;
        loop {
            let variables = &self.checker().variables;
            let (moment, list_changes) = (variables.now(), variables.list_changes);
            let result = read(self);
            let variables = &self.checker().variables;
            rereadings += 1;
            let mut is_stale =
                variables.list_changes > list_changes && rereadings <= MOST_REREADINGS;
            for (variable, old) in variables.written_since(moment) {
                if !self.checker().variables.get(variable).is(&old) {
                    is_stale |= !matches!(old, Value::Unknown(_));
                    self.escape(&old, obstacle);
                    self.forget(variable, obstacle);
                }
            }
            if !is_stale || !self.checker().spend(1) {
                return result;
            }
        }
    }
}
