//! The few pieces of signal processing that the bank is made from.
//!
//! The inner loops are `while` loops over plain numbers, to be quick in a debug build too.

use std::f64::consts::TAU;

/// Repeatable white noise, from -1 to 1.
pub(super) struct Noise(u64);

impl Noise {
    pub fn new(seed: u32) -> Self {
        Self(
            u64::from(seed)
                .wrapping_add(1)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15),
        )
    }

    pub fn next(&mut self) -> f32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 32) as i32 as f32 / 2_147_483_648.0
    }
}

/// A cosine that dies away.
#[derive(Clone, Copy, Default)]
pub(super) struct Ring {
    pub hertz: f32,
    pub level: f32,
    pub phase: f32,
    /// The level falls by a factor of e this many times a second.
    pub decay: f32,
}

/// Adds rings to `output`, each until it has fallen below `floor`.
pub(super) fn add_rings(output: &mut [f32], rings: &[Ring], rate: f32, floor: f32) {
    // Four at a time, since the loop itself costs more than a ring.
    for group in rings.chunks(4) {
        let lasts = |ring: &Ring| (ring.level.abs() / floor).ln() / ring.decay * rate;
        let count = (group.iter().map(lasts).fold(0.0, f32::max) as usize).min(output.len());
        let start = |index: usize| {
            let ring = group.get(index).copied().unwrap_or_default();
            let (level, phase) = (f64::from(ring.level), f64::from(ring.phase));
            let turn = TAU * f64::from(ring.hertz) / f64::from(rate);
            // A quick ring beside a slow one must not reach denormal numbers.
            let shrink = (-f64::from(ring.decay / rate).min(600.0 / count as f64)).exp();
            (
                2.0 * shrink * turn.cos(),
                shrink * shrink,
                level * phase.cos(),
                level * (phase - turn).cos() / shrink,
            )
        };
        let (pa, qa, mut a, mut old_a) = start(0);
        let (pb, qb, mut b, mut old_b) = start(1);
        let (pc, qc, mut c, mut old_c) = start(2);
        let (pd, qd, mut d, mut old_d) = start(3);
        let mut i = 0;
        while i < count {
            output[i] += (a + b + c + d) as f32;
            (a, old_a) = (pa * a - qa * old_a, a);
            (b, old_b) = (pb * b - qb * old_b, b);
            (c, old_c) = (pc * c - qc * old_c, c);
            (d, old_d) = (pd * d - qd * old_d, d);
            i += 1;
        }
    }
}

/// A sum of cosines that each fit a whole number of times into a loop, which so has no seam.
pub(super) struct Spectrum {
    real: Vec<f32>,
    imaginary: Vec<f32>,
}

impl Spectrum {
    /// `length` is a power of two.
    pub fn new(length: usize) -> Self {
        Self {
            real: vec![0.0; length],
            imaginary: vec![0.0; length],
        }
    }

    pub fn add(&mut self, cycles: usize, real: f32, imaginary: f32) {
        let length = self.real.len();
        if cycles > 0 && cycles < length / 2 {
            let at = cycles.reverse_bits() >> (usize::BITS - length.ilog2());
            self.real[at] += real;
            self.imaginary[at] += imaginary;
        }
    }

    /// The loop's points, by an inverse Fourier transform.
    pub fn into_points(mut self) -> Vec<f32> {
        let (re, im) = (&mut self.real[..], &mut self.imaginary[..]);
        let (length, mut half) = (re.len(), 1);
        while half < length {
            let (step_im, step_re) = (TAU / (2 * half) as f64).sin_cos();
            let (mut turn_re, mut turn_im, mut offset) = (1.0, 0.0, 0);
            while offset < half {
                let (cos, sin, mut i) = (turn_re as f32, turn_im as f32, offset);
                while i < length {
                    let j = i + half;
                    let (near_re, near_im, far_re, far_im) = (re[i], im[i], re[j], im[j]);
                    let (x, y) = (far_re * cos - far_im * sin, far_re * sin + far_im * cos);
                    (re[i], im[i], re[j], im[j]) =
                        (near_re + x, near_im + y, near_re - x, near_im - y);
                    i = j + half;
                }
                (turn_re, turn_im) = (
                    turn_re * step_re - turn_im * step_im,
                    turn_re * step_im + turn_im * step_re,
                );
                offset += 1;
            }
            half *= 2;
        }
        self.real
    }
}

/// A burst of noise around one frequency.
#[derive(Clone, Copy)]
pub(super) struct Burst {
    pub level: f32,
    pub hertz: f32,
    /// The filter's Q: under 1 is a hiss, over 5 nearly a pitch.
    pub focus: f32,
    /// The time in which it falls by 60 dB.
    pub seconds: f32,
}

/// How many times a second a level falls by a factor of e, if it falls by 60 dB in `seconds`.
pub(super) fn decay_in(seconds: f32) -> f32 {
    1000_f32.ln() / seconds
}

impl Burst {
    pub fn add_to(&self, output: &mut [f32], rate: f32, noise: &mut Noise) {
        let turn = std::f32::consts::TAU * (self.hertz / rate).min(0.4);
        let width = turn.sin() / (2.0 * self.focus);
        let (gain, p, q) = (
            width / (1.0 + width),
            2.0 * turn.cos() / (1.0 + width),
            (1.0 - width) / (1.0 + width),
        );
        // The filter passes `gain` of the noise's power, which is a third; this gives it a cosine's.
        let mut level = self.level * (1.5 / gain).sqrt();
        let shrink = (-decay_in(self.seconds) / rate).exp();
        let count = ((1.3 * self.seconds * rate) as usize).min(output.len());
        let (mut x1, mut x2, mut y1, mut y2, mut i) = (0.0, 0.0, 0.0, 0.0, 0);
        while i < count {
            let x = noise.next();
            let y = gain * (x - x2) + p * y1 - q * y2;
            (x2, x1, y2, y1) = (x1, x, y1, y);
            output[i] += level * y;
            level *= shrink;
            i += 1;
        }
    }
}

/// Fades the first `count` points in.
pub(super) fn fade_in(points: &mut [f32], count: usize) {
    for (index, point) in points.iter_mut().take(count).enumerate() {
        *point *= index as f32 / count as f32;
    }
}

/// Fades the last `count` points out, along a curve with no corner.
pub(super) fn fade_out(points: &mut [f32], count: usize) {
    let (length, mut left) = (points.len(), 0);
    while left < count {
        let x = left as f32 / count as f32;
        points[length - 1 - left] *= x * x * (3.0 - 2.0 * x);
        left += 1;
    }
}

/// The points as a font stores them, with 1 as full scale.
pub(super) fn to_bytes(points: &[f32], gain: f32) -> Vec<u8> {
    let mut stored = vec![0; 2 * points.len()];
    let (bytes, count, mut i) = (&mut stored[..], points.len(), 0);
    while i < count {
        // The offset turns the cast's truncation into rounding.
        let point = (points[i] * gain * 32_767.0 + 32_768.5) as i32 - 32_768;
        (bytes[2 * i], bytes[2 * i + 1]) = (point as u8, (point >> 8) as u8);
        i += 1;
    }
    stored
}
