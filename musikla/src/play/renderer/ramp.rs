//! A value that moves to its target in a straight line, block by block.

use crate::synth::BLOCK;

#[derive(Clone, Copy, Debug)]
pub(super) struct Ramp {
    value: f32,
    target: f32,
    /// Counting back from the target keeps a long fade from drifting.
    step: f32,
    blocks_left: u64,
}

impl Ramp {
    pub fn new(value: f32) -> Self {
        Self {
            value,
            target: value,
            step: 0.0,
            blocks_left: 0,
        }
    }

    pub fn set(&mut self, target: f32, frames: u64) {
        let blocks_left = frames.div_ceil(BLOCK as u64);
        *self = match blocks_left {
            0 => Self::new(target),
            _ => Self {
                value: self.value,
                target,
                step: (target - self.value) / blocks_left as f32,
                blocks_left,
            },
        };
    }

    /// Moves on by a block, and gives the new value.
    pub fn advance(&mut self) -> f32 {
        if self.blocks_left > 0 {
            self.blocks_left -= 1;
            self.value = self.target - self.step * self.blocks_left as f32;
        }
        self.value
    }

    pub fn value(&self) -> f32 {
        self.value
    }

    pub fn target(&self) -> f32 {
        self.target
    }
}
