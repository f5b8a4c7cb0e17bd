//! The methods of strings.

use std::sync::Arc;

use super::general::joined;
use crate::{
    Result,
    script::{
        Builtin, Datum, Rest, builtins, display, failure,
        limits::{ITEMS, TEXT, check_items, check_text, spend},
    },
};

pub(super) const METHODS: &[Builtin] = builtins! { call;
    "split"(text: Arc<str>, sep: Option<String>) => match sep.as_deref() {
        Some("") => return Err(failure("the separator is empty").with_help("`list($text)` gives the characters")),
        Some(separator) => pieces(text.split(separator))?,
        None => pieces(text.split_whitespace())?,
    };
    "splitlines"(text: Arc<str>) => pieces(text.lines())?;
    "join"(text: Arc<str>, items: Vec<Datum>) => joined(&items, &text)?;
    "strip"(text: Arc<str>, chars: Option<String>) => text.trim_matches(stripped(chars));
    "lstrip"(text: Arc<str>, chars: Option<String>) => text.trim_start_matches(stripped(chars));
    "rstrip"(text: Arc<str>, chars: Option<String>) => text.trim_end_matches(stripped(chars));
    "upper"(text: Arc<str>) => text.to_uppercase();
    "lower"(text: Arc<str>) => text.to_lowercase();
    "startswith"(text: Arc<str>, prefix: String) => text.starts_with(&prefix);
    "endswith"(text: Arc<str>, suffix: String) => text.ends_with(&suffix);
    "find"(text: Arc<str>, part: String) => find(&text, &part).map_or(-1, |index| index as i64);
    "index"(text: Arc<str>, part: String) => find(&text, &part).ok_or_else(|| failure("the string does not hold that"))?;
    "count"(text: Arc<str>, part: String) => text.matches(&part).count();
    "replace"(text: Arc<str>, old: String, new: String) => {
        let count = text.matches(&old).count();
        check_text((text.len() - count * old.len()).saturating_add(count.saturating_mul(new.len())))?;
        text.replace(&old, &new)
    };
    "format"(text: Arc<str>, values: Rest<Datum>) => format(&text, &values.0)?;
    "isdigit"(text: Arc<str>) => !text.is_empty() && text.chars().all(|character| character.is_ascii_digit());
    "isalpha"(text: Arc<str>) => !text.is_empty() && text.chars().all(char::is_alphabetic);
    "isspace"(text: Arc<str>) => !text.is_empty() && text.chars().all(char::is_whitespace);
    "isupper"(text: Arc<str>) => text.chars().any(char::is_uppercase) && !text.chars().any(char::is_lowercase);
    "islower"(text: Arc<str>) => text.chars().any(char::is_lowercase) && !text.chars().any(char::is_uppercase);
};

fn pieces<'a>(pieces: impl Iterator<Item = &'a str>) -> Result<Vec<&'a str>> {
    let pieces: Vec<_> = pieces.take(ITEMS + 1).collect();
    check_items(pieces.len())?;
    spend(pieces.len());
    Ok(pieces)
}

fn stripped(characters: Option<String>) -> impl Fn(char) -> bool {
    let set: Option<std::collections::BTreeSet<char>> =
        characters.map(|text| text.chars().collect());
    move |character| {
        set.as_ref()
            .map_or(character.is_whitespace(), |set| set.contains(&character))
    }
}

fn find(text: &str, part: &str) -> Option<usize> {
    text.find(part).map(|byte| text[..byte].chars().count())
}

/// Fills each `{}` with the next value.
fn format(template: &str, values: &[Datum]) -> Result<String> {
    if template.matches("{}").count() != values.len() {
        return Err(failure("`format` needs one value for each `{}`"));
    }
    let (mut text, mut values) = (String::new(), values.iter());
    for piece in template.split("{}") {
        text.push_str(piece);
        if let Some(value) = values.next().filter(|_| text.len() <= TEXT) {
            text.push_str(&display::text(value)?);
        }
    }
    check_text(text.len())?;
    Ok(text)
}
