//! Whatever is done to a file, reading it ends in music that plays or in an error with a place.

use musikla::format::{Dialect, Piece};

use crate::guitar_pro::RIFFS;
use crate::midi;

fn survives(bytes: &[u8]) {
    match Piece::from_bytes(bytes) {
        Ok(piece) => drop(piece.music().notes().expect("loaded music plays")),
        Err(error) => assert!(error.place().is_some() || bytes.is_empty(), "{error}"),
    }
}

fn samples() -> Vec<Vec<u8>> {
    let track = b"\0\xFF\x51\x03\x07\xA1\x20\0\xFF\x58\x04\x03\x02\x18\x08\0\xC0\x05\0\x90\x3C\x40\x60\x3C\0\0\xB0\x40\x7F";
    let mut samples = RIFFS.map(<[u8]>::to_vec).to_vec();
    samples.push(midi::file(1, [0, 96], &[track, track]));
    samples.push(include_bytes!("files/riff.mid").to_vec());
    samples.push(include_bytes!("files/riff.tab").to_vec());
    samples.push(include_bytes!("files/air.abc").to_vec());
    samples.push(include_bytes!("files/air.musicxml").to_vec());
    samples.push(include_bytes!("files/two_scores.mxl").to_vec());
    samples
}

#[test]
fn files_cut_anywhere() {
    for sample in samples() {
        (0..sample.len())
            .step_by(sample.len() / 300 + 1)
            .for_each(|length| survives(&sample[..length]));
    }
}

#[test]
fn files_with_changed_bytes() {
    let mut random = fastrand::Rng::with_seed(8);
    for sample in samples() {
        for _ in 0..150 {
            let mut bytes = sample.clone();
            for _ in 0..3 {
                let (at, from) = (random.usize(..bytes.len()), random.usize(..bytes.len()));
                bytes[at] = if random.bool() {
                    random.u8(..)
                } else {
                    bytes[from]
                };
            }
            survives(&bytes);
        }
    }
}

#[test]
fn extreme_figures() {
    for text in [
        "X:1\nL:999999999\nQ:1/999999999=0.000001\nK:C\nC999999999 D999999999 Z999999999 E",
        "X:1\nL:1/999999999\nQ:999999999\nM:255/128\nK:C\n(999999999:1C/999999999>>>>>>>>>D/7 E/11 F/13",
    ] {
        survives(text.as_bytes());
        let printed = Piece::from_bytes(text)
            .unwrap()
            .music()
            .to_notation(Dialect::Script);
        assert!(printed.map_or(true, |text| text.len() < 1000));
    }
}

/// Found by fuzzing: measured in its first tempo, the note had more units than a length can hold.
#[cfg(feature = "script")]
#[test]
fn a_note_held_into_a_far_slower_tempo_prints_as_valid_notation() {
    let short = b"\0\x90\x3C\x40\x01\x3C\0".repeat(20);
    let held = b"\0\x90\x3E\x40\x01\xFF\x51\x03\xF4\x24\0\xA0\x80\x80\0\x80\x3E\0";
    let track = [b"\0\xFF\x51\x03\x01\x86\xA0", &short[..], held].concat();
    let music = crate::piece(midi::file(0, [0x7F, 0xFF], &[&track])).music();
    let text = music.to_notation(Dialect::Script).unwrap();
    let again = musikla::script::Engine::new().run(&text).unwrap().music();
    assert_eq!(
        again.duration().unwrap(),
        music.duration().unwrap(),
        "{text}"
    );
    assert!(text.contains("| L1 D"), "{text}");
}
