//! Local variables, and what other names stand for.

use std::collections::HashMap;
use std::rc::Rc;

use musikla_syntax::check::{Obstacle, Reader, Site, Value, Variable};
use syn::Expr;

use super::calls::Callable;
use super::expressions::{TYPE_FIELD, VARIANT_FIELD};
use super::{Frame, RustReader};
use crate::checked::items::Definition;

#[derive(Clone, Copy)]
pub struct Binding {
    pub variable: Variable,
    pub is_mutable: bool,
}

/// The variables in scope.
#[derive(Default)]
pub struct Names {
    bindings: HashMap<Rc<str>, Binding>,
    /// Each name that has been bound, with the binding that it hides.
    hidden: Vec<(Rc<str>, Option<Binding>)>,
}

/// The bindings that a scope has made, in order.
pub type Bound = Vec<(Rc<str>, Option<Binding>)>;

impl Names {
    pub fn get(&self, name: &str) -> Option<Binding> {
        self.bindings.get(name).copied()
    }

    /// Binds a name, or hides it with `None`.
    pub fn bind(&mut self, name: Rc<str>, binding: Option<Binding>) {
        let old = self.replace(&name, binding);
        self.hidden.push((name, old));
    }

    fn replace(&mut self, name: &Rc<str>, binding: Option<Binding>) -> Option<Binding> {
        match binding {
            Some(binding) => self.bindings.insert(Rc::clone(name), binding),
            None => self.bindings.remove(name),
        }
    }

    pub fn open_scope(&self) -> usize {
        self.hidden.len()
    }

    pub fn close_scope(&mut self, scope: usize) -> Bound {
        let mut bound = self.hidden.split_off(scope);
        for (name, binding) in bound.iter_mut().rev() {
            *binding = self.replace(name, *binding);
        }
        bound
    }

    /// The names as a closure sees them.
    pub fn captured(&self) -> Self {
        Self {
            bindings: self.bindings.clone(),
            hidden: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    /// In the order of their declarations, so that every build finds the same.
    pub fn mutable(&self) -> Vec<(Variable, Rc<str>)> {
        let mutable = self
            .bindings
            .iter()
            .filter(|(_, binding)| binding.is_mutable);
        let mut mutable: Vec<_> = mutable
            .map(|(name, binding)| (binding.variable, Rc::clone(name)))
            .collect();
        mutable.sort();
        mutable
    }
}

/// The name of the variable that a place such as `a.b[c]` is a part of.
pub fn root_name(place: &Expr) -> Option<String> {
    match place {
        Expr::Path(path) => path.path.get_ident().map(ToString::to_string),
        Expr::Field(syn::ExprField { base: expr, .. })
        | Expr::Index(syn::ExprIndex { expr, .. })
        | Expr::Paren(syn::ExprParen { expr, .. })
        | Expr::Group(syn::ExprGroup { expr, .. })
        | Expr::Unary(syn::ExprUnary {
            op: syn::UnOp::Deref(_),
            expr,
            ..
        }) => root_name(expr),
        _ => None,
    }
}

/// Whether a name is written as types and variants are, and not as constants.
fn is_camel_case(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}

impl RustReader<'_> {
    pub(super) fn declare(&mut self, name: &str, value: Value, is_mutable: bool) {
        let variable = self.checker.variables.declare(value);
        self.frame.names.bind(
            name.into(),
            Some(Binding {
                variable,
                is_mutable,
            }),
        );
    }

    pub(super) fn in_scope<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.frame.names.open_scope();
        let result = read(self);
        self.frame.names.close_scope(scope);
        result
    }

    pub(super) fn local(&self, name: &str) -> Option<Value> {
        Some(
            self.checker
                .variables
                .get(self.frame.names.get(name)?.variable)
                .clone(),
        )
    }

    /// Forgets a variable, if it is one that can be changed.
    pub(super) fn forget_name(&mut self, name: &str, obstacle: &Obstacle) {
        if let Some(Binding {
            variable,
            is_mutable: true,
        }) = self.frame.names.get(name)
        {
            self.forget(variable, obstacle);
        }
    }

    /// Forgets the variable that a place is a part of.
    pub(super) fn forget_place(&mut self, place: &Expr, obstacle: &Obstacle) {
        root_name(place)
            .into_iter()
            .for_each(|name| self.forget_name(&name, obstacle));
    }

    pub(super) fn forget_mutable(&mut self, obstacle: &Obstacle) {
        for (variable, _) in self.frame.names.mutable() {
            self.forget(variable, obstacle);
        }
    }

    /// The value of a variable, a constant or a function.
    pub(super) fn named(&mut self, path: &[String], site: Site) -> Value {
        if let [name] = path
            && let Some(value) = self.local(name)
        {
            return value;
        }
        let unknown = self.checker.unknown_value(site);
        match self.items.resolve(path, &self.frame.home) {
            Definition::Function(index) => self.callable(Callable::Own(index)),
            Definition::Constant(index) => self.constant(index),
            Definition::Outside(path) if path == ["None"] => Value::Optional(None),
            Definition::Outside(path)
                if path.last().is_some_and(|name| {
                    name.starts_with(char::is_lowercase) || name == "Some" || name == "Ok"
                }) =>
            {
                self.callable(Callable::Outside(path))
            }
            _ if let [.., owner, variant] = path
                && is_camel_case(owner)
                && is_camel_case(variant) =>
            {
                let owner = self
                    .frame
                    .home
                    .own_type
                    .as_ref()
                    .filter(|_| owner == "Self")
                    .unwrap_or(owner);
                let fields = [owner, variant].map(|name| Value::Text(name.as_str().into()));
                Value::record(vec![TYPE_FIELD.into(), VARIANT_FIELD.into()], fields.into())
            }
            Definition::Outside(path) => {
                let constant = self
                    .library_member(&path)
                    .and_then(|(owner, name)| Value::constant(owner, name, site));
                constant.unwrap_or(Value::Unknown(unknown.help(
                    "put the constant and its users in one `#[musikla::checked]` module",
                )))
            }
            _ => Value::Unknown(unknown),
        }
    }

    pub(super) fn constant(&mut self, index: usize) -> Value {
        let constant = &self.items.constants[index];
        let frame = Frame {
            home: constant.home.clone(),
            ..Frame::default()
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let value = self.expression(constant.value);
        let value = self.of_type(value, constant.ty);
        self.frame = outer;
        value
    }
}
