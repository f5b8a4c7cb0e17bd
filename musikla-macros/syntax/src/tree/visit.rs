//! Going through every node of a tree.

use super::{Entry, Expr, ExprKind, If, Node, Trigger};

type See<'a> = &'a mut dyn FnMut(&Node);

impl Expr {
    /// Shows this node and then all those inside it, in written order.
    pub fn visit(&self, see: &mut impl FnMut(&Self)) {
        see(self);
        self.for_each_child(&mut |child| child.visit(see));
    }

    /// Shows the nodes directly inside this one, in written order.
    pub fn for_each_child(&self, see: See) {
        use ExprKind::*;
        match &self.kind {
            Sound(_) | Modifier(_) | Voice(_) | BarCheck { .. } | Rust | Error => {}
            Integer(_) | Float(_) | Text(_) | Bool(_) | None | Variable(_) | Path(_) => {}
            Import(_) => {}
            Computed(_, inner) | VoiceVariable(inner) | Negate(inner) | Not(inner) => see(inner),
            Field(inner, _) => see(inner),
            Return(value) => value.iter().for_each(see),
            Sequence(items) | Parallel(items) | Group(items) | Block(items) | Array(items) => {
                items.iter().for_each(see);
            }
            DeclareVoice(_, settings) => settings.iter().for_each(see),
            Object(fields) => fields.iter().for_each(|(_, value)| see(value)),
            Index(left, right) | Range(left, right) => [left, right].into_iter().for_each(see),
            Chain(first, operations) => {
                see(first);
                operations.iter().for_each(|next| see(&next.operand));
            }
            Call(_, arguments) => arguments.iter().for_each(|each| see(&each.value)),
            Apply(receiver, arguments) | Method(receiver, _, arguments) => {
                see(receiver);
                arguments.iter().for_each(|each| see(&each.value));
            }
            If(choice) => in_arms(choice, see, |body, see| body.iter().for_each(see)),
            While(repeated) => {
                see(&repeated.condition);
                repeated.body.iter().for_each(see);
            }
            For(repeated) => {
                see(&repeated.items);
                repeated.body.iter().for_each(see);
            }
            Assign(assignment) => {
                assignment.targets.iter().for_each(&mut *see);
                see(&assignment.value);
            }
            Function(function) => {
                let defaults = function.parameters.iter().flat_map(|each| &each.default);
                defaults.chain(function.body.iter()).for_each(see);
            }
            Keyboard(keyboard) => {
                keyboard.prefix.iter().for_each(&mut *see);
                in_entries(&keyboard.entries, see);
            }
        }
    }
}

fn in_arms<Body>(choice: &If<Body>, see: See, in_body: fn(&Body, See)) {
    for (condition, body) in &choice.branches {
        see(condition);
        in_body(body, see);
    }
    choice.otherwise.iter().for_each(|body| in_body(body, see));
}

fn in_entries(entries: &[Entry], see: See) {
    for entry in entries {
        match entry {
            Entry::Binding(binding) => {
                if let Trigger::Computed(_, key) = &binding.key.trigger {
                    see(key);
                }
                see(&binding.action);
            }
            Entry::If(choice) => in_arms(choice, see, |body, see| in_entries(body, see)),
            Entry::While(repeated) => {
                see(&repeated.condition);
                in_entries(&repeated.body, see);
            }
            Entry::For(repeated) => {
                see(&repeated.items);
                in_entries(&repeated.body, see);
            }
            Entry::Code(code) => see(code),
        }
    }
}
