//! Users' words in ABC, where they must stay words.

use super::dialect::AbcDialect;
use crate::format::xml::is_unprintable;

/// abcm2ps keeps a line of text in a buffer of fixed size.
const LONGEST_ENGRAVED: usize = 100;

/// The value of a field such as `T:`.
pub(super) fn field(words: &str, dialect: AbcDialect) -> String {
    let longest = if dialect == AbcDialect::Abcm2ps {
        LONGEST_ENGRAVED
    } else {
        usize::MAX
    };
    let mut text = String::new();
    for character in words.trim().chars().take(longest) {
        match (character, dialect) {
            ('%', _) => text += "\\%",
            // abcjs has no escape for it. The page takes the invisible space out again.
            ('\\', AbcDialect::Abcjs) => text += "\\\u{200b}",
            ('\\', _) => text += "\\\\",
            // It would start an entity.
            ('&', AbcDialect::Standard) => text += "\\&",
            ('&', AbcDialect::Abcm2ps) => text += "&amp;",
            // It would select a font.
            ('$', AbcDialect::Abcjs | AbcDialect::Abcm2ps) => text += "$$",
            _ if is_unprintable(character) => text.push(' '),
            _ => text.push(character),
        }
    }
    text
}

/// Words between double quotes, inside which no escape for one works in every reader.
fn quoted(words: &str, dialect: AbcDialect) -> String {
    let mut is_open = false;
    let curled = words.chars().map(|character| match character {
        '"' => {
            is_open = !is_open;
            if is_open { '“' } else { '”' }
        }
        // Readers disagree on whether it escapes the closing quote.
        '\\' => '∖',
        _ => character,
    });
    let text = field(&curled.collect::<String>(), dialect);
    // Some readers take it for the closing quote.
    if dialect.is_played() {
        text.replace('”', "\\u201d")
    } else {
        text
    }
}

/// An annotation or a chord symbol, without its quotes.
pub(super) fn annotation(words: &str, dialect: AbcDialect) -> String {
    let text = quoted(words, dialect);
    match dialect {
        // Our reader would take words in brackets for a rehearsal mark.
        AbcDialect::Standard if text.starts_with('[') => text.replacen('[', "\\u005b", 1),
        AbcDialect::Standard if text.starts_with('$') => text.replacen('$', "\\u0024", 1),
        // A semicolon would break the line.
        AbcDialect::Abcm2ps => {
            let pieces = text.split("&amp;").map(|piece| piece.replace(';', "&#59;"));
            pieces.collect::<Vec<_>>().join("&amp;")
        }
        _ => text,
    }
}

/// The words of an inline `Q:` field, which a bracket would end.
pub(super) fn tempo_name(words: &str, dialect: AbcDialect) -> String {
    quoted(&words.replace('[', "(").replace(']', ")"), dialect)
}

/// One syllable of a `w:` field.
pub(super) fn syllable(words: &str, dialect: AbcDialect) -> String {
    let mut text = String::new();
    for character in words.trim().chars() {
        match (character, dialect) {
            _ if character == '‿' || character.is_whitespace() || is_unprintable(character) => {
                text.push('~')
            }
            // Its escapes differ from place to place, but an entity goes straight to the picture.
            ('-' | '_' | '*' | '|' | '~' | '\\' | '$' | '%' | '&', AbcDialect::Abcm2ps) => {
                text += &format!("&#{};", u32::from(character));
            }
            // With a letter after it, `\~` would be an accent.
            ('~', AbcDialect::Standard) => text += "\\u007e",
            ('-' | '_' | '*' | '|' | '~', _) => text.extend(['\\', character]),
            ('$', AbcDialect::Abcjs) => text.push(character),
            _ => text += &field(character.encode_utf8(&mut [0; 4]), dialect),
        }
    }
    text
}

/// A name in front of a staff. The engravers get a long one on two lines.
pub(super) fn label(name: &str, dialect: AbcDialect) -> String {
    let mut label = quoted(name, dialect);
    let spaces = label.match_indices(' ').map(|(at, _)| at);
    let middle = spaces.min_by_key(|at| at.abs_diff(label.len() / 2));
    if let Some(at) = middle.filter(|_| dialect != AbcDialect::Standard && label.len() > 11) {
        label.replace_range(at..=at, "\\n");
    }
    label
}

/// Whether words may stand as they are in an inline field.
pub(super) fn is_plain(words: &str) -> bool {
    words.len() < LONGEST_ENGRAVED
        && words.starts_with(char::is_alphanumeric)
        && words
            .chars()
            .all(|sign| sign.is_alphanumeric() || sign == ' ')
}
