//! The value of a Rust string literal.

use proc_macro::{Delimiter, Span, TokenStream, TokenTree};

/// The text and span of the input, if it is one string and at most a comma.
pub fn only_string(input: &TokenStream) -> Option<(String, Span)> {
    let mut tokens = input.clone().into_iter();
    let first = tokens.next()?;
    if tokens.next().is_some_and(|next| next.to_string() != ",") || tokens.next().is_some() {
        return None;
    }
    match first {
        TokenTree::Literal(literal) => Some((value(&literal.to_string())?, literal.span())),
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            only_string(&group.stream())
        }
        _ => None,
    }
}

/// What a plain or raw string literal stands for.
pub fn value(literal: &str) -> Option<String> {
    if let Some(raw) = literal.strip_prefix('r') {
        return Some(
            raw.trim_matches('#')
                .strip_prefix('"')?
                .strip_suffix('"')?
                .to_owned(),
        );
    }
    let mut rest = literal.strip_prefix('"')?.strip_suffix('"')?;
    let mut text = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text += plain;
        let (letter, after) = escaped.split_at_checked(1)?;
        let numbered =
            |digits: &str| char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?);
        let (character, after) = match letter {
            "\n" => (None, after.trim_start()),
            "n" => (Some('\n'), after),
            "r" => (Some('\r'), after),
            "t" => (Some('\t'), after),
            "0" => (Some('\0'), after),
            "x" => after
                .split_at_checked(2)
                .map(|(digits, after)| (numbered(digits), after))?,
            "u" => after
                .get(1..)?
                .split_once('}')
                .map(|(digits, after)| (numbered(digits), after))?,
            _ => (letter.chars().next(), after),
        };
        text.extend(character);
        rest = after;
    }
    Some(text + rest)
}
