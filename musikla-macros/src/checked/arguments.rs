//! What stands in `checked(…)`: settings, and `allow(…)` with the names of lints.

use musikla_syntax::check::Lint;
use musikla_syntax::tree::{Expr, ExprKind};
use musikla_syntax::{Diagnostic, parse};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Ident, Token};

use super::macro_calls::MacroCalls;
use crate::expand::Macro;
use crate::source::{Source, compile_error};

pub struct Arguments {
    /// The index of the macro call that stands for the settings.
    pub settings: usize,
    pub allowed: Vec<Lint>,
}

fn is_comma(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(sign) if sign.as_char() == ',')
}

fn is_setting(node: &Expr) -> bool {
    use ExprKind::*;
    matches!(node.kind, Modifier(_) | Voice(_) | Sequence(_) | Group(_))
}

impl Arguments {
    /// # Errors
    /// An expression that reports the mistakes.
    pub fn parse(input: TokenStream, calls: &mut MacroCalls) -> Result<Self, TokenStream> {
        let (mut settings, mut allowed) = (Vec::new(), Vec::new());
        for token in input {
            match (settings.last(), token) {
                (Some(TokenTree::Ident(word)), TokenTree::Group(list))
                    if word == "allow" && list.delimiter() == Delimiter::Parenthesis =>
                {
                    settings.pop();
                    allowed.extend(lints(list.stream())?);
                }
                (_, token) if is_comma(&token) => {}
                (_, token) => settings.push(token),
            }
        }
        let settings: TokenStream = settings.into_iter().collect();
        let source = Source::new(settings.clone());
        if source.is_spacing_known() {
            only_settings(&source).map_err(|errors| source.compile_errors(&errors))?;
        }
        Ok(Self {
            settings: calls.add_literal(Macro::Voice, settings, Span::call_site()),
            allowed,
        })
    }
}

fn only_settings(source: &Source) -> Result<(), Vec<Diagnostic>> {
    let mut stranger = None;
    for statement in parse(source.text(), source.options())?.iter() {
        statement
            .visit(&mut |node| stranger = stranger.or((!is_setting(node)).then_some(node.span)));
    }
    stranger.map_or(Ok(()), |place| {
        let help = "write settings and lints, as in `checked(S3/4 L/8, allow(out_of_range))`";
        Err(vec![
            Diagnostic::new(place, "this is not a setting").help(help),
        ])
    })
}

fn lints(list: TokenStream) -> Result<Vec<Lint>, TokenStream> {
    let fail = |message: &str, span| compile_error(message, span, span);
    let names = Punctuated::<Ident, Token![,]>::parse_terminated.parse2(list);
    let names = names.map_err(|error| {
        fail(
            "`allow` takes the names of lints, with commas between",
            error.span(),
        )
    })?;
    let lint = |name: Ident| {
        let lint = Lint::named(&name.to_string());
        lint.map_err(|mistake| {
            fail(
                &format!("{}\nhelp: {}", mistake.message, mistake.help),
                name.span(),
            )
        })
    };
    names.into_iter().map(lint).collect()
}
