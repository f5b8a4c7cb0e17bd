//! Changing a recording's sample rate, by a windowed sinc.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The sinc's zero crossings on each side, and the table's points between two of them.
const CROSSINGS: usize = 24;
const DETAIL: usize = 256;

/// The share of the lower Nyquist frequency at which the filter is half closed.
const PASSBAND: f64 = 0.92;

static KERNEL: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let point = |index: usize| {
        let x = PI * index as f64 / DETAIL as f64;
        let turn = (x / CROSSINGS as f64).min(PI);
        let blackman = 0.42 + 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos();
        if index == 0 {
            1.0
        } else {
            (blackman * x.sin() / x) as f32
        }
    };
    (0..=CROSSINGS * DETAIL + 1).map(point).collect()
});

pub(super) fn resample(frames: &[[f32; 2]], from: u32, to: u32) -> impl Iterator<Item = [f32; 2]> {
    let step = f64::from(from) / f64::from(to);
    let scale = PASSBAND / step.max(1.0);
    let reach = CROSSINGS as f64 / scale;
    let kernel = &KERNEL[..];
    let count = (frames.len() as u64 * u64::from(to)).div_ceil(from.into());
    (0..count).map(move |index| {
        let centre = index as f64 * step;
        let (mut at, end) = (
            (centre - reach).ceil() as usize,
            ((centre + reach) as usize + 1).min(frames.len()),
        );
        let (mut left, mut right) = (0.0, 0.0);
        while at < end {
            let place = (at as f64 - centre).abs() * scale * DETAIL as f64;
            let below = place as usize;
            let weight =
                kernel[below] + (place - below as f64) as f32 * (kernel[below + 1] - kernel[below]);
            left += weight * frames[at][0];
            right += weight * frames[at][1];
            at += 1;
        }
        [scale as f32 * left, scale as f32 * right]
    })
}
