//! What stands beside the staff: the `<direction>`, `<sound>` and `<harmony>` elements.

use musikla_syntax::document::{Direction, Form, Hairpin, Part, Pedal, Sign, Wholes};

use super::spans::{Moment, SpanNumbers};
use super::units::{note_value, side};
use super::{attributes, harmony};
use crate::format::musicxml::vocabulary::jump_in_words;
use crate::format::xml::{Tag, Xml, tag};

/// The marks that have an element of their own.
#[rustfmt::skip]
const DYNAMICS: [&str; 26] = [
    "p", "pp", "ppp", "pppp", "ppppp", "pppppp", "f", "ff", "fff", "ffff", "fffff", "ffffff", "mp", "mf",
    "sf", "sfp", "sfpp", "fp", "rf", "rfz", "sfz", "sffz", "fz", "n", "pf", "sfzp",
];

pub(super) struct DirectionWriter {
    pub hairpins: SpanNumbers,
    has_several_staves: bool,
    /// Only a line can show a change of pedal.
    has_pedal_lines: bool,
    /// For each staff, the size of its last ottava.
    ottava_sizes: Vec<u32>,
}

impl DirectionWriter {
    pub fn new(part: &Part) -> Self {
        let mut directions = part.bars.iter().flat_map(|bar| &bar.directions);
        Self {
            hairpins: SpanNumbers::of_hairpins(part),
            has_several_staves: part.staves.len() > 1,
            has_pedal_lines: directions.any(|each| each.sign == Sign::Pedal(Pedal::Change)),
            ottava_sizes: vec![8; part.staves.len()],
        }
    }

    /// The direction stands `shift` divisions after the point at which it is written.
    pub fn write(&mut self, xml: &mut Xml, direction: &Direction, at: Moment, shift: i64) {
        let staff = self.has_several_staves.then_some(direction.staff + 1);
        let place = DirectionPlace {
            direction,
            staff,
            shift,
        };
        let mut wedge = |kind, number: u8, is_start| {
            let number = self.hairpins.written(number.into(), is_start, at)?;
            Some(tag("wedge").with("type", kind).with("number", number))
        };
        let element = match &direction.sign {
            Sign::HairpinStart(Hairpin::Crescendo, number) => wedge("crescendo", *number, true),
            Sign::HairpinStart(Hairpin::Diminuendo, number) => wedge("diminuendo", *number, true),
            Sign::HairpinEnd(number) => wedge("stop", *number, false),
            Sign::OttavaStart(octaves) => Some(self.ottava(direction.staff, Some(*octaves))),
            Sign::OttavaEnd => Some(self.ottava(direction.staff, None)),
            Sign::Pedal(pedal) => Some(self.pedal(*pedal)),
            _ => return place.write_alone(xml),
        };
        if let Some(element) = element {
            place.wrap(xml, None, |xml| xml.empty(element));
        }
    }

    fn ottava(&mut self, staff: usize, start: Option<i8>) -> Tag {
        let size = &mut self.ottava_sizes[staff];
        *size = start.map_or(*size, |octaves| 7 * u32::from(octaves.unsigned_abs()) + 1);
        // The type says which way the notes are moved on the staff.
        let kind = start.map_or("stop", |octaves| if octaves > 0 { "down" } else { "up" });
        tag("octave-shift")
            .with("type", kind)
            .with("number", staff % 16 + 1)
            .with("size", size)
    }

    fn pedal(&self, pedal: Pedal) -> Tag {
        let kind = match pedal {
            Pedal::Down => "start",
            Pedal::Change => "change",
            Pedal::Up => "stop",
        };
        tag("pedal")
            .with("type", kind)
            .with("line", if self.has_pedal_lines { "yes" } else { "no" })
    }
}

struct DirectionPlace<'a> {
    direction: &'a Direction,
    staff: Option<usize>,
    shift: i64,
}

impl DirectionPlace<'_> {
    /// Writes a sign that does not depend on any other.
    fn write_alone(&self, xml: &mut Xml) {
        let mut text = |element: Tag, text: &str| {
            // Words such as "D.C." that are only printed must not be read back as a jump.
            let no_jump = jump_in_words(text, &mut Form::default())
                .then(|| tag("sound").with("dacapo", "no"));
            self.wrap(xml, no_jump, |xml| xml.leaf(element, text));
        };
        match &self.direction.sign {
            Sign::TempoName(name) => text(
                tag("words")
                    .with("font-style", "normal")
                    .with("font-weight", "bold"),
                name,
            ),
            Sign::Words(words) => text(tag("words").with("font-style", "italic"), words),
            Sign::Rehearsal(name) => text(tag("rehearsal"), name),
            Sign::Dynamic(mark) => self.wrap(xml, None, |xml| {
                xml.parent("dynamics", |xml| dynamic(xml, mark))
            }),
            Sign::Tempo {
                wholes_per_minute,
                mark: Some(mark),
            } => self.wrap(xml, Some(tempo(*wholes_per_minute)), |xml| {
                xml.parent("metronome", |xml| {
                    note_value(xml, ["beat-unit", "beat-unit-dot"], mark.beat);
                    xml.leaf("per-minute", mark.per_minute);
                });
            }),
            Sign::Tempo {
                wholes_per_minute, ..
            } if self.shift == 0 => xml.empty(tempo(*wholes_per_minute)),
            Sign::Tempo {
                wholes_per_minute, ..
            } => xml.parent(tempo(*wholes_per_minute), |xml| self.offset(xml)),
            Sign::Symbol(symbol) => xml.parent(self.placed("harmony"), |xml| {
                harmony::write(xml, symbol);
                self.offset_and_staff(xml);
            }),
            Sign::Clef(clef) => xml.parent("attributes", |xml| {
                attributes::clef(xml, self.direction.staff, *clef)
            }),
            Sign::Key(key) => xml.parent("attributes", |xml| attributes::key(xml, *key)),
            _ => {}
        }
    }

    fn wrap(&self, xml: &mut Xml, sound: Option<Tag>, printed: impl FnOnce(&mut Xml)) {
        xml.parent(self.placed("direction"), |xml| {
            xml.parent("direction-type", printed);
            self.offset_and_staff(xml);
            sound.into_iter().for_each(|sound| xml.empty(sound));
        });
    }

    fn placed(&self, name: &'static str) -> Tag {
        tag(name).with("placement", side(self.direction.placement))
    }

    fn offset(&self, xml: &mut Xml) {
        if self.shift != 0 {
            xml.leaf(tag("offset").with("sound", "yes"), self.shift);
        }
    }

    fn offset_and_staff(&self, xml: &mut Xml) {
        self.offset(xml);
        self.staff.iter().for_each(|staff| xml.leaf("staff", staff));
    }
}

fn tempo(wholes_per_minute: Wholes) -> Tag {
    tag("sound").with("tempo", (wholes_per_minute.to_f64() * 4e6).round() / 1e6)
}

/// In `più p`, the `p` is set in the music font.
fn dynamic(xml: &mut Xml, text: &str) {
    let mut others = String::new();
    for word in text.split_inclusive(' ') {
        let Some(name) = DYNAMICS.into_iter().find(|name| *name == word.trim_end()) else {
            others += word;
            continue;
        };
        if !others.is_empty() {
            xml.leaf("other-dynamics", &others);
        }
        xml.empty(name);
        others = word[name.len()..].to_owned();
    }
    if !others.is_empty() {
        xml.leaf("other-dynamics", others);
    }
}
