//! Where a script's variables live.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::ScriptReader;
use crate::check::{Obstacle, Reader, Value, Variable};
use crate::tree::{Expr, ExprKind, Node};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ScopeId(pub usize);

/// The variables of one module, call, block or pass of a loop.
pub(super) struct Scope {
    parent: Option<ScopeId>,
    /// Whether writes stop here, as they do in a function or a module.
    is_wall: bool,
    names: BTreeMap<Arc<str>, Variable>,
}

impl Scope {
    pub fn wall(parent: Option<ScopeId>) -> Self {
        Self {
            parent,
            is_wall: true,
            names: BTreeMap::new(),
        }
    }

    pub fn inside(parent: ScopeId) -> Self {
        Self {
            is_wall: false,
            ..Self::wall(Some(parent))
        }
    }
}

/// The second name of a declared voice, which an ordinary variable does not hide.
pub(super) fn voice_name(name: &str) -> Arc<str> {
    format!(":{name}").into()
}

/// The variables that a node itself assigns.
pub(super) fn assigned_names(node: &Expr) -> Vec<Arc<str>> {
    match &node.kind {
        ExprKind::Assign(assignment) => assignment
            .targets
            .iter()
            .filter_map(variable_name)
            .collect(),
        ExprKind::DeclareVoice(name, _) => vec![Arc::clone(&name.text), voice_name(&name.text)],
        ExprKind::Function(function) => function
            .name
            .iter()
            .map(|name| Arc::clone(&name.text))
            .collect(),
        _ => Vec::new(),
    }
}

pub(super) fn variable_name(node: &Node) -> Option<Arc<str>> {
    match &node.kind {
        ExprKind::Variable(name) => Some(Arc::clone(&name.text)),
        _ => None,
    }
}

impl ScriptReader<'_> {
    pub(super) fn new_scope(&mut self, scope: Scope) -> ScopeId {
        self.scopes.push(scope);
        ScopeId(self.scopes.len() - 1)
    }

    /// Runs code with variables of its own.
    pub(super) fn in_scope<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let inner = self.new_scope(Scope::inside(self.frame.scope));
        let outer = std::mem::replace(&mut self.frame.scope, inner);
        let result = run(self);
        self.frame.scope = outer;
        result
    }

    fn enclosing(&self) -> impl Iterator<Item = &Scope> {
        let scope = |id: ScopeId| &self.scopes[id.0];
        std::iter::successors(Some(scope(self.frame.scope)), move |inner| {
            inner.parent.map(scope)
        })
    }

    /// The scopes that a write reaches.
    fn writable(&self) -> impl Iterator<Item = &Scope> {
        let inner = self.enclosing().take_while(|scope| !scope.is_wall).count();
        self.enclosing().take(inner + 1)
    }

    pub(super) fn variable(&self, name: &str) -> Option<Variable> {
        self.enclosing()
            .find_map(|scope| scope.names.get(name).copied())
    }

    pub(super) fn lookup(&self, name: &str) -> Option<&Value> {
        self.variable(name)
            .map(|variable| self.checker.variables.get(variable))
    }

    /// Gives a name in the innermost scope to a variable.
    pub(super) fn bind(&mut self, name: &Arc<str>, variable: Variable) {
        self.scopes[self.frame.scope.0]
            .names
            .insert(Arc::clone(name), variable);
    }

    /// Makes a variable in the innermost scope.
    pub(super) fn declare(&mut self, name: &Arc<str>, value: Value) {
        let value = self.kept_as(name, value);
        let variable = self.checker.variables.declare(value);
        self.bind(name, variable);
    }

    /// Writes the nearest variable within the function or module, or else makes one here.
    pub(super) fn assign(&mut self, name: &Arc<str>, value: Value) {
        let known = self
            .writable()
            .find_map(|scope| scope.names.get(name).copied());
        match known {
            Some(variable) => {
                let value = self.kept_as(name, value);
                self.checker.variables.set(variable, value);
            }
            None => self.declare(name, value),
        }
    }

    fn kept_as(&mut self, name: &str, value: Value) -> Value {
        let value = self.stored(value);
        if !self.shared_names.contains(name) {
            return value;
        }
        let obstacle = Obstacle::new(format!("`${name}` may be changed while the music plays"));
        self.escape(&value, &obstacle);
        Value::Unknown(obstacle)
    }

    /// Makes the variables that the arms of an `if` would make, so that their values can be joined.
    pub(super) fn declare_ahead(&mut self, statements: &[Node]) {
        for statement in statements {
            for name in assigned_names(statement) {
                if !self.writable().any(|scope| scope.names.contains_key(&name)) {
                    let outer = self.lookup(&name).cloned().unwrap_or(Value::Nothing);
                    let variable = self.checker.variables.declare(outer);
                    self.bind(&name, variable);
                }
            }
            let has_scope = matches!(
                statement.kind,
                ExprKind::Block(_) | ExprKind::For(_) | ExprKind::While(_) | ExprKind::Function(_)
            );
            if !has_scope {
                statement
                    .for_each_child(&mut |child| self.declare_ahead(std::slice::from_ref(child)));
            }
        }
    }

    /// Forgets every variable that code which runs here could write.
    pub(super) fn forget_writable(&mut self, obstacle: &Obstacle) {
        let variables: Vec<_> = self
            .writable()
            .flat_map(|scope| scope.names.values().copied())
            .collect();
        variables
            .into_iter()
            .for_each(|variable| self.forget(variable, obstacle));
    }

    pub(super) fn copy_public_names(&mut self, module: ScopeId) {
        for (name, variable) in self.scopes[module.0].names.clone() {
            if !name.trim_start_matches(':').starts_with('_') {
                let value = self.checker.variables.get(variable).clone();
                self.declare(&name, value);
            }
        }
    }

    /// Finds the variables that are written from inside a function or by a key.
    pub(super) fn note_shared_names(&mut self, statements: &[Node]) {
        let names = &mut self.shared_names;
        for statement in statements {
            statement.visit(&mut |node| match &node.kind {
                ExprKind::Function(function) => {
                    names.extend(function.using.iter().map(|name| Arc::clone(&name.text)))
                }
                ExprKind::Call(name, arguments) if matches!(&*name.text, "using" | "setvar") => {
                    names.extend(
                        arguments
                            .iter()
                            .filter_map(|argument| variable_name(&argument.value)),
                    );
                }
                ExprKind::Keyboard(keyboard) => {
                    let actions = keyboard.bindings().map(|binding| &binding.action);
                    for action in keyboard.prefix.iter().chain(actions) {
                        action.visit(&mut |inner| names.extend(assigned_names(inner)));
                    }
                }
                _ => {}
            });
        }
    }
}
