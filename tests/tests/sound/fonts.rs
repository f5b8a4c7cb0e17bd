//! Reading SoundFonts, good and bad.

use musikla::ErrorKind;
use musikla::prelude::*;
use musikla::synth::SoundFont;

use crate::analysis::{Signal, decibels, dry, hertz};
use crate::test_font::{COARSE_TUNE, EXCLUSIVE_CLASS, PAN, TREMOLO, TestFont, sines};

fn tuned(semitones: i16) -> TestFont {
    TestFont {
        zones: vec![vec![(COARSE_TUNE, semitones)]],
        ..TestFont::default()
    }
}

fn plays(music: &Music, font: SoundFont, key: i32) -> bool {
    Signal::of(music, &dry(font))
        .between(0.05, 0.45)
        .amplitude_at(hertz(key))
        > 0.05
}

fn error_of(bytes: &[u8]) -> musikla::Error {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("faulty.sf2");
    std::fs::write(&path, bytes).unwrap();
    let error = SoundFont::load(&path).unwrap_err();
    assert!(error.to_string().contains("faulty.sf2"), "{error}");
    error
}

#[test]
fn a_font_plays_from_a_file_as_from_bytes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, TestFont::default().bytes()).unwrap();
    let sound = Signal::of(&music! { A/4 }, &dry(SoundFont::load(&file).unwrap()));
    assert!(sound.between(0.1, 0.9).cents_from(440.0).abs() < 0.1);
    assert_eq!(sound.samples, Signal::of(&music! { A/4 }, &sines()).samples);
}

#[test]
fn each_voice_can_have_its_own_font_bank_and_program() {
    let fifth = TestFont {
        bank: 3,
        program: 9,
        ..tuned(7)
    }
    .font()
    .instrument(3, 10)
    .unwrap();
    let octave = tuned(12).font().instrument(0, 1).unwrap();
    let note = music! { A/8 };
    let music = Music::parallel([note.clone().with(fifth), note.clone().with(octave), note]);
    assert!(
        [69, 76, 81]
            .into_iter()
            .all(|key| plays(&music, TestFont::default().font(), key))
    );
}

#[test]
fn a_named_preset_must_exist_but_a_general_midi_one_has_a_stand_in() {
    let font = TestFont {
        bank: 3,
        program: 9,
        ..TestFont::default()
    }
    .font();
    let error = font.instrument(3, 9).unwrap_err().to_string();
    assert!(
        error.contains("no program 9 in bank 3") && error.contains("has program 10"),
        "{error}"
    );
    assert!(plays(&music! { :violin A/8 }, font, 69));
}

#[test]
fn a_preset_adds_to_its_instrument() {
    let font = TestFont {
        preset_zone: vec![(COARSE_TUNE, 2)],
        ..tuned(3)
    };
    assert!(plays(&music! { A/8 }, font.font(), 74));
}

#[test]
fn both_sides_of_an_exclusive_stereo_sound_are_heard() {
    let zones = [-500, 500]
        .map(|pan| vec![(PAN, pan), (EXCLUSIVE_CLASS, 1)])
        .into();
    let audio = music! { A/8 }
        .render(&dry(TestFont {
            zones,
            ..TestFont::default()
        }
        .font()))
        .unwrap();
    assert!(
        [0, 1]
            .into_iter()
            .all(|side| Signal::side(&audio, side).peak() > 0.1)
    );
}

#[test]
fn a_tremolo_is_as_deep_in_either_direction() {
    for centibels in [60, -60] {
        let font = TestFont {
            zones: vec![vec![(TREMOLO, centibels)]],
            ..TestFont::default()
        };
        let signal = Signal::of(&music! { A/4 }, &dry(font.font()));
        let levels = (20..160)
            .map(|step| f64::from(step) * 0.005)
            .map(|start| decibels(signal.between(start, start + 0.005).peak()));
        let swing = levels.clone().fold(f64::MIN, f64::max) - levels.fold(f64::MAX, f64::min);
        assert!((10.0..12.5).contains(&swing), "{swing} dB");
    }
}

#[test]
fn a_short_loop_plays_on_the_highest_key() {
    let font = TestFont {
        loop_points: [100, 200],
        ..tuned(24)
    };
    let top = Music::from(Pitch::from_midi(127)).stretch(Length::EIGHTH);
    assert!(Signal::of(&top, &dry(font.font())).between(0.3, 0.4).peak() > 0.05);
}

#[test]
fn a_missing_file_or_a_folder_is_an_error_that_names_it() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().join("gone.sf2"), folder.path().into()] {
        let error = SoundFont::load(&path).unwrap_err();
        assert_eq!(
            (error.kind(), error.place()),
            (ErrorKind::Io, path.to_str())
        );
    }
}

#[test]
fn damage_is_an_error_that_names_the_file_and_the_cause() {
    let good = TestFont::default().bytes();
    let two_points = TestFont {
        loop_points: [998, 1000],
        ..TestFont::default()
    };
    let mut huge_chunk = good.clone();
    let at = good.windows(4).position(|id| id == b"igen").unwrap();
    huge_chunk[at + 7] = 0xE0;
    let cases = [
        (&good[..good.len() / 2], "cut short"),
        (&two_points.bytes()[..], "loop of only 2 points"),
        (&huge_chunk[..], "`igen` chunk"),
        (b"MThd and so on", "not an SF2"),
        (b"", "not an SF2"),
    ];
    for (bytes, cause) in cases {
        let error = error_of(bytes);
        assert!(
            error.kind() == ErrorKind::Format && error.message().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn a_fault_in_the_synthesizer_is_an_error_that_names_the_font() {
    // One step is now longer than the loop, so rustysynth reads past the sample.
    let error = music! { c/8 }.render(&dry(tuned(120).font())).unwrap_err();
    assert_eq!(error.place(), Some("a font in memory, bank 0, program 1"));
}

#[test]
fn no_change_of_one_byte_causes_a_panic_or_bad_samples() {
    let good = TestFont::default().bytes();
    let tables = good.windows(4).position(|id| id == b"pdta").unwrap();
    let music = music!("[C,,Ac'']/256");
    let (mut played, mut refused) = (0, 0);
    for at in (0..60).chain(tables - 8..good.len()) {
        for flipped in [0x01, 0x80] {
            let mut bytes = good.clone();
            bytes[at] ^= flipped;
            match SoundFont::from_bytes(bytes)
                .and_then(|font| music.render(&dry(font).sample_rate(16_000)))
            {
                Ok(audio) => {
                    assert!(
                        audio
                            .frames()
                            .as_flattened()
                            .iter()
                            .all(|sample| sample.abs() < 1.0)
                    );
                    played += 1;
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(played > 100 && refused > 100);
}
