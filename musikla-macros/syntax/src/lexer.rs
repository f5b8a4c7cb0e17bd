//! Reads a text one token at a time, as the parser asks.
//!
//! There is no list of tokens, because what a word is depends on its place: `face` is four notes,
//! `face(` a call, `face =` a named argument and `a:` a key.

pub mod rust;
pub mod words;

use crate::{Dialect, Span};

/// A place in a text. Blanks and comments are skipped after each token.
#[derive(Clone, Copy, Debug)]
pub struct Lexer<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    /// Where the next token starts.
    pub at: usize,
    /// Where the last token ended.
    pub end: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let mut lexer = Self {
            text,
            dialect,
            at: 0,
            end: 0,
        };
        lexer.jump(0);
        lexer
    }

    /// The text from the next token on.
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The text right after the last token, blanks included.
    pub fn after(&self) -> &'a str {
        &self.text[self.end..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn is_at(&self, token: &str) -> bool {
        self.rest().starts_with(token)
    }

    /// The next character, if nothing stands between it and the last token.
    pub fn touching(&self) -> Option<char> {
        self.peek().filter(|_| self.at == self.end)
    }

    /// The next character, if it is on the line of the last token.
    pub fn on_this_line(&self) -> Option<char> {
        self.peek()
            .filter(|_| !self.text[self.end..self.at].contains('\n'))
    }

    pub fn follows_brace(&self) -> bool {
        self.text[..self.end].ends_with('}')
    }

    /// Ends a token at `end`.
    pub fn jump(&mut self, end: usize) {
        self.end = end;
        let mut rest = &self.text[end..];
        loop {
            rest = rest.trim_start_matches(is_blank);
            if !(rest.starts_with('#') || self.dialect == Dialect::Macro && rest.starts_with("//"))
            {
                break;
            }
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
        self.at = self.text.len() - rest.len();
    }

    /// Takes the next `bytes` as a token. None are left once too many errors have ended the text.
    pub fn take(&mut self, bytes: usize) -> Span {
        let end = (self.at + bytes).min(self.text.len());
        let span = Span::new(self.at, end);
        self.jump(end);
        span
    }

    pub fn take_character(&mut self) -> Span {
        self.take(self.peek().map_or(0, char::len_utf8))
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let token = prefix(self.rest(), wanted);
        if !token.is_empty() {
            self.take(token.len());
        }
        token
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.is_at(token) && {
            self.take(token.len());
            true
        }
    }

    /// The word that comes next; empty if none does.
    pub fn word(&self) -> &'a str {
        prefix(self.rest(), is_word)
    }

    pub fn is_at_word(&self, word: &str) -> bool {
        let after = self.rest().strip_prefix(word);
        after.is_some_and(|after| !after.starts_with(is_word))
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.is_at_word(word) && self.eat(word)
    }

    /// From `start` to the end of the last token.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.end.max(start))
    }

    /// The next word or character; at the end of the text, the last character.
    pub fn here(&self) -> Span {
        let Some(next) = self.peek() else {
            return Span::new(
                self.text.floor_char_boundary(self.end.saturating_sub(1)),
                self.end,
            );
        };
        Span::new(self.at, self.at + self.word().len().max(next.len_utf8()))
    }

    /// Takes a string and resolves its escapes; `None` if it never ends.
    pub fn string(&mut self) -> Option<String> {
        let mut characters = self.rest().char_indices();
        let closers = closing_quotes(characters.next()?.1)?;
        let mut value = String::new();
        loop {
            match characters.next()? {
                (index, quote) if closers.contains(quote) => {
                    self.take(index + quote.len_utf8());
                    return Some(value);
                }
                (_, '\\') => match characters.next()?.1 {
                    'n' => value.push('\n'),
                    'r' => value.push('\r'),
                    't' => value.push('\t'),
                    plain @ ('\\' | '"' | '\'') => value.push(plain),
                    // Kept, so that a Windows path mostly means what it says.
                    other => value.extend(['\\', other]),
                },
                (_, character) => value.push(character),
            }
        }
    }
}

/// The start of `text`, as far as its characters are wanted.
pub fn prefix(text: &str, wanted: impl Fn(char) -> bool) -> &str {
    &text[..text
        .find(|character| !wanted(character))
        .unwrap_or(text.len())]
}

/// Blanks include what word processors and web pages leave in pasted text.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\\')
}

pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub fn is_octave_up(character: char) -> bool {
    matches!(character, '\'' | '!' | '’' | '‘' | '′')
}

/// The quotes that end a string which `opener` starts.
pub fn closing_quotes(opener: char) -> Option<&'static str> {
    match opener {
        '"' => Some("\""),
        '\'' => Some("'"),
        '“' => Some("”"),
        '‘' => Some("’"),
        _ => None,
    }
}
