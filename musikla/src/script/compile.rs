//! From the syntax tree to instructions.

mod expression;
mod keyboard;
mod statement;

use std::{mem, sync::Arc};

use musikla_syntax::{
    Diagnostic, Span,
    steps::{Step, lower_with_tokens},
    tree::{Expr, Node, Nodes},
};

use super::{
    code::{Code, Op, Target},
    source::Source,
};
use crate::{Music, Result, Voice};

/// A keyboard's prefix is compiled into each of its keys, so code can outgrow its text.
const MOST_OPS: usize = 16_000_000;

/// Literal notation, with the offset of each step's token.
#[derive(Default)]
struct LiteralSteps {
    steps: Vec<Step>,
    offsets: Vec<u32>,
}

impl LiteralSteps {
    /// Adds a sound, a modifier or a bar check. For anything else it gives `false`.
    fn add(&mut self, expr: &Expr) -> bool {
        lower_with_tokens(expr, &mut |step, token| {
            self.steps.push(step);
            self.offsets.push(token.start);
        })
    }
}

struct Compiler {
    code: Code,
    /// Literal notation that has yet to become an instruction, and where it stands.
    literal: (LiteralSteps, Span),
    /// Whether this is the right side of an assignment.
    stores: bool,
    /// How many `return`s there have been, to tell whether a loop holds one.
    returns: usize,
    /// The prefix of the keyboard whose entries these are.
    prefix: Option<Nodes>,
    /// Instructions so far, in this code and those around it.
    size: usize,
    mistake: Option<Diagnostic>,
}

/// The statements of a file.
pub(super) fn file(statements: &Nodes, source: &Arc<Source>) -> Result<Arc<Code>> {
    let mut compiler = Compiler::new(source);
    compiler.statements(statements);
    compiler.finish()
}

/// Statements that `eval` runs where it is called.
pub(super) fn unevaluated(statements: &[Node], source: &Arc<Source>) -> Result<Arc<Code>> {
    let mut compiler = Compiler::new(source);
    let ends = statements.first().zip(statements.last());
    compiler.code.expression =
        Some(ends.map_or_else(Span::default, |(first, last)| first.span.to(last.span)));
    compiler.statements(statements);
    compiler.finish()
}

impl Compiler {
    fn new(source: &Arc<Source>) -> Self {
        Self {
            code: Code {
                source: Arc::clone(source),
                ..Code::default()
            },
            literal: Default::default(),
            stores: false,
            returns: 0,
            prefix: None,
            size: 0,
            mistake: None,
        }
    }

    fn finish(mut self) -> Result<Arc<Code>> {
        self.add(Op::Leave, Span::default());
        match self.mistake {
            Some(mistake) => Err(self.code.source.reject(&[mistake])),
            None => Ok(Arc::new(self.code)),
        }
    }

    /// Compiles code of its own, and the instruction that makes a closure of it.
    fn closure(&mut self, span: Span, body: impl FnOnce(&mut Self)) {
        let mut inner = Box::new(Self::new(&self.code.source));
        inner.size = self.size;
        body(&mut inner);
        inner.add(Op::Leave, span);
        self.size = inner.size;
        self.mistake = self.mistake.take().or(inner.mistake);
        self.add(Op::Closure(Arc::new(inner.code)), span);
    }

    fn reject(&mut self, span: Span, message: &str) {
        self.mistake
            .get_or_insert_with(|| Diagnostic::new(span, message));
    }

    fn add(&mut self, op: Op, span: Span) -> Target {
        let index = self.here();
        self.code.ops.push(op);
        self.code.spans.push(span);
        self.size += 1;
        if self.size > MOST_OPS {
            self.reject(span, "this script is too large");
        }
        index
    }

    /// The index of the next instruction.
    fn here(&mut self) -> Target {
        if !self.literal.0.steps.is_empty() {
            let (literal, span) = mem::take(&mut self.literal);
            let steps = &literal.steps;
            let settings = steps.iter().filter(|step| is_modifier(step));
            let change = settings
                .filter_map(|step| Voice::of_step(*step).ok())
                .reduce(Voice::with);
            let has_events = !steps.iter().all(is_modifier);
            let music = self.table(literal, span);
            self.add(Op::Play(music, change.map(Box::new), has_events), span);
        }
        self.code.ops.len()
    }

    fn table(&mut self, literal: LiteralSteps, span: Span) -> Music {
        self.size += literal.steps.len();
        let source = &self.code.source;
        Music::table(literal.steps, source.step_origins(literal.offsets))
            .written_at(source.origin(span))
    }

    /// Points an earlier instruction at the next one.
    fn land(&mut self, from: Target) {
        let here = self.here();
        match &mut self.code.ops[from] {
            Op::Jump(end)
            | Op::JumpUnless(end)
            | Op::JumpKeeping(end)
            | Op::While(end)
            | Op::Next(end)
            | Op::Given(_, end)
            | Op::Gather { end, .. }
            | Op::Block { end } => *end = here,
            Op::Argument(argument) => argument.end = here,
            _ => {}
        }
    }
}

fn is_modifier(step: &Step) -> bool {
    !matches!(
        step,
        Step::Note(..)
            | Step::Tone(..)
            | Step::Rest(..)
            | Step::Tie
            | Step::TieSome(_)
            | Step::BarCheck(_)
    )
}
