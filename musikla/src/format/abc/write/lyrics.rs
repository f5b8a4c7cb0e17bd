//! `w:` fields.

use std::collections::HashMap;

use musikla_syntax::document::{Entry, Syllable};

use super::{dialect::AbcDialect, text};

/// Gathers the notes of a line of one voice, and writes the verses under them.
#[derive(Default)]
pub(super) struct AbcLyrics<'a> {
    /// The syllables of each note, and `None` for each rest or space.
    slots: Vec<Option<&'a [Syllable]>>,
    /// The verses whose last syllable is still held, and whether its line has begun.
    held: HashMap<u8, bool>,
    /// How many notes with lyrics are still to come.
    left: usize,
}

impl<'a> AbcLyrics<'a> {
    pub fn new(entries: impl Iterator<Item = &'a Entry>) -> Self {
        Self {
            left: entries.filter(|entry| !entry.lyrics.is_empty()).count(),
            ..Self::default()
        }
    }

    pub fn add_note(&mut self, entry: &'a Entry) {
        self.slots.push(Some(&entry.lyrics));
    }

    pub fn add_rest(&mut self) {
        self.slots.push(None);
    }

    /// The fields for the notes since the last call.
    pub fn fields(&mut self, dialect: AbcDialect) -> String {
        let slots = std::mem::take(&mut self.slots);
        let notes = || slots.iter().flatten();
        let sung = notes()
            .flat_map(|lyrics| lyrics.iter())
            .map(|syllable| syllable.verse);
        // Later lyrics would start at the first note that no field has passed.
        let least = u8::from(self.left > 0 && dialect != AbcDialect::Abcjs);
        let verses = sung.chain(self.held.keys().copied()).fold(least, u8::max);
        self.left -= notes().filter(|lyrics| !lyrics.is_empty()).count();
        if notes().next().is_none() {
            self.held.clear();
            return String::new();
        }
        (1..=verses)
            .map(|verse| self.verse(&slots, verse, dialect))
            .collect()
    }

    fn verse(&mut self, slots: &[Option<&[Syllable]>], verse: u8, dialect: AbcDialect) -> String {
        let (mut abc, mut rests) = (String::new(), 0);
        for slot in slots {
            let Some(lyrics) = slot else {
                rests += 1;
                self.held
                    .retain(|other, has_begun| *other != verse || !*has_begun);
                continue;
            };
            let rests = std::mem::take(&mut rests);
            let own = lyrics.iter().find(|syllable| syllable.verse == verse);
            let held = self.held.remove(&verse);
            if let Some(own) = own.filter(|own| !own.text.trim().is_empty()) {
                let space = if abc.is_empty() || abc.ends_with('-') {
                    ""
                } else {
                    " "
                };
                let hyphen = if own.hyphen.starts { "-" } else { "" };
                abc += &format!("{space}{}{hyphen}", text::syllable(&own.text, dialect));
                self.held
                    .extend((own.is_held && !own.hyphen.starts).then_some((verse, false)));
            } else if held.is_some_and(|has_begun| !has_begun || lyrics.is_empty()) {
                abc.push('_');
                self.held.insert(verse, true);
            } else {
                // In abcjs, rests take skips as notes do.
                abc += &" *".repeat(if dialect == AbcDialect::Abcjs {
                    rests + 1
                } else {
                    1
                });
            }
        }
        format!("w:{}\n", abc.trim_start())
    }
}
