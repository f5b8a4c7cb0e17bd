//! Changing the renderer's rate on the audio thread, for a host whose own rate differs or changes.

use super::Renderer;

/// Interpolates through four frames. It needs no table, so the ratio may change at any time.
#[derive(Debug, Default)]
pub(super) struct Resampler {
    recent: [[f32; 2]; 4],
    /// The place between the middle two frames.
    phase: f64,
}

impl Resampler {
    /// Overwrites `frames`, taking `ratio` of the renderer's frames for each.
    pub fn write(&mut self, renderer: &mut Renderer, ratio: f64, frames: &mut [[f32; 2]]) {
        if (ratio - 1.0).abs() < 1e-9 {
            return renderer.write(frames.as_flattened_mut());
        }
        for frame in frames {
            while self.phase >= 1.0 {
                self.phase -= 1.0;
                self.recent.copy_within(1.., 0);
                renderer.write(&mut self.recent[3]);
            }
            *frame =
                [0, 1].map(|side| hermite(self.recent.map(|frame| frame[side]), self.phase as f32));
            self.phase += ratio;
        }
    }
}

/// The Catmull-Rom curve from `b` to `c`, kept within full scale.
fn hermite([a, b, c, d]: [f32; 4], x: f32) -> f32 {
    let cubic = 3.0 * (b - c) + d - a;
    let square = 2.0 * a - 5.0 * b + 4.0 * c - d;
    (b + 0.5 * x * (c - a + x * (square + x * cubic))).clamp(-0.999, 0.999)
}
