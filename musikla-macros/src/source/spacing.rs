//! Whether two tokens were written with no space between them.

use std::hash::{DefaultHasher, Hash, Hasher};

use musikla_syntax::lexer::words::{KEYWORDS, is_notation};
use musikla_syntax::lexer::{is_word, starts_name};
use proc_macro2::{Spacing, Span, TokenTree};

/// Where a token was written. Only extents of one expansion can be compared.
#[derive(Clone, Copy)]
pub struct Extent {
    expansion: u64,
    start: u64,
    end: u64,
}

/// The number that some bytes open with, and the rest of them.
fn number(mut bytes: &[u8]) -> (u64, &[u8]) {
    let mut number = 0;
    while let [digit @ b'0'..=b'9', rest @ ..] = bytes {
        (number, bytes) = (number * 10 + (*digit - b'0') as u64, rest);
    }
    (number, bytes)
}

impl Extent {
    /// `None` for a token that was not written anywhere, or when the editor does not tell.
    ///
    /// Nothing promises the `Debug` forms. But rustc counts a column from the start of its line each
    /// time, which takes quadratic time on a long one, and rust-analyzer tells no columns.
    pub fn of(span: Span) -> Option<Self> {
        let shown = format!("{span:?}");
        let extent = Self::from_rustc(&shown)
            .or_else(|| Self::from_rust_analyzer(&shown))
            .or_else(|| Self::from_columns(span))?;
        (extent.start < extent.end).then_some(extent)
    }

    /// Reads `#0 bytes(4..7)`.
    fn from_rustc(shown: &str) -> Option<Self> {
        let [b'#', rest @ ..] = shown.as_bytes() else {
            return None;
        };
        let (expansion, [b' ', b'b', b'y', b't', b'e', b's', b'(', rest @ ..]) = number(rest)
        else {
            return None;
        };
        Some(Self::from_range(rest, expansion)?.0)
    }

    /// Reads `SpanData { range: 4..7, anchor: …, ctx: … }`, whose range counts from its anchor.
    fn from_rust_analyzer(shown: &str) -> Option<Self> {
        let (_, range) = shown.split_once("range: ")?;
        let (extent, anchor_and_context) = Self::from_range(range.as_bytes(), 0)?;
        let mut hasher = DefaultHasher::new();
        anchor_and_context.hash(&mut hasher);
        Some(Self {
            expansion: hasher.finish(),
            ..extent
        })
    }

    fn from_range(bytes: &[u8], expansion: u64) -> Option<(Self, &[u8])> {
        let (start, [b'.', b'.', rest @ ..]) = number(bytes) else {
            return None;
        };
        let (end, rest) = number(rest);
        Some((
            Self {
                expansion,
                start,
                end,
            },
            rest,
        ))
    }

    fn from_columns(span: Span) -> Option<Self> {
        let span = proc_macro::is_available().then(|| span.unwrap())?;
        let position = |edge: proc_macro::Span| (edge.line() as u64) << 32 | edge.column() as u64;
        Some(Self {
            expansion: 0,
            start: position(span.start()),
            end: position(span.end()),
        })
    }
}

/// Whether the tokens touch, if they were written one after the other.
pub fn known(last: Option<Extent>, next: Option<Extent>) -> Option<bool> {
    match (last, next) {
        (Some(last), Some(next)) if last.expansion == next.expansion && last.end <= next.start => {
            Some(last.end == next.start)
        }
        _ => None,
    }
}

/// Whether `next` should touch the text before it, when another macro has brought them together.
pub fn guess(before: &str, next: &str, token: Option<&TokenTree>) -> bool {
    let head = before.trim_end_matches(is_word);
    let word = &before[head.len()..];
    match token {
        Some(TokenTree::Punct(colon)) if colon.as_char() == ':' => {
            colon.spacing() == Spacing::Joint
        }
        Some(TokenTree::Group(group)) if next == "(" => {
            let is_member = head.ends_with("::") || head.ends_with('.') && !is_notation(word);
            let is_comma = |token: TokenTree| token.to_string() == ",";
            let holds_arguments = group.stream().is_empty()
                || word == "cc" && group.stream().into_iter().any(is_comma);
            let is_function =
                word.starts_with(starts_name) && !is_notation(word) && !KEYWORDS.contains(&word);
            is_member || holds_arguments || is_function && !head.ends_with(['$', ':'])
        }
        _ if next == "[" => matches!(word, "K" | "k") || before.ends_with('@'),
        // In an argument, `C, 2` is reported as a mistaken separator.
        _ if before.ends_with(',') => {
            next.starts_with(|first: char| first.is_ascii_digit() || ",!.~".contains(first))
        }
        _ if matches!(next, "," | "!" | "." | "~") || word == "_" => true,
        _ => {
            (next.starts_with(starts_name) || next == "$")
                && before.ends_with(['$', ':', '@', '^', '=', '.'])
        }
    }
}
