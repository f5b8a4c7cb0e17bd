//! A small hall: diffusers, then eight delay lines that feed each other.
//!
//! Every delay is longer than a block, so a whole block is computed with no feedback inside it.

use crate::synth::bus::{BLOCK, Block, SILENCE, peak};

/// The time in which low sounds fall by 60 dB.
const DECAY_SECONDS: f32 = 1.6;
const DIFFUSER_SECONDS: [f32; 4] = [0.004_31, 0.006_73, 0.009_77, 0.013_91];
const LINE_SECONDS: [f32; 8] = [
    0.023_3, 0.029_9, 0.036_7, 0.043_1, 0.051_7, 0.059_3, 0.068_9, 0.079_7,
];
const DIFFUSION: f32 = 0.62;

/// Longer than any path from the input to the output.
const DOZE_SECONDS: f32 = 0.15;

struct Delay {
    samples: Box<[f32]>,
    position: usize,
}

impl Delay {
    fn new(seconds: f32, rate: u32) -> Self {
        let length = ((seconds * rate as f32) as usize).max(BLOCK) | 1;
        Self {
            samples: vec![0.0; length].into(),
            position: 0,
        }
    }

    fn read(&self, block: &mut [f32]) {
        let ahead = &self.samples[self.position..];
        if ahead.len() >= BLOCK {
            block[..BLOCK].copy_from_slice(&ahead[..BLOCK]);
        } else {
            block[..ahead.len()].copy_from_slice(ahead);
            block[ahead.len()..BLOCK].copy_from_slice(&self.samples[..BLOCK - ahead.len()]);
        }
    }

    fn write(&mut self, block: &Block) {
        let room = self.samples.len() - self.position;
        if room > BLOCK {
            self.samples[self.position..][..BLOCK].copy_from_slice(block);
            self.position += BLOCK;
        } else {
            self.samples[self.position..].copy_from_slice(&block[..room]);
            self.position = BLOCK - room;
            self.samples[..self.position].copy_from_slice(&block[room..]);
        }
    }
}

struct Line {
    delay: Delay,
    /// The weights of a three-point filter: the loss of one pass, greater for high sounds.
    centre: f32,
    sides: f32,
    /// The last block read, after the two samples before it.
    recent: [f32; BLOCK + 2],
}

pub(super) struct Reverb {
    diffusers: [Delay; 4],
    lines: Box<[Line; 8]>,
    level: f32,
    patience: u32,
    /// The silent blocks left before it sleeps, which also keeps it clear of denormal numbers.
    wakefulness: u32,
}

impl Reverb {
    pub fn new(rate: u32, amount: f32) -> Self {
        let line = |seconds: f32| {
            let gain = 0.001_f32.powf(seconds / DECAY_SECONDS) / 8_f32.sqrt();
            let damping = (3.0 * seconds * (rate as f32 / 44_100.0).powi(2)).min(0.25);
            Line {
                delay: Delay::new(seconds, rate),
                centre: gain * (1.0 - 2.0 * damping),
                sides: gain * damping,
                recent: [0.0; BLOCK + 2],
            }
        };
        Self {
            diffusers: DIFFUSER_SECONDS.map(|seconds| Delay::new(seconds, rate)),
            lines: Box::new(LINE_SECONDS.map(line)),
            level: 0.4 * amount,
            patience: (DOZE_SECONDS * rate as f32) as u32 / BLOCK as u32,
            wakefulness: 0,
        }
    }

    pub fn is_asleep(&self) -> bool {
        self.wakefulness == 0
    }

    /// Adds the reverberation of `input` to both sides.
    pub fn process(&mut self, input: &Block, left: &mut Block, right: &mut Block) {
        if self.level > 0.0 && peak(input) > SILENCE {
            self.wakefulness = self.patience;
        }
        if self.is_asleep() {
            return;
        }
        let input = self.diffuse(*input);
        let mut lines = [[0.0; BLOCK]; 8];
        for (line, output) in self.lines.iter_mut().zip(&mut lines) {
            let Line {
                delay,
                centre,
                sides,
                recent,
            } = line;
            (recent[0], recent[1]) = (recent[BLOCK], recent[BLOCK + 1]);
            delay.read(&mut recent[2..]);
            let mut i = 0;
            while i < BLOCK {
                output[i] = *centre * recent[i + 1] + *sides * (recent[i] + recent[i + 2]);
                i += 1;
            }
        }
        self.wakefulness = if peak(&lines[0]) > SILENCE {
            self.patience
        } else {
            self.wakefulness - 1
        };

        // A Hadamard matrix sends every line to every other and loses no energy.
        let [a, b, c, d, e, f, g, h] = &mut lines;
        let mut i = 0;
        while i < BLOCK {
            left[i] += self.level * (a[i] - d[i] + f[i] - g[i]);
            right[i] += self.level * (b[i] - c[i] + e[i] - h[i]);
            let (p, q, r, s) = (a[i] + b[i], a[i] - b[i], c[i] + d[i], c[i] - d[i]);
            let (t, u, v, w) = (e[i] + f[i], e[i] - f[i], g[i] + h[i], g[i] - h[i]);
            let (p, q, r, s, t, u, v, w) = (p + r, q + s, p - r, q - s, t + v, u + w, t - v, u - w);
            let x = input[i];
            (a[i], b[i], c[i], d[i]) = (q + u + x, r + v + x, s + w - x, p - t + x);
            (e[i], f[i], g[i], h[i]) = (q - u - x, r - v + x, s - w + x, p + t + x);
            i += 1;
        }
        for (line, block) in self.lines.iter_mut().zip(&lines) {
            line.delay.write(block);
        }
    }

    /// Smears each click into many through all-pass filters.
    fn diffuse(&mut self, mut block: Block) -> Block {
        let mut delayed = [0.0; BLOCK];
        for diffuser in &mut self.diffusers {
            diffuser.read(&mut delayed);
            let mut i = 0;
            while i < BLOCK {
                // The tiny offset keeps a diffuser, which empties long before the lines, from denormals.
                let stored = block[i] + DIFFUSION * delayed[i] + 1e-20;
                block[i] = delayed[i] - DIFFUSION * stored;
                delayed[i] = stored;
                i += 1;
            }
            diffuser.write(&delayed);
        }
        block
    }
}
