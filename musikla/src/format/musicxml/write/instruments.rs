//! The sounds of a part, which the part list declares and each note may name.

use std::collections::HashMap;

use musikla_syntax::document::{Head, MidiProgram, Part};
use musikla_syntax::tables::drums;

use crate::format::musicxml::vocabulary::DRUM_CHANNEL;
use crate::format::xml::{Xml, tag};
use crate::score::instrument_of;

/// A program, with the key of a drum.
type PartSound = (MidiProgram, Option<u8>);

pub(super) struct PartInstruments {
    pub part_id: String,
    /// From 1, for all but drums.
    channel: usize,
    /// In the order of their first notes.
    sounds: Vec<PartSound>,
    numbers: HashMap<PartSound, usize>,
}

fn sound_of(head: &Head) -> PartSound {
    (head.program, head.drum.and(head.pitch.midi()))
}

impl PartInstruments {
    pub fn of(part: &Part, index: usize) -> Self {
        let (mut sounds, mut numbers) = (Vec::new(), HashMap::new());
        let played = part.entries().flat_map(|entry| &entry.heads).map(sound_of);
        for sound in played.chain((!part.has_notes()).then_some((part.program, None))) {
            numbers.entry(sound).or_insert_with(|| {
                sounds.push(sound);
                sounds.len()
            });
        }
        let channel = index % 15 + 1;
        Self {
            part_id: format!("P{}", index + 1),
            channel: channel + usize::from(channel >= DRUM_CHANNEL),
            sounds,
            numbers,
        }
    }

    /// The id that a note must name, if its sound is not plain from its part.
    pub fn id_for(&self, head: &Head) -> Option<String> {
        (self.sounds.len() > 1 || head.drum.is_some()).then(|| self.id(sound_of(head)))
    }

    fn id(&self, sound: PartSound) -> String {
        format!("{}-I{}", self.part_id, self.numbers[&sound])
    }

    pub fn declare(&self, xml: &mut Xml) {
        for &sound in &self.sounds {
            xml.parent(
                tag("score-instrument").with("id", self.id(sound)),
                |xml| match sound {
                    (_, Some(key)) => xml.leaf("instrument-name", drum_name(key)),
                    (program, None) => xml.leaf(
                        "instrument-name",
                        instrument_of(program).unwrap_or_default(),
                    ),
                },
            );
        }
        for &sound @ (program, drum) in &self.sounds {
            xml.parent(tag("midi-instrument").with("id", self.id(sound)), |xml| {
                // MusicXML counts all of these from 1.
                xml.leaf(
                    "midi-channel",
                    if program.is_drums {
                        DRUM_CHANNEL
                    } else {
                        self.channel
                    },
                );
                if (1..128).contains(&program.bank) {
                    xml.leaf("midi-bank", u32::from(program.bank) * 128 + 1);
                }
                xml.leaf("midi-program", u32::from(program.number) + 1);
                if let Some(key) = drum {
                    xml.leaf("midi-unpitched", u32::from(key) + 1);
                }
            });
        }
    }
}

fn drum_name(key: u8) -> String {
    // The full names come last.
    let named = drums::all().filter(|(_, named)| *named == key).last();
    named.map_or_else(|| format!("drum {key}"), |(name, _)| name.replace('_', " "))
}
