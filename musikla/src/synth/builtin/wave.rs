//! One sample of a timbre: an opening whose partials change, then a loop in which they are steady.

use std::f32::consts::PI;

use super::dsp::{self, Noise, Ring, Spectrum};
use super::timbre::{Series, Timbre};
use crate::synth::bus::peak;
use crate::synth::font::region::Span;
use crate::synth::settings::Decibels;

const MIDDLE_C: f32 = 261.626;
const MOST_HARMONICS: usize = 144;

/// Leaves room for a sample to be played a few semitones higher.
const HIGHEST_HERTZ: f32 = 13_000.0;

/// Partials this far below the note's level are left out: -60 dB.
const FLOOR: f32 = 1e-3;

/// The level of every instrument over the start of a note, and how long that start is.
const LOUDNESS: f32 = 0.2;
const LOUDNESS_SECONDS: f32 = 0.25;

pub(super) struct Wave {
    pub bytes: Vec<u8>,
    /// Counted from the first of `bytes`.
    pub span: Span,
}

pub(super) fn hertz(key: u8) -> f32 {
    440.0 * ((f32::from(key) - 69.0) / 12.0).exp2()
}

pub(super) fn render(timbre: &Timbre, root: u8) -> Wave {
    let note = hertz(root);
    let partials = partials(timbre, note);

    // The rate is chosen so that the loop holds a whole number of cycles: the tuning is exact.
    let noisy = timbre.breath.0 > 0.0;
    let top = partials
        .iter()
        .map(|partial| partial.hertz)
        .fold(if noisy { 3.0 * timbre.breath.1 } else { 0.0 }, f32::max);
    let rough_rate = (3.5 * top).clamp(16_000.0, 40_000.0).max(8.0 * note);
    let length = loop_length(timbre, note);
    let cycles = (note * length as f32 / rough_rate).round();
    let grid = note / cycles;
    let rate = grid * length as f32;

    let opening = opening_seconds(timbre, note);
    let mut noise = Noise::new(root.into());
    let mut spectrum = Spectrum::new(length);
    let mut rings = Vec::new();
    for (index, partial) in partials.iter().enumerate() {
        let cycles = (partial.hertz / grid).round();
        let partial = Ring {
            hertz: cycles * grid,
            ..*partial
        };
        let steady = partial.level * (-partial.decay * opening).exp() * (1.0 - timbre.prompt);
        add_steady(
            &mut spectrum,
            &Ring {
                level: steady,
                ..partial
            },
            grid,
            timbre.spread,
            &mut noise,
        );
        if timbre.bloom > 0.0 && index > 0 {
            // Cancels the partial at first, and the higher it is the longer.
            let decay = dsp::decay_in(timbre.bloom * (index as f32 / 6.0).sqrt().min(1.5));
            rings.push(Ring {
                level: -0.9 * partial.level,
                decay,
                ..partial
            });
        } else if steady < partial.level {
            let beat = if index > 0 {
                2.0 * timbre.prompt * noise.next()
            } else {
                0.0
            };
            let decay = partial.decay + 5.0 * timbre.prompt * (note / MIDDLE_C).sqrt();
            rings.push(Ring {
                hertz: partial.hertz + beat,
                level: partial.level - steady,
                decay,
                ..partial
            });
        }
    }
    if noisy {
        add_breath(&mut spectrum, timbre.breath, grid, &mut noise);
    }

    let loop_start = (opening * rate) as usize;
    let mut points = vec![0.0; loop_start];
    dsp::add_rings(&mut points, &rings, rate, FLOOR / 4.0);
    if let Some(knock) = timbre.knock {
        knock.add_to(&mut points, rate, &mut noise);
    }
    dsp::fade_out(&mut points, loop_start / 2);
    points.resize(loop_start + length, 0.0);
    add_repeating(&mut points, &spectrum.into_points());
    dsp::fade_in(&mut points, loop_start.min((0.001 * rate) as usize));

    let gain = gain(timbre, note, &partials, &points, rate).min(0.99 / peak(&points));
    let end = points.len() as u32;
    let span = Span {
        start: 0,
        end,
        loop_start: loop_start as u32,
        loop_end: end,
        rate: rate.round() as u32,
        root,
        cents: 0,
    };
    Wave {
        bytes: dsp::to_bytes(&points, gain),
        span,
    }
}

/// The partials of a note, with the power of one cosine between them.
fn partials(timbre: &Timbre, note: f32) -> Vec<Ring> {
    let stiffness = timbre.stiffness * (note / MIDDLE_C).clamp(0.3, 4.0);
    let harmonic = |index: usize, level: f32| {
        let n = index as f32 + 1.0;
        let hertz = note * n * ((1.0 + stiffness * n * n) / (1.0 + stiffness)).sqrt();
        let even = if index % 2 == 1 { timbre.even } else { 1.0 };
        let node = if timbre.pluck > 0.0 {
            0.12 + (PI * n * timbre.pluck).sin().abs()
        } else {
            1.0
        };
        let decay = timbre.damping * ((hertz - note).max(0.0) / 1000.0).powf(1.15);
        Ring {
            hertz,
            level: level * even * node,
            phase: 0.0,
            decay,
        }
    };
    let mut partials: Vec<Ring> = match timbre.series {
        Series::Slope(slope) => (0..MOST_HARMONICS)
            .map(|index| harmonic(index, (index as f32 + 1.0).powf(-slope)))
            .collect(),
        Series::Levels(levels) => levels
            .iter()
            .enumerate()
            .map(|(index, &level)| harmonic(index, level))
            .collect(),
        Series::Modes(modes) => {
            let haste = (note / MIDDLE_C).powf(0.3);
            let mode = |&(ratio, level, seconds)| Ring {
                hertz: note * ratio,
                level,
                phase: 0.0,
                decay: haste * dsp::decay_in(seconds),
            };
            modes.iter().map(mode).collect()
        }
    };
    partials.retain(|partial| partial.hertz <= HIGHEST_HERTZ);

    // Scattered phases keep the peaks low. They are the same for every note, so neighbours match.
    let mut noise = Noise::new(7);
    let rolloff = timbre.rolloff.max(1.5 * note);
    for partial in &mut partials {
        let resonance = |&(centre, octaves, decibels): &(f32, f32, f32)| {
            let distance = 2.0 * (partial.hertz / centre).log2() / octaves;
            decibels / (1.0 + distance * distance)
        };
        let body = Decibels(timbre.formants.iter().map(resonance).sum()).amplitude();
        partial.level *= body / (1.0 + (partial.hertz / rolloff).powi(4)).sqrt();
        partial.level *= partial.hertz / partial.hertz.hypot(timbre.lowest);
        partial.phase = PI * noise.next();
    }
    let power: f32 = partials.iter().map(|partial| partial.level.powi(2)).sum();
    partials
        .iter_mut()
        .for_each(|partial| partial.level /= power.sqrt());
    partials.retain(|partial| partial.level > FLOOR);
    partials
}

/// Noise and sections need long loops, or the ear hears them repeat.
fn loop_length(timbre: &Timbre, note: f32) -> usize {
    let usual = match timbre {
        Timbre { spread: 1.0.., .. }
        | Timbre {
            series: Series::Levels([]),
            ..
        } => 32_768,
        Timbre {
            breath: (0.001.., _),
            ..
        } => 16_384,
        Timbre {
            series: Series::Modes(_),
            ..
        }
        | Timbre {
            stiffness: 1e-9.., ..
        } => 8192,
        _ => 4096,
    };
    if (60.0..2500.0).contains(&note) {
        usual
    } else {
        usual.min(16_384)
    }
}

fn opening_seconds(timbre: &Timbre, note: f32) -> f32 {
    let changes =
        timbre.damping > 0.0 || timbre.prompt > 0.0 || matches!(timbre.series, Series::Modes(_));
    let settling = if changes {
        (1.3 * (MIDDLE_C / note).powf(0.45)).min(1.8)
    } else {
        0.0
    };
    let knock = timbre.knock.map_or(0.0, |knock| knock.seconds);
    settling
        .min(timbre.ring.unwrap_or(f32::MAX))
        .max(knock)
        .max(1.5 * timbre.bloom)
        .max(0.002)
}

/// Adds a partial to the loop, with a cloud of weaker ones around it if a section plays it.
fn add_steady(spectrum: &mut Spectrum, partial: &Ring, grid: f32, spread: f32, noise: &mut Noise) {
    let centre = (partial.hertz / grid).round() as usize;
    let width = partial.hertz * ((spread / 1200.0).exp2() - 1.0) / grid;
    let reach = (2.0 * width) as usize;
    let weight = |offset: usize| (-(offset as f32 / width).powi(2)).exp();
    let cloud: f32 = (1..=reach).map(|offset| 2.0 * weight(offset).powi(2)).sum();
    // A narrow cloud would throb, so there the centre keeps most of the power.
    let share = (cloud / (cloud + 16.0)).min(0.85);
    let mut add = |cycles, level: f32, phase: f32| {
        spectrum.add(cycles, level * phase.cos(), level * phase.sin())
    };
    add(centre, partial.level * (1.0 - share).sqrt(), partial.phase);
    for offset in 1..=reach {
        let level = partial.level * weight(offset) * (share / cloud).sqrt();
        add(centre + offset, level, PI * noise.next());
        add(centre.saturating_sub(offset), level, PI * noise.next());
    }
}

fn add_breath(spectrum: &mut Spectrum, (level, centre): (f32, f32), grid: f32, noise: &mut Noise) {
    // The squares of the shape below add up to about 0.59 times the number of bins under the centre.
    let level = level * (1.5 * grid / (0.59 * centre)).sqrt();
    let (last, mut cycles) = (((10.0 * centre).min(HIGHEST_HERTZ) / grid) as usize, 1);
    while cycles < last {
        let x = cycles as f32 * grid / centre;
        let shape = level * x / (1.0 + 0.5 * x * x * x) * 0.7;
        spectrum.add(cycles, shape * noise.next(), shape * noise.next());
        cycles += 1;
    }
}

fn add_repeating(points: &mut [f32], cycle: &[f32]) {
    let (count, mask, mut i) = (points.len(), cycle.len() - 1, 0);
    while i < count {
        points[i] += cycle[i & mask];
        i += 1;
    }
}

/// The gain that makes this note as loud as any other.
fn gain(timbre: &Timbre, note: f32, partials: &[Ring], points: &[f32], rate: f32) -> f32 {
    // A steady sound is measured whole, since a section swells and ebbs.
    let count = if timbre.ring.is_some() {
        ((LOUDNESS_SECONDS * rate) as usize).min(points.len())
    } else {
        points.len()
    };
    let fall = timbre
        .ring
        .map_or(0.0, |ring| dsp::decay_in(ring) * (note / MIDDLE_C).sqrt());
    let shrink = (-2.0 * fall / rate).exp();
    let (mut power, mut envelope, mut i) = (0.0, 1.0, 0);
    while i < count {
        power += envelope * points[i] * points[i];
        envelope *= shrink;
        i += 1;
    }
    // The ear hears the range above 1.5 kHz better, and a sound that lasts as louder.
    let presence =
        |partial: &Ring| partial.level.powi(2) / (1.0 + (1500.0 / partial.hertz).powi(2));
    let ear = 1.0 + 2.0 * partials.iter().map(presence).sum::<f32>();
    let lasting = if timbre.ring.is_none() { -2.5 } else { 0.0 };
    LOUDNESS * Decibels(timbre.trim + lasting).amplitude() / (ear * power / count as f32).sqrt()
}
