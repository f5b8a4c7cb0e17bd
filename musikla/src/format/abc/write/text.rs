//! Users' words in ABC, where they must stay words.

use super::Reader;
use crate::format::xml::is_unprintable;

/// abcm2ps keeps a line of text in a buffer of fixed size.
const LONGEST_ENGRAVED: usize = 100;

/// The value of a field such as `T:`.
pub(super) fn field(words: &str, reader: Reader) -> String {
    let longest = if reader == Reader::Abcm2ps {
        LONGEST_ENGRAVED
    } else {
        usize::MAX
    };
    let mut text = String::new();
    for character in words.trim().chars().take(longest) {
        match (character, reader) {
            ('%', _) => text += "\\%",
            // abcjs has no escape for it. The page takes the invisible space out again.
            ('\\', Reader::Abcjs) => text += "\\\u{200b}",
            ('\\', _) => text += "\\\\",
            // It would start an entity.
            ('&', Reader::Any) => text += "\\&",
            ('&', Reader::Abcm2ps) => text += "&amp;",
            // It would select a font.
            ('$', Reader::Abcjs | Reader::Abcm2ps) => text += "$$",
            _ if is_unprintable(character) => text.push(' '),
            _ => text.push(character),
        }
    }
    text
}

/// Words between double quotes, inside which no escape for one works in every reader.
pub(super) fn quoted(words: &str, reader: Reader) -> String {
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
    field(&curled.collect::<String>(), reader)
}

/// A name in front of a staff. The engravers get a long one on two lines.
pub(super) fn label(name: &str, reader: Reader) -> String {
    let mut label = quoted(name, reader);
    let spaces = label.match_indices(' ').map(|(at, _)| at);
    let middle = spaces.min_by_key(|at| at.abs_diff(label.len() / 2));
    if let Some(at) = middle.filter(|_| reader != Reader::Any && label.len() > 11) {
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
