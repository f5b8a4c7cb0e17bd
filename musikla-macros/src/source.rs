//! A macro's input as text, with the way back from the text to the user's tokens.

mod rebuild;
mod report;
mod spacing;

use musikla_syntax::{Diagnostic, Options, Span as Place};
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{LitStr, Token};

use crate::code::{file_and_line, respan};
use rebuild::Piece;
pub use report::compile_error;

/// The word that `#[musikla::checked]` puts before notation whose verdict it gives itself.
const CHECKED: &str = "__musikla_checked";

pub struct Source {
    text: String,
    origin: Origin,
    is_checked_outside: bool,
    is_spacing_known: bool,
}

enum Origin {
    /// In the order of the text.
    Tokens(Vec<Piece>),
    /// One span for all of the text: stable Rust cannot point inside a string.
    String(Span),
}

/// Marks the input of a macro, so that it leaves its bars and pitches to `#[musikla::checked]`.
pub fn checked_outside(input: TokenStream) -> TokenStream {
    let mark = Ident::new(CHECKED, Span::call_site());
    quote!(#mark #input)
}

/// The input, if it is one string and at most a comma.
fn only_string(input: &[TokenTree]) -> Option<LitStr> {
    let string = |input: ParseStream| {
        let string: LitStr = input.parse()?;
        input.parse::<Option<Token![,]>>()?;
        Ok(string)
    };
    let may_be_one = matches!(input, [_] | [_, TokenTree::Punct(_)]);
    let parsed = may_be_one.then(|| string.parse2(input.iter().cloned().collect()))?;
    parsed.ok().filter(|string| string.suffix().is_empty())
}

impl Source {
    /// Reads `music! { tokens }` or `music!("text")`.
    pub fn new(input: TokenStream) -> Self {
        let mut tokens: Vec<_> = input.into_iter().collect();
        let is_mark =
            |token: &&TokenTree| matches!(token, TokenTree::Ident(word) if word == CHECKED);
        let marks = tokens.iter().take_while(is_mark).count();
        tokens.drain(..marks);
        let (text, origin, is_spacing_known) = match only_string(&tokens) {
            Some(string) => (string.value(), Origin::String(string.span()), true),
            None => {
                let rebuilt = rebuild::rebuild(tokens);
                (
                    rebuilt.text,
                    Origin::Tokens(rebuilt.pieces),
                    rebuilt.is_spacing_known,
                )
            }
        };
        Self {
            text,
            origin,
            is_checked_outside: marks > 0,
            is_spacing_known,
        }
    }

    /// Reads a chord, whose square brackets may be left out.
    pub fn in_brackets(input: TokenStream) -> Self {
        let mut source = Self::new(input);
        if !source.text.trim_start().starts_with('[') {
            source.text = format!("[{}]", source.text);
            if let Origin::Tokens(pieces) = &mut source.origin {
                pieces
                    .iter_mut()
                    .for_each(|piece| (piece.start, piece.end) = (piece.start + 1, piece.end + 1));
            }
        }
        source
    }

    /// No notation, but a place in Rust that a finding can point at.
    pub fn of_rust(span: Span) -> Self {
        let piece = Piece {
            start: 0,
            end: 0,
            span,
            token: None,
        };
        Self {
            origin: Origin::Tokens(vec![piece]),
            ..Self::new(TokenStream::new())
        }
    }

    pub fn is_string(&self) -> bool {
        matches!(self.origin, Origin::String(_))
    }

    /// Whether the text is what rustc would see. Some editors tell no places at all.
    pub fn is_spacing_known(&self) -> bool {
        self.is_spacing_known
    }

    /// How the text is to be parsed.
    pub fn options(&self) -> Options {
        Options {
            checks_music: !self.is_checked_outside,
            ..Options::in_macro()
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The span of the token in which a place starts.
    pub fn span(&self, place: Place) -> Span {
        self.span_at(place.start as usize)
    }

    /// The span of the token in which a place ends.
    pub fn last_span(&self, place: Place) -> Span {
        self.span_at(place.end.saturating_sub(1).max(place.start) as usize)
    }

    fn span_at(&self, offset: usize) -> Span {
        match &self.origin {
            Origin::String(span) => *span,
            Origin::Tokens(pieces) => {
                let after = pieces.partition_point(|piece| piece.start <= offset);
                pieces
                    .get(after.saturating_sub(1))
                    .map_or_else(Span::call_site, |piece| piece.span)
            }
        }
    }

    /// The file and line of a place.
    pub fn file_and_line(&self, place: Place) -> Option<(String, usize)> {
        file_and_line(self.span(place))
    }

    /// The Rust that a place holds.
    pub fn tokens(&self, place: Place) -> Result<TokenStream, Diagnostic> {
        let pieces = match &self.origin {
            Origin::Tokens(pieces) => pieces,
            Origin::String(span) => {
                let tokens = place.of(&self.text).parse().map_err(|_| {
                    Diagnostic::new(place, "this is not valid Rust")
                        .help("check its quotes and brackets")
                })?;
                return Ok(respan(tokens, *span));
            }
        };
        let mut at = place.start as usize;
        let first = pieces.partition_point(|piece| piece.start < at);
        let mut tokens = Vec::new();
        for piece in pieces[first..]
            .iter()
            .take_while(|piece| piece.start < place.end as usize)
        {
            if piece.start >= at {
                at = piece.end;
                tokens.extend(piece.token.clone());
            }
        }
        Ok(tokens.into_iter().collect())
    }

    /// The literal that a place holds as Rust reads it, so that `'a'` stays a `char`.
    pub fn text_literal(&self, place: Place, value: &str) -> TokenStream {
        if let Origin::Tokens(_) = self.origin
            && let Ok(written) = self.tokens(place)
        {
            return written;
        }
        respan(Literal::string(value).into_token_stream(), self.span(place))
    }
}
