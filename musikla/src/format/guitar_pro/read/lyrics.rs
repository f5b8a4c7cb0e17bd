//! The five lines of lyrics, which a file keeps as plain text apart from the notes.

use musikla_syntax::document::{Ends, Entry, Part, Syllable};
use musikla_syntax::notices::Notices;

use super::fields::{FieldStream, Read};
use crate::format::reading::FilePlace;

const VERSES: u8 = 5;

#[derive(Default)]
pub(super) struct SongLyrics {
    /// From 1.
    track: i32,
    verses: Vec<VerseText>,
}

struct VerseText {
    number: u8,
    /// From 0.
    first_bar: usize,
    text: String,
    place: FilePlace,
}

impl SongLyrics {
    pub fn read(fields: &mut FieldStream<'_>) -> Read<Self> {
        let track = fields.int()?;
        let verse = |number| {
            Ok(VerseText {
                number,
                first_bar: fields.int()?.max(1) as usize - 1,
                place: fields.place(),
                text: fields.long_text()?,
            })
        };
        let verses = (1..=VERSES).map(verse).collect::<Read<_>>()?;
        Ok(Self { track, verses })
    }

    /// Gives a syllable to each note that is struck in the first voice of their track.
    pub fn underlay(&self, parts: &mut [Part], notices: &mut Notices<FilePlace>) {
        let mut part = parts.get_mut(self.track.max(1) as usize - 1);
        for verse in &self.verses {
            let staves = part.iter_mut().flat_map(|part| &mut part.staves);
            let measures = staves.flat_map(|staff| &mut staff.measures);
            let entries = (measures.skip(verse.first_bar))
                .flat_map(|measure| measure.voices.iter_mut().take(1).flatten());
            let mut notes = entries.filter(|entry| is_struck(entry));
            for syllable in syllables(&verse.text, verse.number) {
                match (notes.next(), syllable) {
                    (Some(note), syllable) => note.lyrics.extend(syllable),
                    (None, None) => {}
                    (None, Some(_)) => {
                        notices.skip(verse.place, "lyrics past the last note are not kept");
                        break;
                    }
                }
            }
        }
    }
}

fn is_struck(entry: &Entry) -> bool {
    entry.grace.is_none() && entry.heads.iter().any(|head| !head.tie.stops)
}

/// What each note is given. A space, a line break or a hyphen ends a syllable, and each further
/// space or hyphen passes over a note. `+` joins two words on one note, and `_` holds a syllable.
fn syllables(text: &str, verse: u8) -> Vec<Option<Syllable>> {
    let mut found = Vec::new();
    let mut is_in_word = false;
    let text = without_comments(text);
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let mut follows_hyphen = false;
        for piece in line.split_inclusive([' ', '-']) {
            let has_hyphen = piece.ends_with('-');
            let written = piece.trim_end_matches('-').trim();
            // In `a- men` the space only follows the hyphen.
            if std::mem::replace(&mut follows_hyphen, has_hyphen) && piece == " " {
                continue;
            }
            let text = written.trim_end_matches('_');
            found.push((!text.is_empty()).then(|| Syllable {
                verse,
                text: text.replace('+', "‿").into(),
                hyphen: Ends {
                    stops: std::mem::replace(&mut is_in_word, has_hyphen),
                    starts: has_hyphen,
                },
                is_held: text != written,
            }));
        }
    }
    found
}

/// Comments stand in square brackets, and take the space after them along.
fn without_comments(text: &str) -> String {
    let mut pieces = text.split('[');
    let opening = pieces.next();
    let after_comments = pieces.filter_map(|piece| Some(piece.split_once(']')?.1));
    let rests = after_comments.map(|rest| rest.strip_prefix(' ').unwrap_or(rest));
    opening.into_iter().chain(rests).collect()
}
