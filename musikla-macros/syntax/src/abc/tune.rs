//! Reads the lines of a tune, and makes a document of its voices.

use super::book::{self, TuneLines};
use super::place::{AbcFailure, LineColumn};
use super::state::TuneReader;
use super::written::WrittenVoice;
use super::{conductor, fields, jumps, parts, sections};
use crate::document::{Allowance, Direction, Document, Wholes};
use crate::notices::Notice;

/// A tune, and whatever was skipped or doubted in it.
#[derive(Clone, Debug)]
pub struct AbcReading {
    /// The tune, which has passed [`Document::check_size`].
    pub document: Document,
    /// In order of place.
    pub notices: Vec<Notice<LineColumn>>,
}

/// Reads the tune whose `X:` field holds `number`, or else the first.
pub fn read(text: &str, number: Option<u32>) -> Result<AbcReading, AbcFailure> {
    let lines = book::find(text, number)?;
    let version = text.trim_start_matches('\u{feff}').strip_prefix("%abc-");
    let mut tune = TuneReader {
        is_strict: version.and_then(|rest| rest.get(..3)) >= Some("2.1"),
        ..TuneReader::default()
    };
    tune.read_lines(&lines);
    let place = lines
        .lines
        .first()
        .map_or(LineColumn::START, |line| line.place);
    tune.finish(text.len())
        .map_err(|message| AbcFailure { place, message })
}

/// The letter and value of a field. A `%%` directive is an `I:` field.
fn field_of(line: &str) -> Option<(char, &str)> {
    if let Some(directive) = line.strip_prefix("%%") {
        return Some(('I', directive));
    }
    match line.as_bytes() {
        // A note before a repeat sign.
        [
            b'A'..=b'G' | b'a'..=b'g' | b'z' | b'x',
            b':',
            b'|' | b':',
            ..,
        ] => None,
        [letter, b':', ..] if letter.is_ascii_alphabetic() || *letter == b'+' => {
            Some((*letter as char, &line[2..]))
        }
        _ => None,
    }
}

impl TuneReader {
    fn read_lines(&mut self, tune: &TuneLines<'_>) {
        for line in &tune.preamble {
            if let Some((letter @ ('I' | 'L' | 'M' | 'U'), value)) = field_of(line.rest()) {
                self.field(letter, value, line.place);
            }
        }
        let has_header =
            tune.is_numbered && tune.lines.iter().any(|line| line.rest().starts_with("K:"));
        let mut lines = tune.lines.iter();
        let (mut has_music, mut is_continued) = (false, false);
        while let Some(line) = lines.next() {
            let text = line.rest();
            if let Some((letter, value)) = field_of(text) {
                self.field(letter, value, line.place);
                if text.starts_with("%%begin") {
                    lines.find(|line| line.rest().starts_with("%%end"));
                }
            } else if text.is_empty() && has_music && tune.is_numbered {
                break;
            } else if text.is_empty() || text.starts_with('%') {
                continue;
            } else if has_header && !self.in_body {
                let fault = "this line of the header is not a field, and is skipped";
                self.notices.fault(line.place, fault);
            } else {
                self.start_body();
                self.music_lines += usize::from(!is_continued);
                self.music_line(*line);
                (has_music, is_continued) = (true, text.ends_with('\\'));
                self.continues_lyrics = false;
            }
        }
        if let Some(line) =
            lines.find(|line| line.rest().contains('|') && field_of(line.rest()).is_none())
        {
            let fault = "an empty line ends the tune, so the music from here on is skipped";
            self.notices.fault(line.place, fault);
        }
    }

    /// What the header's `Q:` field says.
    fn opening_tempo(&mut self) -> Vec<Direction> {
        let Some((value, place)) = self.tempo.take() else {
            return Vec::new();
        };
        let tempo = fields::tempo(&value, self.header.unit());
        let tempo = tempo.map_err(|message| self.notices.fault(place, message));
        let signs = [fields::tempo_name(&value), tempo.ok().flatten()];
        let signs = signs.into_iter().flatten();
        signs
            .map(|sign| Direction::new(Wholes::ZERO, sign))
            .collect()
    }

    fn finish(mut self, size: usize) -> Result<AbcReading, String> {
        self.start_body();
        if !self.voices.is_empty() {
            // Signs that wait for a voice go to the last.
            self.voice_index();
        }
        let tempo = self.opening_tempo();
        let notices = &mut self.notices;
        let voices = self.voices.into_iter().map(|voice| voice.finish(notices));
        let mut voices: Vec<_> = voices.collect();
        let layout = self.score_directive.as_ref();
        let is_hidden =
            |voice: &WrittenVoice| layout.is_some_and(|layout| !layout.lists(&voice.label.id));
        let top = voices
            .iter_mut()
            .min_by_key(|voice| (voice.bars.is_empty(), is_hidden(voice)));
        if let Some(first) = top.and_then(|voice| voice.bars.first_mut()) {
            first.bar.directions.splice(..0, tempo);
        }
        let allowance = &mut Allowance::for_bytes(size);
        let order = (self.section_order).and_then(|(letters, place)| {
            sections::order(&letters, &self.section_letters, place, notices)
        });
        match order {
            Some(order) => {
                jumps::leave_out(&voices, "the `P:` field gives the order", notices);
                sections::arrange(&mut voices, &order, allowance)?;
            }
            None => jumps::mark(&mut voices, notices, allowance)?,
        }
        conductor::take_conductors(&mut voices, layout);
        let document = Document {
            credits: self.credits,
            parts: parts::join(voices, layout, notices, allowance)?,
        };
        document.check_size(&mut Allowance::for_bytes(size))?;
        let mut notices = self.notices.into_vec();
        notices.sort_by_key(|notice| notice.place);
        Ok(AbcReading { document, notices })
    }
}
