//! Applies the fields and directives of a tune.

use super::cursor::LineCursor;
use super::fields;
use super::place::LineColumn;
use super::score_directive::ScoreDirective;
use super::setup::AccidentalReach;
use super::state::TuneReader;
use crate::document::Sign;
use crate::rules::timing::Meter;

/// ABC has no field for who wrote the words, so a `C:` field starts with this.
pub const LYRICIST_LABEL: &str = "Words:";
const LYRICIST_LABELS: [&str; 4] = [LYRICIST_LABEL, "Words by ", "Lyrics:", "Lyrics by "];
const MOST_VOICES: usize = 256;
const DRUM_CHANNEL: i32 = 10;

impl TuneReader {
    pub(super) fn field(&mut self, letter: char, value: &str, place: LineColumn) {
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
        if letter != '+' {
            self.last_field = letter;
        }
        if letter == 'K' {
            self.start_body();
        }
    }

    pub(super) fn start_body(&mut self) {
        if std::mem::replace(&mut self.in_body, true) {
            return;
        }
        self.header.unit = Some(self.header.unit());
        for (letter, value, place) in std::mem::take(&mut self.voice_lines) {
            self.field(letter, &value, place);
        }
        self.current = 0;
    }

    fn apply(&mut self, letter: char, value: &str, place: LineColumn) -> Result<(), String> {
        match letter {
            'T' | 'C' | 'O' | 'W' if value.is_empty() => {}
            'T' => self.title(fields::text(value), place),
            'C' => self.author(&fields::text(value), place),
            'K' => self.key(value, place)?,
            'L' => self.setup().unit = Some(fields::unit(value)?),
            'M' => {
                let meter = fields::meter(value)?;
                self.setup().meter = meter;
                self.setup().has_meter_symbol = value.starts_with(['C', 'c']);
                if meter.is_some_and(|(upper, lower)| Meter::new(upper, lower).is_none()) {
                    self.notices
                        .skip(place, format!("the meter {value} is not kept"));
                }
            }
            'Q' => self.tempo_field(value, place)?,
            'P' => self.section(value, place),
            'V' => self.voice_field(value)?,
            'U' => {
                let (symbol, name) = value
                    .split_once('=')
                    .ok_or("write a `U:` field as U:T=!trill!")?;
                let name = name.trim().trim_matches(['!', '+']).to_owned();
                self.symbols.extend(symbol.chars().next().zip(Some(name)));
            }
            'I' => self.directive(value, place),
            'w' => self.lyric_line(value, self.continues_lyrics, place),
            '+' if self.last_field == 'w' => self.lyric_line(value, true, place),
            'W' => self
                .notices
                .skip(place, "words after the tune are not kept"),
            'O' => self.notices.skip(place, "the origin is not kept"),
            'm' => self.notices.skip(place, "macros are not expanded"),
            's' => self.notices.skip(place, "symbol lines are not kept"),
            _ => {}
        }
        Ok(())
    }

    fn title(&mut self, title: String, place: LineColumn) {
        let credits = &mut self.credits;
        if credits.title.is_none() {
            credits.title = Some(title.into());
        } else if self.in_body {
            self.waiting_signs.push(Sign::Words(title.into()));
        } else if credits.subtitle.is_none() {
            credits.subtitle = Some(title.into());
        } else {
            self.notices.skip(place, "only two titles are kept");
        }
    }

    fn author(&mut self, name: &str, place: LineColumn) {
        let lyricist = LYRICIST_LABELS
            .iter()
            .find_map(|label| name.strip_prefix(label));
        let (credit, name) = match lyricist {
            Some(name) => (&mut self.credits.lyricist, name.trim()),
            None => (&mut self.credits.composer, name),
        };
        match credit {
            Some(_) => self
                .notices
                .skip(place, "only one composer and one lyricist are kept"),
            None => *credit = Some(name.into()),
        }
    }

    fn key(&mut self, value: &str, place: LineColumn) -> Result<(), String> {
        self.setup().staff.read_key(value)?;
        if self.setup().staff.is_irregular() {
            let notice = "this key signature is played, but is printed as accidentals";
            self.notices.skip(place, notice);
        }
        Ok(())
    }

    fn tempo_field(&mut self, value: &str, place: LineColumn) -> Result<(), String> {
        let is_words = !value.contains(|c: char| c.is_ascii_digit()) && value.starts_with('"');
        if is_words {
            self.notices
                .skip(place, "a tempo in words alone is not followed");
            self.waiting_signs.extend(fields::tempo_name(value));
        } else if self.voices.is_empty() {
            self.tempo = Some((value.to_owned(), place));
        } else {
            let tempo = fields::tempo(value, self.setup().unit())?;
            for sign in fields::tempo_name(value).into_iter().chain(tempo) {
                self.voice().direct(sign);
            }
        }
        Ok(())
    }

    fn section(&mut self, value: &str, place: LineColumn) {
        if !self.in_body {
            return match fields::section_order(value) {
                Ok(order) => self.section_order = Some((order, place)),
                Err(message) => self.notices.skip(place, message),
            };
        }
        let Some(letter) = value.chars().next() else {
            return;
        };
        if self.section_order.is_some() {
            self.section_letters.push(letter);
        }
        self.waiting_signs
            .push(Sign::Rehearsal(fields::text(value).into()));
    }

    fn voice_field(&mut self, value: &str) -> Result<(), String> {
        let (id, properties) = value.split_once(char::is_whitespace).unwrap_or((value, ""));
        if self.voices.len() >= MOST_VOICES && !self.voices.iter().any(|voice| voice.label.id == id)
        {
            return Err(format!("a tune may have at most {MOST_VOICES} voices"));
        }
        self.select_voice(id);
        let voice = &mut self.voices[self.current];
        for (name, value) in fields::properties(properties) {
            let text = value.map(|value| fields::text(value).into());
            match name {
                "name" | "nm" if text.is_some() => voice.label.name = text,
                "subname" | "sname" | "snm" => voice.label.abbreviation = text,
                _ => drop(voice.setup.staff.read_property(name, value)),
            }
        }
        Ok(())
    }

    fn directive(&mut self, value: &str, place: LineColumn) {
        let words = value.split(|c: char| c.is_whitespace() || c == '=');
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        match words[..] {
            ["propagate-accidentals", reach] => {
                self.setup().reach = match reach {
                    "not" => AccidentalReach::OwnNote,
                    "octave" => AccidentalReach::OwnOctave,
                    _ => AccidentalReach::EveryOctave,
                };
            }
            ["score" | "staves", _, ..] => match self.score_directive {
                Some(_) => self
                    .notices
                    .skip(place, "only the first layout of the staves is kept"),
                None => self.score_directive = Some(ScoreDirective::parse(value, place)),
            },
            ["MIDI", "nobarlines"] => self.setup().reach = AccidentalReach::OwnNote,
            // Broken rhythm and chords are played as written anyway, and chord symbols never.
            ["MIDI", "ratio", "3", "1"]
            | ["MIDI", "chordattack", "0"]
            | ["MIDI", "gchordoff" | "chordname", ..] => {}
            ["MIDI", command, ref arguments @ ..] => {
                self.midi(command, arguments).unwrap_or_else(|| {
                    let cause = format!("`%%MIDI {command}` is not followed");
                    self.notices.skip(place, cause);
                });
            }
            ["setfont-1", font, ..] => self.has_bold_font = font.contains("Bold"),
            ["abc-include", ..] => self.notices.skip(place, "other files are not included"),
            ["text" | "center", _, ..] | ["begintext", ..] => {
                self.notices
                    .skip(place, "text between the staves is not kept");
            }
            ["staff", ..] => self
                .notices
                .skip(place, "notes stay on the staff of their voice"),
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
            "program" => self.setup().program.number = data?,
            "channel" => self.setup().program.is_drums = last == DRUM_CHANNEL,
            "transpose" => self.setup().staff.midi_transpose = last,
            "beat" => self.setup().velocity = Some(arguments[0].parse().ok().filter(|n| *n < 128)?),
            "control" if self.in_body => {
                let controller = arguments[0].parse().ok().filter(|n| *n < 128)?;
                self.voice().direct(Sign::Control(controller, data?));
            }
            "drummap" => {
                let mut note = LineCursor::new(arguments[0], 0);
                let accidental = note.accidental().unwrap_or(0);
                self.setup()
                    .drum_map
                    .insert((note.step()?, accidental), data?);
            }
            _ => return None,
        }
        Some(())
    }
}
