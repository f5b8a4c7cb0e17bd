//! What is sung to a note, and in which verse.

use std::{collections::HashMap, mem::replace, sync::Arc};

use musikla_syntax::document::Form;

use super::{Event, FormSign, Notation, PageCursor, PageSign};
use crate::theory::Time;

/// The syllable that is sung to a note: see [`Event::lyric`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lyric {
    /// Without its hyphen. Syllables that share the note are joined by `‿`.
    pub text: Arc<str>,
    /// From 1.
    pub verse: u8,
    /// Whether it is the last syllable of its word.
    pub ends_word: bool,
}

impl Event {
    /// The syllable that starts with this note, in the verse that is sung this time.
    ///
    /// One note of a chord has it. It comes from [`lyrics`](crate::compose::lyrics), or from a file.
    ///
    /// ```
    /// use musikla::{compose::lyrics, music};
    ///
    /// let notes = music! { lyrics(G c e; "A-men _") }.notes()?;
    /// let sung: Vec<_> = notes.iter().filter_map(|note| note.lyric()).collect();
    /// assert_eq!((&*sung[0].text, sung[0].ends_word), ("A", false));
    /// assert_eq!((&*sung[1].text, sung.len()), ("men", 2));
    /// # Ok::<(), musikla::Error>(())
    /// ```
    #[inline]
    pub fn lyric(&self) -> Option<Lyric> {
        let notation = self.notation().filter(|_| self.note().is_some())?;
        let verse = notation.sung_verse?;
        let syllable = notation.lyrics.iter().find(|each| each.verse == verse)?;
        Some(Lyric {
            text: syllable.text.clone(),
            verse,
            ends_word: !syllable.hyphen.starts,
        })
    }

    /// Whether some verse has a syllable for it, or holds one over it.
    pub(crate) fn is_sung(&self) -> bool {
        self.notation().is_some_and(|notation| notation.verses != 0)
    }
}

impl Notation {
    /// Sings the verse of a pass, or else the first that has words here: a refrain has only one.
    pub(crate) fn sing_pass(&mut self, pass: u8) {
        self.sung_verse = match self.verses {
            0 => None,
            verses if verses & Form::pass(pass.into()) != 0 => Some(pass),
            verses => Some(verses.trailing_zeros() as u8 + 1),
        };
    }

    pub(crate) fn clear_lyrics(&mut self) {
        (self.lyrics, self.verses, self.sung_verse) = (Vec::new(), 0, None);
    }
}

/// Follows played-out notes over their page, and counts how often each has been sung.
#[derive(Default)]
pub(crate) struct PassCounter {
    cursor: PageCursor,
    last_leap: Time,
    /// By the cursor's index, a note's number among those on the page and its passes so far.
    notes: HashMap<usize, (usize, u8)>,
    last_pass: u8,
    /// An ending is sung once, but in the verse of the pass that leads into it.
    ending_pass: u8,
}

impl PassCounter {
    /// Takes an event that may be a sign of the form.
    pub fn follow(&mut self, event: &Event) {
        match event.page_sign() {
            Some(&PageSign::Form(form, FormSign::Place(place))) => {
                // Time that has passed takes room on the page, even with no note in it.
                if replace(&mut self.last_leap, event.written_start()) != self.last_leap {
                    self.cursor.advance();
                }
                self.cursor.leap(form, place);
            }
            Some(PageSign::Form(_, FormSign::RepeatStart)) => self.last_pass = 0,
            Some(PageSign::Form(_, FormSign::EndingStart(passes))) => {
                self.ending_pass = self.last_pass.max(passes.trailing_zeros() as u8 + 1);
            }
            Some(PageSign::Form(_, FormSign::EndingEnd)) => self.ending_pass = 0,
            _ => {}
        }
    }

    /// Passes a note, and gives its index on the page and its pass, from 1.
    pub fn advance(&mut self) -> (usize, u8) {
        let next = (self.notes.len(), 0);
        let (number, passes) = self.notes.entry(self.cursor.advance()).or_insert(next);
        *passes = passes.saturating_add(1);
        self.last_pass = self.ending_pass.max(*passes);
        (*number, self.last_pass)
    }
}
