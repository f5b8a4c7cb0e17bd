//! The places that findings point at: in notation, and in the Rust around it.

use std::collections::HashMap;

use musikla_syntax::Span as Place;
use musikla_syntax::check::{Checker, Finding, Site};
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Expr, Path};

use super::macro_calls::{Content, MacroCalls};
use crate::source::Source;

/// How many levels of an expression a message shows.
const SHOWN_LEVELS: usize = 3;

pub struct Sites<'a> {
    /// The first of the checker's sources, in its order.
    literals: Vec<&'a Source>,
    /// The rest of them.
    rust: Vec<Source>,
    /// By the address and the size of a node of syn's tree.
    known: HashMap<(usize, usize), Site>,
}

impl<'a> Sites<'a> {
    pub fn new(calls: &'a MacroCalls, checker: &mut Checker) -> Self {
        let mut literals = Vec::new();
        for literal in calls.literals() {
            let source = checker.add_source(literal.source.text());
            if let (Content::Music(statements), false) =
                (&literal.content, literal.is_checked_inside)
            {
                checker.expect_verdicts(source, statements);
            }
            literals.push(&literal.source);
        }
        Self {
            literals,
            rust: Vec::new(),
            known: HashMap::new(),
        }
    }

    pub fn of_expression(&mut self, expression: &Expr, checker: &mut Checker) -> Site {
        self.of(expression, checker, || {
            (outline(expression, SHOWN_LEVELS), main_span(expression))
        })
    }

    /// The site of a name, a pattern or a type.
    pub fn of_tokens(&mut self, node: &impl ToTokens, checker: &mut Checker) -> Site {
        self.of(node, checker, || {
            (node.to_token_stream().to_string(), node.span())
        })
    }

    fn of<Node>(
        &mut self,
        node: &Node,
        checker: &mut Checker,
        describe: impl FnOnce() -> (String, Span),
    ) -> Site {
        *self
            .known
            .entry((std::ptr::from_ref(node).addr(), size_of::<Node>()))
            .or_insert_with(|| {
                let (text, span) = describe();
                self.rust.push(Source::of_rust(span));
                checker.add_source(&text).at(Place::new(0, text.len()))
            })
    }

    fn source(&self, site: Site) -> &Source {
        let index = site.source.0 as usize;
        self.literals
            .get(index)
            .copied()
            .unwrap_or_else(|| &self.rust[index - self.literals.len()])
    }

    /// An expression that makes rustc show a finding.
    pub fn report(&self, finding: &Finding) -> TokenStream {
        let place = |site: Site| {
            let (file, line) = self.source(site).file_and_line(site.span)?;
            Some(format!("{file}:{line}"))
        };
        let (source, diagnostic) = (self.source(finding.site), finding.diagnostic(place));
        match finding.lint {
            Some(lint) => source.warning(lint, &diagnostic),
            None => source.compile_errors(&[diagnostic]),
        }
    }
}

/// The names of a path, with no generic arguments.
pub fn segments(path: &Path) -> Vec<String> {
    path.segments
        .iter()
        .map(|segment| segment.ident.to_string())
        .collect()
}

/// An expression as a message quotes it.
fn outline(expression: &Expr, levels: usize) -> String {
    let inner = |inner| outline(inner, levels - 1);
    let dots = |count: usize| if count == 0 { "" } else { "…" };
    match expression {
        Expr::Path(path) => segments(&path.path).join("::"),
        Expr::Lit(literal) => literal.to_token_stream().to_string(),
        Expr::Macro(call) => format!("{}!(…)", segments(&call.mac.path).join("::")),
        _ if levels == 0 => "…".into(),
        Expr::Block(block) if let [syn::Stmt::Expr(only, None)] = &block.block.stmts[..] => {
            inner(only)
        }
        Expr::Call(call) => format!("{}({})", inner(&call.func), dots(call.args.len())),
        Expr::MethodCall(call) => format!(
            "{}.{}({})",
            inner(&call.receiver),
            call.method,
            dots(call.args.len())
        ),
        Expr::Field(field) => format!("{}.{}", inner(&field.base), field.member.to_token_stream()),
        Expr::Index(index) => format!("{}[{}]", inner(&index.expr), inner(&index.index)),
        Expr::Binary(binary) => format!(
            "{} {} {}",
            inner(&binary.left),
            binary.op.to_token_stream(),
            inner(&binary.right)
        ),
        Expr::Unary(unary) => format!("{}{}", unary.op.to_token_stream(), inner(&unary.expr)),
        Expr::Range(range) => {
            let [start, end] =
                [&range.start, &range.end].map(|end| end.as_deref().map(inner).unwrap_or_default());
            format!("{start}{}{end}", range.limits.to_token_stream())
        }
        Expr::Paren(syn::ExprParen { expr, .. }) => format!("({})", inner(expr)),
        Expr::Group(syn::ExprGroup { expr, .. })
        | Expr::Reference(syn::ExprReference { expr, .. })
        | Expr::Try(syn::ExprTry { expr, .. })
        | Expr::Cast(syn::ExprCast { expr, .. })
        | Expr::Let(syn::ExprLet { expr, .. }) => inner(expr),
        _ => "…".into(),
    }
}

/// The token that stands for an expression. Stable Rust cannot join spans.
fn main_span(expression: &Expr) -> Span {
    match expression {
        Expr::MethodCall(call) => call.method.span(),
        Expr::Call(call) => call.func.span(),
        Expr::Binary(binary) => binary.op.span(),
        _ => expression.span(),
    }
}
