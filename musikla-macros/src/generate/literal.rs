//! What goes into a table: notation that names no variable and holds no Rust.

use std::collections::HashMap;
use std::fmt;
use std::slice::from_ref;

use musikla_syntax::Span;
use musikla_syntax::instructions::Instruction;
use musikla_syntax::rules::arithmetic::Number;
use musikla_syntax::steps::lower;
use musikla_syntax::tree::{Expr, ExprKind, Name, Node, Operation};

use super::{Generator, call, operator_function};

/// Calls go into tables once a macro has so many of one form. Fewer are written out, so that an
/// editor knows each of them, and a type error points at its own argument.
const LEAST_TABLED_CALLS: usize = 8;

/// One item of a run.
pub enum Item {
    /// Any instruction but a call.
    Plain(Instruction),
    /// Where the next `||` of the run is written.
    BarPlace(Span),
    /// Ends a list as a call, with these numbers and texts.
    Call(Form, Vec<Node>),
}

/// What calls have in common if one line of Rust can make them all. It shows as `cc(0;0;)`.
pub struct Form {
    pub callee: Callee,
    pub slots: Vec<Slot>,
    /// Where one such call is written.
    pub place: Span,
}

pub enum Callee {
    Named(Name),
    /// The function in `__private` of an operator.
    Operator(&'static str),
}

/// What an argument is. Those of one kind get one type in Rust.
pub enum Slot {
    Music,
    Whole,
    Real,
    Text,
    Bool,
    Call(Form),
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.callee {
            Callee::Named(name) => write!(f, "{}(", name.text)?,
            Callee::Operator(function) => write!(f, "<{function}>(")?,
        }
        for slot in &self.slots {
            match slot {
                Slot::Music => f.write_str("C;"),
                Slot::Whole => f.write_str("0;"),
                Slot::Real => f.write_str("0.0;"),
                Slot::Text => f.write_str("'';"),
                Slot::Bool => f.write_str("true;"),
                Slot::Call(inner) => write!(f, "{inner};"),
            }?;
        }
        f.write_str(")")
    }
}

/// The arguments of a call and of the calls among them, in written order.
#[derive(Default)]
struct Arguments {
    music: Vec<Node>,
    values: Vec<Node>,
    /// Whether a call comes before some of the music, which a table would build first.
    has_call_before_music: bool,
    has_call: bool,
}

/// Whether a node is nothing but notes, chords and rests.
fn is_bare(node: &Node) -> bool {
    match &node.kind {
        ExprKind::Sound(_) => true,
        ExprKind::Sequence(items) | ExprKind::Group(items) => items.iter().all(is_bare),
        _ => false,
    }
}

impl Generator<'_> {
    /// Appends the items of a node if it is literal, and tells whether it is.
    pub(super) fn literal(&mut self, node: &Node, run: &mut Vec<Item>) -> bool {
        let start = run.len();
        let is_literal = self.lower(node, run).is_some();
        if !is_literal {
            run.truncate(start);
        }
        is_literal
    }

    fn lower(&mut self, node: &Node, run: &mut Vec<Item>) -> Option<()> {
        match &node.kind {
            _ if lower(node, &mut self.lowered) => {
                match &node.kind {
                    ExprKind::BarCheck { .. } => run.push(Item::BarPlace(node.span)),
                    ExprKind::Sound(sound) if !sound.ties.is_empty() => {
                        run.extend(
                            sound
                                .ties
                                .iter()
                                .filter_map(|tie| tie.bar_check)
                                .map(Item::BarPlace),
                        );
                    }
                    _ => {}
                }
                for step in &self.lowered {
                    run.push(Item::Plain(Instruction::Step(*step)));
                }
                self.lowered.clear();
            }
            ExprKind::Voice(name) => {
                run.push(Item::Plain(Instruction::Step(self.voice_step(name)?)))
            }
            ExprKind::Sequence(items) => self.lower_all(items, run)?,
            // Brackets around bare notes change nothing, and would cut the steps in three.
            ExprKind::Group(items) if items.iter().all(is_bare) => self.lower_all(items, run)?,
            ExprKind::Group(items) => self.lower_list(items, Instruction::Group, run)?,
            ExprKind::Parallel(branches) => {
                run.push(Item::Plain(Instruction::Open));
                for branch in branches.iter() {
                    self.lower_list(from_ref(branch), Instruction::Sequence, run)?;
                }
                run.push(Item::Plain(Instruction::Parallel));
            }
            ExprKind::Chain(first, operations) => {
                run.extend(operations.iter().map(|_| Item::Plain(Instruction::Open)));
                self.lower_list(from_ref(first), Instruction::Sequence, run)?;
                for operation in operations.iter() {
                    let (form, arguments) = self.operation_form(operation)?;
                    self.lower_call(form, arguments, run)?;
                }
            }
            ExprKind::Call(..) => {
                let mut arguments = Arguments::default();
                let form = self.call_form(node, &mut arguments)?;
                run.push(Item::Plain(Instruction::Open));
                self.lower_call(form, arguments, run)?;
            }
            _ => return None,
        }
        Some(())
    }

    fn lower_all(&mut self, nodes: &[Node], run: &mut Vec<Item>) -> Option<()> {
        nodes.iter().try_for_each(|node| self.lower(node, run))
    }

    fn lower_list(&mut self, nodes: &[Node], end: Instruction, run: &mut Vec<Item>) -> Option<()> {
        run.push(Item::Plain(Instruction::Open));
        self.lower_all(nodes, run)?;
        run.push(Item::Plain(end));
        Some(())
    }

    /// Ends the open list with the music of a call and the call itself.
    fn lower_call(&mut self, form: Form, arguments: Arguments, run: &mut Vec<Item>) -> Option<()> {
        if !self.is_frequent(&form) {
            return None;
        }
        let start = run.len();
        for music in &arguments.music {
            self.lower_list(from_ref(music), Instruction::Group, run)?;
        }
        // The user's functions must run in written order.
        let is_named_call = |item: &Item| {
            matches!(
                item,
                Item::Call(
                    Form {
                        callee: Callee::Named(_),
                        ..
                    },
                    _
                )
            )
        };
        if arguments.has_call_before_music && run[start..].iter().any(is_named_call) {
            return None;
        }
        run.push(Item::Call(form, arguments.values));
        Some(())
    }

    fn is_frequent(&mut self, form: &Form) -> bool {
        let counts = self.form_counts.take().unwrap_or_else(|| {
            let mut counts = HashMap::new();
            let mut count = |form: Form| *counts.entry(form.to_string()).or_default() += 1;
            let mut count_forms = |node: &Expr| match &node.kind {
                ExprKind::Chain(_, operations) => operations
                    .iter()
                    .filter_map(|next| self.operation_form(next))
                    .for_each(|(form, _)| count(form)),
                _ => self
                    .call_form(node, &mut Arguments::default())
                    .into_iter()
                    .for_each(&mut count),
            };
            self.statements
                .iter()
                .for_each(|statement| statement.visit(&mut count_forms));
            counts
        });
        self.form_counts.insert(counts).get(&form.to_string()) >= Some(&LEAST_TABLED_CALLS)
    }

    /// An operator as a call whose first argument is the music before it.
    fn operation_form(&self, operation: &Operation) -> Option<(Form, Arguments)> {
        let mut arguments = Arguments::default();
        let form = Form {
            callee: Callee::Operator(operator_function(operation.operator)?),
            slots: vec![Slot::Music, self.slot(&operation.operand, &mut arguments)?],
            place: operation.span,
        };
        Some((form, arguments))
    }

    fn call_form(&self, node: &Expr, found: &mut Arguments) -> Option<Form> {
        let ExprKind::Call(name, arguments) = &node.kind else {
            return None;
        };
        let slots = arguments
            .iter()
            .map(|argument| self.slot(&argument.value, found));
        let slots = slots
            .collect::<Option<_>>()
            .filter(|_| call::is_plain(name, arguments))?;
        found.has_call = true;
        Some(Form {
            callee: Callee::Named(name.clone()),
            slots,
            place: node.span,
        })
    }

    fn slot(&self, node: &Node, found: &mut Arguments) -> Option<Slot> {
        let slot = match (Number::of_literals(node), &node.kind) {
            (Some(Number::Whole(_)), _) => Slot::Whole,
            (Some(Number::Real(_)), _) => Slot::Real,
            (_, ExprKind::Bool(_)) => Slot::Bool,
            // In single quotes it is a `char`.
            (_, ExprKind::Text(_))
                if self.source.is_string() || node.span.of(self.source.text()).starts_with('"') =>
            {
                Slot::Text
            }
            _ if node.is_notation() => {
                found.has_call_before_music |= found.has_call;
                found.music.push(Node::clone(node));
                return Some(Slot::Music);
            }
            _ => return self.call_form(node, found).map(Slot::Call),
        };
        found.values.push(Node::clone(node));
        Some(slot)
    }
}
