//! Sums the parts of a rendering, and decides where it ends.

use std::ops::ControlFlow;

use super::{STRETCH, lane::Stem};
use crate::synth::{BLOCK, Bus, Mixer, SoundSettings, bus::peak};
use crate::{Error, ErrorKind, Result};

/// A tail that has not died by now is faded out over its last second.
pub(super) const LONGEST_TAIL_SECONDS: u64 = 30;

/// A sample under this rounds to zero in 16 bits.
const INAUDIBLE: f32 = 0.5 / 32_768.0;

pub(super) struct Master<Sink> {
    mixer: Mixer,
    sink: Sink,
    rate: u64,
    /// The frame at which the music ends and the tail begins.
    end: u64,
    /// The frames mixed so far, or `None` before the mixer's first block, which is only its delay.
    mixed: Option<u64>,
    /// Silent frames of the tail, written only if some sound follows them.
    withheld: usize,
    frames: Vec<[f32; 2]>,
}

impl<Sink: FnMut(&[[f32; 2]]) -> Result<()>> Master<Sink> {
    pub fn new(settings: &SoundSettings, end: u64, sink: Sink) -> Result<Self> {
        let (mixer, rate) = (Mixer::new(settings)?, settings.sample_rate.into());
        Ok(Self {
            mixer,
            sink,
            rate,
            end,
            mixed: None,
            withheld: 0,
            frames: Vec::new(),
        })
    }

    /// Writes a stretch, and breaks if it was the last. `is_over` says that no part will sound after it.
    pub fn mix(&mut self, stems: &[Stem], is_over: bool) -> Result<ControlFlow<()>> {
        let mut stems: Vec<_> = stems
            .iter()
            .filter(|stem| !stem.is_empty())
            .map(|stem| &stem[..])
            .collect();
        for block in 0..STRETCH {
            let mut bus = None;
            for stem in &mut stems {
                if let [(index, dry), rest @ ..] = stem
                    && *index == block
                {
                    bus.get_or_insert_with(Bus::new).add_dry(dry);
                    *stem = rest;
                }
            }
            let frames = *self.mixer.process(bus.as_ref());
            if let Some(position) = self.mixed {
                self.keep(position, frames);
            }
            self.mixed = Some(self.mixed.map_or(0, |position| position + BLOCK as u64));
        }
        if self.mixer.take_fault() {
            return Err(Error::new(
                ErrorKind::Other,
                "the effect on the mix panicked",
            ));
        }
        (self.sink)(&self.frames)?;
        self.frames.clear();

        let mixed = self.mixed.unwrap_or(0);
        let has_died = is_over && self.mixer.is_silent() && mixed >= self.end;
        Ok(if has_died || mixed >= self.limit() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    }

    fn limit(&self) -> u64 {
        self.end + LONGEST_TAIL_SECONDS * self.rate
    }

    fn keep(&mut self, position: u64, mut frames: [[f32; 2]; BLOCK]) {
        if position + BLOCK as u64 <= self.end {
            return self.frames.extend_from_slice(&frames);
        }
        let left = self.limit().saturating_sub(position + BLOCK as u64);
        if left < self.rate {
            let fade = left as f32 / self.rate as f32;
            frames
                .as_flattened_mut()
                .iter_mut()
                .for_each(|sample| *sample *= fade);
        }
        let last_audible = frames.iter().rposition(|frame| peak(frame) >= INAUDIBLE);
        let music = self.end.saturating_sub(position) as usize;
        let kept = last_audible.map_or(0, |last| last + 1).max(music);
        if kept > 0 {
            let silence = std::iter::repeat_n([0.0; 2], std::mem::take(&mut self.withheld));
            self.frames
                .extend(silence.chain(frames.into_iter().take(kept)));
        }
        self.withheld += BLOCK - kept;
    }
}
