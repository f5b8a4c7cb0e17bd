//! The last stage, shared by all parts: chorus, reverb, gain, the user's effect and the limiter.

mod chorus;
mod limiter;
mod reverb;

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::bus::{BLOCK, Bus, SILENCE, peak};
use super::settings::{Effect, SoundSettings};
use crate::Result;
use chorus::Chorus;
use limiter::Limiter;
use reverb::Reverb;

type Frames = [[f32; 2]; BLOCK];

/// How long the output must be silent before a user's echo is taken to have ended.
const EFFECT_PATIENCE_SECONDS: usize = 2;

/// Nothing here allocates, frees, locks or waits, unless the user's effect does.
pub(crate) struct Mixer {
    chorus: Chorus,
    reverb: Reverb,
    gain: f32,
    effect: Option<Effect>,
    effect_failed: bool,
    unreported_fault: bool,
    limiter: Box<Limiter>,
    rate: u32,
    silent_blocks: usize,
    patience: usize,
}

impl Mixer {
    pub fn new(settings: &SoundSettings) -> Result<Self> {
        settings.check()?;
        let rate = settings.sample_rate;
        let effect = settings.effect.as_ref().map(|make| make());
        // Two silent blocks flush the limiter.
        let patience = if effect.is_some() {
            EFFECT_PATIENCE_SECONDS * rate as usize / BLOCK
        } else {
            2
        };
        Ok(Self {
            chorus: Chorus::new(rate, settings.chorus),
            reverb: Reverb::new(rate, settings.reverb),
            gain: settings.gain.amplitude(),
            effect,
            effect_failed: false,
            unreported_fault: false,
            limiter: Box::new(Limiter::new(rate)),
            rate,
            silent_blocks: patience,
            patience,
        })
    }

    /// Takes a block, or `None` for silence, and returns the block before it, finished.
    pub fn process(&mut self, bus: Option<&Bus>) -> &Frames {
        if bus.is_none() && self.effect.is_none() && self.is_silent() {
            self.limiter.let_go();
            return &[[0.0; 2]; BLOCK];
        }
        let bus = bus.unwrap_or(const { &Bus::new() });
        let (mut left, mut right) = (bus.left, bus.right);
        self.chorus.process(&bus.chorus, &mut left, &mut right);
        self.reverb.process(&bus.reverb, &mut left, &mut right);

        let mut frames = [[0.0; 2]; BLOCK];
        let mut i = 0;
        while i < BLOCK {
            frames[i] = [self.gain * left[i], self.gain * right[i]];
            i += 1;
        }
        if let (Some(effect), false) = (&mut self.effect, self.effect_failed) {
            self.effect_failed =
                catch_unwind(AssertUnwindSafe(|| effect(&mut frames, self.rate))).is_err();
            self.unreported_fault = self.effect_failed;
        }

        let mut level = peak(frames.as_flattened());
        if !level.is_finite() {
            (frames, level) = ([[0.0; 2]; BLOCK], 0.0);
        }
        self.silent_blocks = if level < SILENCE {
            self.silent_blocks.saturating_add(1)
        } else {
            0
        };
        self.limiter.process(&frames, level)
    }

    /// Whether every tail has died away.
    pub fn is_silent(&self) -> bool {
        self.silent_blocks >= self.patience && self.reverb.is_asleep() && self.chorus.is_asleep()
    }

    /// Whether the user's effect has panicked, and been left out, since the last call.
    pub fn take_fault(&mut self) -> bool {
        std::mem::take(&mut self.unreported_fault)
    }
}
