//! Samples, fonts, effects and audio files, through the real-time player.

use std::{fs, sync::mpsc};

use musikla::format::{FileOutput, SaveOptions};
use musikla::play::{MidiPort, Stepper};
use musikla::prelude::*;
use musikla::synth::{Decibels, Sample, SoundFont, SoundSettings};
use musikla::{Error, ErrorKind};

use crate::samples::wav;
use crate::test_font::{COARSE_TUNE, TestFont, sines};

const RATE: usize = 16_000;

fn stepped(sound: &SoundSettings) -> (Player, Stepper) {
    Player::stepped(Settings::default().sound(sound.clone())).unwrap()
}

fn run(stepper: &mut Stepper, millis: usize) -> Vec<f32> {
    let mut samples = vec![0.0; 2 * millis * RATE / 1000];
    stepper.fill(&mut samples);
    samples
}

fn peak(samples: &[f32]) -> f32 {
    samples
        .iter()
        .fold(0.0, |most, sample| sample.abs().max(most))
}

fn sound() -> SoundSettings {
    sines().sample_rate(RATE as u32)
}

fn beep() -> Sample {
    Sample::from_bytes(wav(22_050, &[500.0, 700.0])).unwrap()
}

/// Two fonts and a sample of another rate, whole and cut short.
fn ensemble() -> Music {
    let font = TestFont {
        bank: 3,
        program: 4,
        preset_zone: vec![(COARSE_TUNE, 7)],
        ..TestFont::default()
    };
    let fifth = Voice::from(font.font().instrument(3, 5).unwrap());
    let (whole, cut) = (Music::from(beep()), beep().lasting(Length::EIGHTH));
    music! { T120 L/4 (cc(93, 127) C E | :$fifth G A | $cut $whole) }
}

#[test]
fn fonts_samples_and_every_effect_sound_as_they_do_in_a_file() {
    let sound = sound().reverb(2.0).chorus(2.0).gain(Decibels(20.0));
    let sound = sound.effect(|frames, _| frames.iter_mut().for_each(|frame| frame.swap(0, 1)));
    let rendered = ensemble().render(&sound).unwrap();
    let (player, mut stepper) = stepped(&sound);
    player.play(ensemble());
    let played = run(&mut stepper, 1500);
    assert!(
        (0.9..1.0).contains(&peak(&played)),
        "the limiter is at work"
    );
    let rendered = &rendered.frames().as_flattened()[..played.len()];
    let gaps: Vec<_> = played.iter().zip(rendered).map(|(a, b)| a - b).collect();
    assert!(peak(&gaps) < 1e-4, "they differ by {}", peak(&gaps));
}

#[test]
fn a_sample_is_held_by_a_pause_and_ended_by_a_stop() {
    let (player, mut stepper) = stepped(&sound());
    let track = player.play(beep());
    assert!(peak(&run(&mut stepper, 100)) > 0.4);
    track.pause();
    assert_eq!(peak(&run(&mut stepper, 1000)[RATE / 10..]), 0.0);
    track.resume();
    assert!(peak(&run(&mut stepper, 100)) > 0.4);
    track.stop(At::Now);
    assert_eq!(peak(&run(&mut stepper, 100)[RATE / 20..]), 0.0);
}

#[test]
fn a_missing_sample_stops_its_track_and_is_named() {
    let (player, mut stepper) = stepped(&sound());
    let track = player.play(music! { C/64 sample("no-such-hat.wav") });
    run(&mut stepper, 100);
    assert!(
        track
            .error()
            .unwrap()
            .to_string()
            .contains("no-such-hat.wav")
    );
}

#[test]
fn preloading_reads_the_font_ahead_of_playing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("organ.sf2");
    fs::write(&path, TestFont::default().bytes()).unwrap();
    let [(warm, mut stepper), (cold, _stepper)] =
        [(); 2].map(|()| stepped(&sound().font(SoundFont::load(&path).unwrap())));
    let endless = music! { A * true };
    warm.preload(&endless).unwrap();
    fs::write(&path, "").unwrap();

    warm.play(&endless);
    assert!(peak(&run(&mut stepper, 100)) > 0.01);
    let error = cold.preload(&endless).unwrap_err();
    assert!(error.kind() == ErrorKind::Format && error.to_string().contains("organ.sf2"));
}

#[test]
fn sound_a_port_and_files_all_get_one_playing() {
    let folder = tempfile::tempdir().unwrap();
    let names: &[_] = if cfg!(feature = "flac") {
        &["take.wav", "take.flac"]
    } else {
        &["take.wav"]
    };
    let options = SaveOptions::new().sound(sound());
    let (player, mut stepper) = stepped(&sound());
    let (sender, messages) = mpsc::channel();
    let port = MidiPort::from_fn(move |bytes| sender.send(bytes.to_vec()).map_err(Error::other));
    player.connect(port).unwrap();
    for name in names {
        player
            .record_to(FileOutput::create(folder.path().join(name), &options).unwrap())
            .unwrap();
    }
    player.play(ensemble());
    assert!(peak(&run(&mut stepper, 1200)) > 0.4);
    player.close().unwrap();

    let presses = messages.try_iter().filter(|bytes| bytes[0] >> 4 == 9);
    assert_eq!(
        presses.map(|bytes| bytes[1]).collect::<Vec<_>>(),
        [60, 67, 64, 69]
    );
    for path in names.iter().map(|name| folder.path().join(name)) {
        let recorded = fs::read(&path).unwrap();
        ensemble().save_with(&path, &options).unwrap();
        assert!(
            recorded == fs::read(&path).unwrap(),
            "{path:?} differs from a saved one"
        );
    }
}
