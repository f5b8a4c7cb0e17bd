//! What stands beside the staff, and how it is played: the `<direction>` and `<sound>` elements.

use std::sync::Arc;

use musikla_syntax::document::{
    Form, Hairpin, Jump, Metronome, NoteValue, Pedal, Placement, Sign, Wholes, dynamic_velocity,
};
use roxmltree::Node;

use super::draft::{MeasureDraft, PartSettings, placement};
use super::tree::{Element, XmlNotices, decimal, leave_out, meaning, one_line};
use crate::format::musicxml::vocabulary::{FORTE, NOTE_TYPES, jump_in_words};

const SUSTAIN: u8 = 64;
const PEDALS: [(&str, u8); 3] = [
    ("damper-pedal", SUSTAIN),
    ("sostenuto-pedal", 66),
    ("soft-pedal", 67),
];

/// One `<direction>`. What it prints is heard only where no `<sound>` says how it is played.
struct DirectionReader<'m, 'a, 'i> {
    measure: &'m mut MeasureDraft<'a>,
    sound: Option<Node<'a, 'i>>,
    printed_at: Wholes,
    heard_at: Wholes,
    staff: usize,
    side: Option<Placement>,
    /// The mark that is printed for the tempo of its `<sound>`.
    metronome: Option<Metronome>,
}

pub(super) fn read<'a>(
    direction: Node<'a, '_>,
    settings: &mut PartSettings<'a>,
    measure: &mut MeasureDraft<'a>,
    notices: &mut XmlNotices,
) {
    let printed_at =
        (measure.now + settings.shift(direction).unwrap_or_default()).max(Wholes::ZERO);
    let shifts_sound = direction
        .child("offset")
        .is_some_and(|offset| offset.has("sound", "yes"));
    let mut reader = DirectionReader {
        sound: direction.child("sound"),
        printed_at,
        heard_at: if shifts_sound {
            printed_at
        } else {
            measure.now
        },
        staff: settings.staff_of(direction, notices),
        side: placement(direction).or_else(|| side_by_height(direction)),
        metronome: None,
        measure,
    };
    for group in direction.named("direction-type") {
        reader.words(group);
        group.elements().for_each(|mark| reader.mark(mark, notices));
    }
    if let Some(sound) = reader.sound {
        read_sound(
            sound,
            reader.heard_at,
            reader.metronome,
            settings,
            reader.measure,
        );
    }
}

/// Heights count tenths of a space up from the top line.
fn side_by_height(direction: Node<'_, '_>) -> Option<Placement> {
    const MIDDLE_LINE: Wholes = Wholes::reduced(-20, 1);
    let first = direction.child("direction-type")?.elements().next()?;
    let height = decimal(first.attribute("default-y")?)?;
    Some(if height < MIDDLE_LINE {
        Placement::Below
    } else {
        Placement::Above
    })
}

impl DirectionReader<'_, '_, '_> {
    fn sounds(&self, attribute: &str) -> bool {
        self.sound
            .is_some_and(|sound| sound.has_attribute(attribute))
    }

    fn print(&mut self, sign: Sign) {
        self.measure
            .add(self.printed_at, self.staff, self.side, sign);
    }

    fn mark(&mut self, mark: Node<'_, '_>, notices: &mut XmlNotices) {
        let number = mark
            .attribute("number")
            .and_then(|text| text.parse().ok())
            .unwrap_or(1);
        let octaves = match mark.attribute("size") {
            Some("15") => 2,
            Some("22") => 3,
            _ => 1,
        };
        match (mark.name(), mark.attribute("type").unwrap_or_default()) {
            ("words", _) | ("wedge" | "octave-shift" | "pedal", "continue") => {}
            ("dynamics", _) => {
                hear_dynamics(mark, self.heard_at, self.measure);
                self.side = self.side.or(placement(mark));
                dynamic_sign(mark)
                    .into_iter()
                    .for_each(|sign| self.print(sign));
            }
            ("metronome", _) => self.metronome(mark, notices),
            ("rehearsal", _) => {
                let name = mark.content().and_then(one_line);
                name.into_iter()
                    .for_each(|name| self.print(Sign::Rehearsal(name)));
            }
            ("wedge", "crescendo") => self.print(Sign::HairpinStart(Hairpin::Crescendo, number)),
            ("wedge", "diminuendo") => self.print(Sign::HairpinStart(Hairpin::Diminuendo, number)),
            ("wedge", "stop") => self.print(Sign::HairpinEnd(number)),
            // The type says which way the notes are moved on the staff.
            ("octave-shift", "down") => self.print(Sign::OttavaStart(octaves)),
            ("octave-shift", "up") => self.print(Sign::OttavaStart(-octaves)),
            ("octave-shift", "stop") => self.print(Sign::OttavaEnd),
            ("pedal", "start") => self.pedal(Pedal::Down, &[127]),
            ("pedal", "stop") => self.pedal(Pedal::Up, &[0]),
            ("pedal", "change") => self.pedal(Pedal::Change, &[0, 127]),
            // These only take up or break off a line, and the foot stays where it is.
            ("pedal", "resume") => self.pedal(Pedal::Down, &[]),
            ("pedal", "discontinue") => self.pedal(Pedal::Up, &[]),
            ("segno", _) => self.measure.bar.form.segno |= !self.sounds("dalsegno"),
            ("coda", _) => self.measure.bar.form.coda |= !self.sounds("tocoda"),
            ("dashes" | "bracket", "stop" | "continue") => {}
            _ => leave_out(mark, notices),
        }
    }

    /// Several `<words>` in a row are one text in several fonts.
    fn words(&mut self, group: Node<'_, '_>) {
        let runs = || group.named("words").filter_map(|words| words.text());
        let mut names_jump = false;
        let is_only_printed = group
            .parent()
            .and_then(|direction| direction.child("sound"))
            .is_some_and(|sound| sound.has("dacapo", "no"));
        for run in runs().filter(|_| !is_only_printed) {
            names_jump |= jump_in_words(run, &mut self.measure.bar.form);
        }
        let text: String = runs().collect();
        let lines: Vec<_> = text.lines().filter_map(one_line).collect();
        if lines.is_empty() || names_jump && jump_in_words(&text, &mut Form::default()) {
            return;
        }
        let is_bold = group
            .named("words")
            .any(|words| words.has("font-weight", "bold"));
        let text: Arc<str> = lines.join("\n").into();
        self.print(if is_bold {
            Sign::TempoName(text)
        } else {
            Sign::Words(text)
        });
    }

    fn pedal(&mut self, pedal: Pedal, values: &[u8]) {
        self.print(Sign::Pedal(pedal));
        if !self.sounds("damper-pedal") {
            for &value in values {
                self.measure
                    .add(self.heard_at, 0, None, Sign::Control(SUSTAIN, value));
            }
        }
    }

    fn metronome(&mut self, element: Node<'_, '_>, notices: &mut XmlNotices) {
        let Some((beat, rate)) = metronome(element) else {
            let Some(words) = beat_equation(element) else {
                let message = "a metronome mark with no plain number is not kept";
                return notices.skip(element.offset(), message);
            };
            self.print(Sign::Words(words.into()));
            return notices.skip(
                element.offset(),
                "a metronome mark with two beats is kept as words, and not followed",
            );
        };
        if element.number_of::<u32>("per-minute").is_none() {
            notices.skip(
                element.offset(),
                "a metronome mark keeps only one whole number",
            );
        }
        let wholes_per_minute = rate * beat.length();
        let mark =
            Some(Metronome::in_beat(wholes_per_minute, beat)).filter(|_| !element.is_hidden());
        match self.sound.and_then(tempo) {
            Some(_) => self.metronome = mark,
            None => self.measure.add(
                self.heard_at,
                0,
                None,
                Sign::Tempo {
                    wholes_per_minute,
                    mark,
                },
            ),
        }
    }
}

/// It is heard `at` an offset, unless it has one of its own.
pub(super) fn read_sound<'a>(
    sound: Node<'a, '_>,
    at: Wholes,
    mark: Option<Metronome>,
    settings: &mut PartSettings<'a>,
    measure: &mut MeasureDraft<'a>,
) {
    let at = settings
        .shift(sound)
        .map_or(at, |shift| (measure.now + shift).max(Wholes::ZERO));
    if let Some(wholes_per_minute) = tempo(sound) {
        measure.add(
            at,
            0,
            None,
            Sign::Tempo {
                wholes_per_minute,
                mark,
            },
        );
    }
    let loudness = sound.attribute("dynamics").and_then(velocity);
    measure
        .velocities
        .extend(loudness.map(|velocity| (at, velocity)));
    for (pedal, controller) in PEDALS {
        if let Some(value) = sound.attribute(pedal) {
            let value = if matches!(value, "no" | "0") { 0 } else { 127 };
            measure.add(at, 0, None, Sign::Control(controller, value));
        }
    }
    for instrument in sound.named("midi-instrument") {
        settings.instruments.change(instrument);
    }
    let form = &mut measure.bar.form;
    form.segno |= sound.has_attribute("segno");
    form.coda |= sound.has_attribute("coda");
    form.to_coda |= sound.has_attribute("tocoda");
    form.fine |= sound.has_attribute("fine");
    if sound.has("dacapo", "yes") {
        form.jump = Some(Jump::DaCapo);
    } else if sound.has_attribute("dalsegno") {
        form.jump = Some(Jump::DalSegno);
    }
}

/// In whole notes a minute.
fn tempo(sound: Node<'_, '_>) -> Option<Wholes> {
    let quarters = decimal(sound.attribute("tempo")?)?;
    (quarters > Wholes::ZERO).then(|| quarters.scaled(1, 4))
}

pub(super) fn hear_dynamics(element: Node<'_, '_>, at: Wholes, measure: &mut MeasureDraft<'_>) {
    if let Some(velocity) = element
        .elements()
        .find_map(|mark| dynamic_velocity(mark.name()))
    {
        measure.velocities.entry(at).or_insert(velocity);
    }
}

/// The whole of a `<dynamics>`, such as `più p`, is one sign.
pub(super) fn dynamic_sign(element: Node<'_, '_>) -> Option<Sign> {
    let is_mark = |text: &str| text.chars().all(|letter| "pmfsrzn".contains(letter));
    let (mut text, mut last) = (String::new(), "");
    for mark in element.elements() {
        let piece = match mark.name() {
            "other-dynamics" => mark.text().unwrap_or_default(),
            name => name,
        };
        let joins_words =
            last.ends_with(char::is_alphabetic) && piece.starts_with(char::is_alphabetic);
        if joins_words && !(is_mark(last) && is_mark(piece)) {
            text.push(' ');
        }
        text += piece;
        last = piece;
    }
    one_line(&text).map(Sign::Dynamic)
}

/// From a percentage of forte. MuseScore writes a negative one for none.
pub(super) fn velocity(percentage: &str) -> Option<u8> {
    let percentage = decimal(percentage).filter(|figure| *figure >= Wholes::ZERO)?;
    Some(percentage.scaled(FORTE.into(), 100).in_steps(1).min(127) as u8)
}

/// The beat, and the first number in a text such as `c. 60-72`.
fn metronome(mark: Node<'_, '_>) -> Option<(NoteValue, Wholes)> {
    let beat = NoteValue {
        halvings: meaning(&NOTE_TYPES, mark.text_of("beat-unit")?)?,
        dots: mark.named("beat-unit-dot").take(4).count() as u8,
    };
    let mut numbers = mark
        .text_of("per-minute")?
        .split(|c: char| !c.is_ascii_digit() && c != '.');
    Some((
        beat,
        numbers
            .find_map(decimal)
            .filter(|rate| *rate > Wholes::ZERO)?,
    ))
}

/// A mark such as `♩. = ♪`.
fn beat_equation(mark: Node<'_, '_>) -> Option<String> {
    const SYMBOLS: [&str; 5] = ["𝅝", "𝅗𝅥", "♩", "♪", "𝅘𝅥𝅯"];
    let mut beats: Vec<String> = Vec::new();
    for element in mark.elements() {
        match element.name() {
            "beat-unit-dot" => beats.last_mut()?.push('.'),
            _ => {
                let halvings = meaning(&NOTE_TYPES, element.content()?)?;
                beats.push((*SYMBOLS.get(usize::try_from(halvings).ok()?)?).into());
            }
        }
    }
    (beats.len() == 2).then(|| beats.join(" = "))
}
