//! One stroke of a drum, from its recipe. Times are in seconds and frequencies in hertz.

use std::f32::consts::TAU;

use super::dsp::{self, Burst, Noise, Ring};

pub(super) const RATE: f32 = 44_100.0;

#[derive(Clone, Copy)]
pub(super) enum Layer {
    /// A skin, whose pitch slides as it settles: level, first and last frequency, slide time, ring time.
    Skin(f32, f32, f32, f32, f32),
    /// One mode of wood or metal: level, frequency, ring time.
    Mode(f32, f32, f32),
    /// Noise: level, centre, focus, ring time.
    Hiss(f32, f32, f32, f32),
    /// A cymbal's many modes: level, lowest and highest frequency, ring time.
    Metal(f32, f32, f32, f32),
    /// Repeats the layers before it: how many more times, and how far apart.
    Again(u8, f32),
    /// Makes the layers before it swell over this time.
    Swell(f32),
}

pub(super) fn render(layers: &[Layer]) -> Vec<f32> {
    let seconds = layers.iter().fold(0.0_f32, |seconds, layer| match *layer {
        Layer::Skin(.., ring)
        | Layer::Mode(.., ring)
        | Layer::Hiss(.., ring)
        | Layer::Metal(.., ring) => seconds.max(ring),
        Layer::Again(times, gap) => seconds + f32::from(times) * gap,
        Layer::Swell(_) => seconds,
    });
    let mut points = vec![0.0; (0.9 * seconds * RATE) as usize];
    let mut noise = Noise::new(points.len() as u32);
    for layer in layers {
        match *layer {
            Layer::Skin(level, from, to, slide, ring) => {
                add_skin(&mut points, level, [from, to], slide, ring)
            }
            Layer::Mode(level, hertz, ring) => {
                let mode = Ring {
                    hertz,
                    level,
                    phase: -TAU / 4.0,
                    decay: dsp::decay_in(ring),
                };
                dsp::add_rings(&mut points, &[mode], RATE, 1e-4);
            }
            Layer::Hiss(level, hertz, focus, seconds) => Burst {
                level,
                hertz,
                focus,
                seconds,
            }
            .add_to(&mut points, RATE, &mut noise),
            Layer::Metal(level, low, high, ring) => {
                let modes: [Ring; 32] = std::array::from_fn(|index| Ring {
                    hertz: low * (high / low).powf((index as f32 + 0.45 * noise.next()) / 31.0),
                    level: level * (0.17 + 0.08 * noise.next()),
                    phase: TAU * noise.next(),
                    decay: dsp::decay_in(ring) * (1.0 + index as f32 / 40.0),
                });
                dsp::add_rings(&mut points, &modes, RATE, 2e-4);
            }
            Layer::Again(times, gap) => {
                let once = points.clone();
                for time in 1..=times {
                    let start = ((f32::from(time) + 0.15 * noise.next()) * gap * RATE) as usize;
                    points
                        .iter_mut()
                        .skip(start)
                        .zip(&once)
                        .for_each(|(point, added)| *point += added);
                }
            }
            Layer::Swell(seconds) => dsp::fade_in(&mut points, (seconds * RATE) as usize),
        }
    }
    dsp::fade_in(&mut points, 8);
    let ending = points.len() / 8;
    dsp::fade_out(&mut points, ending);
    points
}

fn add_skin(points: &mut [f32], mut level: f32, [from, to]: [f32; 2], slide: f32, ring: f32) {
    let (settle, shrink) = (
        (-3.0 / (slide * RATE)).exp(),
        (-dsp::decay_in(ring) / RATE).exp(),
    );
    let (mut phase, mut excess) = (0.0_f32, from - to);
    for point in points {
        *point += level * phase.sin();
        phase = (phase + TAU * (to + excess) / RATE) % TAU;
        excess *= settle;
        level *= shrink;
    }
}
