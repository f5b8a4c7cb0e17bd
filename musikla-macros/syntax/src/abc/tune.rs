//! Reads the lines of a tune, and applies its fields and directives.

use std::collections::HashMap;

use super::book::Pages;
use super::cursor::Cursor;
use super::voice::{Reach, Setup, Voice};
use super::{Failure, Place, Reading, fields};
use crate::sheet::{self, Allowance, Item, Layout, Notices, Part, Sheet, Wholes};

const MOST_VOICES: usize = 256;
const DRUM_CHANNEL: i32 = 10;

#[derive(Debug, Default)]
pub(super) struct Tune {
    pub notices: Notices<Place>,
    pub voices: Vec<Voice>,
    /// The decorations that `U:` fields give to letters.
    pub symbols: HashMap<char, String>,
    title: Option<String>,
    composer: Option<String>,
    in_body: bool,
    header: Setup,
    tempo: Option<(String, Place)>,
    /// The header's lines that concern one voice. They wait for `K:`, which concerns all.
    voice_lines: Vec<(char, String, Place)>,
    voice_ids: Vec<String>,
    current: usize,
    section_order: Option<(Vec<char>, Place)>,
    /// The letter of each section after the opening one.
    section_letters: Vec<char>,
}

pub(super) fn read(pages: &Pages<'_>, size: usize) -> Result<Reading, Failure> {
    let mut tune = Tune::default();
    for line in &pages.preamble {
        if let Some((letter @ ('I' | 'L' | 'M' | 'U'), value)) = field_of(line.rest()) {
            tune.field(letter, value, line.place);
        }
    }
    let has_header =
        pages.is_numbered && pages.lines.iter().any(|line| line.rest().starts_with("K:"));
    let mut lines = pages.lines.iter();
    let mut has_music = false;
    while let Some(line) = lines.next() {
        let text = line.rest();
        if text.starts_with("%%begin") {
            lines.find(|line| line.rest().starts_with("%%end"));
        } else if let Some((letter, value)) = field_of(text) {
            tune.field(letter, value, line.place);
        } else if text.is_empty() && has_music && pages.is_numbered {
            break;
        } else if text.is_empty() || text.starts_with('%') {
            continue;
        } else if has_header && !tune.in_body {
            tune.notices.fault(
                line.place,
                "this line of the header is not a field, and is skipped",
            );
        } else {
            tune.start_body();
            tune.music_line(*line);
            has_music = true;
        }
    }
    if let Some(line) =
        lines.find(|line| line.rest().contains('|') && field_of(line.rest()).is_none())
    {
        tune.notices.fault(
            line.place,
            "an empty line ends the tune, so the music from here on is skipped",
        );
    }
    let place = pages
        .lines
        .first()
        .map_or(Place { line: 1, column: 1 }, |line| line.place);
    tune.finish(size)
        .map_err(|message| Failure { place, message })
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

impl Tune {
    pub fn voice_index(&mut self) -> usize {
        if self.voices.is_empty() {
            self.select_voice("1");
        }
        self.voices[self.current].enter_section(self.section_letters.len());
        self.current
    }

    pub fn voice(&mut self) -> &mut Voice {
        let index = self.voice_index();
        &mut self.voices[index]
    }

    /// The settings that a field here changes: those of all voices, until one has begun.
    fn setup(&mut self) -> &mut Setup {
        match self.voices.get_mut(self.current) {
            Some(voice) => &mut voice.setup,
            None => &mut self.header,
        }
    }

    pub fn field(&mut self, letter: char, value: &str, place: Place) {
        let value = fields::without_comment(value);
        if !self.in_body
            && (letter == 'V'
                || letter == 'I' && !self.voice_lines.is_empty() && value.starts_with("MIDI"))
        {
            return self.voice_lines.push((letter, value.to_owned(), place));
        }
        if let Err(message) = self.apply(letter, value, place) {
            self.notices.fault(place, message);
        }
        if letter == 'K' {
            self.start_body();
        }
    }

    fn apply(&mut self, letter: char, value: &str, place: Place) -> Result<(), String> {
        match letter {
            'T' if self.title.is_none() && !value.is_empty() => {
                self.title = Some(fields::text(value))
            }
            'C' if self.composer.is_none() && !value.is_empty() => {
                self.composer = Some(fields::text(value))
            }
            'K' => self.setup().staff.read_key(value)?,
            'L' => self.setup().unit = Some(fields::unit(value)?),
            'M' => {
                let meter = fields::meter(value)?;
                self.setup().meter = meter;
                if meter.is_some_and(|(upper, lower)| Item::meter(upper, lower).is_none()) {
                    self.notices
                        .skip(place, format!("the meter {value} is not kept"));
                }
            }
            'Q' if !value.contains(|c: char| c.is_ascii_digit()) && value.starts_with('"') => {
                self.notices
                    .skip(place, "a tempo in words alone is not followed");
            }
            'Q' if self.voices.is_empty() => self.tempo = Some((value.to_owned(), place)),
            'Q' => {
                if let Some(tempo) = fields::tempo(value, self.setup().unit())? {
                    self.voice().push(Item::Tempo(tempo));
                }
            }
            'P' if !self.in_body => match fields::section_order(value) {
                Ok(order) => self.section_order = Some((order, place)),
                Err(message) => self.notices.skip(place, message),
            },
            'P' if self.section_order.is_some() => {
                self.section_letters.extend(value.chars().next())
            }
            'V' => self.voice_field(value)?,
            'U' => {
                let (symbol, name) = value
                    .split_once('=')
                    .ok_or("write a `U:` field as U:T=!trill!")?;
                let name = name.trim().trim_matches(['!', '+']);
                self.symbols.extend(
                    symbol
                        .chars()
                        .next()
                        .map(|symbol| (symbol, name.to_owned())),
                );
            }
            'I' => self.directive(value, place),
            'w' | 'W' => self.notices.skip(place, "lyrics are not kept"),
            'm' => self.notices.skip(place, "macros are not expanded"),
            's' => self.notices.skip(place, "symbol lines are not played"),
            _ => {}
        }
        Ok(())
    }

    fn start_body(&mut self) {
        if std::mem::replace(&mut self.in_body, true) {
            return;
        }
        self.header.unit = Some(self.header.unit());
        for (letter, value, place) in std::mem::take(&mut self.voice_lines) {
            self.field(letter, &value, place);
        }
        self.current = 0;
    }

    fn select_voice(&mut self, id: &str) {
        self.current = self
            .voice_ids
            .iter()
            .position(|known| known == id)
            .unwrap_or_else(|| {
                self.voice_ids.push(id.to_owned());
                self.voices.push(Voice::new(self.header.clone()));
                self.voices.len() - 1
            });
    }

    fn voice_field(&mut self, value: &str) -> Result<(), String> {
        let (id, properties) = value.split_once(char::is_whitespace).unwrap_or((value, ""));
        if self.voices.len() >= MOST_VOICES && !self.voice_ids.iter().any(|known| known == id) {
            return Err(format!("a tune may have at most {MOST_VOICES} voices"));
        }
        self.select_voice(id);
        let voice = &mut self.voices[self.current];
        for (name, value) in fields::properties(properties) {
            match (name, value) {
                ("name" | "nm", Some(name)) => voice.name = Some(fields::text(name)),
                _ => drop(voice.setup.staff.read_property(name, value)),
            }
        }
        Ok(())
    }

    fn directive(&mut self, value: &str, place: Place) {
        let words: Vec<&str> = value
            .split_whitespace()
            .filter(|word| *word != "=")
            .collect();
        match words[..] {
            ["propagate-accidentals", reach] => {
                self.setup().reach = match reach {
                    "not" => Reach::OwnNote,
                    "octave" => Reach::OwnOctave,
                    _ => Reach::EveryOctave,
                };
            }
            ["MIDI", "nobarlines"] => self.setup().reach = Reach::OwnNote,
            // Broken rhythm and chords are played as written anyway.
            ["MIDI", "ratio", "3", "1"] | ["MIDI", "chordattack", "0"] => {}
            ["MIDI", command, ref arguments @ ..] => {
                self.midi(command, arguments).unwrap_or_else(|| {
                    let cause = format!("`%%MIDI {command}` is not followed");
                    self.notices.skip(place, cause);
                });
            }
            ["abc-include", ..] => self.notices.skip(place, "other files are not included"),
            _ => {}
        }
    }

    fn midi(&mut self, command: &str, arguments: &[&str]) -> Option<()> {
        let last: i32 = arguments
            .last()?
            .parse()
            .ok()
            .filter(|n| (-127..=127).contains(n))?;
        let data = u8::try_from(last).ok();
        match command {
            "program" => self.setup().sound.program = data?,
            "channel" => self.setup().sound.drums = last == DRUM_CHANNEL,
            "transpose" => self.setup().staff.midi_transpose = last,
            "beat" => self.setup().velocity = Some(arguments[0].parse().ok().filter(|n| *n < 128)?),
            "control" if self.in_body => {
                let controller = arguments[0].parse().ok().filter(|n| *n < 128)?;
                self.voice().push(Item::Control(controller, data?));
            }
            "drummap" => {
                let mut note = Cursor::new(arguments[0], 0);
                let accidental = note.accidental().unwrap_or(0);
                self.setup()
                    .drum_map
                    .insert((note.step()?, accidental), data?);
            }
            _ => return None,
        }
        Some(())
    }

    /// The indices of the sections to play. What stands before the first `P:` opens the tune.
    fn sections_to_play(&mut self) -> Vec<usize> {
        let Some((order, place)) = self.section_order.take() else {
            return vec![0];
        };
        let index: HashMap<char, usize> = self.section_letters.iter().copied().zip(1..).collect();
        if let Some(missing) = order.iter().find(|letter| !index.contains_key(letter)) {
            self.notices.skip(
                place,
                format!("there is no section P:{missing}, so the tune is played as written"),
            );
        } else if !order.is_empty() {
            return std::iter::once(0)
                .chain(order.iter().map(|letter| index[letter]))
                .collect();
        }
        (0..=self.section_letters.len()).collect()
    }

    fn finish(mut self, size: usize) -> Result<Reading, String> {
        self.start_body();
        let stated = self.tempo.take().and_then(|(value, place)| {
            fields::tempo(&value, self.header.unit())
                .map_err(|message| self.notices.fault(place, message))
                .ok()?
        });
        let mut tempo = Some(stated.unwrap_or(sheet::DEFAULT_TEMPO));
        let sections = self.sections_to_play();
        let is_solo = self.voices.len() == 1;
        let mut players = Vec::new();
        for (mut voice, id) in self.voices.into_iter().zip(self.voice_ids) {
            voice.finish();
            if let Some(first) = voice.bars.first_mut()
                && let Some(tempo) = tempo.take()
            {
                first.push(Wholes::ZERO, Item::Tempo(tempo));
                first.items.rotate_right(1);
            }
            let name = voice.name.or((!is_solo).then_some(id));
            players.push((
                Layout::new(
                    Part {
                        name,
                        ..Part::default()
                    },
                    voice.bars,
                ),
                voice.signs,
                voice.sections,
            ));
        }

        let mut allowance = Allowance::for_bytes(size);
        for section in sections {
            allowance.spend(players.len())?;
            let start = players
                .iter()
                .map(|(layout, ..)| layout.end())
                .max()
                .unwrap_or_default();
            for (layout, signs, starts) in &mut players {
                let Ok(at) = starts.binary_search_by_key(&section, |(section, _)| *section) else {
                    continue;
                };
                let (first, end) = (
                    starts[at].1,
                    starts.get(at + 1).map_or(signs.len(), |(_, first)| *first),
                );
                layout.wait_until(start);
                for index in sheet::order(&signs[first..end], &mut allowance)? {
                    layout.play(first + index, &mut allowance)?;
                }
            }
        }
        let parts = players
            .into_iter()
            .map(|(layout, ..)| layout.finish())
            .collect();
        let mut notices = self.notices.into_vec();
        notices.sort_by_key(|notice| notice.place);
        Ok(Reading {
            sheet: Sheet {
                title: self.title,
                composer: self.composer,
                parts,
            },
            notices,
        })
    }
}
