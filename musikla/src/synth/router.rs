//! The control side of one track: events in, messages for its engine out.

use std::collections::HashMap;

use super::engine::MOST_PARTS;
use super::message::{Action, Message, NoteId, controller};
use super::part::{Blueprint, Material};
use super::{Sample, SoundFont, SoundSettings};
use crate::music::Part;
use crate::{Event, EventKind, Result};

/// What an event asks of the engine.
pub(crate) struct Route {
    /// A part that must be installed before `start`, even if the event is then dropped.
    pub install: Option<Blueprint>,
    pub start: Message,
    /// Due when the event ends.
    pub end: Option<Message>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Player {
    Instrument(Part),
    Sample(Part, Sample),
}

struct Slot {
    index: u16,
    last_used: u64,
    levels: Levels,
}

/// The controllers of a part that also apply to its samples.
#[derive(Clone, Copy)]
struct Levels {
    volume: u8,
    expression: u8,
    pan: u8,
    reverb: u8,
}

impl Levels {
    /// These leave a sample just as it was recorded.
    const DEFAULT: Self = Self {
        volume: 100,
        expression: 127,
        pan: 64,
        reverb: 0,
    };

    fn set(&mut self, number: u8, value: u8) {
        match number {
            controller::VOLUME => self.volume = value,
            controller::EXPRESSION => self.expression = value,
            controller::PAN => self.pan = value,
            controller::REVERB => self.reverb = value,
            controller::RESET => self.expression = Self::DEFAULT.expression,
            _ => {}
        }
    }

    fn strike(self, id: NoteId, velocity: u8) -> Action {
        let level =
            u32::from(velocity) * u32::from(self.volume) * u32::from(self.expression) / (100 * 127);
        Action::Strike {
            id,
            level: level as u8,
            pan: self.pan,
            reverb: self.reverb,
        }
    }
}

pub(crate) struct Router {
    font: Option<SoundFont>,
    rate: u32,
    slots: HashMap<Player, Slot>,
    /// The events routed so far, which gives each note its id.
    count: u64,
}

impl Router {
    pub fn new(settings: &SoundSettings) -> Result<Self> {
        settings.check()?;
        Ok(Self {
            font: settings.font.clone(),
            rate: settings.sample_rate,
            slots: HashMap::new(),
            count: 0,
        })
    }

    /// Returns `None` for an event that makes no sound. A part's first event loads its instrument.
    pub fn route(&mut self, event: &Event) -> Result<Option<Route>> {
        self.count += 1;
        let id = self.count as NoteId;
        let part = event.context.part();
        let instrument = || Player::Instrument(part.clone());
        let (player, start, ends) = match (&event.kind, event.custom::<Sample>()) {
            (EventKind::Note(note), _) => (
                instrument(),
                Action::Start {
                    id,
                    key: note.pitch.midi(),
                    velocity: note.velocity.get(),
                },
                true,
            ),
            (EventKind::Control(control), _) => (
                instrument(),
                Action::Control {
                    controller: control.controller(),
                    value: control.value(),
                },
                false,
            ),
            (EventKind::Bend(bend), _) => (
                instrument(),
                Action::Bend((bend.get() + 8192) as u16),
                false,
            ),
            (_, Some(sample)) => {
                let levels = self
                    .slots
                    .get(&instrument())
                    .map_or(Levels::DEFAULT, |slot| slot.levels);
                let is_cut = event.duration.ticks(self.rate) < sample.duration().ticks(self.rate);
                (
                    Player::Sample(part.clone(), sample.clone()),
                    levels.strike(id, event.context.velocity().get()),
                    is_cut,
                )
            }
            _ => return Ok(None),
        };

        let install = if self.slots.contains_key(&player) {
            None
        } else {
            Some(self.blueprint(&player, event)?)
        };
        let index = install.as_ref().map_or(0, |blueprint| blueprint.slot);
        let slot = self.slots.entry(player).or_insert(Slot {
            index,
            last_used: 0,
            levels: Levels::DEFAULT,
        });
        slot.last_used = self.count;
        if let Action::Control { controller, value } = start {
            slot.levels.set(controller, value);
        }
        let message = |action| Message {
            slot: slot.index,
            action,
        };
        Ok(Some(Route {
            install,
            start: message(start),
            end: ends.then(|| message(Action::End { id })),
        }))
    }

    fn blueprint(&mut self, player: &Player, event: &Event) -> Result<Blueprint> {
        let material = match player {
            Player::Sample(_, sample) => Material::Clip(sample.clip(self.rate)),
            Player::Instrument(_) => {
                let instrument = event.context.instrument();
                let font = SoundFont::of(instrument)
                    .or_else(|| self.font.clone())
                    .or_else(SoundFont::system);
                Material::Patch(
                    font.unwrap_or_else(SoundFont::builtin)
                        .patch(instrument.into())?,
                )
            }
        };
        Ok(Blueprint {
            slot: self.free_slot(),
            material,
            rate: self.rate,
        })
    }

    fn free_slot(&mut self) -> u16 {
        if self.slots.len() < MOST_PARTS {
            return self.slots.len() as u16;
        }
        let stalest = self
            .slots
            .values()
            .min_by_key(|slot| slot.last_used)
            .map_or(0, |slot| slot.index);
        self.slots.retain(|_, slot| slot.index != stalest);
        stalest
    }
}
