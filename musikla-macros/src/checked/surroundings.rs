//! The names that the rest of the file defines, which hide the library's.
//!
//! An attribute is given only its item. A user's own `swing` beside it must not be taken for the
//! library's, so the file is read where the compiler tells which it is.

use std::cell::OnceCell;
use std::collections::HashSet;

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::ItemUse;

use super::items::{LIBRARY_MODULES, imports};
use crate::code::local_file;

/// The file is read when it is first asked about.
pub struct Surroundings(OnceCell<Names>);

#[derive(Default)]
struct Names {
    /// Functions, and whatever is imported from outside the library.
    functions: HashSet<String>,
    types: HashSet<String>,
    has_foreign_glob: bool,
    /// What is imported from `compose`, with `*` for everything.
    imported: HashSet<String>,
}

impl Surroundings {
    pub fn of_call_site() -> Self {
        Self(OnceCell::new())
    }

    fn names(&self) -> &Names {
        self.0.get_or_init(|| {
            let file = local_file(Span::call_site())
                .filter(|file| file.extension().is_some_and(|end| end == "rs"));
            let text = file.and_then(|file| std::fs::read_to_string(file).ok());
            let mut names = Names::default();
            names.add_module(
                text.and_then(|text| text.parse().ok()).unwrap_or_default(),
                0,
            );
            names
        })
    }

    /// Whether the file has a function of its own under a name.
    pub fn defines(&self, name: &str) -> bool {
        self.names().functions.contains(name)
    }

    /// Whether the name of one of the library's types may stand for another.
    pub fn hides_type(&self, name: &str) -> bool {
        self.defines(name) || self.names().types.contains(name)
    }

    /// Whether the name of a function of `compose` may come from a glob of something else. Where
    /// both are imported, rustc would refuse the name.
    pub fn may_import_another(&self, name: &str) -> bool {
        let Names {
            has_foreign_glob,
            imported,
            ..
        } = self.names();
        *has_foreign_glob && !imported.contains("*") && !imported.contains(name)
    }
}

impl Names {
    fn add_module(&mut self, items: TokenStream, depth: usize) {
        let tokens: Vec<_> = items.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            let (TokenTree::Ident(keyword), rest) = (token, &tokens[index + 1..]) else {
                continue;
            };
            match (&*keyword.to_string(), rest) {
                ("fn", [name, ..]) => self.functions.extend([name.to_string()]),
                ("struct" | "enum" | "type" | "trait", [name, ..]) => {
                    self.types.extend([name.to_string()]);
                }
                ("mod", [_, TokenTree::Group(body), ..]) => {
                    self.add_module(body.stream(), depth + 1)
                }
                ("use", _) => {
                    let is_end = |token: &TokenTree| matches!(token, TokenTree::Punct(sign) if sign.as_char() == ';');
                    let statement = tokens[index..]
                        .split_inclusive(is_end)
                        .next()
                        .unwrap_or_default();
                    if let Ok(import) = syn::parse2(statement.iter().cloned().collect()) {
                        self.add_import(&import, depth);
                    }
                }
                _ => {}
            }
        }
    }

    fn add_import(&mut self, import: &ItemUse, depth: usize) {
        for (name, path) in imports(&import.tree) {
            let module = if name.is_some() {
                path.iter().nth_back(1)
            } else {
                path.last()
            };
            let is_ours = module.is_some_and(|module| LIBRARY_MODULES.contains(&&**module));
            let is_own_file = path.len() <= depth && path.iter().all(|name| name == "super");
            // Importing the variants of an enum or the standard library brings no such function.
            let is_harmless = module.is_some_and(|name| name.starts_with(char::is_uppercase))
                || path
                    .iter()
                    .any(|name| matches!(&**name, "std" | "core" | "musikla"));
            match name {
                Some(name) if !is_ours || path.last() != Some(&name) => {
                    self.functions.insert(name);
                }
                None if !is_ours => self.has_foreign_glob |= !is_own_file && !is_harmless,
                name if module.is_some_and(|module| module == "compose") => {
                    self.imported.insert(name.unwrap_or("*".into()));
                }
                _ => {}
            }
        }
    }
}
