//! Turns tokens back into the text that they were written as.

use proc_macro::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

use super::spacing::{self, Extent};
use super::string;
use crate::code::enclose;

/// A token and its place in the text. A group's place takes in its contents and its closing bracket,
/// which follow it as pieces of their own.
pub struct Piece {
    pub start: usize,
    pub end: usize,
    pub span: Span,
    /// `None` for a closing bracket.
    pub token: Option<TokenTree>,
}

pub fn rebuild(input: TokenStream) -> (String, Vec<Piece>) {
    let mut writer = Writer::default();
    writer.stream(input);
    (writer.text, writer.pieces)
}

#[derive(Default)]
struct Writer {
    text: String,
    pieces: Vec<Piece>,
    last: Option<Extent>,
    is_joint: bool,
    /// The line of a `#`, which may start a comment. Elsewhere line ends mean nothing.
    comment_line: Option<usize>,
    depth: usize,
}

impl Writer {
    fn stream(&mut self, tokens: TokenStream) {
        for token in tokens {
            let span = token.span();
            match &token {
                TokenTree::Group(group) => self.group(group),
                TokenTree::Ident(name) => self.write(&name.to_string(), span, Some(token)),
                TokenTree::Literal(literal) => {
                    let written = literal.to_string();
                    // To the notation, the `r` of a raw string is a rest.
                    let raw = written
                        .starts_with('r')
                        .then(|| string::value(&written))
                        .flatten();
                    self.write(
                        &raw.map_or(written, |value| format!("{value:?}")),
                        span,
                        Some(token),
                    );
                }
                TokenTree::Punct(punct) => {
                    let (sign, is_joint) = (punct.as_char(), punct.spacing() == Spacing::Joint);
                    self.write(sign.encode_utf8(&mut [0; 4]), span, Some(token));
                    self.is_joint = is_joint;
                    if sign == '#' {
                        self.comment_line = Some(span.line());
                    }
                }
            }
        }
    }

    fn group(&mut self, group: &Group) {
        let (open, close) = match group.delimiter() {
            Delimiter::Parenthesis => ("(", ")"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Brace => ("{", "}"),
            Delimiter::None => return self.fragment(group),
        };
        self.write(open, group.span_open(), Some(group.clone().into()));
        let index = self.pieces.len() - 1;
        // Deeper than this the parser refuses notation, and it never looks inside Rust.
        if self.depth <= 2 * musikla_syntax::MAX_NESTING {
            self.depth += 1;
            self.stream(group.stream());
            self.depth -= 1;
        }
        self.write(close, group.span_close(), None);
        self.pieces[index].end = self.text.len();
    }

    /// What another macro matched as a `literal` or an `expr`. An expression stays Rust.
    fn fragment(&mut self, group: &Group) {
        let tokens: Vec<_> = group.stream().into_iter().collect();
        if let [TokenTree::Literal(_)] = tokens[..] {
            return self.stream(group.stream());
        }
        let block = enclose(Delimiter::Brace, group.stream(), group.span());
        // As a condition it must not be taken for the body.
        let head = self.text.rsplit(|next: char| !next.is_alphabetic()).next();
        if matches!(head, Some("if" | "while" | "in")) {
            self.write("(_)", group.span(), Some(group.clone().into()));
        } else {
            self.write("{}", group.span(), Some(block));
        }
    }

    fn write(&mut self, text: &str, span: Span, token: Option<TokenTree>) {
        let extent = Extent::of(span);
        if self
            .comment_line
            .take_if(|line| *line != span.line())
            .is_some()
        {
            self.text.push('\n');
        } else if !self.is_joint && !self.text.is_empty() {
            let touches = spacing::known(self.last, extent)
                .unwrap_or_else(|| spacing::guess(&self.text, text, token.as_ref()));
            if !touches {
                self.text.push(' ');
            }
        }
        let start = self.text.len();
        self.text += text;
        self.pieces.push(Piece {
            start,
            end: self.text.len(),
            span,
            token,
        });
        (self.last, self.is_joint) = (extent, false);
    }
}
