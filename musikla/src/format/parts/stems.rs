//! Parts in the formats that are not sheet music: each has its own events and the conductor's.

use std::collections::HashMap;

use crate::{
    Error, Event, EventKind, Result, Warning,
    format::{
        kind::Format,
        options::SaveOptions,
        staged::Staged,
        voices::{is_of_one_player, stand_in},
    },
    music::Part,
    score::part_name,
    theory::Time,
};

pub(super) struct Stems<'a> {
    format: Format,
    options: &'a SaveOptions,
    events: &'a [Event],
    end: Time,
    /// The first voice of each stem.
    voices: Vec<&'a Part>,
    /// For each event, the stem of its voice, if that is written.
    owners: Vec<Option<usize>>,
}

impl<'a> Stems<'a> {
    pub fn of(
        format: Format,
        options: &'a SaveOptions,
        events: &'a [Event],
        end: Time,
    ) -> Result<Self> {
        let sounds =
            |event: &&Event| matches!(event.kind, EventKind::Note(_) | EventKind::Custom(_));
        let heard = || {
            events
                .iter()
                .filter(sounds)
                .map(|event| event.context.part())
        };
        let (mut voices, mut players, mut stems) = (Vec::new(), HashMap::new(), HashMap::new());
        for voice in heard().filter(|voice| options.voices.keeps(voice)) {
            stems.entry(voice).or_insert_with(|| {
                Some(*players.entry(voice.player()).or_insert_with(|| {
                    voices.push(voice);
                    voices.len() - 1
                }))
            });
        }
        if voices.is_empty() {
            return Err(match heard().next() {
                Some(_) => options.voices.mismatch(heard()),
                None => Error::value("the music has no notes, and so no parts"),
            });
        }
        let owners = events.iter().map(|event| {
            let voice = event.context.part();
            *stems
                .entry(voice)
                .or_insert_with(|| players.get(&voice.player()).copied())
        });
        Ok(Self {
            format,
            options,
            events,
            end,
            owners: owners.collect(),
            voices,
        })
    }

    pub fn names(&self) -> Vec<String> {
        self.voices.iter().map(|voice| part_name(voice)).collect()
    }

    pub fn write(&self, stem: usize, file: &mut Staged) -> Result<Vec<Warning>> {
        let mut writer = self.format.unfiltered_writer(self.options)?;
        for (event, owner) in self.events.iter().zip(&self.owners) {
            if *owner == Some(stem) || !is_of_one_player(event) {
                writer.write(event, file)?;
            } else if let Some(rest) = stand_in(event, self.format) {
                writer.write(&rest, file)?;
            }
        }
        writer.finish(self.end, file)
    }
}
