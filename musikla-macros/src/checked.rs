//! `#[musikla::checked]`.
//!
//! A macro cannot see behind `$name`, but an attribute on the code around it can. This module is the
//! reader for that code: it works out which music the Rust builds, and hands it to the
//! [`Checker`].

mod arguments;
mod items;
mod macro_calls;
mod output;
mod reader;
mod sites;
mod surroundings;

use musikla_syntax::check::{Checker, Finding, Lint, Report};
use musikla_syntax::{Diagnostic, Span as Place};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Item;

use crate::source::{Source, compile_error};
use arguments::Arguments;
use items::Items;
use macro_calls::MacroCalls;
use reader::{Code, RustReader, Switches};
use sites::Sites;
use surroundings::Surroundings;

pub fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let mut calls = MacroCalls::default();
    // rustc reports what is wrong with the item's syntax.
    let Ok(parsed) = syn::parse2(calls.extract(item.clone())) else {
        return item;
    };
    let is_function = match &parsed {
        Item::Fn(_) => true,
        Item::Mod(module) if module.content.is_some() => false,
        Item::Impl(_) => false,
        _ => {
            let message =
                "`#[musikla::checked]` goes on a function, an `impl` block or an inline module";
            let error = compile_error(message, Span::call_site(), Span::call_site());
            return quote!(#item #error);
        }
    };
    let (reports, checked_here) = match Arguments::parse(arguments, &mut calls) {
        Ok(arguments) if calls.is_text_known() => check(&parsed, &arguments, &calls),
        Ok(_) => return item,
        Err(errors) => (vec![errors], Vec::new()),
    };
    output::with_reports(output::marked(item, &checked_here), is_function, &reports)
}

/// The code that shows each finding, and the macros that must leave their verdict to it.
fn check(item: &Item, arguments: &Arguments, calls: &MacroCalls) -> (Vec<TokenStream>, Vec<Span>) {
    let code = Code {
        items: &Items::of(item, calls.expressions()),
        surroundings: &Surroundings::of_call_site(),
        calls,
        settings: arguments.settings,
    };
    let mut checker = Checker::thorough();
    let sites = Sites::new(calls, &mut checker);
    let (mut checker, mut sites) = RustReader::read(code, Switches::AsWritten, checker, sites);
    if let Some(second) = checker.second_try() {
        let (second, more_sites) = RustReader::read(code, Switches::BothWays, second, sites);
        checker.complete_from(second);
        sites = more_sites;
    }
    let Report {
        errors,
        mut warnings,
        has_given_up,
    } = checker.finish(&arguments.allowed);
    // What follows a literal that does not parse is unknown, and warnings would bury its error.
    if calls.literals().any(|literal| literal.is_broken()) {
        warnings.clear();
    }
    let mut overruled = Vec::new();
    for literal in calls.literals() {
        // A bar that is wrong in itself stays an error, even where it may never be played.
        let is_bare_error = |warning: &Finding| {
            warning.site.source == literal.id && literal.bare_errors.contains(&warning.site.span)
        };
        let may_be_right = !literal.bare_errors.is_empty()
            && literal.is_read.get()
            && !has_given_up
            && !warnings
                .iter()
                .any(|warning| warning.lint == Some(Lint::UnprovenBar) && is_bare_error(warning));
        if may_be_right || errors.iter().any(|error| error.site.source == literal.id) {
            overruled.push(literal.brackets);
        } else if !literal.bare_errors.is_empty() {
            warnings.retain(|warning| !is_bare_error(warning));
        }
    }
    let report = |finding: &Finding| sites.report(finding);
    let mut reports: Vec<_> = errors.iter().chain(&warnings).map(report).collect();
    if !arguments.allowed.contains(&Lint::UnprovenBar) {
        let warning = Diagnostic::new(
            Place::default(),
            "this `||` is not proven: a `macro_rules!` is not followed",
        );
        let warning = warning.help("make the macro a function that takes `Music`");
        reports.extend(
            calls
                .bar_checks_in_rules
                .iter()
                .map(|span| Source::of_rust(*span).warning(Lint::UnprovenBar, &warning)),
        );
    }
    (reports, overruled)
}
