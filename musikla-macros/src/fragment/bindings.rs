//! The variables that the head of an `if` or a loop declares.

use proc_macro2::TokenStream;
use syn::parse::Parser;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, ExprLet, Pat, PatIdent};

/// The names that a pattern binds, or the `let`s of a condition.
#[derive(Default)]
pub struct Bindings(pub Vec<String>);

impl Bindings {
    pub fn of_pattern(pattern: TokenStream) -> Self {
        let mut bindings = Self::default();
        if let Ok(pattern) = Pat::parse_multi_with_leading_vert.parse2(pattern) {
            bindings.visit_pat(&pattern);
        }
        bindings
    }

    pub fn of_condition(condition: TokenStream) -> Self {
        let mut bindings = Self::default();
        let mut rest = syn::parse2(condition).ok();
        while let Some(condition) = rest.take() {
            let last = match condition {
                Expr::Binary(chain) if matches!(chain.op, BinOp::And(_)) => {
                    rest = Some(*chain.left);
                    *chain.right
                }
                only => only,
            };
            if let Expr::Let(ExprLet { pat, .. }) = last {
                bindings.visit_pat(&pat);
            }
        }
        bindings
    }
}

impl Visit<'_> for Bindings {
    fn visit_pat_ident(&mut self, pattern: &PatIdent) {
        self.0.push(pattern.ident.to_string());
        visit::visit_pat_ident(self, pattern);
    }
}
