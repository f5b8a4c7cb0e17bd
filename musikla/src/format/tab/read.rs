//! Text tablature, as we write it and as people type it.

mod header;
mod rhythm;
mod system;

use musikla_syntax::sheet::{self, Item, Notices, Sheet, Sound, Spelled, Wholes};

use self::{header::Settings, system::Line};
use crate::format::reading::{Failure, Place, Reading};
use crate::theory::{Stop, Tuning};

/// The programs, from 0, of a tab that names no instrument.
const GUITAR: u8 = 25;
const BASS: u8 = 33;
/// The key below which only a bass has a string.
const BASS_TOP: u8 = 50;

/// Whether some line of a text is surely tablature.
pub(in crate::format) fn recognises(text: &str) -> bool {
    lines(text)
        .filter_map(|(number, line)| Line::parse(number, line))
        .any(|line| line.is_certain())
}

/// The lines with their numbers, whichever system ended them.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(
        text.lines()
            .flat_map(|line| line.trim_end_matches('\r').split('\r')),
    )
}

pub(in crate::format) fn read(text: &str) -> Result<Reading, Failure> {
    let mut reader = Reader::default();
    let mut system = Vec::new();
    for (number, text) in lines(text) {
        match Line::parse(number, text) {
            Some(line) => system.push(line),
            None => {
                reader.system(&std::mem::take(&mut system))?;
                reader.words(number, text)?;
            }
        }
    }
    reader.system(&system)?;
    reader.end_part();
    if reader.sheet.parts.is_empty() {
        return Err(Place::Text { line: 1, column: 1 }
            .fail("it has no lines with frets, such as `e|--0--3--|`"));
    }
    Ok(Reading::new(
        crate::format::reading::Content::Sheet(reader.sheet),
        reader.notices.into_vec(),
        |place| place,
    ))
}

#[derive(Default)]
struct Reader {
    sheet: Sheet,
    notices: Notices<Place>,
    part: sheet::Part,
    settings: Settings,
    /// That of the part's first system.
    tuning: Option<Tuning>,
    /// The items of the last chord, which rings until the next one.
    ringing: std::ops::Range<usize>,
}

impl Reader {
    fn end_part(&mut self) {
        let part = std::mem::take(&mut self.part);
        self.sheet.parts.extend(part.has_notes().then_some(part));
        (self.tuning, self.ringing) = (None, 0..0);
    }

    /// A line that is not tablature: a setting, or else chords or lyrics, which are passed over.
    fn words(&mut self, number: usize, text: &str) -> Result<(), Failure> {
        let place = Place::Text {
            line: number,
            column: 1,
        };
        let Some((name, value)) = header::field(text) else {
            if text.contains("---")
                && text.contains('|')
                && text.contains(|sign: char| sign.is_ascii_digit())
            {
                self.notices.skip(
                    place,
                    "this line looks like tablature, but could not be read",
                );
            }
            return Ok(());
        };
        match name.as_str() {
            "title" => self.sheet.title = Some(value.into()),
            "composer" => self.sheet.composer = Some(value.into()),
            "part" => {
                if self.tuning.is_some() {
                    self.end_part();
                    self.settings = Settings::default();
                }
                self.part.name = Some(value.into());
            }
            _ => {
                let item = self
                    .settings
                    .set(&name, value)
                    .map_err(|cause| place.fail(cause))?;
                if name == "instrument" && self.settings.program.is_none() {
                    self.notices.skip(
                        place,
                        "this is no General MIDI instrument, so it is not used",
                    );
                }
                self.part
                    .items
                    .extend(item.map(|item| (self.part.end, item)));
            }
        }
        Ok(())
    }

    fn system(&mut self, lines: &[Line]) -> Result<(), Failure> {
        if !lines
            .iter()
            .any(|line| line.is_certain() || line.has_frets() && lines.len() > 3)
        {
            return Ok(());
        }
        let tuning = self.tuning_of(lines)?;
        for bar in system::bars(lines, tuning.frets() - tuning.capo(), &mut self.notices) {
            let columns: Vec<_> = bar.chords.iter().map(|chord| chord.column).collect();
            let stated = self.settings.stated_bar();
            let ours = stated.and_then(|length| rhythm::in_cells(&columns, bar.width, length));
            let (offsets, length) = match ours
                .or_else(|| rhythm::exact(&columns, bar.width, stated.unwrap_or(Wholes::ONE)))
            {
                Some(exact) => exact,
                None => {
                    self.notices
                        .skip(bar.place, "the rhythm is guessed from uneven spacing");
                    rhythm::guessed(&columns, bar.width, stated)
                }
            };
            self.settings.end_bar();
            let start = self.part.end;
            self.part.end += length;
            if start > Wholes::ZERO {
                self.part.items.push((start, Item::BarLine));
            }
            // A note rings into the next bar only if another note there ends it.
            if offsets.is_empty() {
                self.ringing = 0..0;
            }
            for (chord, offset) in bar.chords.iter().zip(offsets) {
                self.strike(start + offset, &chord.stops, &tuning)?;
            }
        }
        Ok(())
    }

    fn strike(
        &mut self,
        start: Wholes,
        stops: &[(Stop, Place)],
        tuning: &Tuning,
    ) -> Result<(), Failure> {
        for (since, item) in &mut self.part.items[self.ringing.clone()] {
            if let Item::Note(note) = item {
                note.length = start - *since;
            }
        }
        let first = self.part.items.len();
        for (stop, place) in stops.iter().rev() {
            let pitch = tuning
                .pitch(*stop)
                .ok_or_else(|| place.fail(format!("this string has no fret {}", stop.fret)))?;
            let note = sheet::Note {
                pitch: Spelled::in_key(pitch.midi(), 0),
                length: self.part.end - start,
                velocity: sheet::DEFAULT_VELOCITY,
                marks: 0,
                string: stop.string,
            };
            self.part.items.push((start, Item::Note(note)));
        }
        self.ringing = first..self.part.items.len();
        Ok(())
    }

    /// The tuning of a system. One that differs from the part's so far starts a new part after it.
    fn tuning_of(&mut self, lines: &[Line]) -> Result<Tuning, Failure> {
        let labels: Vec<_> = lines.iter().rev().map(|line| line.label.as_str()).collect();
        let place = Place::Text {
            line: lines[0].number,
            column: 1,
        };
        let tuning = self
            .settings
            .tuning(&labels, self.tuning.as_ref())
            .map_err(|cause| place.fail(cause))?;
        if self.tuning.as_ref().is_some_and(|known| *known != tuning) {
            let end = self.part.end;
            self.end_part();
            self.part.end = end;
        }
        if self.tuning.is_none() {
            self.part.strings = tuning
                .strings()
                .iter()
                .rev()
                .map(|string| string.midi())
                .collect();
            self.part.capo = tuning.capo();
            let is_bass = self.part.strings.iter().all(|key| *key < BASS_TOP);
            let program = self
                .settings
                .program
                .unwrap_or(if is_bass { BASS } else { GUITAR });
            self.part.items.push((
                self.part.end,
                Item::Sound(Sound {
                    program,
                    ..Sound::default()
                }),
            ));
            self.tuning = Some(tuning.clone());
        }
        Ok(tuning)
    }
}
