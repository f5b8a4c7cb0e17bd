//! The item as it was, with the findings added.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;

use crate::code::enclose;
use crate::fragment::notation_macro;
use crate::source::checked_outside;

/// Tells the macros with these brackets not to check their music. Their bare check would repeat an
/// error, or refuse what is right under the settings where it is played.
pub fn marked(item: TokenStream, brackets: &[Span]) -> TokenStream {
    fn mark(tokens: TokenStream, brackets: &HashSet<String>) -> TokenStream {
        let mut done = Vec::new();
        for token in tokens {
            let TokenTree::Group(group) = token else {
                done.push(token);
                continue;
            };
            let mut inside = mark(group.stream(), brackets);
            if notation_macro(&done).is_some() && brackets.contains(&shown(&group.span())) {
                inside = checked_outside(inside);
            }
            done.push(enclose(group.delimiter(), inside, group.span()));
        }
        done.into_iter().collect()
    }

    /// Spans cannot be compared in any other way.
    fn shown(span: &Span) -> String {
        format!("{span:?}")
    }

    match brackets {
        [] => item,
        _ => mark(item, &brackets.iter().map(shown).collect()),
    }
}

/// A function gets its reports in its body, since it may stand in an `impl` block or a trait.
pub fn with_reports(item: TokenStream, is_function: bool, reports: &[TokenStream]) -> TokenStream {
    if reports.is_empty() {
        return item;
    }
    let reports = quote!(#(const _: () = #reports;)*);
    match is_function {
        true => at_start_of_body(item, &reports),
        false => quote!(#item #reports),
    }
}

fn at_start_of_body(function: TokenStream, statements: &TokenStream) -> TokenStream {
    let mut tokens: Vec<_> = function.into_iter().collect();
    if let Some(TokenTree::Group(body)) = tokens.pop() {
        let inside = match body.delimiter() {
            Delimiter::None => at_start_of_body(body.stream(), statements),
            _ => {
                let inside: Vec<_> = body.stream().into_iter().collect();
                let is_inner_attribute = |tokens: &&[TokenTree]| {
                    tokens[0].to_string() == "#" && tokens[1].to_string() == "!"
                };
                let (attributes, rest) = inside.split_at(
                    3 * inside
                        .chunks_exact(3)
                        .take_while(is_inner_attribute)
                        .count(),
                );
                quote!(#(#attributes)* #statements #(#rest)*)
            }
        };
        tokens.push(enclose(body.delimiter(), inside, body.span()));
    }
    tokens.into_iter().collect()
}
