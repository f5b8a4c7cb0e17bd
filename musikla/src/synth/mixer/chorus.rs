//! A chorus: two copies of the input, one on each side, whose delays drift.

use std::f32::consts::TAU;

use crate::synth::bus::{BLOCK, Block, SILENCE, STEPS, peak};

const DELAY_SECONDS: [f32; 2] = [0.011, 0.015];
const DEPTH_SECONDS: f32 = 0.0022;
const HERTZ: f32 = 0.45;

/// Holds the longest delay at the highest rate.
const LENGTH: usize = 4096;

pub(super) struct Chorus {
    line: Box<[f32; LENGTH]>,
    position: usize,
    phase: f32,
    rate: f32,
    level: f32,
    /// The blocks until the line holds only silence.
    wakefulness: usize,
}

impl Chorus {
    pub fn new(rate: u32, amount: f32) -> Self {
        Self {
            line: Box::new([0.0; LENGTH]),
            position: 0,
            phase: 0.0,
            rate: rate as f32,
            level: 0.5 * amount,
            wakefulness: 0,
        }
    }

    pub fn is_asleep(&self) -> bool {
        self.wakefulness == 0
    }

    /// Adds the chorus of `input` to both sides.
    pub fn process(&mut self, input: &Block, left: &mut Block, right: &mut Block) {
        if self.level > 0.0 && peak(input) > SILENCE {
            self.wakefulness = LENGTH / BLOCK + 1;
        }
        if self.is_asleep() {
            return;
        }
        self.wakefulness -= 1;
        self.line[self.position..][..BLOCK].copy_from_slice(input);
        let next_phase = self.phase + TAU * HERTZ * BLOCK as f32 / self.rate;
        for (side, output) in [left, right].into_iter().enumerate() {
            let delay = |phase: f32| {
                self.rate
                    * (DELAY_SECONDS[side] + DEPTH_SECONDS * (phase + 2.0 * side as f32).sin())
            };
            let (from, to) = (delay(self.phase), delay(next_phase));
            let step = (to - from) / BLOCK as f32;
            let mut i = 0;
            while i < BLOCK {
                let delay = from + step * STEPS[i];
                let whole = delay as i32;
                let at = self.position + 2 * LENGTH + i - whole as usize;
                let (near, far) = (self.line[at % LENGTH], self.line[(at - 1) % LENGTH]);
                output[i] += self.level * (near + (delay - whole as f32) * (far - near));
                i += 1;
            }
        }
        self.phase = next_phase % TAU;
        self.position = (self.position + BLOCK) % LENGTH;
    }
}
