//! The built-in bank.

use musikla::prelude::*;
use musikla::synth::SoundFont;
use musikla::theory::{Instrument, Program, Time, Velocity};

use crate::analysis::{Signal, decibels, dry, hertz};

const PIANO: i32 = 1;

/// The synthesizer moves a slow envelope in steps, which show up to this size: -74 dB.
const ENVELOPE_STEP: f64 = 2e-4;

fn note(key: i32, milliseconds: u32) -> Music {
    Music::from(Pitch::from_midi(key)).stretch(Time::from_millis(milliseconds))
}

fn play(program: i32, music: Music) -> Signal {
    Signal::of(
        &music.with(Program::new(program).unwrap()),
        &dry(SoundFont::builtin()),
    )
}

/// Plays the keys one by one, each silenced before the next, and returns each one's sound.
fn each_key(instrument: Instrument, keys: &[i32], milliseconds: u32) -> Vec<Signal> {
    let music: Music = keys
        .iter()
        .map(|&key| note(key, milliseconds).then(cc(120, 0)))
        .collect();
    let sound = Signal::of(
        &music.with(instrument),
        &dry(SoundFont::builtin()).sample_rate(32_000),
    );
    let seconds = f64::from(milliseconds) / 1000.0;
    (0..keys.len())
        .map(|index| sound.between(index as f64 * seconds, (index + 1) as f64 * seconds))
        .collect()
}

fn melodic(program: i32) -> Instrument {
    Program::new(program).unwrap().into()
}

#[test]
fn the_piano_is_in_tune_on_all_its_keys() {
    let keys: Vec<_> = (21..=108).collect();
    for (&key, sound) in keys.iter().zip(each_key(melodic(PIANO), &keys, 600)) {
        let cents = sound.between(0.05, 0.6).cents_from(hertz(key));
        assert!(cents.abs() < 2.0, "key {key} is {cents:.1} cents off");
    }
}

fn check_tuning_and_level(programs: impl Iterator<Item = i32>) {
    for program in programs {
        // Each program tries other keys, so that between them they cover every one.
        let keys = [36, 54, 72, 90].map(|key| key + program % 18);
        for (&key, sound) in keys.iter().zip(each_key(melodic(program), &keys, 600)) {
            // Some instruments are out of tune with themselves on purpose: this hears the left one.
            let cents = sound.between(0.1, 0.6).cents_from(hertz(key));
            assert!(
                cents.abs() < 10.0,
                "program {program}, key {key} is {cents:.1} cents off"
            );
            let loudest =
                [0.0, 0.2, 0.4].map(|from| decibels(sound.between(from, from + 0.2).rms()));
            let level = loudest.into_iter().fold(f64::MIN, f64::max);
            assert!(
                (-33.0..-18.0).contains(&level),
                "program {program}, key {key} is at {level:.1} dB"
            );
        }
    }
}

#[test]
fn acoustic_programs_are_in_tune_and_balanced() {
    check_tuning_and_level(1..=64);
}

#[test]
fn wind_and_synthetic_programs_are_in_tune_and_balanced() {
    check_tuning_and_level(65..=115);
}

#[test]
fn unpitched_programs_sound() {
    for program in 116..=128 {
        let peak = play(program, note(60, 1500)).peak();
        assert!(
            (0.03..0.6).contains(&peak),
            "program {program} peaks at {peak}"
        );
    }
}

#[test]
fn the_ends_of_the_midi_range_sound() {
    for sound in each_key(melodic(82), &[0, 127], 500) {
        assert!(sound.rms() > 0.01);
    }
}

#[test]
fn loops_do_not_click() {
    for program in [1, 5, 7, 12, 17, 20, 25, 34, 43, 49, 53, 59, 72, 74, 90] {
        for key in [47, 66] {
            // A click stands far above the highs just before it, in a sound that only holds or fades.
            let highs = play(program, note(key, 3000)).slope().slope().slope();
            let peaks: Vec<_> = (12..99)
                .map(|at| {
                    highs
                        .between(0.03 * f64::from(at), 0.03 * f64::from(at + 1))
                        .peak()
                })
                .collect();
            for (index, run) in peaks.windows(4).enumerate() {
                let before = run[0].max(run[1]).max(run[2]);
                assert!(
                    run[3] < 2.0 * before + ENVELOPE_STEP,
                    "program {program}, key {key}, window {index}: {run:?}"
                );
            }
        }
    }
}

#[test]
fn struck_sounds_die_away_and_blown_ones_hold() {
    let fall = |program| {
        let sound = play(program, note(60, 3000));
        decibels(sound.between(0.1, 0.6).rms() / sound.between(2.4, 2.9).rms())
    };
    for program in [PIANO, 7, 13, 25, 34, 47, 106] {
        assert!(fall(program) > 12.0, "program {program} holds");
    }
    for program in [17, 20, 41, 49, 53, 57, 66, 74, 82] {
        assert!(fall(program).abs() < 4.0, "program {program} fades");
    }
}

#[test]
fn a_hammer_is_sudden_and_a_bow_is_not() {
    let start = |program| {
        let sound = play(program, note(60, 500));
        sound.between(0.0, 0.015).peak() / sound.peak()
    };
    assert!(start(PIANO) > 0.7);
    assert!(start(41) < 0.3);
    assert!(start(50) < 0.1);
}

#[test]
fn a_damper_stops_the_piano_but_not_the_harp() {
    let after = |program| {
        let sound = play(program, note(60, 300));
        decibels(sound.between(0.7, 0.8).rms() / sound.between(0.2, 0.3).rms())
    };
    assert!(after(PIANO) < -50.0);
    assert!(after(47) > -25.0);
}

#[test]
fn a_piano_is_duller_when_soft_and_as_it_fades() {
    let at = |velocity| play(PIANO, note(60, 2000).with(Velocity::new(velocity).unwrap()));
    let (soft, loud) = (at(40), at(127));
    let opening = loud.between(0.0, 0.2).brightness();
    assert!(soft.between(0.0, 0.2).brightness() < 0.8 * opening);
    assert!(loud.between(1.5, 2.0).brightness() < 0.8 * opening);
}

#[test]
fn timbres_have_their_well_known_marks() {
    let steady = |program| play(program, note(60, 600)).between(0.1, 0.5);
    let harmonic = |sound: &Signal, n: f64| sound.amplitude_at(n * hertz(60));
    let (clarinet, oboe, flute, marimba) = (steady(72), steady(69), steady(74), steady(13));
    assert!(harmonic(&clarinet, 3.0) > 10.0 * harmonic(&clarinet, 2.0));
    assert!(harmonic(&oboe, 4.0) > harmonic(&oboe, 1.0));
    assert!(harmonic(&flute, 1.0) > 2.0 * harmonic(&flute, 2.0));
    assert!(harmonic(&marimba, 4.0) > 10.0 * harmonic(&marimba, 2.0));
    for (brighter, duller) in [(7, PIANO), (26, 25), (57, 61), (37, 33), (82, 90)] {
        assert!(
            steady(brighter).brightness() > 1.5 * steady(duller).brightness(),
            "{brighter} and {duller}"
        );
    }
}

#[test]
fn every_drum_sounds_in_its_own_register() {
    let keys: Vec<_> = (27..=87).collect();
    let drums = each_key(Instrument::named("drums").unwrap(), &keys, 200);
    for (key, drum) in keys.iter().zip(&drums) {
        assert!(
            (0.03..0.6).contains(&drum.peak()),
            "key {key} peaks at {}",
            drum.peak()
        );
    }
    let brightness = |key: usize| drums[key - 27].between(0.02, 0.2).brightness();
    assert!(brightness(36) < 200.0);
    assert!(brightness(42) > 5000.0);
    assert!([41, 43, 45, 47, 48, 50, 38].map(brightness).is_sorted());
}

#[test]
fn a_cymbal_outlasts_its_note_and_a_hi_hat_is_choked() {
    let drums = Instrument::named("drums").unwrap();
    let late = |music: Music| {
        Signal::of(&music.with(drums.clone()), &dry(SoundFont::builtin()))
            .between(0.3, 0.5)
            .rms()
    };
    assert!(late(note(46, 50)) > 1e-3);
    assert!(late(note(46, 50).then(note(42, 50))) < 1e-5);
    let overlapping = Music::parallel([note(46, 50), note(46, 60)]);
    assert!(late(overlapping.then(note(42, 50))) < 1e-5);
}
