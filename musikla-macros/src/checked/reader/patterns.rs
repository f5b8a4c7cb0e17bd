//! Patterns: what they bind, and whether they match.

use musikla_syntax::check::{Obstacle, Value};
use musikla_syntax::tree::Operator;
use quote::ToTokens;
use syn::{Pat, RangeLimits};

use super::RustReader;
use super::expressions::of_literal;
use super::operators::{all, any, is_equal};
use crate::checked::sites::segments;

impl<'a> RustReader<'a> {
    /// Binds the names of a pattern, and tells whether it matches if that is known.
    pub(super) fn bind(&mut self, pattern: &'a Pat, value: Value) -> Option<bool> {
        match pattern {
            Pat::Wild(_) | Pat::Rest(_) => Some(true),
            Pat::Paren(inner) => self.bind(&inner.pat, value),
            Pat::Reference(inner) => self.bind(&inner.pat, value),
            Pat::Type(typed) => {
                let value = self.of_type(value, &typed.ty);
                self.bind(&typed.pat, value)
            }
            Pat::Guard(guarded) => match self.bind(&guarded.pat, value) {
                Some(false) => Some(false),
                matches => all([matches, self.test(&guarded.guard)]),
            },
            Pat::Ident(name) if name.ident == "None" => match value {
                Value::Optional(inner) => Some(inner.is_none()),
                _ => None,
            },
            // By its capital it is a constant or a variant.
            Pat::Ident(name)
                if name.ident.to_string().starts_with(char::is_uppercase)
                    && name.subpat.is_none() =>
            {
                let site = self.sites.of_tokens(pattern, &mut self.checker);
                is_equal(&self.named(&[name.ident.to_string()], site), &value)
            }
            Pat::Path(constant) => {
                let site = self.sites.of_tokens(pattern, &mut self.checker);
                is_equal(&self.named(&segments(&constant.path), site), &value)
            }
            Pat::Ident(name) => {
                let mut value = value;
                if name.by_ref.is_some() && name.mutability.is_some() {
                    let obstacle = self.obstacle_of(pattern, &value);
                    self.forget_mutable(&obstacle);
                    value = Value::Unknown(obstacle);
                }
                self.declare(
                    &name.ident.to_string(),
                    value.clone(),
                    name.mutability.is_some(),
                );
                name.subpat
                    .as_ref()
                    .map_or(Some(true), |(_, inner)| self.bind(inner, value))
            }
            Pat::Lit(literal) => of_literal(&literal.lit)?.compare(Operator::Equal, &value),
            Pat::Range(range) => {
                let below = if matches!(range.limits, RangeLimits::Closed(_)) {
                    Operator::LessOrEqual
                } else {
                    Operator::Less
                };
                let ends = [
                    (&range.start, Operator::GreaterOrEqual),
                    (&range.end, below),
                ];
                all(ends.map(|(end, operator)| {
                    end.as_ref().map_or(Some(true), |end| {
                        value.compare(operator, &self.expression(end))
                    })
                }))
            }
            Pat::Or(alternatives) => {
                let scope = self.frame.names.open_scope();
                let matches: Vec<_> = alternatives
                    .cases
                    .iter()
                    .map(|case| self.bind(case, value.clone()))
                    .collect();
                let obstacle = self.obstacle_of(pattern, &value);
                for (name, _) in self.frame.names.close_scope(scope) {
                    let unknown = self.pass_on([&value], &obstacle);
                    self.declare(&name, unknown, true);
                }
                any(matches)
            }
            Pat::Tuple(tuple) => self.bind_items(pattern, tuple.elems.iter().collect(), &value),
            Pat::Slice(slice) => self.bind_items(pattern, slice.elems.iter().collect(), &value),
            Pat::TupleStruct(variant) => {
                let (is_some, is_ok) = (variant.path.is_ident("Some"), variant.path.is_ident("Ok"));
                let parts = variant.elems.iter().collect();
                match &value {
                    Value::Optional(_) if is_some => self.bind_items(pattern, parts, &value),
                    // A function's `Err` is left out of its value, so another arm may be taken.
                    Value::Optional(Some(_)) | Value::Player if is_ok => {
                        self.bind_items(pattern, parts, &value).and(None)
                    }
                    Value::Optional(_) => {
                        let error = Value::Unknown(self.obstacle_of(pattern, &value));
                        self.bind_items(pattern, parts, &error).and(None)
                    }
                    _ => {
                        let obstacle = self.obstacle_of(pattern, &value);
                        let unknown = self.pass_on([&value], &obstacle);
                        self.bind_items(pattern, parts, &unknown).and(None)
                    }
                }
            }
            Pat::Struct(record) => {
                for field in &record.fields {
                    let part = value.field(&field.member.to_token_stream().to_string());
                    let part =
                        part.unwrap_or_else(|| Value::Unknown(self.obstacle_of(pattern, &value)));
                    self.bind(&field.pat, part);
                }
                None
            }
            Pat::Macro(call) => {
                let obstacle = self.obstacle_of(pattern, &value);
                self.hide_names_of(&call.mac, &obstacle);
                None
            }
            _ => None,
        }
    }

    /// Why the parts of a value are not known.
    fn obstacle_of(&mut self, pattern: &Pat, value: &Value) -> Obstacle {
        let site = self.sites.of_tokens(pattern, &mut self.checker);
        value
            .obstacle()
            .cloned()
            .unwrap_or_else(|| self.checker.unknown_value(site))
    }

    fn bind_items(&mut self, whole: &Pat, parts: Vec<&'a Pat>, value: &Value) -> Option<bool> {
        let is_rest = |part: &&Pat| match part {
            Pat::Ident(name) => name
                .subpat
                .as_ref()
                .is_some_and(|(_, inner)| matches!(**inner, Pat::Rest(_))),
            _ => matches!(part, Pat::Rest(_)),
        };
        let items = match (value.items(), parts.iter().position(is_rest)) {
            (Some(items), None) if items.len() == parts.len() => items.to_vec(),
            (Some(items), Some(rest)) if items.len() + 1 >= parts.len() => {
                let after = items.len() + rest + 1 - parts.len();
                [
                    &items[..rest],
                    &[Value::list(items[rest..after].to_vec())],
                    &items[after..],
                ]
                .concat()
            }
            (known, _) => {
                let obstacle = self.obstacle_of(whole, value);
                let part = match value {
                    Value::Player => Value::Player,
                    _ if known.is_some() => Value::Unknown(obstacle),
                    _ => self.pass_on([value], &obstacle),
                };
                for pattern in parts {
                    self.bind(pattern, part.clone());
                }
                return known.map(|_| false);
            }
        };
        let matches: Vec<_> = parts
            .into_iter()
            .zip(items)
            .map(|(part, item)| self.bind(part, item))
            .collect();
        all(matches)
    }
}
