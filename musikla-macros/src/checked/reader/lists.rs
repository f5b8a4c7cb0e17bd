//! Arrays, vectors, iterators and options.

use std::slice::from_ref;

use musikla_syntax::check::{Argument, Obstacle, Reader, Site, Value};

use super::RustReader;
use super::names::Binding;
use super::operators::{any, is_equal};

fn count(value: &Value) -> Option<usize> {
    value.integer()?.try_into().ok()
}

fn optional(item: Option<&Value>) -> Value {
    item.map_or(Value::Optional(None), |item| item.clone().wrapped())
}

/// The result of a method that calls nothing, on items that are known.
fn rearranged(items: &[Value], name: &str, arguments: &[Value]) -> Option<Value> {
    let all = items.iter().cloned();
    let pair = |(one, other)| Value::list(vec![one, other]);
    let list: Vec<_> = match (name, arguments) {
        ("len" | "count", []) => return Some(Value::whole(items.len() as i64)),
        ("is_empty", []) => return Some(Value::Bool(items.is_empty())),
        ("contains", [wanted]) => {
            return any(items.iter().map(|item| is_equal(item, wanted))).map(Value::Bool);
        }
        ("first", []) => return Some(optional(items.first())),
        ("last", []) => return Some(optional(items.last())),
        ("get", [index]) => return Some(optional(items.get(count(index)?))),
        ("rev", []) => all.rev().collect(),
        ("take", [most]) => all.take(count(most)?).collect(),
        ("skip", [skipped]) => all.skip(count(skipped)?).collect(),
        ("step_by", [step]) => all.step_by(count(step).filter(|step| *step > 0)?).collect(),
        ("enumerate", []) => (0..).map(Value::whole).zip(all).map(pair).collect(),
        ("zip", [other]) => all.zip(other.items()?.iter().cloned()).map(pair).collect(),
        ("chain", [other]) => [items, other.items()?].concat(),
        ("flatten" | "concat", []) => items
            .iter()
            .map(Value::items)
            .collect::<Option<Vec<_>>>()?
            .concat(),
        _ => return None,
    };
    Some(Value::list(list))
}

impl RustReader<'_> {
    pub(super) fn index(&mut self, list: &Value, position: &Value, otherwise: &Obstacle) -> Value {
        let obstacle = position.obstacle().unwrap_or(otherwise);
        let at = |position| list.items()?.get(count(position)?).cloned();
        let known = match position.items() {
            Some(range) => range.iter().map(at).collect::<Option<_>>().map(Value::list),
            None => at(position),
        };
        known.unwrap_or_else(|| match (list, position) {
            (Value::Many(item, _), Value::Number(_) | Value::NoMusic(_)) => Value::clone(item),
            (_, Value::NoMusic(_) | Value::Unknown(_)) if let Some(items) = list.items() => {
                self.checker.spend(items.len());
                self.either(items, obstacle)
            }
            _ => self.pass_on([list], list.obstacle().unwrap_or(obstacle)),
        })
    }

    /// Follows `push` or `extend` on a variable, if that is what a call is.
    pub(super) fn grow_list(
        &mut self,
        name: &str,
        method: &str,
        arguments: &[Argument],
        site: Site,
    ) -> bool {
        let (
            Some(Binding {
                variable,
                is_mutable: true,
            }),
            [Argument { value, .. }],
        ) = (self.frame.names.get(name), arguments)
        else {
            return false;
        };
        let added = match method {
            "push" => Some(from_ref(value)),
            "extend" | "extend_from_slice" => value.items(),
            _ => None,
        };
        let list = self.checker.variables.get(variable);
        let (Value::List(_), Some(items), Some(added)) = (list, list.items(), added) else {
            return false;
        };
        let items = [items, added].concat();
        self.checker.spend(items.len() / 4);
        let grown = Value::list(items.clone());
        if grown.items().is_none() {
            self.pass_on(&items, &self.unfollowed(site));
        }
        self.checker.variables.set(variable, grown);
        true
    }

    /// The result of a method that is known, and does not change the list.
    pub(super) fn list_method(
        &mut self,
        list: &Value,
        name: &str,
        arguments: &[Value],
        site: Site,
    ) -> Option<Value> {
        let obstacle = self.unfollowed(site);
        self.checker.spend(list.items().map_or(0, <[_]>::len) / 4);
        Some(match (list, name, arguments) {
            (Value::Optional(item), "map", [function]) => match item {
                Some(item) => self.apply(function, from_ref(item), site).wrapped(),
                None => list.clone(),
            },
            (Value::Optional(None), "unwrap_or", [otherwise]) => otherwise.clone(),
            (Value::Optional(_), ..) => return None,
            (_, "collect", []) => list.clone(),
            (_, "map", [function]) => self.mapped(list, function, site)?,
            (_, "flat_map", [function]) => {
                let lists = self.mapped(list, function, site)?;
                let flat = lists
                    .items()
                    .and_then(|lists| rearranged(lists, "flatten", &[]));
                flat.unwrap_or_else(|| self.pass_on([&lists], &obstacle))
            }
            (_, "filter", [test]) => {
                let verdicts = self.mapped(list, test, site)?;
                let keeps = |verdict: &Value| {
                    if let Value::Bool(keeps) = verdict {
                        Some(*keeps)
                    } else {
                        None
                    }
                };
                let keeps: Option<Vec<_>> = verdicts
                    .items()
                    .and_then(|all| all.iter().map(keeps).collect());
                match list.items().zip(keeps) {
                    Some((items, keeps)) => Value::list(
                        items
                            .iter()
                            .zip(keeps)
                            .filter(|(_, keeps)| *keeps)
                            .map(|(item, _)| item.clone())
                            .collect(),
                    ),
                    None => self.typical_item(list, &obstacle)?.many(&obstacle),
                }
            }
            (_, "for_each", [function]) => {
                list.items()?
                    .iter()
                    .for_each(|item| drop(self.apply(function, from_ref(item), site)));
                Value::Nothing
            }
            (_, "fold", [first, function]) => {
                list.items()?.iter().fold(first.clone(), |done, item| {
                    self.apply(function, &[done, item.clone()], site)
                })
            }
            (_, "reduce", [function]) => {
                let last = list
                    .items()?
                    .iter()
                    .cloned()
                    .reduce(|done, item| self.apply(function, &[done, item], site));
                optional(last.as_ref())
            }
            (_, _, _)
                if let Some(result) = list
                    .items()
                    .and_then(|items| rearranged(items, name, arguments)) =>
            {
                result
            }
            (Value::Many(item, why), "enumerate", []) => {
                Value::list(vec![Value::NoMusic(why.clone()), Value::clone(item)]).many(why)
            }
            (_, "rev" | "take" | "skip" | "step_by" | "cycle", _) => {
                let why = arguments
                    .iter()
                    .chain([list])
                    .find_map(Value::obstacle)
                    .unwrap_or(&obstacle);
                self.typical_item(list, why)?.many(why)
            }
            _ => return None,
        })
    }

    /// What is certain of any item of a list.
    fn typical_item(&mut self, list: &Value, obstacle: &Obstacle) -> Option<Value> {
        match list {
            Value::Many(item, _) => Some(Value::clone(item)),
            _ => Some(self.either(list.items()?, obstacle)),
        }
    }

    fn apply(&mut self, function: &Value, values: &[Value], site: Site) -> Value {
        let arguments = values.iter().map(|value| Argument {
            value: value.clone(),
            site,
        });
        self.invoke(function, arguments.collect(), site)
    }

    fn mapped(&mut self, list: &Value, function: &Value, site: Site) -> Option<Value> {
        let obstacle = list
            .obstacle()
            .cloned()
            .unwrap_or_else(|| self.unfollowed(site));
        if let Some(items) = list.items().filter(|_| self.checker.has_steps_to_spare()) {
            let moment = self.checker.variables.now();
            let results = items
                .iter()
                .map(|item| self.apply(function, from_ref(item), site))
                .collect();
            // An iterator is lazy, so it is not known when the function writes a variable.
            if self.checker.variables.undo(moment).is_empty() {
                return Some(Value::list(results));
            }
        }
        let item = self.typical_item(list, &obstacle)?;
        let result = self.any_pass(&obstacle, |reader| {
            reader.apply(function, from_ref(&item), site)
        });
        Some(match list.items() {
            Some(items) => Value::list(vec![result; items.len()]),
            None => result.many(&obstacle),
        })
    }
}
