//! Puts the syllables of `w:` fields under their notes.

use std::collections::HashMap;

use super::bars::{BarFiller, EntryAddress};
use super::cursor::LineCursor;
use super::fields;
use crate::document::{Ends, Syllable};

#[derive(Debug)]
enum LyricToken {
    /// With whether a hyphen follows.
    Syllable(String, bool),
    Hold,
    Skip,
    NextBar,
}

#[derive(Debug, Default)]
pub(super) struct LyricAligner {
    /// The notes since the last lyrics before these, with `None` for each bar line.
    slots: Vec<Option<EntryAddress>>,
    /// The number of the voice's last line of music, and its first slot.
    line: (usize, usize),
    /// The last verse under these notes, or 0.
    verse: u8,
    /// The slot at which each verse starts, and the one that this verse has reached.
    first: usize,
    reached: usize,
    /// By verse, the note of its last syllable.
    last_sung: HashMap<u8, EntryAddress>,
}

impl LyricAligner {
    pub fn enter_line(&mut self, line: usize) {
        if self.line.0 != line {
            self.leave_sung_notes();
            self.line = (line, self.slots.len());
        }
    }

    fn leave_sung_notes(&mut self) {
        if std::mem::take(&mut self.verse) > 0 {
            self.slots.clear();
            self.line.1 = 0;
        }
    }

    pub fn add_note(&mut self, note: EntryAddress) {
        self.leave_sung_notes();
        self.slots.push(Some(note));
    }

    pub fn add_bar_line(&mut self) {
        self.slots.push(None);
    }

    /// Adds a verse, or more of the last one.
    ///
    /// Since ABC 2.1, lyrics start at the first note that has had none. Before, they belonged to the
    /// line above, which they still do unless the file `is_strict` or they are too long for it.
    pub fn sing(
        &mut self,
        words: &str,
        is_continuation: bool,
        is_strict: bool,
        bars: &mut BarFiller,
    ) -> Result<(), &'static str> {
        let tokens = tokens(words);
        if self.verse == 0 {
            let needed = tokens
                .iter()
                .filter(|token| !matches!(token, LyricToken::NextBar));
            let fits = needed.count() <= self.slots[self.line.1..].iter().flatten().count();
            self.first = if fits && !is_strict { self.line.1 } else { 0 };
        }
        if self.verse == 0 || !is_continuation {
            self.verse = (self.verse.checked_add(1)).ok_or("only 255 verses are kept")?;
            self.reached = self.first;
        }
        for token in tokens {
            let wants_note = !matches!(token, LyricToken::NextBar);
            let ahead = &self.slots[self.reached..];
            let distance = ahead.iter().position(|slot| slot.is_some() == wants_note);
            let note = distance.and_then(|distance| ahead[distance]);
            self.reached = distance.map_or(self.slots.len(), |far| self.reached + far + 1);
            match (token, note) {
                (LyricToken::Syllable(text, goes_on), Some(note)) => {
                    self.put(text, goes_on, note, bars);
                }
                (LyricToken::Syllable(..), None) => {
                    return Err("these lyrics have more syllables than there are notes");
                }
                (LyricToken::Hold, _) => {
                    if let Some(last) = self.last_syllable(bars) {
                        last.is_held = !last.hyphen.starts;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn last_syllable<'a>(&self, bars: &'a mut BarFiller) -> Option<&'a mut Syllable> {
        let lyrics = &mut bars.entry_mut(*self.last_sung.get(&self.verse)?).lyrics;
        lyrics
            .iter_mut()
            .find(|syllable| syllable.verse == self.verse)
    }

    fn put(&mut self, text: String, goes_on: bool, note: EntryAddress, bars: &mut BarFiller) {
        let stops = self
            .last_syllable(bars)
            .is_some_and(|last| last.hyphen.starts);
        bars.entry_mut(note).lyrics.push(Syllable {
            verse: self.verse,
            text: text.into(),
            hyphen: Ends {
                stops,
                starts: goes_on,
            },
            is_held: false,
        });
        self.last_sung.insert(self.verse, note);
    }
}

fn tokens(words: &str) -> Vec<LyricToken> {
    let mut cursor = LineCursor::new(words, 0);
    let (mut tokens, mut last_syllable) = (Vec::new(), 0);
    while let Some(next) = cursor.peek() {
        if !is_divider(next) {
            last_syllable = tokens.len();
            tokens.push(LyricToken::Syllable(syllable(&mut cursor), cursor.eat('-')));
            continue;
        }
        cursor.advance();
        // A hyphen that stands apart joins the word too, and takes a note.
        if let ('-', Some(LyricToken::Syllable(_, goes_on))) = (next, tokens.get_mut(last_syllable))
        {
            *goes_on = true;
        }
        tokens.extend(match next {
            '-' | '*' => Some(LyricToken::Skip),
            '_' => Some(LyricToken::Hold),
            '|' => Some(LyricToken::NextBar),
            _ => None,
        });
    }
    tokens
}

fn is_divider(character: char) -> bool {
    matches!(character, '-' | '_' | '*' | '|') || character.is_whitespace()
}

fn syllable(cursor: &mut LineCursor<'_>) -> String {
    let mut escaped = String::new();
    while let Some(next) = cursor.peek().filter(|next| !is_divider(*next)) {
        cursor.advance();
        // After the number of a verse, as in `1.~Oh`, it joins no syllables.
        let joint = if escaped.ends_with('.') { ' ' } else { '‿' };
        escaped.push(if next == '~' { joint } else { next });
        if next == '\\' {
            escaped.extend(cursor.advance());
        }
    }
    fields::text(&escaped)
}
