//! Lays a timbre's samples across the keyboard, with its envelopes, vibrato and filter.

use super::timbre::{Series, Timbre};
use super::wave::{self, Wave};
use crate::synth::font::Draft;
use crate::synth::font::region::*;

/// Each sample serves six keys, which keeps the body's resonances nearly in place.
const KEYS_PER_SAMPLE: u8 = 6;
const LOWEST_ROOT: u8 = 30;
const HIGHEST_ROOT: u8 = 120;

/// The velocities of each step in brightness.
const LAYER: u8 = 12;

pub(super) fn draft(timbre: &Timbre) -> Result<Draft, String> {
    let mut draft = Draft::new(1.0);
    if matches!(timbre.series, Series::Levels([])) {
        add_sample(&mut draft, timbre, 60, [0, 127])?;
        return Ok(draft);
    }
    for root in (LOWEST_ROOT..=HIGHEST_ROOT).step_by(KEYS_PER_SAMPLE.into()) {
        let low = if root == LOWEST_ROOT {
            0
        } else {
            root - KEYS_PER_SAMPLE / 2
        };
        let high = if root == HIGHEST_ROOT {
            127
        } else {
            root + KEYS_PER_SAMPLE / 2 - 1
        };
        add_sample(&mut draft, timbre, root, [low, high])?;
    }
    Ok(draft)
}

fn add_sample(draft: &mut Draft, timbre: &Timbre, root: u8, keys: [u8; 2]) -> Result<(), String> {
    let Wave { bytes, span } = wave::render(timbre, root);
    let start = draft.add_points(&bytes)?;
    let span = Span {
        start,
        end: start + span.end,
        loop_start: start + span.loop_start,
        loop_end: start + span.loop_end,
        ..span
    };
    let mut zone = zone(timbre, root);
    zone.set_range(KEYS, keys);

    let layered = timbre.touch > 0.0 && timbre.sweep.is_none();
    let step = if layered { LAYER } else { 128 };
    for softest in (0..128).step_by(step.into()) {
        zone.set_range(VELOCITIES, [softest, (softest + step - 1).min(127)]);
        if layered {
            let octaves = 4.8 * (f32::from(softest + LAYER) / 127.0).powf(1.5);
            let cutoff = (2.2 * wave::hertz(root)).max(600.0) * octaves.exp2() / timbre.touch;
            zone.0[CUTOFF] = cents(cutoff).min(OPEN_CUTOFF);
        }
        let Some(detune) = timbre.twin else {
            draft.add_region(zone, span)?;
            continue;
        };
        // A sound that swells can start anywhere in its loop, which makes the two sides differ.
        let elsewhere = if timbre.attack >= 0.02 {
            span.loop_start + (span.loop_end - span.loop_start) * 3 / 7
        } else {
            start
        };
        for (side, start) in [(-1, start), (1, elsewhere)] {
            let mut zone = zone;
            zone.0[PAN] = 330 * side;
            zone.0[FINE_TUNE] = detune * side;
            zone.0[VIBRATO_RATE] += 90 * side;
            // rustysynth applies 40% of an attenuation, so this is 3.6 dB.
            zone.0[ATTENUATION] = 90;
            draft.add_region(zone, Span { start, ..span })?;
        }
    }
    Ok(())
}

fn zone(timbre: &Timbre, root: u8) -> Zone {
    let mut zone = Zone::DEFAULT;
    let values = &mut zone.0;
    values[LOOP_MODE] = 1;
    values[ATTACK] = timecents(timbre.attack);
    values[RELEASE] = falling(timbre.release);
    if let Some(ring) = timbre.ring {
        values[DECAY] = falling(ring);
        values[SUSTAIN] = 1000;
        // Two octaves up, a note rings half as long.
        values[KEY_TO_DECAY] = 50;
    }
    if matches!(timbre.series, Series::Levels([])) {
        (values[SCALE_TUNING], values[KEY_TO_DECAY]) = (30, 0);
    }

    values[VIBRATO_DEPTH] = timbre.vibrato.0 as i16;
    values[VIBRATO_RATE] = cents(timbre.vibrato.1);
    values[VIBRATO_DELAY] = timecents(if timbre.vibrato.0 < 50.0 { 0.22 } else { 0.0 });
    values[MOD_LFO_TO_VOLUME] = (10.0 * timbre.tremolo.0) as i16;
    values[MOD_LFO_RATE] = cents(timbre.tremolo.1);

    if let Some(sweep) = timbre.sweep {
        values[CUTOFF] = cents((sweep.from * wave::hertz(root)).max(150.0)).min(OPEN_CUTOFF);
        values[RESONANCE] = (10.0 * sweep.resonance_db) as i16;
        // A filter that crosses Nyquist is switched off and on, with a click.
        values[MOD_ENVELOPE_TO_CUTOFF] =
            ((1200.0 * sweep.octaves) as i16).min(OPEN_CUTOFF - values[CUTOFF]);
        // rustysynth shortens this stage as the velocity grows: to under a third at 100.
        values[MOD_ATTACK] = timecents(3.2 * sweep.rise);
        values[MOD_DECAY] = timecents(sweep.fall);
        values[MOD_SUSTAIN] = (1000.0 * (1.0 - sweep.stays)) as i16;
        values[MOD_RELEASE] = timecents(2.0 * timbre.release);
    } else if timbre.glide.0 != 0.0 {
        values[MOD_ENVELOPE_TO_PITCH] = timbre.glide.0 as i16;
        values[MOD_DECAY] = timecents(timbre.glide.1);
        values[MOD_SUSTAIN] = 1000;
        values[MOD_RELEASE] = timecents(timbre.glide.1);
    }
    zone
}

fn timecents(seconds: f32) -> i16 {
    (1200.0 * seconds.log2()).max(-12_000.0) as i16
}

/// The setting for a fall of 60 dB in `seconds`: rustysynth's stages are 80 dB long.
pub(super) fn falling(seconds: f32) -> i16 {
    timecents(seconds * 80.0 / 60.0)
}

/// A frequency in cents above key 0.
fn cents(hertz: f32) -> i16 {
    (1200.0 * (hertz / wave::hertz(0)).log2()) as i16
}
