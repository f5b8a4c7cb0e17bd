//! One block of sound on its way to the mixer.
//!
//! The loops over a block, here and in the mixer, are `while` loops over arrays: a release build
//! vectorises them as it would iterators, and a debug build runs them several times faster.

/// The frames that are rendered at a time. Messages take effect between blocks.
pub(crate) const BLOCK: usize = 64;

pub(super) type Block = [f32; BLOCK];

/// A level that counts as silence: -120 dB.
pub(super) const SILENCE: f32 = 1e-6;

/// One block of one part, before any effect.
#[derive(Clone)]
pub(super) struct Dry {
    pub left: Block,
    pub right: Block,
    /// The factor that the samples still need.
    pub gain: f32,
    /// The shares that go to the reverb and the chorus.
    pub sends: [f32; 2],
}

impl Dry {
    pub const SILENT: Self = Self {
        left: [0.0; BLOCK],
        right: [0.0; BLOCK],
        gain: 1.0,
        sends: [0.0; 2],
    };
}

/// A sum of parts, with what they send to the effects.
#[derive(Clone)]
pub(crate) struct Bus {
    pub(super) left: Block,
    pub(super) right: Block,
    pub(super) reverb: Block,
    pub(super) chorus: Block,
}

impl Bus {
    pub const fn new() -> Self {
        Self {
            left: [0.0; BLOCK],
            right: [0.0; BLOCK],
            reverb: [0.0; BLOCK],
            chorus: [0.0; BLOCK],
        }
    }

    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// Adds another bus, with left and right gains that move from `from` to `to` over the block.
    pub fn add(&mut self, other: &Self, from: [f32; 2], to: [f32; 2]) {
        let step = [
            (to[0] - from[0]) / BLOCK as f32,
            (to[1] - from[1]) / BLOCK as f32,
        ];
        let mut i = 0;
        while i < BLOCK {
            let left = from[0] + step[0] * STEPS[i];
            let right = from[1] + step[1] * STEPS[i];
            self.left[i] += left * other.left[i];
            self.right[i] += right * other.right[i];
            self.reverb[i] += 0.5 * (left + right) * other.reverb[i];
            self.chorus[i] += 0.5 * (left + right) * other.chorus[i];
            i += 1;
        }
    }

    pub(super) fn add_dry(&mut self, dry: &Dry) {
        let [reverb, chorus] = dry.sends;
        let mut i = 0;
        while i < BLOCK {
            let (left, right) = (dry.gain * dry.left[i], dry.gain * dry.right[i]);
            self.left[i] += left;
            self.right[i] += right;
            self.reverb[i] += reverb * (left + right);
            self.chorus[i] += chorus * (left + right);
            i += 1;
        }
    }
}

/// 1, 2, 3 and so on, for ramps that reach their goal on a block's last frame.
pub(super) static STEPS: Block = {
    let mut steps = [0.0; BLOCK];
    let mut i = 0;
    while i < BLOCK {
        steps[i] = (i + 1) as f32;
        i += 1;
    }
    steps
};

/// The largest magnitude, which is not finite if any sample is not.
pub(super) fn peak(samples: &[f32]) -> f32 {
    // Magnitudes order as their bits do, with NaN on top; unlike `f32::max`, this vectorises.
    let (mut largest, mut i, count) = (0, 0, samples.len());
    while i < count {
        let bits = (samples[i].to_bits() & 0x7FFF_FFFF) as i32;
        largest = if bits > largest { bits } else { largest };
        i += 1;
    }
    f32::from_bits(largest as u32)
}
