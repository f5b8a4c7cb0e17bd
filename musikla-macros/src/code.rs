//! The library's path, and the spans of generated code.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

/// The path of the `musikla` crate.
pub struct Library(TokenStream);

impl Library {
    /// Takes the path off the front of a macro's input.
    pub fn split_from(input: TokenStream) -> (Self, TokenStream) {
        let mut tokens = input.into_iter();
        let path = tokens.next().into_iter().collect();
        (Self(path), tokens.collect())
    }

    /// The path, with errors about it shown at `place`.
    pub fn at(&self, place: Span) -> TokenStream {
        let located = |mut root: TokenTree| {
            root.set_span(root.span().located_at(place));
            root
        };
        self.0.clone().into_iter().map(located).collect()
    }
}

/// `quote_spanned!` for code that starts with a name in `musikla::__private`.
macro_rules! private {
    ($library:expr, $span:expr => $($code:tt)*) => {{
        let span: proc_macro2::Span = $span;
        let root = $library.at(span);
        quote::quote_spanned!(span=> #root::__private::$($code)*)
    }};
}
pub(crate) use private;

/// The span of generated tokens whose errors are shown at `place`. It hides our variables from the
/// user's code, and our tokens from their lints.
pub fn hidden_at(place: Span) -> Span {
    Span::mixed_site().located_at(place)
}

/// The span of generated tokens that belong to no part of the input.
pub fn hidden() -> Span {
    hidden_at(Span::call_site())
}

/// The tokens between brackets.
pub fn enclose(delimiter: Delimiter, inside: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, inside);
    group.set_span(span);
    group.into()
}

/// The tokens, all with one span.
pub fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let place = |token| match token {
        TokenTree::Group(group) => enclose(group.delimiter(), respan(group.stream(), span), span),
        mut other => {
            other.set_span(span);
            other
        }
    };
    tokens.into_iter().map(place).collect()
}

/// The file and line of a span. An editor does not tell them, and a unit test has none.
pub fn file_and_line(span: Span) -> Option<(String, usize)> {
    let span = proc_macro::is_available().then(|| span.unwrap())?;
    let file = Some(span.file()).filter(|file| !file.is_empty())?;
    Some((file, span.line()))
}

/// The file of a span on this machine, where that is told.
pub fn local_file(span: Span) -> Option<std::path::PathBuf> {
    proc_macro::is_available().then(|| span.unwrap().local_file())?
}
