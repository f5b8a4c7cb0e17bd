//! Sound in memory.

use std::fmt;

use super::{SoundSettings, Take};
use crate::{Music, Result, theory::Time};

/// 2 GiB of frames: 100 minutes at 44.1 kHz.
const MOST_FRAMES: u64 = 1 << 28;

/// Rendered stereo sound, from [`Music::render`].
#[derive(Clone, PartialEq)]
pub struct Audio {
    frames: Vec<[f32; 2]>,
    sample_rate: u32,
}

impl Audio {
    /// The left and right sample of each frame, between -1 and 1. Use `as_flattened` to have them
    /// interleaved.
    pub fn frames(&self) -> &[[f32; 2]] {
        &self.frames
    }

    /// The frames, without a copy.
    pub fn into_frames(self) -> Vec<[f32; 2]> {
        self.frames
    }

    /// Frames a second.
    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    /// How long it is, with the tail in which the last notes die away.
    pub fn duration(&self) -> Time {
        Time::from_ticks(self.frames.len() as u64, self.sample_rate)
    }
}

impl fmt::Debug for Audio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Audio")
            .field("frames", &self.frames.len())
            .field("sample_rate", &self.sample_rate)
            .finish()
    }
}

impl Music {
    /// Renders the music into memory, on all cores, until its last sound has died away.
    ///
    /// ```
    /// use musikla::{Music, synth::SoundSettings, theory::*};
    ///
    /// let note = Music::note(Pitch::MIDDLE_C, Length::EIGHTH);
    /// let audio = note.render(&SoundSettings::default().sample_rate(22_050))?;
    /// assert!(audio.duration() > note.duration()?);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the music is endless, holds an error or would take more than 2 GiB, if a setting is out
    /// of range, or if an instrument is damaged.
    pub fn render(&self, settings: &SoundSettings) -> Result<Audio> {
        let mut take = Take::new(settings, MOST_FRAMES)?;
        let end = self.walk().drain(|event| take.write(&event))?;
        let mut frames = Vec::new();
        take.render(end, None, |more| {
            frames.extend_from_slice(more);
            Ok(())
        })?;
        Ok(Audio {
            frames,
            sample_rate: settings.sample_rate,
        })
    }
}
