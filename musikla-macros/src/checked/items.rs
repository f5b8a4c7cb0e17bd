//! The functions, constants and types that a checked item defines.

mod resolve;

use std::collections::HashMap;

use syn::visit::{self, Visit};
use syn::{
    Attribute, Block, Expr, ImplItem, Item, ItemImpl, Signature, StaticMutability, Stmt, Type,
    UseTree,
};

use super::macro_calls::is_checked_attribute;

/// The modules of the library from which a program takes what a check knows.
pub const LIBRARY_MODULES: &[&str] = &["musikla", "prelude", "compose", "theory", "play", "synth"];

/// A module, or a block with items in it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct ScopeId(usize);

pub struct Function<'a> {
    pub signature: &'a Signature,
    pub body: &'a Block,
    pub home: Home,
    /// Whether it has a `#[musikla::checked]` of its own, or lies in an item that has.
    pub is_checked_inside: bool,
}

pub struct Constant<'a> {
    pub ty: &'a Type,
    pub value: &'a Expr,
    pub home: Home,
}

/// Where some code stands.
#[derive(Clone, Default)]
pub struct Home {
    pub scope: ScopeId,
    /// The name of `Self`.
    pub own_type: Option<String>,
}

#[derive(Clone)]
pub enum Definition {
    /// By its index in [`Items::functions`].
    Function(usize),
    /// By its index in [`Items::constants`].
    Constant(usize),
    Module(ScopeId),
    Type(String),
    /// A path that the item does not define. It may be the library's.
    Outside(Vec<String>),
    /// `use`, with the scope in which its path starts.
    Import(Vec<String>, ScopeId),
    /// Something that is not followed, such as a name with a definition for each `cfg`.
    Opaque,
}

#[derive(Default)]
struct Scope {
    parent: Option<ScopeId>,
    is_module: bool,
    names: HashMap<String, Definition>,
    /// Modules have a namespace of their own, so a function may share the name of one.
    modules: HashMap<String, ScopeId>,
    globs: Vec<Vec<String>>,
}

#[derive(Default)]
pub struct Items<'a> {
    pub functions: Vec<Function<'a>>,
    pub constants: Vec<Constant<'a>>,
    /// The index of the function that the attribute stands on, if it stands on one.
    pub outermost_function: Option<usize>,
    /// The first is the one that the checked item stands in.
    scopes: Vec<Scope>,
    /// The scope of each block that has items, by the block's address.
    blocks: HashMap<usize, ScopeId>,
    /// By the name of the type and of the member.
    members: HashMap<(String, String), Definition>,
    current: ScopeId,
    is_checked_inside: bool,
}

/// Each name that a `use` brings in, with its path. A glob has no name.
pub fn imports(tree: &UseTree) -> Vec<(Option<String>, Vec<String>)> {
    let named = |name: &syn::Ident, original: &syn::Ident| {
        vec![(Some(name.to_string()), vec![original.to_string()])]
    };
    match tree {
        UseTree::Name(only) => named(&only.ident, &only.ident),
        UseTree::Rename(renamed) => named(&renamed.rename, &renamed.ident),
        UseTree::Glob(_) => vec![(None, Vec::new())],
        UseTree::Group(group) => group.items.iter().flat_map(imports).collect(),
        UseTree::Path(path) => {
            let mut inner = imports(&path.tree);
            for (name, rest) in &mut inner {
                rest.retain(|segment| segment != "self");
                rest.insert(0, path.ident.to_string());
                if let Some(name) = name.as_mut().filter(|name| *name == "self") {
                    *name = path.ident.to_string();
                }
            }
            inner
        }
    }
}

/// The last name of a type's path, behind any shared references.
pub fn type_name(ty: &Type) -> Option<&syn::PathSegment> {
    match ty {
        Type::Path(path) => path.path.segments.last(),
        Type::Reference(reference) if reference.mutability.is_none() => type_name(&reference.elem),
        Type::Group(inner) => type_name(&inner.elem),
        Type::Paren(inner) => type_name(&inner.elem),
        _ => None,
    }
}

fn has_checked_attribute(attributes: &[Attribute]) -> bool {
    attributes
        .iter()
        .any(|attribute| is_checked_attribute(quote::ToTokens::to_token_stream(attribute.path())))
}

impl<'a> Items<'a> {
    /// `expressions` are those inside its macro calls.
    pub fn of(item: &'a Item, expressions: impl Iterator<Item = &'a Expr>) -> Self {
        let mut items = Self::default();
        items.scopes.push(Scope {
            is_module: true,
            ..Scope::default()
        });
        match item {
            // A method's name is not in scope in its body.
            Item::Fn(method) if method.sig.receiver().is_some() => {
                drop(items.add_function(&method.attrs, &method.sig, &method.block, None))
            }
            _ => items.visit_item(item),
        }
        items.outermost_function = matches!(item, Item::Fn(_)).then_some(0);
        // Nothing tells which scope a macro call stands in, so items in them see only each other.
        expressions.for_each(|expression| items.visit_expr(expression));
        items
    }

    /// The scope of a block that has items, and their names.
    pub fn block(&self, block: &Block) -> Option<(ScopeId, impl Iterator<Item = &String>)> {
        let scope = *self.blocks.get(&std::ptr::from_ref(block).addr())?;
        Some((scope, self.scopes[scope.0].names.keys()))
    }

    pub fn member(&self, type_name: &str, name: &str) -> Option<&Definition> {
        self.members.get(&(type_name.to_owned(), name.to_owned()))
    }

    fn define(&mut self, name: String, definition: Definition) {
        let entry = self.scopes[self.current.0].names.entry(name);
        entry
            .and_modify(|known| *known = Definition::Opaque)
            .or_insert(definition);
    }

    fn home(&self, own_type: Option<String>) -> Home {
        Home {
            scope: self.current,
            own_type,
        }
    }

    fn add_function(
        &mut self,
        attributes: &[Attribute],
        signature: &'a Signature,
        body: &'a Block,
        own_type: Option<String>,
    ) -> Definition {
        let index = self.functions.len();
        self.with_attributes(attributes, |items| {
            let (home, is_checked_inside) = (items.home(own_type), items.is_checked_inside);
            items.functions.push(Function {
                signature,
                body,
                home,
                is_checked_inside,
            });
            items.visit_block(body);
        });
        Definition::Function(index)
    }

    fn add_constant(
        &mut self,
        ty: &'a Type,
        value: &'a Expr,
        own_type: Option<String>,
    ) -> Definition {
        self.visit_expr(value);
        self.constants.push(Constant {
            ty,
            value,
            home: self.home(own_type),
        });
        Definition::Constant(self.constants.len() - 1)
    }

    fn add_members(&mut self, block: &'a ItemImpl) {
        let own_type = type_name(&block.self_ty).map(|name| name.ident.to_string());
        for member in &block.items {
            let (name, definition) = match member {
                ImplItem::Fn(method) => (
                    &method.sig.ident,
                    self.add_function(&method.attrs, &method.sig, &method.block, own_type.clone()),
                ),
                ImplItem::Const(constant) => (
                    &constant.ident,
                    self.add_constant(&constant.ty, &constant.expr, own_type.clone()),
                ),
                _ => continue,
            };
            let entry = self
                .members
                .entry((own_type.clone().unwrap_or_default(), name.to_string()));
            entry
                .and_modify(|known| *known = Definition::Opaque)
                .or_insert(definition);
        }
    }

    fn with_attributes(&mut self, attributes: &[Attribute], add: impl FnOnce(&mut Self)) {
        let outer = self.is_checked_inside;
        self.is_checked_inside |= has_checked_attribute(attributes);
        add(self);
        self.is_checked_inside = outer;
    }

    fn in_new_scope(&mut self, is_module: bool, add: impl FnOnce(&mut Self)) -> ScopeId {
        let (outer, scope) = (self.current, ScopeId(self.scopes.len()));
        self.scopes.push(Scope {
            parent: Some(outer),
            is_module,
            ..Scope::default()
        });
        self.current = scope;
        add(self);
        self.current = outer;
        scope
    }
}

impl<'a> Visit<'a> for Items<'a> {
    fn visit_block(&mut self, block: &'a Block) {
        if !block
            .stmts
            .iter()
            .any(|statement| matches!(statement, Stmt::Item(_)))
        {
            return visit::visit_block(self, block);
        }
        let scope = self.in_new_scope(false, |items| visit::visit_block(items, block));
        self.blocks.insert(std::ptr::from_ref(block).addr(), scope);
    }

    fn visit_item(&mut self, item: &'a Item) {
        let own_type = |name: &'a syn::Ident| (name, Definition::Type(name.to_string()));
        let (name, definition) = match item {
            Item::Fn(function) => (
                &function.sig.ident,
                self.add_function(&function.attrs, &function.sig, &function.block, None),
            ),
            Item::Const(constant) => (
                &constant.ident,
                self.add_constant(&constant.ty, &constant.expr, None),
            ),
            Item::Static(fixed) if matches!(fixed.mutability, StaticMutability::None) => (
                &fixed.ident,
                self.add_constant(&fixed.ty, &fixed.expr, None),
            ),
            Item::Static(syn::ItemStatic { ident, .. })
            | Item::Type(syn::ItemType { ident, .. }) => (ident, Definition::Opaque),
            Item::Struct(syn::ItemStruct { ident, .. })
            | Item::Enum(syn::ItemEnum { ident, .. }) => own_type(ident),
            Item::Trait(declared) => {
                for member in &declared.items {
                    if let syn::TraitItem::Fn(syn::TraitItemFn {
                        attrs,
                        sig,
                        default: Some(body),
                        ..
                    }) = member
                    {
                        self.add_function(attrs, sig, body, None);
                    }
                }
                (&declared.ident, Definition::Opaque)
            }
            Item::Impl(block) => {
                return self.with_attributes(&block.attrs, |items| items.add_members(block));
            }
            Item::Mod(module) => {
                let scope = self.in_new_scope(true, |items| {
                    items.with_attributes(&module.attrs, |items| {
                        visit::visit_item_mod(items, module)
                    })
                });
                self.scopes[self.current.0]
                    .modules
                    .insert(module.ident.to_string(), scope);
                return;
            }
            Item::Use(import) => {
                for (name, path) in imports(&import.tree) {
                    match name {
                        Some(name) => self.define(name, Definition::Import(path, self.current)),
                        None => self.scopes[self.current.0].globs.push(path),
                    }
                }
                return;
            }
            _ => return,
        };
        self.define(name.to_string(), definition);
    }
}
