//! The Rust inside notation, in which `$name` marks a variable that the music takes a clone of.

mod bindings;

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::format_ident;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Lit, Member, PatIdent};

use crate::code::enclose;
use crate::expand::Macro;
pub use bindings::Bindings;

/// Stands for `$name` while syn reads a fragment. The index of the `$name` follows.
const PLACEHOLDER: &str = "__musikla_variable_";

/// One `$name`.
pub struct Usage {
    pub name: Ident,
    /// Whether a clone takes its place. It does not where the variable is borrowed, compared,
    /// assigned to or looked into.
    pub is_cloned: bool,
    /// Set if it is `$name.field`.
    pub field: Option<FieldUsage>,
    /// Whether it is inside a nested `music!`, which reads the `$` and makes its own clone.
    pub is_in_notation: bool,
}

/// The field of `$name.field`.
pub struct FieldUsage {
    pub name: Ident,
    /// As for a variable.
    pub is_cloned: bool,
    /// Whether it is borrowed or looked into. Behind an `Arc`, such a field may be a lock or an
    /// atomic, of which no copy may be made.
    pub is_shared: bool,
}

/// The code for one `$name`.
pub struct Replacement {
    pub tokens: TokenStream,
    /// Whether it also stands for the `.field` after the name.
    pub includes_field: bool,
}

/// A block, a condition or what a loop runs over.
pub struct Fragment {
    /// With a placeholder for each `$name`.
    tokens: TokenStream,
    usages: Vec<Usage>,
    /// The names that are used without a `$`.
    bare_names: HashSet<String>,
}

impl Fragment {
    pub fn new(written: TokenStream) -> Self {
        let mut fragment = Self {
            tokens: TokenStream::new(),
            usages: Vec::new(),
            bare_names: HashSet::new(),
        };
        fragment.tokens = fragment.with_placeholders(written, false);
        fragment.read(fragment.tokens.clone());
        fragment
    }

    /// The fragment as an expression, if it is a whole one.
    pub fn expression(&self) -> Option<Expr> {
        syn::parse2(self.tokens.clone()).ok()
    }

    /// Each `$name`, in written order.
    pub fn usages(&self) -> &[Usage] {
        &self.usages
    }

    /// The names of which more is used than a copy of a field.
    pub fn whole_names(self) -> impl Iterator<Item = String> {
        let whole = self
            .usages
            .into_iter()
            .filter(|usage| usage.field.as_ref().is_none_or(|field| field.is_shared));
        whole
            .map(|usage| usage.name.to_string())
            .chain(self.bare_names)
    }

    /// The Rust to compile, given a replacement for each usage.
    pub fn fill(self, replacements: &[Replacement]) -> TokenStream {
        fill(self.tokens, replacements)
    }

    /// In notation the `$` stays before its placeholder.
    fn with_placeholders(&mut self, tokens: TokenStream, is_in_notation: bool) -> TokenStream {
        let mut done: Vec<TokenTree> = Vec::new();
        for token in tokens {
            let token = match (&done[..], token) {
                ([.., TokenTree::Punct(dollar)], TokenTree::Ident(name))
                    if dollar.as_char() == '$' =>
                {
                    done.pop_if(|_| !is_in_notation);
                    let placeholder =
                        format_ident!("{PLACEHOLDER}{}", self.usages.len(), span = name.span());
                    self.usages.push(Usage {
                        name,
                        is_cloned: false,
                        field: None,
                        is_in_notation,
                    });
                    placeholder.into()
                }
                (before, TokenTree::Group(group)) => {
                    let is_in_notation = is_in_notation || notation_macro(before).is_some();
                    let inside = self.with_placeholders(group.stream(), is_in_notation);
                    enclose(group.delimiter(), inside, group.span())
                }
                (_, token) => token,
            };
            done.push(token);
        }
        done.into_iter().collect()
    }

    /// Notes the uses in every expression among some tokens. They may be the input of any macro, or
    /// code that is still being typed, so whatever is no expression is passed over.
    fn read(&mut self, tokens: TokenStream) {
        let expressions = |input: ParseStream| {
            while !input.is_empty() {
                let ahead = input.fork();
                if let Ok(expression) = ahead.parse() {
                    input.advance_to(&ahead);
                    self.visit_expr(&expression);
                } else if let TokenTree::Group(group) = input.parse()? {
                    self.read(group.stream());
                }
            }
            Ok(())
        };
        // An attempt that failed inside brackets leaves an error, though every token is consumed.
        expressions.parse2(tokens).ok();
    }

    fn usage(&mut self, expression: &Expr) -> Option<&mut Usage> {
        let Expr::Path(path) = expression else {
            return None;
        };
        self.usages.get_mut(placeholder(path.path.get_ident()?)?)
    }

    /// Notes that no clone may take the place of an expression.
    fn keep_in_place(&mut self, expression: &Expr, is_shared: bool) {
        if let Some(usage) = self.usage(expression) {
            usage.is_cloned = false;
        } else if let Expr::Field(access) = expression
            && let Some(Usage {
                field: Some(field), ..
            }) = self.usage(&access.base)
        {
            (field.is_cloned, field.is_shared) = (false, is_shared);
        }
    }
}

fn fill(tokens: TokenStream, replacements: &[Replacement]) -> TokenStream {
    let (mut filled, mut tokens) = (Vec::new(), tokens.into_iter());
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Ident(word)
                if let Some(replacement) =
                    placeholder(&word).and_then(|index| replacements.get(index)) =>
            {
                filled.extend(replacement.tokens.clone());
                if replacement.includes_field {
                    tokens.nth(1);
                }
            }
            TokenTree::Group(group) => filled.push(enclose(
                group.delimiter(),
                fill(group.stream(), replacements),
                group.span(),
            )),
            other => filled.push(other),
        }
    }
    filled.into_iter().collect()
}

/// The index of the `$name` that a word stands for.
fn placeholder(word: &Ident) -> Option<usize> {
    word.to_string().strip_prefix(PLACEHOLDER)?.parse().ok()
}

/// The macro that some tokens end by calling, if it is one that takes notation.
pub fn notation_macro(before: &[TokenTree]) -> Option<Macro> {
    match before {
        [.., TokenTree::Ident(name), TokenTree::Punct(bang)] if bang.as_char() == '!' => {
            Macro::named(name)
        }
        _ => None,
    }
}

/// The operand that is written last in an expression.
fn last_operand(expression: &Expr) -> &Expr {
    match expression {
        Expr::Unary(unary) => last_operand(&unary.expr),
        Expr::Binary(binary) => last_operand(&binary.right),
        _ => expression,
    }
}

/// Whether an operator is `+=` or its like.
pub fn is_assignment(operator: BinOp) -> bool {
    use BinOp::*;
    matches!(
        operator,
        AddAssign(_)
            | SubAssign(_)
            | MulAssign(_)
            | DivAssign(_)
            | RemAssign(_)
            | BitXorAssign(_)
            | BitAndAssign(_)
            | BitOrAssign(_)
            | ShlAssign(_)
            | ShrAssign(_)
    )
}

/// Whether the left operand of an operator is used as it is. That of `<` and `>` is cloned, which
/// lets a reference be compared with a number.
fn works_in_place(operator: BinOp) -> bool {
    is_assignment(operator)
        || matches!(
            operator,
            BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Le(_) | BinOp::Ge(_)
        )
}

/// The names that a format string would capture, as in `{name}` and `{:width$}`.
fn captured_by_format(text: &str) -> impl Iterator<Item = String> {
    let fields = text.split("{{").flat_map(|part| part.split('{').skip(1));
    let insides = fields.filter_map(|field| Some(field.split_once('}')?.0));
    let words = insides
        .flat_map(|inside| inside.split(|next: char| !next.is_alphanumeric() && next != '_'));
    words.map(str::to_owned)
}

impl Visit<'_> for Fragment {
    fn visit_expr(&mut self, expression: &Expr) {
        if let Some(usage) = self.usage(expression) {
            usage.is_cloned = true;
        }
        visit::visit_expr(self, expression);
        match expression {
            Expr::Path(path) => self
                .bare_names
                .extend(path.path.get_ident().map(Ident::to_string)),
            Expr::Field(field) => {
                self.keep_in_place(&field.base, true);
                if let (Some(usage), Member::Named(name)) = (self.usage(&field.base), &field.member)
                {
                    usage.field = Some(FieldUsage {
                        name: name.clone(),
                        is_cloned: true,
                        is_shared: false,
                    });
                }
            }
            Expr::MethodCall(call) => self.keep_in_place(&call.receiver, true),
            Expr::Await(wait) => self.keep_in_place(&wait.base, true),
            Expr::Index(index) => self.keep_in_place(&index.expr, true),
            Expr::Call(call) => self.keep_in_place(&call.func, true),
            Expr::Reference(borrow) => {
                self.keep_in_place(&borrow.expr, borrow.mutability.is_none())
            }
            Expr::RawAddr(address) => self.keep_in_place(&address.expr, true),
            Expr::Assign(assignment) => self.keep_in_place(last_operand(&assignment.left), false),
            Expr::Binary(binary) if works_in_place(binary.op) => {
                self.keep_in_place(last_operand(&binary.left), false)
            }
            _ => {}
        }
    }

    fn visit_pat_ident(&mut self, pattern: &PatIdent) {
        self.bare_names.insert(pattern.ident.to_string());
        visit::visit_pat_ident(self, pattern);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        for token in call.tokens.clone() {
            if let TokenTree::Literal(literal) = token
                && let Lit::Str(text) = Lit::new(literal)
            {
                self.bare_names.extend(captured_by_format(&text.value()));
            }
        }
        self.read(call.tokens.clone());
    }
}

/// Whether a condition is `true` itself.
pub fn is_true(condition: &Expr) -> bool {
    match condition {
        Expr::Paren(inner) => is_true(&inner.expr),
        Expr::Group(inner) => is_true(&inner.expr),
        Expr::Lit(literal) => matches!(&literal.lit, Lit::Bool(truth) if truth.value),
        _ => false,
    }
}

/// Rust with each `$name` as a plain name, but for those of nested notation. In a pattern a `$` only
/// marks a name, as it does in a script's `for`.
pub fn without_dollars(tokens: TokenStream) -> TokenStream {
    let mut done: Vec<TokenTree> = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Punct(dollar) if dollar.as_char() == '$' => {}
            TokenTree::Group(group) if notation_macro(&done).is_none() => {
                done.push(enclose(
                    group.delimiter(),
                    without_dollars(group.stream()),
                    group.span(),
                ));
            }
            other => done.push(other),
        }
    }
    done.into_iter().collect()
}
