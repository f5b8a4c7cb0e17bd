//! The macros of the `musikla` crate. Use them through that crate.
//!
//! Each takes the path of the library as its first token, which `musikla` passes as `$crate`, so
//! that the output works under any name that the dependency is given.

#![forbid(unsafe_code)]

mod abc;
mod code;
mod constant;
mod generate;
mod include;
mod source;

use musikla_syntax::{Diagnostic, Options, tree::Nodes};
use proc_macro::TokenStream;

use code::Library;
use generate::Generator;
use source::Source;

/// The work behind `musikla::music!`.
#[proc_macro]
pub fn music(input: TokenStream) -> TokenStream {
    expand(input, Source::new, |library, source, statements| {
        Generator::run(library, source, |generator| generator.piece(statements))
    })
}

/// The work behind `musikla::voice!`.
#[proc_macro]
pub fn voice(input: TokenStream) -> TokenStream {
    expand(input, Source::new, |library, source, statements| {
        Generator::run(library, source, |generator| {
            generator.voice_literal(statements)
        })
    })
}

/// The work behind `musikla::pitch!`.
#[proc_macro]
pub fn pitch(input: TokenStream) -> TokenStream {
    expand(input, Source::new, constant::pitch)
}

/// The work behind `musikla::chord!`.
#[proc_macro]
pub fn chord(input: TokenStream) -> TokenStream {
    expand(input, Source::in_brackets, constant::chord)
}

/// The work behind `musikla::abc!`.
#[proc_macro]
pub fn abc(input: TokenStream) -> TokenStream {
    let (library, input) = Library::split_from(input);
    let source = Source::new(input);
    abc::expand(&library, &source).unwrap_or_else(|errors| source.compile_errors(&errors))
}

/// The work behind `musikla::include_music!`.
#[proc_macro]
pub fn include_music(input: TokenStream) -> TokenStream {
    let (library, input) = Library::split_from(input);
    include::expand(&library, input)
}

/// Tokens to text, text to a checked tree, and the tree to Rust or to its errors.
fn expand(
    input: TokenStream,
    read: fn(TokenStream) -> Source,
    generate: impl FnOnce(&Library, &Source, &Nodes) -> Result<TokenStream, Vec<Diagnostic>>,
) -> TokenStream {
    let (library, input) = Library::split_from(input);
    let source = read(input);
    musikla_syntax::parse(source.text(), Options::in_macro())
        .and_then(|statements| generate(&library, &source, &statements))
        .unwrap_or_else(|errors| source.compile_errors(&errors))
}
