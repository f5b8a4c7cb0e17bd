//! The sound of one part: it sleeps in silence, and survives a fault of the synthesizer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::bus::{BLOCK, Dry, peak};
use super::font::Patch;
use super::message::{Action, controller};
use super::sampler::{Clip, Sampler};
use super::voices::Voices;
use crate::{Error, ErrorKind, Result};

/// rustysynth does not say how many voices sound, so this long a silence stands for none.
const DOZE_SECONDS: f32 = 0.1;

/// No sound is this loud: a filter has blown up.
const RUNAWAY: f32 = 1e4;

/// What a part plays.
#[derive(Clone)]
pub(super) enum Material {
    Patch(Arc<Patch>),
    Clip(Clip),
}

/// All that is needed to build a part, which is too slow for the audio thread.
#[derive(Clone)]
pub(crate) struct Blueprint {
    pub(super) slot: u16,
    pub(super) material: Material,
    pub(super) rate: u32,
}

impl Blueprint {
    pub fn build(&self) -> Result<Box<Part>> {
        let source = match &self.material {
            Material::Patch(patch) => Source::Voices(Box::new(
                Voices::new(patch, self.rate).map_err(Error::value)?,
            )),
            Material::Clip(clip) => Source::Sampler(Sampler::new(clip.clone(), self.rate)),
        };
        let patience = (DOZE_SECONDS * self.rate as f32) as u32 / BLOCK as u32;
        Ok(Box::new(Part {
            slot: self.slot,
            material: self.material.clone(),
            source,
            patience,
            wakefulness: 0,
            faulted: false,
        }))
    }
}

enum Source {
    Voices(Box<Voices>),
    Sampler(Sampler),
}

pub(crate) struct Part {
    pub(super) slot: u16,
    material: Material,
    source: Source,
    patience: u32,
    /// The silent blocks left before it sleeps.
    wakefulness: u32,
    faulted: bool,
}

impl Part {
    pub(super) fn apply(&mut self, action: Action) {
        if matches!(action, Action::Start { .. } | Action::Strike { .. }) {
            self.wakefulness = self.patience;
        }
        self.guarded(|source| match source {
            Source::Voices(voices) => voices.apply(action),
            Source::Sampler(sampler) => sampler.apply(action),
        });
    }

    /// Lets go of every key and of the pedal.
    pub(super) fn release(&mut self) {
        self.control(controller::PEDAL);
        self.control(controller::ALL_NOTES_OFF);
    }

    /// Cuts every sound at once.
    fn silence(&mut self) {
        self.control(controller::PEDAL);
        self.control(controller::ALL_SOUND_OFF);
        self.wakefulness = 0;
    }

    fn control(&mut self, controller: u8) {
        self.apply(Action::Control {
            controller,
            value: 0,
        });
    }

    pub(super) fn is_asleep(&self) -> bool {
        self.wakefulness == 0
    }

    pub(super) fn take_fault(&mut self) -> bool {
        std::mem::take(&mut self.faulted)
    }

    /// The error for a fault, which names the instrument.
    pub(super) fn failure(&self) -> Error {
        let error = Error::new(
            ErrorKind::Format,
            "the synthesizer failed on this instrument, which may be damaged",
        );
        match &self.material {
            Material::Patch(patch) => error.at(&patch.name),
            Material::Clip(_) => error,
        }
    }

    /// Renders a block and says whether it holds any sound.
    pub(super) fn render(&mut self, dry: &mut Dry) -> bool {
        if self.is_asleep() {
            return false;
        }
        let held = self.guarded(|source| match source {
            Source::Voices(voices) => {
                voices.render(dry);
                voices.is_held()
            }
            Source::Sampler(sampler) => {
                sampler.render(dry);
                sampler.is_playing()
            }
        });
        let (left, right) = (peak(&dry.left), peak(&dry.right));
        let (Some(held), true) = (held, left < RUNAWAY && right < RUNAWAY) else {
            self.faulted = true;
            self.silence();
            return false;
        };
        let sounds = left + right > 0.0;
        if sounds || held {
            self.wakefulness = self.patience;
        } else if self.wakefulness > 1 {
            self.wakefulness -= 1;
        } else {
            self.silence();
        }
        sounds
    }

    fn guarded<T>(&mut self, act: impl FnOnce(&mut Source) -> T) -> Option<T> {
        let outcome = catch_unwind(AssertUnwindSafe(|| act(&mut self.source))).ok();
        self.faulted |= outcome.is_none();
        outcome
    }
}
