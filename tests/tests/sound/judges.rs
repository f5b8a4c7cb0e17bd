//! Checks against other programs and real fonts. `.ci/checks/sound.sh` runs them.

use std::{fs, path::Path, process::Command};

use musikla::format::SaveOptions;
use musikla::prelude::*;
use musikla::synth::SoundFont;

use crate::analysis::{Signal, dry, hertz, read_wav};
use crate::test_font::sines;

const TIM: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";

fn run(folder: &Path, command: &str) -> Vec<u8> {
    let mut words = command.split(' ');
    let output = Command::new(words.next().unwrap())
        .args(words)
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{command}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

#[test]
#[ignore = "needs sox and flac"]
fn other_programs_read_the_same_samples() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let options = SaveOptions::new().sound(sines());
    // The last block of a FLAC file is full, a few frames long, or absent.
    let lengths = [8192, 8193, 8200, 10_000, 3, 0];
    for frames in lengths {
        let length = musikla::theory::Fraction::new(frames, 4 * 44_100).unwrap();
        let music = music! { cc(10, 20) A r4 }.stretch(length);
        music.save_with(folder.join("a.wav"), &options).unwrap();
        let expected = fs::read(folder.join("a.wav")).unwrap();
        assert_eq!(read_wav(&expected).0, 44_100);
        assert!(run(folder, "sox a.wav -t s16 -L -") == expected[44..]);
        if cfg!(feature = "flac") {
            music.save_with(folder.join("a.flac"), &options).unwrap();
            run(folder, "flac --test a.flac");
            assert!(
                run(
                    folder,
                    "flac -dc --force-raw-format --endian=little --sign=signed a.flac"
                ) == expected[44..]
            );
        }
    }
}

#[cfg(feature = "decode")]
#[test]
#[ignore = "needs sox, flac, oggenc and lame"]
fn samples_come_from_every_kind_of_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(
        folder.join("a.wav"),
        crate::samples::wav(48_000, &[440.0, 660.0]),
    )
    .unwrap();
    let files = [
        ("a.flac", "flac a.wav"),
        ("a.ogg", "oggenc a.wav"),
        ("a.mp3", "lame a.wav a.mp3"),
        ("8.wav", "sox a.wav -b 8 8.wav"),
        ("24.wav", "sox a.wav -b 24 24.wav"),
        ("float.wav", "sox a.wav -e float float.wav"),
        ("law.wav", "sox a.wav -e u-law law.wav"),
        ("six.wav", "sox a.wav six.wav remix 1 2 0 0 0 0"),
    ];
    for (name, command) in files {
        run(folder, command);
        let audio = sample(folder.join(name)).render(&sines()).unwrap();
        assert_eq!(audio.frames().len(), 22_050, "{name}");
        for (side, hertz) in [(0, 440.0), (1, 660.0)] {
            let amplitude = Signal::side(&audio, side).amplitude_at(hertz);
            assert!((amplitude - 0.5).abs() < 0.04, "{name}: {amplitude}");
        }
    }
}

#[test]
#[ignore = "needs timgm6mb-soundfont"]
fn every_program_of_a_real_font_plays() {
    assert!(SoundFont::system().is_some());
    let font = SoundFont::load(TIM).unwrap();
    for program in 1..=128 {
        let music = music! { [C,,Cc!]/8 }.with(font.instrument(0, program).unwrap());
        assert!(
            Signal::of(&music.then(cc(120, 0)), &sines().sample_rate(16_000)).peak() > 1e-3,
            "program {program}"
        );
    }
}

#[test]
#[ignore = "needs fluidsynth and timgm6mb-soundfont"]
fn a_real_font_sounds_as_it_does_in_fluidsynth() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (voice, program) in [
        (music! { :piano A/4 }, 1),
        (music! { :clarinet A/4 }, 72),
        (music! { :guitar A/4 }, 25),
    ] {
        voice.save(folder.join("a.mid")).unwrap();
        run(
            folder,
            &format!("fluidsynth -niq -R 0 -C 0 -r 44100 -T raw -O float -F a.raw {TIM} a.mid"),
        );
        let raw = fs::read(folder.join("a.raw")).unwrap();
        let left = raw
            .as_chunks()
            .0
            .iter()
            .step_by(2)
            .map(|&bytes| f32::from_le_bytes(bytes));
        let theirs = Signal {
            samples: left.collect(),
            rate: 44_100.0,
        }
        .between(0.1, 0.9);
        let ours = Signal::of(&voice, &dry(SoundFont::load(TIM).unwrap())).between(0.1, 0.9);
        assert!(
            (ours.cents_from(hertz(69)) - theirs.cents_from(hertz(69))).abs() < 2.0,
            "program {program}"
        );
        assert!(
            (ours.brightness() / theirs.brightness() - 1.0).abs() < 0.15,
            "program {program}"
        );
    }
}

#[cfg(feature = "decode")]
#[test]
#[ignore = "needs musescore-general-soundfont-small"]
fn a_compressed_font_plays_in_tune_through_its_loops() {
    let font = SoundFont::load("/usr/share/sounds/sf3/MuseScore_General_Lite.sf3").unwrap();
    let sound = Signal::of(&music! { :clarinet A2 }, &dry(font));
    for from in [0.5, 7.0] {
        let steady = sound.between(from, from + 0.8);
        assert!(steady.cents_from(440.0).abs() < 8.0 && steady.amplitude_at(440.0) > 0.005);
    }
}
