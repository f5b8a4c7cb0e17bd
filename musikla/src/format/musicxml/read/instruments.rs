//! The sounds that the part list gives to a part.

use std::collections::HashMap;

use musikla_syntax::document::MidiProgram;
use musikla_syntax::tables::programs;
use roxmltree::Node;

use super::tree::Element;
use crate::format::musicxml::vocabulary::DRUM_CHANNEL;

const SNARE: u8 = 38;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ScoreInstrument {
    pub program: MidiProgram,
    /// The drum that its unpitched notes strike.
    pub drum: Option<u8>,
}

#[derive(Debug, Default)]
pub(super) struct ScoreInstruments<'a> {
    by_id: HashMap<Option<&'a str>, ScoreInstrument>,
    /// The one that plays notes that name none.
    pub usual: ScoreInstrument,
}

impl<'a> ScoreInstruments<'a> {
    pub fn of(entry: Node<'a, '_>) -> Self {
        let mut instruments = Self::default();
        let names = entry
            .named("score-instrument")
            .filter_map(|instrument| instrument.text_of("instrument-name"));
        instruments.usual.program.number = names
            .chain(entry.text_of("part-name"))
            .find_map(program_named)
            .unwrap_or(0);
        let mut first = None;
        for element in entry.named("midi-instrument") {
            first = first.or(Some(instruments.define(element)));
        }
        instruments.usual = first.unwrap_or(instruments.usual);
        instruments
    }

    /// Applies a `<midi-instrument>` that stands in the music.
    pub fn change(&mut self, element: Node<'a, '_>) {
        self.usual = self.define(element);
    }

    pub fn of_note(&self, note: Node<'a, '_>) -> ScoreInstrument {
        let id = note
            .child("instrument")
            .map(|instrument| instrument.attribute("id"));
        id.and_then(|id| self.by_id.get(&id).copied())
            .unwrap_or(self.usual)
    }

    fn define(&mut self, element: Node<'a, '_>) -> ScoreInstrument {
        let instrument = self
            .by_id
            .entry(element.attribute("id"))
            .or_insert(self.usual);
        // MusicXML counts all of these from 1.
        let value = |name| element.number_of::<u16>(name)?.checked_sub(1);
        let data = |name| {
            value(name)
                .filter(|value| *value < 128)
                .map(|value| value as u8)
        };
        let program = &mut instrument.program;
        program.number = data("midi-program").unwrap_or(program.number);
        program.bank = value("midi-bank").map_or(program.bank, |bank| (bank >> 7) as u8 & 127);
        program.is_drums = element
            .number_of::<usize>("midi-channel")
            .map_or(program.is_drums, |channel| channel == DRUM_CHANNEL);
        instrument.drum = data("midi-unpitched").or(instrument.drum);
        *instrument
    }
}

/// The program of a part that is only named, such as "Violin II".
fn program_named(name: &str) -> Option<u8> {
    let name = name.to_ascii_lowercase();
    let words: Vec<&str> = name
        .split(|c: char| !c.is_ascii_alphabetic())
        .filter(|word| !word.is_empty())
        .take(4)
        .collect();
    let index = |name: String| programs::NAMES.iter().position(|known| *known == name);
    (1..=words.len())
        .rev()
        .find_map(|count| index(words[..count].join("_")))
        .map(|index| index as u8)
}

/// The drum that a drum-set staff usually shows at a step, with a plain or a crossed head.
pub(super) fn drum_at(step: Option<i32>, is_crossed: bool) -> u8 {
    match (step, is_crossed) {
        (Some(1), _) => 44,
        (Some(2), _) => 35,
        (Some(3), _) => 36,
        (Some(4), _) => 41,
        (Some(5), _) => 43,
        (Some(7), true) => 37,
        (Some(8), _) => 47,
        (Some(9), _) => 48,
        (Some(10), true) => 51,
        (Some(10), false) => 50,
        (Some(11), _) => 42,
        (Some(12), _) => 49,
        (Some(13), _) => 57,
        _ => SNARE,
    }
}
