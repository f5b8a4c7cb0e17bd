//! Guesses what was meant by text that starts no expression.

use super::Parser;
use crate::diagnostic::quoted;
use crate::lexer::words::{KEYWORDS, is_notation, is_note_letter, starts_pitches};
use crate::lexer::{is_octave_up, is_word, rust};
use crate::tables::{chords, drums, programs};
use crate::templates::DYNAMICS;
use crate::tree::ExprKind;
use crate::{Span, habits};

impl Parser<'_> {
    pub(super) fn missing_value(&mut self) -> ExprKind {
        let before = self.lexer.text[..self.lexer.end].chars().next_back();
        let help = match (before, self.lexer.peek()) {
            (Some('|'), _) | (_, Some('|')) => {
                "`|` plays its two sides together; a bar line is `||`"
            }
            (None | Some(';'), Some(';')) => "remove this `;`",
            _ => "add what is missing here",
        };
        self.expected("music or a value", help)
    }

    /// A word that is no keyword, call or notation. It stops being notation at `index`.
    pub(super) fn strange_word(&mut self, index: usize) -> ExprKind {
        let word = self.lexer.word();
        let span = self.lexer.take(word.len());
        let shown = quoted(word);
        let stranger = word[index..].chars().next().unwrap_or_default();
        let (before, after) = (&word[..index], &word[index + stranger.len_utf8()..]);
        let is_chord = word.starts_with(is_note_letter) && chords::tones(&word[1..]).is_some();
        let is_note = word.chars().filter(|letter| letter.is_alphabetic()).count() == 1
            || word.contains(char::is_uppercase) && is_notation(&format!("{before}C{after}"));

        match word {
            "let" | "fn" | "use" | "match" | "loop" if self.is_macro() => {
                let message = format!("{shown} is Rust, but this is notation");
                self.report(
                    span,
                    message,
                    "move it out of the macro, or into a `{ … }` block",
                );
                self.skip_statement();
                ExprKind::Error
            }
            "break" | "continue" => self.fail(
                span,
                format!("there is no {shown}"),
                "end the loop through its condition",
            ),
            _ if KEYWORDS.contains(&word) => self.fail(
                span,
                format!("{shown} cannot stand here"),
                "add what is missing before it",
            ),
            _ if is_chord => {
                self.skip_marks();
                self.fail(
                    span,
                    format!("{shown} is not a note"),
                    format!("a chord takes brackets: `[{word}]`"),
                )
            }
            _ if is_note => {
                self.skip_marks();
                let start = span.start as usize + index;
                let help = match stranger {
                    'H' | 'h' => "the notes are `A` to `G`: German H is `B`, and German B is `_B`",
                    'M' => "the meter is `S`, as in `S3/4`",
                    'Q' => "the tempo is `T`, as in `T120`",
                    'K' => "write a key as its major or minor triad, as in `K[DM]` or `K[_Bm]`",
                    'z' | 'Z' | 'x' => "a rest is written `r`",
                    _ => {
                        "the notes are `A` to `G` and `a` to `g`, a rest is `r`, and a variable starts with `$`"
                    }
                };
                let letter = Span::new(start, start + stranger.len_utf8());
                self.fail(letter, format!("there is no note `{stranger}`"), help)
            }
            _ => {
                let help = if programs::program(word).is_some() || word == programs::DRUMS {
                    format!("a voice starts with a colon: `:{word}`")
                } else if DYNAMICS.contains(&word) || drums::all().any(|(name, _)| name == word) {
                    format!(
                        "a name in an argument takes quotes, `\"{word}\"`, and a variable a `$`"
                    )
                } else if self.is_macro() && self.lexer.touching() == Some('!') {
                    self.lexer.eat("!");
                    self.lexer.take(rust::tree(self.lexer.rest()).unwrap_or(0));
                    "a Rust macro goes in a block: `{ name!(…) }`".to_owned()
                } else if self.lexer.on_this_line() == Some('(') {
                    self.arguments();
                    "to call a function, leave no space before its `(`".to_owned()
                } else {
                    // `tempo = 3` lacks only its `$`.
                    let _ = super::statement::is_at_equals(self.lexer) && self.lexer.eat("=");
                    let (variable, call) =
                        (quoted(&format!("${word}")), quoted(&format!("{word}()")));
                    format!("write {variable} for a variable, or {call} to call a function")
                };
                self.fail(span, format!("{shown} is not a note"), help)
            }
        }
    }

    /// Skips the octave marks, length and tie of something that was meant as a note.
    pub(super) fn skip_marks(&mut self) {
        let is_mark =
            |mark: char| is_octave_up(mark) || mark.is_ascii_digit() || ",/.~".contains(mark);
        if self.lexer.touching().is_some() {
            self.lexer.take_while(is_mark);
        }
    }

    pub(super) fn strange_character(&mut self) -> ExprKind {
        let start = self.lexer.at;
        let character = self.lexer.peek().unwrap_or_default();
        if let Some((name, _)) = self
            .lexer
            .rest()
            .strip_prefix('!')
            .and_then(|rest| rest.split_once('!'))
            && (1..=16).contains(&name.len())
            && name
                .chars()
                .all(|next| next.is_ascii_alphanumeric() || ".<>".contains(next))
        {
            let span = self.lexer.take(name.len() + 2);
            let message = format!("{} is a sign of ABC", quoted(span.of(self.lexer.text)));
            return self.fail(span, message, habits::decoration(name));
        }
        let is_comment = self.lexer.is_at("//");
        self.lexer
            .take_while(|next| next == character || is_comment && next != '\n');
        let help = match character {
            '/' if is_comment => "a comment starts with `#`",
            '♯' => "a sharp comes before its note, as in `^F`",
            '♭' => "a flat comes before its note, as in `_B`",
            '~' => "a tie joins two notes, as in `C~C`",
            '.' if self.lexer.touching().is_some_and(starts_pitches) => habits::STACCATO,
            '.' => "a dot must touch its note, as in `C.`",
            '&' if !self.is_macro() => "`|` plays music together, and `and` joins conditions",
            '%' if !self.is_macro() => "write `mod(a, b)` for a remainder, and `#` for a comment",
            '–' | '—' | '−' => "write a plain `-`",
            '+' | '*' | '/' | '<' | '>' => "an operator needs something on its left",
            _ if self.is_macro() => "Rust expressions go in braces, as in `{ &theme }`",
            _ => "remove it, or start a comment with `#`",
        };
        let shown = match character.is_control() {
            true => format!("the character U+{:04X}", u32::from(character)),
            false => format!("`{character}`"),
        };
        if character == '&' && self.is_macro() && self.lexer.touching().is_some() {
            self.lexer.take_while(is_word);
        }
        self.fail(
            Span::new(start, start + character.len_utf8()),
            format!("{shown} has no meaning here"),
            help,
        )
    }

    /// What follows an `@` that starts no array, object or keyboard.
    pub(super) fn strange_directive(&mut self, start: usize) -> ExprKind {
        let word = self.lexer.take_while(is_word);
        let span = self.lexer.since(start);
        let shown = quoted(span.of(self.lexer.text));
        if matches!(word, "py" | "python") {
            let help = "register a Rust function with the interpreter, and call that";
            self.report(
                span,
                format!("{shown} needs Python, which this Musikla does not run"),
                help,
            );
        } else {
            self.report(
                span,
                format!("there is no {shown}"),
                "`@` starts `@keyboard`, `@[…]` and `@{…}`",
            );
        }
        match word {
            "python" => self.give_up(),
            _ => self.skip_statement(),
        }
        ExprKind::Error
    }
}
