//! Finds where a piece of Rust ends, without understanding it.

use super::{is_word, prefix};

/// The length of the token tree that starts `text`; `None` at a closing bracket or the end, or if
/// the tree is not closed. Blanks and comments count as trees.
pub fn tree(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        let rest = &text[at..];
        match rest.chars().next()? {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
        at += token(rest)?;
        if depth == 0 {
            return Some(at);
        }
    }
}

/// The length of the trees before the first for which `stop` holds, or before a closing bracket.
pub fn until(text: &str, mut stop: impl FnMut(&str) -> bool) -> usize {
    let mut at = 0;
    while let Some(length) = tree(&text[at..]).filter(|length| !stop(&text[at..at + length])) {
        at += length;
    }
    text[..at].trim_end().len()
}

fn token(text: &str) -> Option<usize> {
    let word = prefix(text, |character| is_word(character) && character != '\\');
    let after = &text[word.len()..];
    let hashes = prefix(after, |character| character == '#');
    if matches!(word, "r" | "br" | "cr") && after[hashes.len()..].starts_with('"') {
        let body = word.len() + hashes.len() + 1;
        return Some(body + text[body..].find(&format!("\"{hashes}"))? + 1 + hashes.len());
    }
    let mut characters = text.chars();
    match (characters.next()?, characters.next(), characters.next()) {
        _ if !word.is_empty() => Some(word.len()),
        ('"', ..) | ('\'', Some('\\'), _) | ('\'', _, Some('\'')) => quoted(text),
        ('/', Some('/'), _) => Some(text.find('\n').unwrap_or(text.len())),
        ('/', Some('*'), _) => Some(text[2..].find("*/")? + 4),
        (other, ..) => Some(other.len_utf8()),
    }
}

fn quoted(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let (_, quote) = characters.next()?;
    loop {
        match characters.next()? {
            (_, '\\') => _ = characters.next(),
            (index, character) if character == quote => return Some(index + 1),
            _ => {}
        }
    }
}
