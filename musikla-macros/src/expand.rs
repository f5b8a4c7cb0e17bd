//! The macros that take notation: tokens to text, text to a checked tree, and the tree to Rust.

use musikla_syntax::Diagnostic;
use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use crate::code::{Library, hidden, private};
use crate::generate::Generator;
use crate::source::Source;
use crate::{abc, constant};

pub type Expansion = Result<TokenStream, Vec<Diagnostic>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Macro {
    Music,
    Voice,
    Pitch,
    Chord,
    Abc,
}

impl Macro {
    pub fn named(name: &Ident) -> Option<Self> {
        Some(match &*name.to_string() {
            "music" => Self::Music,
            "voice" => Self::Voice,
            "pitch" => Self::Pitch,
            "chord" => Self::Chord,
            "abc" => Self::Abc,
            _ => return None,
        })
    }

    pub fn read(self, input: TokenStream) -> Source {
        match self {
            Self::Chord => Source::in_brackets(input),
            _ => Source::new(input),
        }
    }

    pub fn expand(self, input: TokenStream) -> TokenStream {
        let (library, input) = Library::split_from(input);
        let source = self.read(input);
        if !source.is_spacing_known() && self != Self::Abc {
            return self.stand_in(&library, &source);
        }
        self.generate(&library, &source)
            .unwrap_or_else(|errors| source.compile_errors(&errors))
    }

    fn generate(self, library: &Library, source: &Source) -> Expansion {
        let statements = match self {
            Self::Abc => return abc::expand(library, source),
            _ => musikla_syntax::parse(source.text(), source.options())?,
        };
        match self {
            Self::Pitch => constant::pitch(library, source, &statements),
            Self::Chord => constant::chord(library, source, &statements),
            Self::Voice => Generator::run(library, source, &statements, Generator::voice_literal),
            _ => Generator::run(library, source, &statements, Generator::piece),
        }
    }

    /// A value of the right type for an editor that hides the spacing. A guess at the text could
    /// show errors that rustc would not.
    fn stand_in(self, library: &Library, source: &Source) -> TokenStream {
        let span = hidden();
        let (root, pitch) = (library.at(span), private!(library, span => pitch(0, 0)));
        let mut after_at_signs = source.text().split('@').skip(1);
        match self {
            Self::Pitch => pitch,
            Self::Chord => private!(library, span => chord(&[#pitch])),
            Self::Voice => quote_spanned!(span=> #root::Voice::new()),
            _ if after_at_signs.any(|text| text.trim_start().starts_with("keyboard")) => {
                quote_spanned!(span=> #root::keyboard::Keyboard::new())
            }
            _ => quote_spanned!(span=> #root::Music::empty()),
        }
    }
}
