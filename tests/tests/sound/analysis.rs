//! Measurements of rendered sound.

use std::f64::consts::TAU;

use musikla::Music;
use musikla::synth::{Audio, SoundFont, SoundSettings};

/// Settings with no effects.
pub fn dry(font: SoundFont) -> SoundSettings {
    SoundSettings::default().font(font).reverb(0.0).chorus(0.0)
}

pub fn hertz(key: i32) -> f64 {
    440.0 * (f64::from(key - 69) / 12.0).exp2()
}

pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// One channel of sound.
#[derive(Clone)]
pub struct Signal {
    pub samples: Vec<f32>,
    pub rate: f64,
}

impl Signal {
    /// The left channel.
    pub fn of(music: &Music, settings: &SoundSettings) -> Self {
        Self::side(&music.render(settings).unwrap(), 0)
    }

    pub fn side(audio: &Audio, side: usize) -> Self {
        Self {
            samples: audio.frames().iter().map(|frame| frame[side]).collect(),
            rate: audio.sample_rate().into(),
        }
    }

    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / self.rate
    }

    /// The part between two times in seconds, with silence past the end.
    pub fn between(&self, from: f64, to: f64) -> Self {
        let [from, to] = [from, to].map(|time| (time * self.rate) as usize);
        let mut samples =
            self.samples[from.min(self.samples.len())..to.min(self.samples.len())].to_vec();
        samples.resize(to - from, 0.0);
        Self {
            samples,
            rate: self.rate,
        }
    }

    pub fn peak(&self) -> f64 {
        self.samples
            .iter()
            .fold(0.0_f32, |peak, sample| peak.max(sample.abs()))
            .into()
    }

    pub fn rms(&self) -> f64 {
        let energy: f64 = self
            .samples
            .iter()
            .map(|&sample| f64::from(sample * sample))
            .sum();
        (energy / self.samples.len() as f64).sqrt()
    }

    /// The change from each sample to the next, which stresses high frequencies.
    pub fn slope(&self) -> Self {
        Self {
            samples: self
                .samples
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .collect(),
            rate: self.rate,
        }
    }

    /// The root mean square of its frequencies, in hertz.
    pub fn brightness(&self) -> f64 {
        (self.slope().rms() / self.rms() / 2.0).asin() * 2.0 * self.rate / TAU
    }

    /// The frames at which sound starts after at least `gap` silent ones.
    pub fn onsets(&self, gap: usize) -> Vec<usize> {
        let sounding: Vec<_> = (0..self.samples.len())
            .filter(|&at| self.samples[at] != 0.0)
            .collect();
        let later = sounding
            .windows(2)
            .filter(|pair| pair[1] - pair[0] > gap)
            .map(|pair| pair[1]);
        sounding.first().copied().into_iter().chain(later).collect()
    }

    /// The amplitude of the cosine at one frequency.
    pub fn amplitude_at(&self, hertz: f64) -> f64 {
        let [real, imaginary] = self.phasor(hertz, 0, self.samples.len());
        real.hypot(imaginary)
    }

    /// How far the partial near `hertz` is from it, in cents, by the drift of its phase.
    pub fn cents_from(&self, hertz: f64) -> f64 {
        let hop = (4.0 * self.rate / hertz) as usize;
        let starts = (0..self.samples.len() - 2 * hop).step_by(hop);
        let phasors: Vec<_> = starts
            .map(|start| self.phasor(hertz, start, 2 * hop))
            .collect();
        let turn = phasors.windows(2).fold([0.0; 2], |sum, pair| {
            let ([a, b], [c, d]) = (pair[0], pair[1]);
            [sum[0] + a * c + b * d, sum[1] + a * d - b * c]
        });
        let offset = turn[1].atan2(turn[0]) / TAU * self.rate / hop as f64;
        1200.0 * (1.0 + offset / hertz).log2()
    }

    /// One bin of a Fourier transform under a Hann window.
    fn phasor(&self, hertz: f64, start: usize, length: usize) -> [f64; 2] {
        let (mut real, mut imaginary) = (0.0, 0.0);
        for offset in 0..length {
            let window = 1.0 - (TAU * offset as f64 / length as f64).cos();
            let sample = window * f64::from(self.samples[start + offset]);
            let phase = TAU * hertz * (start + offset) as f64 / self.rate;
            real += sample * phase.cos();
            imaginary -= sample * phase.sin();
        }
        [2.0 * real / length as f64, 2.0 * imaginary / length as f64]
    }
}

/// The rate and samples of a 16-bit stereo WAV file, whose sizes must agree with its length.
pub fn read_wav(bytes: &[u8]) -> (u32, Vec<i16>) {
    let number = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap());
    assert_eq!(
        (&bytes[..4], &bytes[8..16], &bytes[36..40]),
        (&b"RIFF"[..], &b"WAVEfmt "[..], &b"data"[..])
    );
    assert_eq!(
        [number(4) as usize + 8, number(40) as usize + 44],
        [bytes.len(); 2]
    );
    assert_eq!(
        [number(20), number(28), number(32)],
        [2 << 16 | 1, 4 * number(24), 16 << 16 | 4]
    );
    (
        number(24),
        bytes[44..]
            .as_chunks()
            .0
            .iter()
            .map(|&pair| i16::from_le_bytes(pair))
            .collect(),
    )
}
