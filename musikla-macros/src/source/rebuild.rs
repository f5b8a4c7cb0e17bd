//! Turns tokens back into the text that they were written as.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenTree};
use syn::Lit;

use super::spacing::{self, Extent};
use crate::code::{enclose, file_and_line};

/// A token and its place in the text. A group's place takes in its contents and its closing bracket,
/// which follow it as pieces of their own.
pub struct Piece {
    pub start: usize,
    pub end: usize,
    pub span: Span,
    /// `None` for a closing bracket.
    pub token: Option<TokenTree>,
}

pub struct Rebuilt {
    pub text: String,
    pub pieces: Vec<Piece>,
    pub is_spacing_known: bool,
}

pub fn rebuild(input: Vec<TokenTree>) -> Rebuilt {
    let mut writer = Writer::default();
    writer.stream(input);
    Rebuilt {
        is_spacing_known: (writer.has_extents || writer.pieces.len() < 2)
            && !writer.has_comment_without_end,
        text: writer.text,
        pieces: writer.pieces,
    }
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
    has_extents: bool,
    has_comment_without_end: bool,
}

fn line(span: Span) -> Option<usize> {
    file_and_line(span).map(|(_, line)| line)
}

impl Writer {
    fn stream(&mut self, tokens: impl IntoIterator<Item = TokenTree>) {
        for token in tokens {
            let span = token.span();
            match &token {
                TokenTree::Group(group) => self.group(group),
                TokenTree::Ident(name) => self.write(&name.to_string(), span, Some(token)),
                TokenTree::Literal(literal) => {
                    let written = literal.to_string();
                    // To the notation, the `r` of a raw string is a rest.
                    let written = match written.starts_with('r').then(|| Lit::new(literal.clone()))
                    {
                        Some(Lit::Str(raw)) => format!("{:?}", raw.value()),
                        _ => written,
                    };
                    self.write(&written, span, Some(token));
                }
                TokenTree::Punct(punct) => {
                    let (sign, is_joint) = (punct.as_char(), punct.spacing() == Spacing::Joint);
                    self.write(sign.encode_utf8(&mut [0; 4]), span, Some(token));
                    self.is_joint = is_joint;
                    if sign == '#' {
                        self.comment_line = line(span);
                        self.has_comment_without_end |= self.comment_line.is_none();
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
        self.has_extents |= extent.is_some();
        if self
            .comment_line
            .take_if(|comment| Some(*comment) != line(span))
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
