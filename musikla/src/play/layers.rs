//! Pieces that play in step and fade with one parameter.

use std::ops::Range;

use crate::Music;

/// Pieces that play in step as one track, each as loud as the track's intensity makes it.
///
/// Any music converts into a single layer, so [`Player::play`](super::Player::play) takes both.
///
/// ```
/// use std::time::Duration;
/// use musikla::{Music, play::*, theory::*};
///
/// let bass = Music::note(Pitch::from_midi(36)?, Length::QUARTER).forever();
/// let layers = Layers::new(bass.clone())
///     .layer(bass.clone() + 19, 0.0..0.5) // comes in early
///     .layer(bass + 28, 0.5..1.0); // only in a real fight
///
/// let (player, _audio) = Player::detached(Settings::default())?;
/// player.play(layers).set_intensity(0.7, Duration::from_secs(2));
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Layers(pub(super) Vec<(Music, Blend)>);

/// How loud a layer is at each intensity.
#[derive(Clone, Copy, Debug)]
pub(super) enum Blend {
    Always,
    Between { silent: f32, full: f32 },
}

impl Layers {
    /// A first layer that is always heard. Its tempo and meter give the track's beats and bars.
    pub fn new(base: impl Into<Music>) -> Self {
        Self(vec![(base.into(), Blend::Always)])
    }

    /// Adds a layer that is silent at the start of a range of intensity and full at its end.
    ///
    /// A falling range, such as `0.6..0.3`, makes a layer that leaves as the intensity rises.
    pub fn layer(mut self, music: impl Into<Music>, intensity: Range<f32>) -> Self {
        let blend = Blend::Between {
            silent: intensity.start,
            full: intensity.end,
        };
        self.0.push((music.into(), blend));
        self
    }
}

impl<M: Into<Music>> From<M> for Layers {
    fn from(music: M) -> Self {
        Self::new(music)
    }
}

impl Blend {
    pub fn gain(self, intensity: f32) -> f32 {
        let Self::Between { silent, full } = self else {
            return 1.0;
        };
        let share = (intensity - silent) / (full - silent);
        if share.is_nan() {
            f32::from(intensity >= full)
        } else {
            share.clamp(0.0, 1.0)
        }
    }
}
