//! What a path stands for, by Rust's rules of scope.

use super::{Definition, Home, Items, Scope, ScopeId};

/// How many imports of imports are followed. They may form a circle.
const MOST_IMPORTS: usize = 8;

impl Items<'_> {
    /// What a path stands for. It is never an import.
    pub fn resolve(&self, path: &[String], home: &Home) -> Definition {
        match (path, &home.own_type) {
            ([first], Some(own)) if first == "Self" => Definition::Type(own.clone()),
            ([first, name], Some(own)) if first == "Self" => self
                .member(own, name)
                .cloned()
                .unwrap_or(Definition::Opaque),
            _ => self.resolve_from(path, home.scope, MOST_IMPORTS),
        }
    }

    fn resolve_from(&self, path: &[String], scope: ScopeId, imports_left: usize) -> Definition {
        let Some((first, rest)) = path.split_first() else {
            return Definition::Module(scope);
        };
        let mut scopes = std::iter::successors(Some(scope), |scope| self.scopes[scope.0].parent);
        let mut modules = scopes
            .clone()
            .filter(|scope| self.scopes[scope.0].is_module);
        let found = match &**first {
            "self" => modules.next().map(Definition::Module),
            "super" => Some(
                modules
                    .nth(1)
                    .map_or(Definition::Opaque, Definition::Module),
            ),
            "crate" => Some(Definition::Opaque),
            _ => loop {
                let Some(next) = scopes.next() else {
                    break None;
                };
                let found = self.look_up(first, !rest.is_empty(), next, imports_left);
                if found.is_some() || self.scopes[next.0].is_module {
                    break found;
                }
            },
        };
        match (found, rest) {
            (None, [name]) if let Some(member) = self.member(first, name) => member.clone(),
            (None, _) => Definition::Outside(path.to_vec()),
            (Some(Definition::Import(start, scope)), _) if imports_left > 0 => {
                let path = [&start, rest].concat();
                // `use musikla;` names what is outside, and not itself.
                if start.first() == Some(first) {
                    Definition::Outside(path)
                } else {
                    self.resolve_from(&path, scope, imports_left - 1)
                }
            }
            (Some(Definition::Module(module)), [_, ..]) => {
                match self.resolve_from(rest, module, imports_left) {
                    // `self::swing` says that it is the user's own.
                    Definition::Outside(path) if path == rest => Definition::Opaque,
                    inside => inside,
                }
            }
            (Some(Definition::Type(own)), [name]) => self
                .member(&own, name)
                .cloned()
                .unwrap_or(Definition::Opaque),
            (Some(Definition::Import(..)), _) | (Some(_), [_, ..]) => Definition::Opaque,
            (Some(definition), []) => definition,
        }
    }

    fn look_up(
        &self,
        name: &String,
        is_prefix: bool,
        scope: ScopeId,
        imports_left: usize,
    ) -> Option<Definition> {
        let Scope {
            names,
            modules,
            globs,
            ..
        } = &self.scopes[scope.0];
        let module = modules.get(name).map(|module| Definition::Module(*module));
        let named = names.get(name).cloned();
        let own = if is_prefix {
            module.or(named)
        } else {
            named.or(module)
        };
        own.or_else(|| {
            // Half, since each glob tries every other.
            let fewer = imports_left.checked_sub(1)? / 2;
            globs
                .iter()
                .find_map(|glob| match self.resolve_from(glob, scope, 0) {
                    Definition::Module(module) => self.look_up(name, is_prefix, module, fewer),
                    _ => None,
                })
        })
    }
}
