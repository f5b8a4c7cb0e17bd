//! The value of each kind of expression.

use musikla_syntax::check::{MOST_ITEMS, Obstacle, Reader, Value};
use musikla_syntax::rules::arithmetic::Number;
use quote::ToTokens;
use syn::{Expr, ExprRange, ExprStruct, Lit, RangeLimits, UnOp};

use super::RustReader;
use super::operators::negated;
use super::types::cast;
use crate::checked::items::{Definition, type_name};
use crate::checked::sites::segments;

/// The field in which a struct of the item keeps the name of its type. No field can have it.
pub const TYPE_FIELD: &str = "Self";

/// The same for the name of a variant that has no fields.
pub const VARIANT_FIELD: &str = "enum";

pub fn of_literal(literal: &Lit) -> Option<Value> {
    Some(match literal {
        Lit::Int(number) if number.suffix().starts_with('f') => {
            Value::Number(Number::Real(number.base10_parse().ok()?))
        }
        Lit::Int(number) => Value::whole(number.base10_parse().ok()?),
        Lit::Float(number) => Value::Number(Number::Real(number.base10_parse().ok()?)),
        Lit::Bool(truth) => Value::Bool(truth.value),
        Lit::Str(text) => Value::Text(text.value().into()),
        Lit::Char(letter) => Value::Text(letter.value().to_string().into()),
        _ => return None,
    })
}

impl<'a> RustReader<'a> {
    pub(super) fn expression(&mut self, expression: &'a Expr) -> Value {
        if self.frame.exit.is_some() {
            return Value::Nothing;
        }
        self.deeper(|reader| {
            let value = reader.known_value(expression);
            value.unwrap_or_else(|| Value::Unknown(reader.unknown_value(expression)))
        })
    }

    fn known_value(&mut self, expression: &'a Expr) -> Option<Value> {
        Some(match expression {
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) => {
                self.expression(expr)
            }
            Expr::Lit(literal) if let Lit::Bool(truth) = &literal.lit => {
                let site = self.site_of(expression);
                self.switch(truth.value, site)
            }
            Expr::Lit(literal) => of_literal(&literal.lit)?,
            Expr::Path(path) if path.qself.is_some() => return None,
            Expr::Path(path) => {
                let site = self.site_of(expression);
                self.named(&segments(&path.path), site)
            }
            Expr::Macro(call) => self.macro_call(&call.mac, false),
            Expr::Call(call) => self.call_expression(call, expression),
            Expr::MethodCall(call) => self.method_expression(call, expression),
            Expr::Closure(closure) => self.closure(closure, expression),
            Expr::Binary(binary) => self.binary(binary, expression),
            Expr::Unary(unary) => match (unary.op, self.expression(&unary.expr)) {
                (UnOp::Neg(_), value) => negated(&value)?,
                (UnOp::Not(_), Value::Bool(truth)) => Value::Bool(!truth),
                (UnOp::Deref(_), value) => value,
                (_, value) => Value::NoMusic(value.obstacle()?.inherited()),
            },
            Expr::Assign(assignment) => {
                let value = self.expression(&assignment.right);
                if self.frame.exit.is_some() {
                    return None;
                }
                self.assign(&assignment.left, value)
            }
            Expr::Cast(conversion) => {
                let value = self.expression(&conversion.expr);
                let name = type_name(&conversion.ty)?.ident.to_string();
                cast(&value, &name).unwrap_or_else(|| {
                    Value::NoMusic(
                        value
                            .obstacle()
                            .cloned()
                            .unwrap_or_else(|| self.unknown_value(expression)),
                    )
                })
            }
            Expr::Reference(borrow) if borrow.mutability.is_none() => self.expression(&borrow.expr),
            Expr::Reference(syn::ExprReference { expr, .. })
            | Expr::RawAddr(syn::ExprRawAddr { expr, .. }) => self.borrowed_mutably(expr),
            Expr::Try(attempt) => {
                let value = self.expression(&attempt.expr);
                self.question_mark(value, expression)
            }
            Expr::Await(wait) => {
                let (future, obstacle) =
                    (self.expression(&wait.base), self.unknown_value(expression));
                self.pass_on([&future], &obstacle)
            }
            Expr::Field(field) => {
                let owner = self.expression(&field.base);
                part_of(&owner, &field.member.to_token_stream().to_string())?
            }
            Expr::Index(index) => {
                let (list, position) =
                    (self.expression(&index.expr), self.expression(&index.index));
                let obstacle = self.unknown_value(expression);
                self.index(&list, &position, &obstacle)
            }
            Expr::Tuple(tuple) if tuple.elems.is_empty() => Value::Nothing,
            Expr::Array(syn::ExprArray { elems, .. })
            | Expr::Tuple(syn::ExprTuple { elems, .. }) => {
                let list = Value::list(elems.iter().map(|item| self.expression(item)).collect());
                self.unless_conditional(list, elems.iter())
            }
            Expr::Repeat(repeat) => {
                let (item, count) = (self.expression(&repeat.expr), self.expression(&repeat.len));
                match count
                    .integer()
                    .and_then(|count| usize::try_from(count).ok())
                {
                    Some(count @ ..=MOST_ITEMS) => Value::list(vec![item; count]),
                    _ => item.many(&self.unknown_value(&repeat.len)),
                }
            }
            Expr::Range(range) => self.range(range, expression),
            Expr::Struct(record) => self.record(record, expression),
            Expr::Block(block) if block.label.is_some() => self.labelled(&block.block),
            Expr::Block(syn::ExprBlock { block, .. })
            | Expr::Const(syn::ExprConst { block, .. })
            | Expr::Unsafe(syn::ExprUnsafe { block, .. }) => self.block(block),
            Expr::Async(_) => {
                let (future, obstacle) = (self.future(expression), self.unknown_value(expression));
                self.pass_on([&future], &obstacle)
            }
            Expr::If(choice) => self.if_expression(choice),
            Expr::Match(choice) => self.match_expression(choice),
            Expr::Let(_) => Value::Bool(self.test(expression)?),
            Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_) => self.rust_loop(expression)?,
            Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) => self.jump(expression),
            _ => {
                let obstacle = self.unknown_value(expression);
                self.forget_mutable(&obstacle);
                return None;
            }
        })
    }

    /// `&mut place`.
    fn borrowed_mutably(&mut self, place: &'a Expr) -> Value {
        let (value, site) = (self.expression(place), self.site_of(place));
        let obstacle = Obstacle::new(format!(
            "{} is borrowed with `&mut`",
            self.checker.quote(site)
        ))
        .at(site);
        self.forget_place(place, &obstacle);
        match value {
            Value::Player => value,
            _ => self.pass_on([&value], &obstacle),
        }
    }

    fn range(&mut self, range: &'a ExprRange, whole: &Expr) -> Value {
        let [start, end] = [&range.start, &range.end].map(|end| {
            end.as_ref()
                .map_or(Value::Nothing, |end| self.expression(end))
        });
        let obstacle = self.unknown_value(whole);
        let is_span =
            |end: &Value| matches!(end, Value::Length(..) | Value::Time(_) | Value::Music(_));
        match (range.limits, end.integer()) {
            (RangeLimits::HalfOpen(_), _) if is_span(&start) || is_span(&end) => {
                Value::record(vec!["start".into(), "end".into()], vec![start, end])
            }
            (RangeLimits::Closed(_), Some(last)) => {
                Value::range(&start, &Value::whole(last.saturating_add(1)), &obstacle)
            }
            _ => Value::range(&start, &end, &obstacle),
        }
    }

    fn record(&mut self, record: &'a ExprStruct, whole: &Expr) -> Value {
        let field = |field: &'a syn::FieldValue| {
            let mut value = self.expression(&field.expr);
            // The field's type is not at hand, and a set would drop or sort numbers.
            if matches!(&field.expr, Expr::MethodCall(call) if call.method == "collect" || call.method == "into")
                && value.items().is_some()
                && value.phrases().is_empty()
            {
                value = Value::Unknown(self.unknown_value(&field.expr));
            }
            (field.member.to_token_stream().to_string().into(), value)
        };
        let (mut names, mut values): (Vec<_>, Vec<_>) = record.fields.iter().map(field).unzip();
        if let Some(rest) = &record.rest {
            let (rest, obstacle) = (self.expression(rest), self.unknown_value(whole));
            self.escape(&rest, &obstacle);
        }
        let own_type = match self
            .items
            .resolve(&segments(&record.path), &self.frame.home)
        {
            Definition::Type(name) => name,
            _ => String::new(),
        };
        names.push(TYPE_FIELD.into());
        values.push(Value::Text(own_type.into()));
        self.unless_conditional(Value::record(names, values), &record.fields)
    }
}

/// A field of a value, if anything is known of it.
pub fn part_of(owner: &Value, field: &str) -> Option<Value> {
    match owner {
        Value::Player | Value::Unknown(_) => Some(owner.clone()),
        _ => owner.field(field),
    }
}
