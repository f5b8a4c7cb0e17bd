//! Code whose value is pushed.

use std::sync::{Arc, OnceLock};

use musikla_syntax::{
    Span,
    tree::{self, Expr, ExprKind, Function, Node, Operation, Operator},
};

use super::{Compiler, LiteralSteps};
use crate::script::{
    Datum,
    code::{Argument, CallSite, Op, Parameter},
    name::Name,
};

impl Compiler {
    pub(super) fn value(&mut self, expr: &Expr) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Chain(first, operations) => self.chain(first, operations),
            ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Method(..) => {
                self.call(expr, false)
            }
            ExprKind::VoiceVariable(voice) => self.value(voice),
            ExprKind::Function(function) => self.function(function, span),
            ExprKind::Keyboard(keyboard) => self.keyboard(keyboard, span),
            // Brackets around arithmetic need no group.
            ExprKind::Group(inner) if matches!(&inner[..], [only] if is_plain(only)) => {
                self.value(&inner[0])
            }
            _ => match self.operands(expr) {
                Some(op) => drop(self.add(op, span)),
                None => self.gathered(expr),
            },
        }
    }

    /// Pushes a value that is about to be played.
    pub(super) fn played(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(name) => drop(self.add(Op::LoadPlayed(name.into()), expr.span)),
            _ => self.value(expr),
        }
    }

    /// Pushes the operands of an expression that is one instruction, and gives that instruction.
    fn operands(&mut self, expr: &Expr) -> Option<Op> {
        match &expr.kind {
            ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Field(inner, _) => {
                self.value(inner)
            }
            ExprKind::Index(left, right) | ExprKind::Range(left, right) => {
                self.value(left);
                self.value(right);
            }
            ExprKind::Parallel(items) => items.iter().for_each(|item| self.played(item)),
            ExprKind::Array(items) => items.iter().for_each(|item| self.value(item)),
            ExprKind::Object(entries) => {
                for (key, value) in entries.iter() {
                    self.value(key);
                    self.value(value);
                }
            }
            _ => {}
        }
        instruction(expr)
    }

    /// Statements as a value: the music that they emit, or else the last one's value.
    fn gathered(&mut self, expr: &Expr) {
        let statement = match &expr.kind {
            ExprKind::Group(inner) if inner.len() == 1 => &inner[0],
            _ => expr,
        };
        let mut steps = LiteralSteps::default();
        if literal(statement, &mut steps) {
            let music = self.table(steps, expr.span).grouped();
            self.add(Op::Push(music.into()), expr.span);
            return;
        }
        let start = self.add(
            Op::Gather {
                end: 0,
                stores: self.stores,
            },
            expr.span,
        );
        match statement.kind {
            // As in `if ($flag)`, it is only looked at.
            ExprKind::Variable(_) => self.value_then(statement, Op::Emit),
            _ => self.statement(statement),
        }
        self.add(Op::Leave, expr.span);
        self.land(start);
    }

    fn chain(&mut self, first: &Expr, operations: &[Operation]) {
        self.value(first);
        for Operation {
            operator,
            span,
            operand,
        } in operations
        {
            match operator {
                Operator::And | Operator::Or => self.logic(*operator, operand, *span),
                _ => {
                    self.value(operand);
                    self.add(
                        Op::Operate {
                            operator: *operator,
                            assigns: false,
                        },
                        *span,
                    );
                }
            }
        }
    }

    /// `and` gives a boolean; `or` gives the first true operand, or else `false`.
    fn logic(&mut self, operator: Operator, right: &Expr, span: Span) {
        let exits = if operator == Operator::Or {
            let left = self.add(Op::JumpKeeping(0), span);
            self.value(right);
            vec![left, self.add(Op::JumpKeeping(0), span)]
        } else {
            let left = self.add(Op::JumpUnless(0), span);
            self.value_then(right, Op::Not);
            self.add(Op::Not, span);
            let exit = self.add(Op::Jump(0), span);
            self.land(left);
            vec![exit]
        };
        self.add(Op::Push(Datum::Bool(false)), span);
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    pub(super) fn call(&mut self, expr: &Expr, emits: bool) {
        let arguments = match &expr.kind {
            ExprKind::Call(name, arguments) => {
                self.add(Op::Function(name.into()), name.span);
                arguments
            }
            ExprKind::Apply(function, arguments) => {
                self.value(function);
                arguments
            }
            ExprKind::Method(receiver, name, arguments) => {
                self.value(receiver);
                self.add(Op::Method(name.into()), name.span);
                arguments
            }
            _ => return,
        };
        let is_method = matches!(expr.kind, ExprKind::Method(..));
        for (index, argument) in arguments.iter().enumerate() {
            let start = self.argument(index, argument, is_method);
            self.value(&argument.value);
            self.land(start);
        }
        let names = arguments
            .iter()
            .filter_map(|argument| argument.name.as_ref());
        let site = CallSite {
            count: arguments.len() + usize::from(is_method),
            names: names.map(Name::from).collect(),
            is_method,
            emits,
            stores: self.stores,
        };
        self.add(Op::Call(Box::new(site)), expr.span);
    }

    fn argument(&mut self, index: usize, argument: &tree::Argument, is_method: bool) -> usize {
        let site = Argument {
            index,
            name: argument.name.as_ref().map(Name::from),
            is_method,
            node: Node::clone(&argument.value),
            unevaluated: OnceLock::new(),
            end: 0,
        };
        self.add(Op::Argument(Box::new(site)), argument.value.span)
    }

    fn function(&mut self, function: &Function, span: Span) {
        self.closure(span, |inner| {
            inner.code.name = function.name.as_ref().map(Name::from);
            inner.code.using = function.using.iter().map(Name::from).collect();
            inner.code.is_wall = true;
            for parameter in &function.parameters {
                inner.parameter(parameter);
            }
            inner.statements(&function.body);
        });
        if let Some(name) = &function.name {
            self.add(Op::Duplicate(1), name.span);
            self.add(Op::Store(name.into()), name.span);
        }
    }

    fn parameter(&mut self, parameter: &tree::Parameter) {
        let name = Name::from(&parameter.name);
        if let Some(default) = &parameter.default {
            let given = self.add(Op::Given(name.clone(), 0), default.span);
            self.value_then(default, Op::Declare(name.clone()));
            self.land(given);
        }
        self.code.parameters.push(Parameter {
            name,
            passing: parameter.passing,
            has_default: parameter.default.is_some(),
        });
    }
}

fn instruction(expr: &Expr) -> Option<Op> {
    Some(match &expr.kind {
        ExprKind::Integer(value) => Op::Push(Datum::Int(*value)),
        ExprKind::Float(value) => Op::Push(Datum::Float(*value)),
        ExprKind::Text(text) => Op::Push(Datum::Text(Arc::clone(text))),
        ExprKind::Bool(value) => Op::Push(Datum::Bool(*value)),
        // The parser gives a script none of the last three.
        ExprKind::None | ExprKind::Rust | ExprKind::Path(_) | ExprKind::Error => {
            Op::Push(Datum::None)
        }
        ExprKind::Variable(name) => Op::Load(name.into()),
        ExprKind::Voice(name) => Op::Voice(name.into(), Name::of_voice(&name.text)),
        ExprKind::Negate(_) => Op::Negate,
        ExprKind::Not(_) => Op::Not,
        ExprKind::Field(_, name) => Op::Field(name.into()),
        ExprKind::Index(..) => Op::Index,
        ExprKind::Range(..) => Op::Range,
        ExprKind::Parallel(branches) => Op::Parallel(branches.len()),
        ExprKind::Array(items) => Op::Array(items.len()),
        ExprKind::Object(entries) => Op::Object(entries.len()),
        _ => return None,
    })
}

/// Whether it is a value in itself, rather than statements.
fn is_plain(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Chain(..) | ExprKind::Negate(_) | ExprKind::Not(_) | ExprKind::Parallel(_)
    )
}

/// Lowers notation that holds nothing to work out. A bar check keeps a table to itself.
fn literal(expr: &Expr, steps: &mut LiteralSteps) -> bool {
    match &expr.kind {
        ExprKind::Sequence(items) => items.iter().all(|item| literal(item, steps)),
        ExprKind::BarCheck { .. } => false,
        _ => steps.add(expr),
    }
}
