//! The verses under a voice: a syllable or a `_` for each of its notes, and a bar to a line.

use std::collections::BTreeSet;

use musikla_syntax::document::{Entry, Part, Syllable};

use super::words::quoted;

pub(super) fn is_sung(part: &Part) -> bool {
    part.entries().any(|entry| !entry.lyrics.is_empty())
}

/// The number and the body of each verse.
pub(super) fn verses(bars: &[&[Entry]]) -> Vec<(u8, String)> {
    let syllables = bars
        .iter()
        .copied()
        .flatten()
        .flat_map(|entry| &entry.lyrics);
    let numbers: BTreeSet<_> = syllables.map(|syllable| syllable.verse).collect();
    numbers
        .into_iter()
        .map(|number| (number, verse(bars, number)))
        .collect()
}

fn verse(bars: &[&[Entry]], number: u8) -> String {
    let is_own = |syllable: &&Syllable| syllable.verse == number;
    let is_sung = |entry: &Entry| entry.lyrics.iter().any(|syllable| is_own(&syllable));
    let mut graces = bars
        .iter()
        .copied()
        .flatten()
        .filter(|entry| entry.grace.is_some());
    let counts_graces = graces.any(is_sung);
    let last = bars.iter().rposition(|entries| entries.iter().any(is_sung));
    // The bar after the last syllable may still hold it.
    let lines = bars
        .iter()
        .take(last.map_or(0, |last| last + 2))
        .map(|entries| {
            let notes = entries.iter().filter(|entry| !entry.heads.is_empty());
            let notes = notes.filter(|entry| counts_graces || entry.grace.is_none());
            let words =
                notes.map(|entry| entry.lyrics.iter().find(is_own).map_or("_".into(), word));
            words.collect::<Vec<_>>().join(" ")
        });
    let setting = counts_graces.then(|| r"\set includeGraceNotes = ##t".to_owned());
    let lines = setting
        .into_iter()
        .chain(lines.filter(|line| !line.is_empty()));
    lines.collect::<Vec<_>>().join("\n")
}

fn word(syllable: &Syllable) -> String {
    let text = &*syllable.text;
    let is_bare = text.starts_with(char::is_alphabetic)
        && text
            .chars()
            .all(|sign| sign.is_alphabetic() || ",;:!?'’".contains(sign));
    let text = match text {
        _ if is_bare => text.to_owned(),
        // LilyPond draws a tilde as an elision, except in markup.
        _ if text.contains('~') => format!(r"\markup {}", quoted(text)),
        _ => quoted(&text.replace('‿', "~")),
    };
    match syllable {
        Syllable { hyphen, .. } if hyphen.starts => text + " --",
        Syllable { is_held: true, .. } => text + " __",
        _ => text,
    }
}
