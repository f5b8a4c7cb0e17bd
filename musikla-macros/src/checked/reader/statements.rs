//! Blocks and their statements, of which some may be compiled only under a `cfg`.

use musikla_syntax::check::{Obstacle, Reader, Value};
use quote::ToTokens;
use syn::{Attribute, Block, Item, Local, Stmt};

use super::RustReader;
use super::control::Exit;

impl<'a> RustReader<'a> {
    /// The obstacle of some code, if `#[cfg]` stands before it.
    pub(super) fn condition_of(&self, code: &impl ToTokens) -> Option<Obstacle> {
        let attributes = |input: syn::parse::ParseStream| {
            let attributes = Attribute::parse_outer(input)?;
            input
                .parse::<proc_macro2::TokenStream>()
                .map(|_| attributes)
        };
        let attributes = self
            .has_conditional_code
            .then(|| syn::parse::Parser::parse2(attributes, code.to_token_stream()))?;
        let is_conditional = attributes
            .ok()?
            .iter()
            .any(|attribute| attribute.path().is_ident("cfg"));
        is_conditional.then(|| Obstacle::new("it depends on a `#[cfg]`"))
    }

    pub(super) fn unless_conditional<'c, Code: ToTokens + 'c>(
        &mut self,
        value: Value,
        parts: impl IntoIterator<Item = &'c Code>,
    ) -> Value {
        match parts.into_iter().find_map(|part| self.condition_of(part)) {
            Some(obstacle) => self.pass_on([&value], &obstacle),
            None => value,
        }
    }

    pub(super) fn block(&mut self, block: &'a Block) -> Value {
        let outer = self.frame.home.scope;
        let value = self.in_scope(|reader| {
            if let Some((scope, names)) = reader.items.block(block) {
                reader.frame.home.scope = scope;
                names.for_each(|name| reader.frame.names.bind(name.as_str().into(), None));
            }
            let mut last = Value::Nothing;
            for statement in &block.stmts {
                last = match reader.condition_of(statement) {
                    _ if reader.frame.exit.is_some() => break,
                    Some(obstacle) => reader.conditional_statement(statement, &last, &obstacle),
                    None => reader.statement(statement),
                };
            }
            last
        });
        self.frame.home.scope = outer;
        value
    }

    /// A statement that may not be compiled. `last` may then be the value of its block.
    fn conditional_statement(
        &mut self,
        statement: &'a Stmt,
        last: &Value,
        obstacle: &Obstacle,
    ) -> Value {
        let mut bound = Vec::new();
        let values = self.arms(2, obstacle, |reader, index| {
            let scope = reader.frame.names.open_scope();
            let value = if index == 0 {
                reader.statement(statement)
            } else {
                last.clone()
            };
            bound.extend(reader.frame.names.close_scope(scope));
            value
        });
        for (name, _) in bound {
            self.declare(&name, Value::Unknown(obstacle.clone()), true);
        }
        self.either(&values, obstacle)
    }

    fn statement(&mut self, statement: &'a Stmt) -> Value {
        match statement {
            Stmt::Expr(expression, None) => return self.expression(expression),
            Stmt::Macro(call) => {
                return Some(self.macro_call(&call.mac, true))
                    .filter(|_| call.semi_token.is_none())
                    .unwrap_or(Value::Nothing);
            }
            Stmt::Expr(expression, Some(_)) => drop(self.expression(expression)),
            Stmt::Item(item) => self.frame.has_own_macros |= matches!(item, Item::Macro(_)),
            Stmt::Local(local) => self.let_statement(local),
        }
        Value::Nothing
    }

    fn let_statement(&mut self, local: &'a Local) {
        let Some(initial) = &local.init else {
            // It is assigned to before any use.
            let site = self.sites.of_tokens(&local.pat, &mut self.checker);
            self.bind(&local.pat, Value::Unknown(self.checker.unknown_value(site)));
            return;
        };
        let value = self.expression(&initial.expr);
        let scope = self.frame.names.open_scope();
        let matches = self.bind(&local.pat, value);
        if let Some((_, otherwise)) = initial.diverge.as_ref().filter(|_| matches != Some(true)) {
            let (bound, obstacle) = (
                self.frame.names.close_scope(scope),
                self.undecided(&initial.expr),
            );
            self.arms(
                if matches.is_none() { 2 } else { 1 },
                &obstacle,
                |reader, index| {
                    if index == 0 {
                        reader.expression(otherwise);
                        reader.frame.exit.get_or_insert(Exit::Return);
                    }
                },
            );
            bound
                .into_iter()
                .for_each(|(name, binding)| self.frame.names.bind(name, binding));
        }
    }
}
