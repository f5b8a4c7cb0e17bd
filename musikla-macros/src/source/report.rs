//! Errors and warnings as code that makes rustc show them.

use musikla_syntax::Diagnostic;
use musikla_syntax::check::Lint;
use musikla_syntax::diagnostic::excerpt;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Source;

/// Reports a message about the tokens from `first` to `last`.
pub fn compile_error(message: &str, first: Span, last: Span) -> TokenStream {
    let mut message = Literal::string(message);
    message.set_span(last);
    let mut error = quote_spanned!(first=> ::core::compile_error!);
    error.extend(quote_spanned!(last=> { #message }));
    error
}

impl Source {
    /// An expression that reports the errors. It passes for any type, so nothing follows from it.
    pub fn compile_errors(&self, errors: &[Diagnostic]) -> TokenStream {
        let report = |error: &Diagnostic| {
            compile_error(
                &self.message(error),
                self.span(error.span),
                self.last_span(error.span),
            )
        };
        let reports = errors.iter().map(report);
        quote!({ #(#reports)* })
    }

    /// An expression that shows a warning. Stable Rust has no other way than a deprecation.
    pub fn warning(&self, lint: Lint, warning: &Diagnostic) -> TokenStream {
        let message = self.message(warning);
        let declared = Ident::new(lint.name(), Span::call_site());
        let used = Ident::new(lint.name(), self.span(warning.span));
        quote!({
            #[deprecated = #message]
            #[allow(non_upper_case_globals)]
            const #declared: () = ();
            #used
        })
    }

    fn message(&self, error: &Diagnostic) -> String {
        let mut message = error.message.clone();
        if self.is_string() {
            let (line, carets) = excerpt(error.span, &self.text);
            let indent = (line.len() - line.trim_start().len())
                .min(carets.len() - carets.trim_start().len());
            if self.text.contains('\n') {
                message += &format!(
                    ", in line {} of the string",
                    error.span.line_and_column(&self.text).0
                );
            }
            message += &format!("\n| {}\n| {}", &line[indent..], &carets[indent..]);
        }
        for note in &error.notes {
            message += &format!("\nnote: {note}");
        }
        if let Some(help) = &error.help {
            message += &format!("\nhelp: {help}");
        }
        message
    }
}
