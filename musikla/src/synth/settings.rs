//! How music should sound.

use std::{fmt, num::NonZeroUsize, ops::RangeInclusive, sync::Arc};

use super::SoundFont;
use crate::{Error, Result};

pub(crate) const SAMPLE_RATES: RangeInclusive<u32> = 16_000..=192_000;
const AMOUNTS: RangeInclusive<f32> = 0.0..=4.0;
const MOST_GAIN: f32 = 60.0;

/// A change of level: 0 leaves a sound as it is, and -6 about halves it.
///
/// ```
/// use musikla::synth::Decibels;
///
/// assert!((Decibels(-20.0).amplitude() - 0.1).abs() < 1e-6);
/// assert_eq!(Decibels::SILENCE.amplitude(), 0.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Decibels(pub f32);

impl Decibels {
    /// No sound at all.
    pub const SILENCE: Self = Self(f32::NEG_INFINITY);

    /// The factor by which it multiplies a sample.
    pub fn amplitude(self) -> f32 {
        10_f32.powf(self.0 / 20.0)
    }
}

pub(super) type Effect = Box<dyn FnMut(&mut [[f32; 2]], u32) + Send>;

/// The font, sample rate and effects with which music is played or rendered.
///
/// A value out of range is an error when the settings are used.
///
/// ```
/// use musikla::synth::{Decibels, SoundFont, SoundSettings};
///
/// let dry_and_soft = SoundSettings::default()
///     .font(SoundFont::builtin())
///     .sample_rate(48_000)
///     .reverb(0.0)
///     .gain(Decibels(-6.0));
/// ```
#[derive(Clone)]
#[must_use]
pub struct SoundSettings {
    pub(super) font: Option<SoundFont>,
    pub(crate) sample_rate: u32,
    pub(super) reverb: f32,
    pub(super) chorus: f32,
    pub(super) gain: Decibels,
    pub(super) effect: Option<Arc<dyn Fn() -> Effect + Send + Sync>>,
    pub(super) threads: Option<NonZeroUsize>,
}

impl Default for SoundSettings {
    fn default() -> Self {
        Self {
            font: None,
            sample_rate: 44_100,
            reverb: 1.0,
            chorus: 1.0,
            gain: Decibels(0.0),
            effect: None,
            threads: None,
        }
    }
}

impl SoundSettings {
    /// The font of every voice that has none of its own.
    ///
    /// The default is [`SoundFont::system`] if there is one, or else [`SoundFont::builtin`].
    pub fn font(mut self, font: SoundFont) -> Self {
        self.font = Some(font);
        self
    }

    /// Frames a second, from 16,000 to 192,000. The default is 44,100.
    pub fn sample_rate(mut self, hertz: u32) -> Self {
        self.sample_rate = hertz;
        self
    }

    /// How much reverb there is, from 0 (none) to 4. The default is 1.
    ///
    /// Each part's share is its controller 91, which starts at 40.
    pub fn reverb(mut self, amount: f32) -> Self {
        self.reverb = amount;
        self
    }

    /// How much chorus there is, from 0 (none) to 4. The default is 1.
    ///
    /// Each part's share is its controller 93, which starts at 0.
    pub fn chorus(mut self, amount: f32) -> Self {
        self.chorus = amount;
        self
    }

    /// The level of the whole mix, up to +60 dB. A limiter keeps it from clipping.
    pub fn gain(mut self, gain: Decibels) -> Self {
        self.gain = gain;
        self
    }

    /// Your own effect on the mix, after the gain and before the limiter.
    ///
    /// It gets each short run of frames, left and right, and the sample rate. Every player and
    /// rendering has its own clone. In a player it runs on the audio thread, so it must not block.
    ///
    /// ```
    /// use musikla::synth::SoundSettings;
    ///
    /// let mut last = [0.0; 2];
    /// let under_water = SoundSettings::default().effect(move |frames, rate| {
    ///     let share = 2000.0 / rate as f32;
    ///     for frame in frames {
    ///         last = [0, 1].map(|side| last[side] + share * (frame[side] - last[side]));
    ///         *frame = last;
    ///     }
    /// });
    /// ```
    pub fn effect(
        mut self,
        effect: impl FnMut(&mut [[f32; 2]], u32) + Clone + Send + Sync + 'static,
    ) -> Self {
        self.effect = Some(Arc::new(move || Box::new(effect.clone())));
        self
    }

    /// The most threads that rendering to a file or to memory uses. The default is one for each
    /// core. The samples are the same for any number.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        if !SAMPLE_RATES.contains(&self.sample_rate) {
            let (least, most) = SAMPLE_RATES.into_inner();
            return Err(Error::value(format!(
                "a sample rate of {} Hz is outside {least}-{most}",
                self.sample_rate
            )));
        }
        for (effect, amount) in [("reverb", self.reverb), ("chorus", self.chorus)] {
            if !AMOUNTS.contains(&amount) {
                return Err(Error::value(format!(
                    "a {effect} of {amount} is outside 0-{}",
                    AMOUNTS.end()
                )));
            }
        }
        if !(..=MOST_GAIN).contains(&self.gain.0) {
            return Err(Error::value(format!(
                "a gain of {} dB is not {MOST_GAIN} dB or less",
                self.gain.0
            )));
        }
        Ok(())
    }
}

impl fmt::Debug for SoundSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SoundSettings")
            .field("font", &self.font)
            .field("sample_rate", &self.sample_rate)
            .field("reverb", &self.reverb)
            .field("chorus", &self.chorus)
            .field("gain", &self.gain)
            .finish_non_exhaustive()
    }
}
