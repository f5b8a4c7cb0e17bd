//! Whether two tokens were written with no space between them.

use musikla_syntax::lexer::words::{KEYWORDS, is_notation};
use musikla_syntax::lexer::{is_word, starts_name};
use proc_macro::{Spacing, Span, TokenTree};

/// Where a token was written. Only extents of one expansion can be compared.
#[derive(Clone, Copy)]
pub struct Extent {
    expansion: u64,
    start: u64,
    end: u64,
}

impl Extent {
    /// `None` for a token that was not written anywhere, or when the editor does not tell.
    pub fn of(span: Span) -> Option<Self> {
        let extent = Self::from_debug(span).unwrap_or_else(|| {
            let position = |edge: Span| (edge.line() as u64) << 32 | edge.column() as u64;
            Self {
                expansion: 0,
                start: position(span.start()),
                end: position(span.end()),
            }
        });
        (extent.start < extent.end).then_some(extent)
    }

    /// Reads rustc's `#0 bytes(4..7)`. Nothing promises that form, but `Span::column` counts from
    /// the start of the line each time, which takes quadratic time for a piece on one long line.
    fn from_debug(span: Span) -> Option<Self> {
        let shown = format!("{span:?}");
        let mut numbers = [0; 3];
        let mut bytes = shown.as_bytes();
        for (number, before) in numbers.iter_mut().zip([&b"#"[..], b" bytes(", b".."]) {
            bytes = bytes.strip_prefix(before)?;
            while let [digit @ b'0'..=b'9', rest @ ..] = bytes {
                (*number, bytes) = (*number * 10 + (*digit - b'0') as u64, rest);
            }
        }
        let [expansion, start, end] = numbers;
        (bytes == b")").then_some(Self {
            expansion,
            start,
            end,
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
        Some(TokenTree::Punct(colon)) if *colon == ':' => colon.spacing() == Spacing::Joint,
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
