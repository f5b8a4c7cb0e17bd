//! Conditions, the arms of `if` and `match`, and jumps.

use musikla_syntax::check::{Obstacle, Reader, Site, Value};
use syn::{BinOp, Block, Expr, ExprIf, ExprMatch, Pat};

use super::operators::{all, any};
use super::{RustReader, Switches};

/// A jump that is under way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// Out of the function, or into a panic.
    Return,
    /// Out of the innermost loop.
    Break,
    /// To its next pass. With an unsure exit noted, it stands for any other jump.
    Continue,
}

/// What is known of one arm of a choice.
pub enum Test {
    Taken,
    Skipped,
    Undecided(Obstacle),
}

/// The results of the arms that may be taken and reach their end.
pub struct Outcomes<T> {
    pub results: Vec<T>,
    /// Set unless it is certain which is taken.
    pub obstacle: Option<Obstacle>,
}

impl<'a> RustReader<'a> {
    pub(super) fn undecided(&mut self, condition: &Expr) -> Obstacle {
        let site = self.site_of(condition);
        self.checker.undecided(site)
    }

    /// The value of `true` or `false`.
    pub(super) fn switch(&self, truth: bool, site: Site) -> Value {
        match self.switches {
            Switches::AsWritten => Value::Bool(truth),
            Switches::BothWays => Value::NoMusic(self.checker.undecided(site).varying(true)),
        }
    }

    /// The truth of a condition, if it is known. What its `let`s bind stays in scope.
    pub(super) fn test(&mut self, condition: &'a Expr) -> Option<bool> {
        match condition {
            Expr::Let(test) => {
                let value = self.tested(&test.expr);
                self.does_condition_vary &= value.varies();
                self.bind(&test.pat, value)
            }
            Expr::Binary(logic) if matches!(logic.op, BinOp::And(_) | BinOp::Or(_)) => {
                let (is_or, mut left) = (matches!(logic.op, BinOp::Or(_)), None);
                self.deeper(|reader| {
                    left = reader.test(&logic.left);
                    Value::Nothing
                });
                let right = match left {
                    Some(truth) if truth == is_or => return left,
                    Some(_) => self.test(&logic.right),
                    None => {
                        let obstacle = self.undecided(&logic.left);
                        self.perhaps(&obstacle, |reader| reader.test(&logic.right))
                    }
                };
                if is_or {
                    any([left, right])
                } else {
                    all([left, right])
                }
            }
            _ => match self.tested(condition) {
                Value::Bool(truth) => Some(truth),
                _ => None,
            },
        }
    }

    /// The value of a part of a condition.
    fn tested(&mut self, part: &'a Expr) -> Value {
        let so_far = self.does_condition_vary;
        let value = self.expression(part);
        self.does_condition_vary = so_far && (value.varies() || value.obstacle().is_none());
        value
    }

    pub(super) fn arm_test(&mut self, condition: &'a Expr) -> Test {
        self.does_condition_vary = true;
        match self.test(condition) {
            Some(true) => Test::Taken,
            Some(false) => Test::Skipped,
            None => Test::Undecided(self.undecided(condition).varying(self.does_condition_vary)),
        }
    }

    /// Reads code that may not run, and forgets what it writes.
    fn perhaps<T>(&mut self, obstacle: &Obstacle, read: impl FnOnce(&mut Self) -> T) -> T {
        let moment = self.checker.variables.now();
        let result = read(self);
        self.forget_written(moment, obstacle);
        if self.frame.exit.take().is_some() {
            self.frame.unsure_exits.push(obstacle.clone());
            self.frame.unsure_return = Some(obstacle.clone());
        }
        result
    }

    /// Reads the first of so many arms whose test holds, or all that may be that one. The last arm
    /// is taken if no other is.
    pub(super) fn choose<T>(
        &mut self,
        count: usize,
        mut test: impl FnMut(&mut Self, usize) -> Test,
        mut read: impl FnMut(&mut Self, usize) -> T,
    ) -> Outcomes<T> {
        let (mut possible, mut obstacle) = (Vec::new(), None::<Obstacle>);
        for index in 0..count {
            let scope = self.frame.names.open_scope();
            let verdict = match &obstacle {
                Some(obstacle) => self.perhaps(obstacle, |reader| test(reader, index)),
                None => test(self, index),
            };
            let bound = self.frame.names.close_scope(scope);
            match verdict {
                Test::Skipped => {}
                Test::Undecided(why) if index + 1 < count => {
                    let first = obstacle.unwrap_or_else(|| why.clone());
                    let varies = first.varies() && why.varies();
                    obstacle = Some(first.varying(varies));
                    possible.push((index, bound));
                }
                _ => {
                    possible.push((index, bound));
                    break;
                }
            }
        }
        let count = possible.len();
        let mut read_arm = |reader: &mut Self, arm: usize| {
            reader.in_scope(|reader| {
                let (index, bound) = std::mem::take(&mut possible[arm]);
                bound
                    .into_iter()
                    .for_each(|(name, binding)| reader.frame.names.bind(name, binding));
                read(reader, index)
            })
        };
        let results = match &obstacle {
            _ if self.frame.exit.is_some() => Vec::new(),
            Some(obstacle) => self.arms(count, obstacle, read_arm),
            None => (0..count).map(|arm| read_arm(self, arm)).collect(),
        };
        Outcomes { results, obstacle }
    }

    /// Reads arms of which any one may be taken, and gives the results of those that reach their end.
    pub(super) fn arms<T>(
        &mut self,
        count: usize,
        obstacle: &Obstacle,
        mut read: impl FnMut(&mut Self, usize) -> T,
    ) -> Vec<T> {
        let mut exits = Vec::new();
        let results = self.each_arm(count, obstacle, |reader, index| {
            let moment = reader.checker.variables.now();
            let result = read(reader, index);
            let Some(exit) = reader.frame.exit.take() else {
                return Some(Some(result));
            };
            exits.push(exit);
            if exit == Exit::Return {
                reader.frame.unsure_return = Some(obstacle.clone());
                if !reader.frame.is_closure {
                    return None;
                }
            }
            // What it has written is seen where the jump lands.
            reader.frame.unsure_exits.push(obstacle.clone());
            reader.forget_written(moment, obstacle);
            Some(None)
        });
        if count > 0 && exits.len() == count {
            let is_return = exits.iter().all(|exit| *exit == Exit::Return);
            self.frame.exit = Some(if is_return {
                Exit::Return
            } else {
                Exit::Continue
            });
        }
        results.into_iter().flatten().collect()
    }

    fn one_of(&mut self, outcomes: Outcomes<Value>) -> Value {
        match outcomes.obstacle {
            Some(obstacle) => self.either(&outcomes.results, &obstacle),
            None => outcomes
                .results
                .into_iter()
                .next()
                .unwrap_or(Value::Nothing),
        }
    }

    pub(super) fn if_expression(&mut self, first: &'a ExprIf) -> Value {
        let next = |choice: &&'a ExprIf| match choice.else_branch.as_ref() {
            Some((_, otherwise)) if let Expr::If(next) = &**otherwise => Some(next),
            _ => None,
        };
        let chain: Vec<_> = std::iter::successors(Some(first), next).collect();
        let otherwise = chain.last().and_then(|last| last.else_branch.as_ref());
        let outcomes = self.choose(
            chain.len() + 1,
            |reader, index| {
                chain
                    .get(index)
                    .map_or(Test::Taken, |choice| reader.arm_test(&choice.cond))
            },
            |reader, index| match chain.get(index) {
                Some(choice) => reader.block(&choice.then_branch),
                None => otherwise.map_or(Value::Nothing, |(_, last)| reader.expression(last)),
            },
        );
        self.one_of(outcomes)
    }

    pub(super) fn match_expression(&mut self, choice: &'a ExprMatch) -> Value {
        let value = self.expression(&choice.expr);
        let outcomes = self.choose(
            choice.arms.len(),
            |reader, index| {
                let arm = &choice.arms[index];
                // A guard may be all that is undecided.
                reader.does_condition_vary = value.varies()
                    || matches!(arm.pat, Pat::Guard(_)) && value.obstacle().is_none();
                match (
                    reader.bind(&arm.pat, value.clone()),
                    reader.condition_of(arm),
                ) {
                    (Some(false), _) => Test::Skipped,
                    (Some(true), None) => Test::Taken,
                    (_, Some(condition)) => Test::Undecided(condition),
                    (None, None) => Test::Undecided(
                        reader
                            .undecided(&choice.expr)
                            .varying(reader.does_condition_vary),
                    ),
                }
            },
            |reader, index| reader.expression(&choice.arms[index].body),
        );
        self.one_of(outcomes)
    }

    /// `value?`.
    pub(super) fn question_mark(&mut self, value: Value, whole: &Expr) -> Value {
        if !matches!(value, Value::Optional(Some(_))) {
            self.frame.returned.push(Value::Failure);
            match value {
                Value::Optional(None) | Value::Failure => self.frame.exit = Some(Exit::Return),
                _ => self.frame.unsure_return = Some(self.undecided(whole).varying(value.varies())),
            }
        }
        value.unwrapped()
    }

    /// `return`, `break` or `continue`.
    pub(super) fn jump(&mut self, jump: &'a Expr) -> Value {
        let (exit, label, value) = match jump {
            Expr::Return(jump) => (Exit::Return, None, jump.expr.as_ref()),
            Expr::Break(jump) => (Exit::Break, jump.label.as_ref(), jump.expr.as_ref()),
            Expr::Continue(jump) => (Exit::Continue, jump.label.as_ref(), None),
            _ => return Value::Nothing,
        };
        let (result, site) = (
            value.map_or(Value::Nothing, |value| self.expression(value)),
            self.site_of(jump),
        );
        let obstacle = Obstacle::new("a `break` with a label or a value is not followed").at(site);
        match exit {
            _ if self.frame.exit.is_some() => return Value::Nothing,
            Exit::Return => self.frame.returned.push(result),
            _ => self.escape(&result, &obstacle),
        }
        self.frame.exit = Some(if label.is_some() {
            Exit::Continue
        } else {
            exit
        });
        self.frame.unsure_exits.extend(label.map(|_| obstacle));
        Value::Nothing
    }

    /// The condition of a jump that may have been taken since there were so many.
    pub(super) fn unsure_exit_since(&self, count: usize) -> Option<Obstacle> {
        self.frame.unsure_exits.get(count).cloned()
    }

    pub(super) fn labelled(&mut self, block: &'a Block) -> Value {
        let (moment, exits) = (self.checker.variables.now(), self.frame.unsure_exits.len());
        let value = self.block(block);
        let Some(obstacle) = self.unsure_exit_since(exits) else {
            return value;
        };
        self.frame.exit = None;
        self.forget_written(moment, &obstacle);
        self.pass_on([&value], &obstacle)
    }
}
