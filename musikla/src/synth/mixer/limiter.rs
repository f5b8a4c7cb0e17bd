//! Turns loud passages down ahead of their peaks, so that no wave is flattened.

use super::Frames;
use crate::synth::bus::{BLOCK, STEPS};

/// Just under full scale, leaving room for peaks between samples.
const CEILING: f32 = 0.95;

/// Longer than a cycle of the lowest bass, which a moving gain would distort.
const HOLD_SECONDS: f32 = 0.05;
const RELEASE_SECONDS: f32 = 0.25;

pub(super) struct Limiter {
    waiting: Frames,
    /// The most gain that the waiting block can take.
    allowed: f32,
    output: Frames,
    gain: f32,
    held: u32,
    hold: u32,
    recovery: f32,
}

impl Limiter {
    pub fn new(rate: u32) -> Self {
        let blocks_a_second = rate as f32 / BLOCK as f32;
        Self {
            waiting: [[0.0; 2]; BLOCK],
            allowed: 1.0,
            output: [[0.0; 2]; BLOCK],
            gain: 1.0,
            held: 0,
            hold: (HOLD_SECONDS * blocks_a_second) as u32,
            recovery: (1.0 / (RELEASE_SECONDS * blocks_a_second)).exp(),
        }
    }

    /// Returns to full gain at once, which only silence allows.
    pub fn let_go(&mut self) {
        (self.gain, self.held) = (1.0, 0);
    }

    /// Takes a block whose largest sample is `peak`, and returns the one before it.
    pub fn process(&mut self, frames: &Frames, peak: f32) -> &Frames {
        let allowed = CEILING / peak.max(CEILING);
        let recovered = if self.held == 0 {
            self.gain * self.recovery
        } else {
            self.gain
        };
        // Both ends of the ramp suit the waiting block, and its end suits the next one too.
        let goal = recovered
            .min(self.allowed)
            .min(allowed)
            .max(f32::MIN_POSITIVE);
        self.held = if allowed < 1.0 && allowed < 1.05 * self.gain {
            self.hold
        } else {
            self.held.saturating_sub(1)
        };

        self.output = self.waiting;
        if self.gain < 1.0 || goal < 1.0 {
            let step = (goal - self.gain) / BLOCK as f32;
            for (frame, steps) in self.output.iter_mut().zip(&STEPS) {
                let gain = self.gain + step * steps;
                *frame = [gain * frame[0], gain * frame[1]];
            }
        }
        (self.waiting, self.allowed, self.gain) = (*frames, allowed, goal);
        &self.output
    }
}
