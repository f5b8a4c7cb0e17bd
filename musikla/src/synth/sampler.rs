//! Plays one recorded sample for one part, many times over if need be.

use std::f32::consts::{FRAC_PI_2, SQRT_2};
use std::sync::Arc;

use super::bus::{BLOCK, Dry};
use super::message::{Action, NoteId, controller};

/// A sample's frames at the rate of the output.
pub(super) type Clip = Arc<[[f32; 2]]>;

const MOST_AT_ONCE: usize = 64;

/// A sample that is cut short fades for this long, so that it does not click.
const FADE_SECONDS: f32 = 0.005;

struct Playhead {
    id: NoteId,
    position: usize,
    gains: [f32; 2],
    level: f32,
    fading: bool,
}

pub(super) struct Sampler {
    clip: Clip,
    /// Oldest first. It never grows past its first capacity.
    playheads: Vec<Playhead>,
    fade_step: f32,
    reverb: f32,
}

impl Sampler {
    pub fn new(clip: Clip, rate: u32) -> Self {
        let fade_step = 1.0 / (FADE_SECONDS * rate as f32);
        Self {
            clip,
            playheads: Vec::with_capacity(MOST_AT_ONCE),
            fade_step,
            reverb: 0.0,
        }
    }

    pub fn apply(&mut self, action: Action) {
        match action {
            Action::Strike {
                id,
                level,
                pan,
                reverb,
            } => {
                if self.playheads.len() == MOST_AT_ONCE {
                    self.playheads.remove(0);
                }
                // The same square law as a note's velocity; in the middle, a sample is unchanged.
                let gain = (f32::from(level) / 127.0).powi(2);
                let angle = f32::from(pan.max(1) - 1) / 126.0 * FRAC_PI_2;
                let gains =
                    [angle.cos(), angle.sin()].map(|side| gain * (SQRT_2 * side).clamp(0.0, 1.0));
                self.playheads.push(Playhead {
                    id,
                    position: 0,
                    gains,
                    level: 1.0,
                    fading: false,
                });
                self.reverb = f32::from(reverb) / 127.0;
            }
            Action::End { id } => self
                .playheads
                .iter_mut()
                .for_each(|head| head.fading |= head.id == id),
            Action::Control {
                controller: controller::ALL_NOTES_OFF,
                ..
            } => {
                self.playheads
                    .iter_mut()
                    .for_each(|head| head.fading = true);
            }
            Action::Control {
                controller: controller::ALL_SOUND_OFF,
                ..
            } => self.playheads.clear(),
            _ => {}
        }
    }

    pub fn is_playing(&self) -> bool {
        !self.playheads.is_empty()
    }

    pub fn render(&mut self, dry: &mut Dry) {
        *dry = Dry {
            sends: [self.reverb, 0.0],
            ..Dry::SILENT
        };
        self.playheads.retain_mut(|head| {
            let step = if head.fading { self.fade_step } else { 0.0 };
            for (i, frame) in self.clip[head.position..].iter().take(BLOCK).enumerate() {
                head.level = (head.level - step).max(0.0);
                dry.left[i] += head.level * head.gains[0] * frame[0];
                dry.right[i] += head.level * head.gains[1] * frame[1];
            }
            head.position += BLOCK;
            head.position < self.clip.len() && head.level > 0.0
        });
    }
}
