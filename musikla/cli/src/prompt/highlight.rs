//! Colours a line that may be unfinished or wrong.

use musikla_syntax::Dialect;
use musikla_syntax::lexer::words::{KEYWORDS, first_stranger, is_modifier_letter};
use musikla_syntax::lexer::{Lexer, closing_quotes, is_octave_up, is_word, prefix, starts_name};

const NOTE: &str = "36";
const MODIFIER: &str = "33";
const VOICE: &str = "1;33";
const VARIABLE: &str = "34";
const FUNCTION: &str = "1;34";
const KEYWORD: &str = "35";
const TEXT: &str = "32";
const COMMENT: &str = "90";

/// The line with terminal colours, and otherwise unchanged.
pub fn highlight(line: &str) -> String {
    let mut coloured = String::new();
    let mut rest = line;
    while !rest.is_empty() {
        let (length, colour) = token(rest);
        let (token, after) = rest.split_at(length);
        match colour {
            Some(colour) => coloured += &format!("\x1b[{colour}m{token}\x1b[0m"),
            None => coloured += token,
        }
        rest = after;
    }
    coloured
}

/// The length and the colour of what starts `text`.
fn token(text: &str) -> (usize, Option<&'static str>) {
    let first = text.chars().next().unwrap_or_default();
    let with_word = |start: usize| start + prefix(&text[start..], is_word).len();
    match first {
        '#' => (prefix(text, |next| next != '\n').len(), Some(COMMENT)),
        '$' => (with_word(1), Some(VARIABLE)),
        '@' => (with_word(1), Some(KEYWORD)),
        ':' if text.starts_with("::") => (with_word(2), Some(FUNCTION)),
        ':' => (with_word(1), Some(VOICE)),
        '^' => (1, Some(NOTE)),
        '[' if let Some(end) = text
            .find(']')
            .filter(|end| !text[..*end].contains(['$', '"', ';'])) =>
        {
            (end + 1, Some(NOTE))
        }
        _ if closing_quotes(first).is_some() => {
            let mut lexer = Lexer::new(text, Dialect::Script);
            (lexer.string().map_or(text.len(), |_| lexer.end), Some(TEXT))
        }
        _ if starts_name(first) => word(text, with_word(0)),
        _ => (first.len_utf8(), None),
    }
}

fn word(text: &str, length: usize) -> (usize, Option<&'static str>) {
    let (word, after) = text.split_at(length);
    if KEYWORDS.contains(&word) {
        (length, Some(KEYWORD))
    } else if after.starts_with('(') {
        (length, Some(FUNCTION))
    } else if matches!(word, "V" | "v" | "K" | "k")
        && after.starts_with('[')
        && let Some(end) = after.find(']')
    {
        (length + end + 1, Some(MODIFIER))
    } else if first_stranger(word, after).is_none() {
        let marks = prefix(after, |mark| {
            is_octave_up(mark) || mark.is_ascii_digit() || ",/.".contains(mark)
        });
        (
            length + marks.len(),
            Some(if word.starts_with(is_modifier_letter) {
                MODIFIER
            } else {
                NOTE
            }),
        )
    } else {
        (length, None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_octave_mark_opens_no_string() {
        let expected =
            "\x1b[33mL/8\x1b[0m \x1b[36mc'2\x1b[0m \x1b[1;34mf\x1b[0m(\x1b[32m'é#\x1b[0m";
        assert_eq!(highlight("L/8 c'2 f('é#"), expected);
    }
}
