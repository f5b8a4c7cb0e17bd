//! Code whose value is emitted.

use musikla_syntax::{
    Span,
    steps::Step,
    tree::{Assignment, Expr, ExprKind, For, If, Name, Node, While},
};

use super::Compiler;
use crate::Voice;
use crate::script::{
    Datum,
    code::{Lookup, Op},
};

impl Compiler {
    pub(super) fn statements(&mut self, statements: &[Node]) {
        for statement in statements {
            if self.mistake.is_none() {
                self.statement(statement);
            }
        }
    }

    pub(super) fn statement(&mut self, expr: &Expr) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Sound(_) | ExprKind::Modifier(_) | ExprKind::BarCheck { .. } => {
                self.notation(expr)
            }
            ExprKind::Voice(_) | ExprKind::VoiceVariable(_) => self.value_then(expr, Op::Modify),
            ExprKind::Computed(level, number) => self.value_then(number, Op::SetLevel(*level)),
            ExprKind::Variable(_) => {
                self.played(expr);
                self.add(Op::Emit, span);
            }
            ExprKind::Sequence(items) => self.statements(items),
            ExprKind::Group(statements) => {
                self.group(false, span, |this| this.statements(statements))
            }
            ExprKind::Block(statements) => self.block(statements, span),
            ExprKind::If(choice) => self.choice(choice, span, |this, body| this.statements(body)),
            ExprKind::While(repeat) => {
                self.repeat(repeat, span, |this, body| this.statements(body))
            }
            ExprKind::For(each) => self.each(each, span, |this, body| this.statements(body)),
            ExprKind::Assign(assignment) => self.assignment(assignment, span),
            ExprKind::DeclareVoice(name, settings) => self.declare_voice(name, settings),
            ExprKind::Return(value) => self.exit(value.as_deref(), span),
            ExprKind::Import(import) => drop(self.add(Op::Import(import.clone()), span)),
            ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Method(..) => {
                self.call(expr, true)
            }
            _ => self.value_then(expr, Op::Emit),
        }
    }

    pub(super) fn value_then(&mut self, expr: &Expr, op: Op) {
        self.value(expr);
        self.add(op, expr.span);
    }

    fn notation(&mut self, expr: &Expr) {
        let (literal, span) = &mut self.literal;
        *span = if literal.steps.is_empty() {
            expr.span
        } else {
            span.to(expr.span)
        };
        literal.add(expr);
        // A failed check then points at its own bar.
        if matches!(expr.kind, ExprKind::BarCheck { .. }) {
            self.here();
        }
    }

    fn group(&mut self, has_scope: bool, span: Span, body: impl FnOnce(&mut Self)) {
        self.add(Op::Open { has_scope }, span);
        body(self);
        self.add(Op::Close, span);
    }

    fn block(&mut self, statements: &[Node], span: Span) {
        let returns = self.returns;
        let start = self.add(Op::Block { end: 0 }, span);
        self.statements(statements);
        self.add(Op::Leave, span);
        self.land(start);
        self.returns = returns;
    }

    pub(super) fn choice<B>(&mut self, choice: &If<B>, span: Span, body: fn(&mut Self, &B)) {
        let mut exits = Vec::new();
        for (condition, branch) in &choice.branches {
            self.value(condition);
            let skip = self.add(Op::JumpUnless(0), condition.span);
            body(self, branch);
            exits.push(self.add(Op::Jump(0), span));
            self.land(skip);
        }
        match &choice.otherwise {
            Some(otherwise) => body(self, otherwise),
            None => drop(self.add(Op::Forget, span)),
        }
        for exit in exits {
            self.land(exit);
        }
    }

    pub(super) fn repeat<B>(&mut self, repeat: &While<B>, span: Span, body: fn(&mut Self, &B)) {
        let head = span.to(repeat.condition.span);
        let is_forever = repeat.condition.kind == ExprKind::Bool(true);
        let (returns, start) = (self.returns, self.add(Op::Condition, head));
        let exit = (!is_forever).then(|| {
            self.value(&repeat.condition);
            self.add(Op::While(0), head)
        });
        self.group(true, span, |this| body(this, &repeat.body));
        self.add(Op::Again(start), head);
        match exit {
            Some(exit) => self.land(exit),
            None => {
                self.code.ops[start] = Op::Forever {
                    is_certain: self.returns == returns,
                }
            }
        }
    }

    pub(super) fn each<B>(&mut self, each: &For<B>, span: Span, body: fn(&mut Self, &B)) {
        let head = span.to(each.items.span);
        self.value_then(&each.items, Op::Iterate);
        let start = self.add(Op::Next(0), head);
        self.group(true, span, |this| {
            if each.variables.len() != 1 {
                this.add(Op::Unpack(each.variables.len()), each.pattern);
            }
            for variable in &each.variables {
                this.add(Op::Declare(variable.into()), variable.span);
            }
            body(this, &each.body);
        });
        self.add(Op::Again(start), head);
        self.land(start);
    }

    fn assignment(&mut self, assignment: &Assignment, span: Span) {
        let stored = std::mem::replace(&mut self.stores, true);
        match (&assignment.targets[..], assignment.operator) {
            ([target], Some(operator)) => {
                self.address(target);
                self.read_again(target);
                self.value(&assignment.value);
                self.add(
                    Op::Operate {
                        operator,
                        assigns: true,
                    },
                    span,
                );
                self.write(target);
            }
            ([target], None) => {
                self.address(target);
                self.value(&assignment.value);
                self.write(target);
            }
            (targets, _) => {
                self.value_then(&assignment.value, Op::Unpack(targets.len()));
                for target in targets {
                    self.write_unpacked(target);
                }
            }
        }
        self.stores = stored;
        self.add(Op::Forget, span);
    }

    /// Pushes what a target needs besides its value, and gives how many values that is.
    fn address(&mut self, target: &Expr) -> usize {
        match &target.kind {
            ExprKind::Field(receiver, _) => {
                self.value(receiver);
                1
            }
            ExprKind::Index(receiver, index) => {
                self.value(receiver);
                self.value(index);
                2
            }
            _ => 0,
        }
    }

    fn read_again(&mut self, target: &Expr) {
        let (count, read) = match &target.kind {
            ExprKind::Field(_, name) => (1, Op::Field(name.into())),
            ExprKind::Index(..) => (2, Op::Index),
            _ => return self.value(target),
        };
        self.add(Op::Duplicate(count), target.span);
        self.add(read, target.span);
    }

    fn write(&mut self, target: &Expr) {
        let op = match &target.kind {
            ExprKind::Variable(name) => Op::Store(name.into()),
            ExprKind::Field(_, name) => Op::SetField(name.into()),
            ExprKind::Index(..) => Op::SetIndex,
            _ => return self.reject(target.span, "this cannot be assigned to"),
        };
        self.add(op, target.span);
    }

    /// Writes a value that lies under the target's address.
    fn write_unpacked(&mut self, target: &Expr) {
        let count = self.address(target);
        if count == 0 {
            return self.write(target);
        }
        self.add(Op::Duplicate(count + 1), target.span);
        for _ in 0..count {
            self.add(Op::Pop, target.span);
        }
        self.write(target);
        self.add(Op::Pop, target.span);
    }

    fn declare_voice(&mut self, name: &Name, settings: &[Node]) {
        for setting in settings {
            match &setting.kind {
                ExprKind::Modifier(modifier) => {
                    let voice = Voice::of_step(Step::of_modifier(*modifier)).unwrap_or_default();
                    self.add(Op::Push(voice.into()), setting.span);
                }
                _ => self.value(setting),
            }
        }
        self.add(Op::DeclareVoice(name.into(), settings.len()), name.span);
    }

    fn exit(&mut self, value: Option<&Expr>, span: Span) {
        self.returns += 1;
        match value {
            Some(value) => self.value(value),
            None => drop(self.add(Op::Push(Datum::None), span)),
        }
        self.add(Op::Return, span);
    }
}

impl From<&Name> for Lookup {
    fn from(name: &Name) -> Self {
        Self {
            name: name.into(),
            builtin: crate::script::library::function(&name.text),
        }
    }
}
