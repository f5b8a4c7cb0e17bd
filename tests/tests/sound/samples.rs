//! Recorded sounds among the notes.

use std::f64::consts::TAU;

use musikla::ErrorKind;
use musikla::prelude::*;
use musikla::synth::Sample;
use musikla::theory::Time;

use crate::analysis::{Signal, decibels};
use crate::test_font::{chunk, sines};

/// Half a second at half scale, with one frequency on each channel.
pub fn wav(rate: u32, tones: &[f64]) -> Vec<u8> {
    let channels = tones.len() as u32;
    let frame = |at: u32| {
        tones.iter().map(move |hertz| {
            (16_384.0 * (TAU * hertz * f64::from(at) / f64::from(rate)).sin()) as i16
        })
    };
    let data: Vec<u8> = (0..rate / 2)
        .flat_map(frame)
        .flat_map(i16::to_le_bytes)
        .collect();
    let format = [
        channels << 16 | 1,
        rate,
        rate * 2 * channels,
        (16 << 16) | (2 * channels),
    ]
    .map(u32::to_le_bytes);
    chunk(
        b"RIFF",
        &[
            b"WAVE".to_vec(),
            chunk(b"fmt ", &format.concat()),
            chunk(b"data", &data),
        ]
        .concat(),
    )
}

fn tone(rate: u32, tones: &[f64]) -> Music {
    Sample::from_bytes(wav(rate, tones)).unwrap().into()
}

fn sides(music: &Music) -> [Signal; 2] {
    let audio = music.render(&sines().reverb(1.0)).unwrap();
    [0, 1].map(|side| Signal::side(&audio, side))
}

#[test]
fn a_sample_keeps_its_pitch_level_and_length_from_any_rate() {
    for rate in [8000, 22_050, 44_100, 48_000, 96_000] {
        for side in sides(&tone(rate, &[1000.0])) {
            assert_eq!(side.samples.len(), 22_050);
            let steady = side.between(0.05, 0.45);
            assert!(
                (steady.amplitude_at(1000.0) - 0.5).abs() < 1e-3,
                "from {rate} Hz"
            );
            assert!(
                (steady.rms() - 0.5 / 2_f64.sqrt()).abs() < 1e-3,
                "from {rate} Hz"
            );
        }
    }
}

#[test]
fn resampling_adds_no_false_tones() {
    let [too_high, _] = sides(&tone(96_000, &[30_000.0]));
    assert!(decibels(too_high.between(0.05, 0.45).peak()) < -70.0);
    let [low_rate, _] = sides(&tone(8000, &[3000.0]));
    assert!(decibels(low_rate.between(0.05, 0.45).amplitude_at(5000.0)) < -70.0);
}

#[test]
fn channels_keep_their_sides() {
    let has = |side: &Signal, hertz| side.amplitude_at(hertz) > 0.1;
    let [left, right] = sides(&tone(44_100, &[300.0, 500.0]));
    assert!(has(&left, 300.0) && !has(&left, 500.0) && has(&right, 500.0) && !has(&right, 300.0));
    let [left, right] = sides(&tone(44_100, &[300.0, 500.0, 700.0]));
    assert!(has(&left, 700.0) && has(&right, 700.0) && !has(&left, 500.0));
}

#[test]
fn a_sample_lasts_its_own_time_at_any_tempo() {
    let hit = tone(44_100, &[1000.0]);
    assert_eq!(
        music! { T200 $hit T33 $hit }.duration().unwrap(),
        Time::from_secs(1)
    );
}

#[test]
fn a_musical_length_cuts_it_gently_or_adds_silence() {
    let hit = Sample::from_bytes(wav(44_100, &[101.0])).unwrap();
    let [sound, _] = sides(
        &hit.lasting(Length::SIXTEENTH)
            .then(Music::rest(Length::SIXTEENTH))
            .then(Music::from(hit).stretch(Length::QUARTER)),
    );
    assert_eq!(sound.seconds(), 1.5);
    assert!(sound.between(0.2, 0.25).peak() > 0.49 && sound.between(0.26, 0.49).peak() == 0.0);
    assert!(sound.between(0.2, 0.3).slope().peak() < 0.01);
    assert!(sound.between(0.95, 0.99).peak() > 0.49 && sound.between(1.01, 1.5).peak() == 0.0);
}

#[test]
fn a_sample_follows_the_velocity_volume_and_pan_of_its_voice() {
    let hit = tone(44_100, &[1000.0]);
    let [left, right] = sides(&music! { V64 cc(7, 50) cc(10, 0) $hit });
    assert!((left.peak() - 0.5 * (32.0_f64 / 127.0).powi(2)).abs() < 1e-3);
    assert_eq!(right.peak(), 0.0);
}

#[test]
fn samples_overlap_each_other_and_notes() {
    let hit = tone(44_100, &[1000.0]);
    let [sound, _] = sides(&music! { V64 ($hit | $hit) | A/8 });
    let steady = sound.between(0.05, 0.45);
    assert!((steady.amplitude_at(1000.0) - (64.0_f64 / 127.0).powi(2)).abs() < 1e-3);
    assert!(steady.amplitude_at(440.0) > 0.01);
}

#[test]
fn a_wav_that_does_not_know_its_length_is_read_to_its_end() {
    let mut piped = wav(8000, &[100.0]);
    piped[4..8].fill(0xFF);
    piped[40..44].fill(0xFF);
    assert_eq!(
        Sample::from_bytes(piped).unwrap().duration(),
        Time::from_millis(500)
    );
}

#[test]
fn a_file_is_decoded_once_until_it_changes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, wav(8000, &[100.0])).unwrap();
    let first = Sample::load(&file).unwrap();
    assert_eq!(first, Sample::load(&file).unwrap());
    std::fs::write(&file, wav(16_000, &[100.0])).unwrap();
    assert_ne!(first, Sample::load(&file).unwrap());
}

#[test]
fn a_missing_or_damaged_file_is_an_error_that_names_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hat.wav");
    let error = || sample(&path).render(&sines()).unwrap_err();
    assert_eq!(error().kind(), ErrorKind::Io);
    for bytes in [
        &b"no sound here"[..],
        b"",
        &wav(8000, &[100.0])[..30],
        &wav(8000, &[100.0])[..6000],
        &wav(0, &[100.0]),
    ] {
        std::fs::write(&path, bytes).unwrap();
        assert!(
            error().kind() == ErrorKind::Format && error().to_string().contains("hat.wav"),
            "{}",
            error()
        );
    }
}
