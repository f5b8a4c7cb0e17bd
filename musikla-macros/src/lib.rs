//! The macros of the `musikla` crate. Use them through that crate.
//!
//! Each takes the path of the library as its first token, which `musikla` passes as `$crate`, so
//! that the output works under any name that the dependency is given.

#![forbid(unsafe_code)]

mod abc;
mod checked;
mod code;
mod constant;
mod expand;
mod fragment;
mod generate;
mod include;
mod source;

use proc_macro::TokenStream;

use code::Library;
use expand::Macro;

/// The work behind `musikla::music!`.
#[proc_macro]
pub fn music(input: TokenStream) -> TokenStream {
    Macro::Music.expand(input.into()).into()
}

/// The work behind `musikla::voice!`.
#[proc_macro]
pub fn voice(input: TokenStream) -> TokenStream {
    Macro::Voice.expand(input.into()).into()
}

/// The work behind `musikla::pitch!`.
#[proc_macro]
pub fn pitch(input: TokenStream) -> TokenStream {
    Macro::Pitch.expand(input.into()).into()
}

/// The work behind `musikla::chord!`.
#[proc_macro]
pub fn chord(input: TokenStream) -> TokenStream {
    Macro::Chord.expand(input.into()).into()
}

/// The work behind `musikla::abc!`.
#[proc_macro]
pub fn abc(input: TokenStream) -> TokenStream {
    Macro::Abc.expand(input.into()).into()
}

/// The work behind `musikla::include_music!`.
#[proc_macro]
pub fn include_music(input: TokenStream) -> TokenStream {
    let (library, input) = Library::split_from(input.into());
    include::expand(&library, input).into()
}

#[allow(
    missing_docs,
    reason = "rustdoc would add it to the text of `musikla::checked`"
)]
#[proc_macro_attribute]
pub fn checked(arguments: TokenStream, item: TokenStream) -> TokenStream {
    checked::expand(arguments.into(), item.into()).into()
}
