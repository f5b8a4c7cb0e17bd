//! A macro's input as text, with the way back from the text to the user's tokens.

mod rebuild;
mod spacing;
mod string;

use musikla_syntax::{Diagnostic, Span as Place, diagnostic::excerpt};
use proc_macro::{Delimiter, Literal, Span, TokenStream, TokenTree};

use crate::code::{enclose, respan, token};
use rebuild::Piece;

pub struct Source {
    text: String,
    origin: Origin,
}

enum Origin {
    /// In the order of the text.
    Tokens(Vec<Piece>),
    /// Stable Rust cannot point inside a literal, so it stands for all of the text.
    String(Span),
}

impl Source {
    /// Reads `music! { tokens }` or `music!("text")`.
    pub fn new(input: TokenStream) -> Self {
        match string::only_string(&input) {
            Some((text, span)) => Self {
                text,
                origin: Origin::String(span),
            },
            None => {
                let (text, pieces) = rebuild::rebuild(input);
                Self {
                    text,
                    origin: Origin::Tokens(pieces),
                }
            }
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

    pub fn is_string(&self) -> bool {
        matches!(self.origin, Origin::String(_))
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
        respan(token(Literal::string(value)), self.span(place))
    }

    /// An expression that reports the errors. It passes for any type, so nothing follows from it.
    pub fn compile_errors(&self, errors: &[Diagnostic]) -> TokenStream {
        let reports = errors.iter().map(|error| {
            let (first, last) = (self.span(error.span), self.last_span(error.span));
            let name = respan(
                "::core::compile_error!".parse().expect("a path is Rust"),
                first,
            );
            let message = respan(token(Literal::string(&self.message(error))), last);
            name.into_iter()
                .chain([enclose(Delimiter::Brace, message, last)])
                .collect::<TokenStream>()
        });
        let block: TokenTree = enclose(Delimiter::Brace, reports.collect(), Span::call_site());
        block.into()
    }

    fn message(&self, error: &Diagnostic) -> String {
        let mut message = error.message.clone();
        if let Origin::String(_) = self.origin {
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
        if let Some(help) = &error.help {
            message += &format!("\nhelp: {help}");
        }
        message
    }
}
