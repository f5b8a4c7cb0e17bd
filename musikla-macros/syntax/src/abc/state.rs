//! What is known of a tune while its lines are read.

use std::collections::HashMap;

use super::place::{AbcNotices, LineColumn};
use super::score_directive::ScoreDirective;
use super::setup::VoiceSetup;
use super::voice::VoiceReader;
use crate::document::{Credits, Sign};

#[derive(Debug, Default)]
pub(super) struct TuneReader {
    pub notices: AbcNotices,
    pub credits: Credits,
    pub voices: Vec<VoiceReader>,
    pub current: usize,
    /// The decorations that `U:` fields give to letters.
    pub symbols: HashMap<char, String>,
    /// Whether the file says that it follows version 2.1 or a later one.
    pub is_strict: bool,
    pub in_body: bool,
    pub header: VoiceSetup,
    pub tempo: Option<(String, LineColumn)>,
    /// Whether `%%setfont-1` has chosen a bold font.
    pub has_bold_font: bool,
    /// The header's lines that concern one voice. They wait for `K:`, which concerns all.
    pub voice_lines: Vec<(char, String, LineColumn)>,
    pub score_directive: Option<ScoreDirective>,
    pub section_order: Option<(Vec<char>, LineColumn)>,
    /// The letter of each section after the opening one.
    pub section_letters: Vec<char>,
    /// Signs from fields that may stand before a `V:`. They go to the voice that plays next.
    pub waiting_signs: Vec<Sign>,
    /// The field that a `+:` continues.
    pub last_field: char,
    /// Whether the last line was a `w:` field that ended with a backslash.
    pub continues_lyrics: bool,
    pub music_lines: usize,
    pub slur_count: u32,
    /// How many bars the rests of several bars have made.
    pub rested_bars: i64,
}

impl TuneReader {
    /// The voice that music here belongs to.
    pub fn voice_index(&mut self) -> usize {
        if self.voices.is_empty() {
            self.select_voice("1");
        }
        let voice = &mut self.voices[self.current];
        voice.filler.enter_section(self.section_letters.len());
        voice.lyrics.enter_line(self.music_lines);
        self.waiting_signs
            .drain(..)
            .for_each(|sign| voice.direct(sign));
        self.current
    }

    pub fn voice(&mut self) -> &mut VoiceReader {
        let index = self.voice_index();
        &mut self.voices[index]
    }

    /// For what must not be taken as the start of a voice.
    pub fn voice_if_begun(&mut self, change: impl FnOnce(&mut VoiceReader)) {
        if let Some(voice) = self.voices.get_mut(self.current) {
            change(voice);
        }
    }

    /// The settings that a field here changes: those of all voices, until one has begun.
    pub fn setup(&mut self) -> &mut VoiceSetup {
        match self.voices.get_mut(self.current) {
            Some(voice) => &mut voice.setup,
            None => &mut self.header,
        }
    }

    pub fn select_voice(&mut self, id: &str) {
        let known = self.voices.iter().position(|voice| voice.label.id == id);
        self.current = known.unwrap_or_else(|| {
            self.voices.push(VoiceReader::new(id, self.header.clone()));
            self.voices.len() - 1
        });
    }

    /// Reads a `w:` field.
    pub fn lyric_line(&mut self, words: &str, is_continuation: bool, place: LineColumn) {
        let open_end = words
            .strip_suffix('\\')
            .filter(|rest| !rest.ends_with('\\'));
        self.continues_lyrics = open_end.is_some();
        let words = open_end.unwrap_or(words);
        let outcome = match self.voices.get_mut(self.current) {
            Some(voice) => {
                let filler = &mut voice.filler;
                (voice.lyrics).sing(words, is_continuation, self.is_strict, filler)
            }
            None => Err("these lyrics follow no music, and are not kept"),
        };
        if let Err(notice) = outcome {
            self.notices.skip(place, notice);
        }
    }
}
