//! Finds the tunes in a file.

use super::cursor::LineCursor;
use super::place::{AbcFailure, LineColumn, raw_lines};

/// A tune in a file's table of contents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TuneHeading {
    /// The number in its `X:` field, if that holds one.
    pub number: Option<u32>,
    /// Where it starts.
    pub place: LineColumn,
}

/// The lines that make up one tune.
pub(super) struct TuneLines<'a> {
    /// What stands before the file's first tune, and holds for all.
    pub preamble: Vec<LineCursor<'a>>,
    /// From the `X:` field to the next one; the whole text if it has none.
    pub lines: Vec<LineCursor<'a>>,
    pub is_numbered: bool,
}

/// The lines without their indentation.
fn lines(text: &str) -> impl Iterator<Item = LineCursor<'_>> {
    raw_lines(text).enumerate().map(|(index, line)| {
        let mut cursor = LineCursor::new(line.trim_end(), index + 1);
        cursor.take_while(|c| c.is_whitespace() || c == '\u{feff}');
        cursor
    })
}

fn entry(line: &LineCursor<'_>) -> Option<TuneHeading> {
    let mut value = LineCursor::new(line.rest().strip_prefix("X:")?.trim_start(), 0);
    Some(TuneHeading {
        number: value.number().map(|number| number as u32),
        place: line.place,
    })
}

/// The tunes of a file, in order.
pub fn contents(text: &str) -> Vec<TuneHeading> {
    lines(text).filter_map(|line| entry(&line)).collect()
}

/// Whether the text has the version line of ABC, or the fields that start a tune.
pub fn looks_like_abc(text: &str) -> bool {
    let has = |start: &str| lines(text).any(|line| line.rest().starts_with(start));
    // A script binds the key K with `K: music;`.
    let is_key = |line: &str| line.starts_with("K:") && !line.ends_with([';', '{']);
    let has_key = lines(text).any(|line| is_key(line.rest()));
    has("%abc") || has_key && (has("X:") || has("T:") || has("M:") || has("L:"))
}

pub(super) fn find(text: &str, wanted: Option<u32>) -> Result<TuneLines<'_>, AbcFailure> {
    let entries = contents(text);
    let Some(found) = entries
        .iter()
        .position(|entry| wanted.is_none() || entry.number == wanted)
    else {
        return match wanted {
            Some(number) if !(entries.is_empty() && number == 1) => {
                Err(no_such_tune(number, &entries))
            }
            _ => Ok(TuneLines {
                preamble: Vec::new(),
                lines: lines(text).collect(),
                is_numbered: false,
            }),
        };
    };
    let index_of = |entry: &TuneHeading| entry.place.line - 1;
    let end = entries.get(found + 1).map_or(usize::MAX, index_of);
    Ok(TuneLines {
        preamble: lines(text).take(index_of(&entries[0])).collect(),
        lines: lines(text)
            .take(end)
            .skip(index_of(&entries[found]))
            .collect(),
        is_numbered: true,
    })
}

fn no_such_tune(number: u32, entries: &[TuneHeading]) -> AbcFailure {
    let numbers = || entries.iter().filter_map(|entry| entry.number);
    let choice = match (numbers().min(), numbers().max()) {
        (Some(only), Some(last)) if only == last => format!("the only one is X:{only}"),
        (Some(first), Some(last)) => format!(
            "the {} tunes are numbered from {first} to {last}",
            entries.len()
        ),
        _ => "the file numbers none".to_owned(),
    };
    AbcFailure {
        place: entries
            .first()
            .map_or(LineColumn::START, |entry| entry.place),
        message: format!("there is no tune X:{number}; {choice}"),
    }
}
