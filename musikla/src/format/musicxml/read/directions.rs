//! Tempo, dynamics, pedal and jumps: the `<direction>` and `<sound>` elements.

use musikla_syntax::sheet::{self, Item, Jump, Signs, Wholes};
use roxmltree::Node;

use super::XmlNotices;
use super::document::Element;
use super::part::{Measure, PartReader};

const PEDALS: [(&str, u8); 3] = [
    ("damper-pedal", SUSTAIN),
    ("sostenuto-pedal", 66),
    ("soft-pedal", 67),
];
const SUSTAIN: u8 = 64;

impl<'a> PartReader<'a> {
    /// What is printed counts only where no `<sound>` says how it is played.
    pub(super) fn direction(
        &mut self,
        direction: Node<'a, '_>,
        measure: &mut Measure,
        notices: &mut XmlNotices,
    ) {
        let offset = direction
            .child("offset")
            .filter(|offset| offset.attribute("sound") == Some("yes"));
        let offset = offset
            .and_then(|offset| Wholes::parse(offset.content()?))
            .unwrap_or_default();
        let at = (measure.now + self.wholes(offset)).max(Wholes::ZERO);
        let sound = direction.child("sound");
        let sounds = |attribute| sound.is_some_and(|sound| sound.has_attribute(attribute));
        for mark in direction
            .named("direction-type")
            .flat_map(|kind| kind.children())
        {
            match mark.name() {
                "dynamics" => dynamics(mark, at, measure),
                "metronome" if !sounds("tempo") => match metronome(mark) {
                    Some(tempo) => measure.bar.push(at, Item::Tempo(tempo)),
                    None => notices.skip(
                        mark.offset(),
                        "a metronome mark with no plain number is not followed",
                    ),
                },
                "pedal" if !sounds("damper-pedal") => {
                    let values: &[u8] = match mark.attribute("type") {
                        Some("start") => &[127],
                        Some("stop") => &[0],
                        Some("change") => &[0, 127],
                        _ => &[],
                    };
                    for &value in values {
                        measure.bar.push(at, Item::Control(SUSTAIN, value));
                    }
                }
                "segno" if !sounds("dalsegno") => measure.signs.segno = true,
                "coda" if !sounds("tocoda") => measure.signs.coda = true,
                "words" => jump_in_words(mark.content().unwrap_or_default(), &mut measure.signs),
                "wedge" => notices.skip(mark.offset(), "hairpins are not played"),
                _ => {}
            }
        }
        if let Some(sound) = sound {
            self.sound(sound, at, measure);
        }
    }

    pub(super) fn sound(&mut self, sound: Node<'a, '_>, at: Wholes, measure: &mut Measure) {
        if let Some(quarters) = sound
            .attribute("tempo")
            .and_then(Wholes::parse)
            .filter(|tempo| *tempo > Wholes::ZERO)
        {
            measure
                .bar
                .push(at, Item::Tempo(quarters * Wholes::new(1, 4)));
        }
        measure.dynamics.extend(
            sound
                .attribute("dynamics")
                .and_then(velocity)
                .map(|velocity| (at, velocity)),
        );
        for (pedal, controller) in PEDALS {
            if let Some(value) = sound.attribute(pedal) {
                measure.bar.push(
                    at,
                    Item::Control(
                        controller,
                        if matches!(value, "no" | "0") { 0 } else { 127 },
                    ),
                );
            }
        }
        for instrument in sound.named("midi-instrument") {
            self.instruments.change(instrument);
        }
        let signs = &mut measure.signs;
        signs.segno |= sound.has_attribute("segno");
        signs.coda |= sound.has_attribute("coda");
        signs.to_coda |= sound.has_attribute("tocoda");
        signs.fine |= sound.has_attribute("fine");
        if sound.attribute("dacapo") == Some("yes") {
            signs.jump = Some(Jump::DaCapo);
        } else if sound.has_attribute("dalsegno") {
            signs.jump = Some(Jump::DalSegno);
        }
    }
}

pub(super) fn dynamics(element: Node<'_, '_>, at: Wholes, measure: &mut Measure) {
    if let Some(velocity) = element
        .children()
        .find_map(|mark| sheet::dynamic(mark.name()))
    {
        measure.dynamics.entry(at).or_insert(velocity);
    }
}

/// MusicXML gives loudness as a percentage of velocity 90. MuseScore writes a negative one for none.
pub(super) fn velocity(percentage: &str) -> Option<u8> {
    let percentage = Wholes::parse(percentage).filter(|figure| *figure >= Wholes::ZERO)?;
    Some((percentage * Wholes::new(9, 10)).round().min(127) as u8)
}

/// Whole notes a minute.
fn metronome(mark: Node<'_, '_>) -> Option<Wholes> {
    const UNITS: [&str; 9] = [
        "long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th",
    ];
    let unit = mark.text_of("beat-unit")?;
    let plain = Wholes::new(4, 1 << UNITS.iter().position(|name| *name == unit)?);
    let dots = mark.named("beat-unit-dot").take(4).count();
    let mut numbers = mark
        .text_of("per-minute")?
        .split(|c: char| !c.is_ascii_digit() && c != '.');
    let rate = numbers
        .find_map(Wholes::parse)
        .filter(|rate| *rate > Wholes::ZERO)?;
    Some(rate * plain * (Wholes::new(2, 1) - Wholes::new(1, 1 << dots)))
}

fn jump_in_words(words: &str, signs: &mut Signs) {
    let letters: String = words
        .chars()
        .filter(|c| c.is_alphabetic())
        .flat_map(char::to_lowercase)
        .collect();
    let command = ["alfine", "alcoda"]
        .iter()
        .find_map(|goal| letters.strip_suffix(goal))
        .unwrap_or(&letters);
    match command {
        "fine" => signs.fine = true,
        "tocoda" => signs.to_coda = true,
        "coda" => signs.coda = true,
        "dc" | "dacapo" => signs.jump = Some(Jump::DaCapo),
        "ds" | "dalsegno" => signs.jump = Some(Jump::DalSegno),
        _ => {}
    }
}
