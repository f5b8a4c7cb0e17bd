//! Saving and loading again keeps the notes.

use std::path::Path;

use musikla::prelude::*;

use crate::guitar_pro::RIFFS;
use crate::piece;

/// Start and length in seconds, key, and program (0 for drums).
fn notes(music: &Music) -> Vec<(f64, f64, u8, u8)> {
    let row = |event: &musikla::Event| {
        let instrument = event.context.instrument();
        let program = if instrument.is_percussion() {
            0
        } else {
            instrument.program().get()
        };
        (
            event.start.as_secs_f64(),
            event.duration.as_secs_f64(),
            event.note().unwrap().pitch.midi(),
            program,
        )
    };
    let mut rows: Vec<_> = music.notes().unwrap().iter().map(row).collect();
    rows.sort_by(|a, b| (a.2, a.3).cmp(&(b.2, b.3)).then(a.0.total_cmp(&b.0)));
    rows
}

fn samples() -> Vec<Music> {
    vec![
        music! { T120 L/4 E2/3 F/3 G r3 _E2 D r2 },
        music! { T120 L/4 S2/4 A/3 r/3 r/3 r/3 B/3 c/3 C/5 * 5 D/7 * 7 },
        music! { T120 L/4 (G4 | r G) ^F f F =f ^^G __B },
        music! { T140 L/8 S6/8 K[_EM] :oboe B || e3 =e3~ || =e3 [EGB]3 || S3/4 T90 K[Bm] F2 ^A4 || },
        music! { T100 L/4 (:cello C,,2 G,,2 | :piccolo c!! d!! e!! g!! | :drums C,, ^F,, [D,,^F,,] ^C,) },
        piece(include_bytes!("files/air.abc")).music(),
        piece(include_bytes!("files/air.musicxml")).music(),
        piece(RIFFS[2]).music(),
    ]
}

fn keeps_the_notes(extension: &str) {
    keeps_those_of(&samples(), extension, |path| Music::load(path));
    avoids_common_faults(extension);
}

/// Faults that other programs have had, with their right results as start, length and key.
fn avoids_common_faults(extension: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("piece").with_extension(extension);
    let again = |music: Music| -> Vec<_> {
        music! { T120 L/4 $music }.save(&path).unwrap();
        let millis = |seconds: f64| (seconds * 1000.0).round() as u32;
        let rows = notes(&Music::load(&path).unwrap()).into_iter();
        rows.map(|(start, length, key, _)| (millis(start), millis(length), key))
            .collect()
    };
    assert_eq!(
        again(music! { E2/3 F/3 G }),
        [(0, 333, 64), (333, 167, 65), (500, 500, 67)],
        "an uneven triplet"
    );
    assert_eq!(
        again(music! { S2/4 A/3 r/3 r/3 r/3 B/3 c/3 }),
        [(0, 167, 69), (667, 167, 71), (833, 167, 72)],
        "rests inside tuplets"
    );
    assert_eq!(
        again(music! { r3 _E2 D r2 }),
        [(2500, 500, 62), (1500, 1000, 63)],
        "an accidental tied over the bar line"
    );
    assert_eq!(
        again(music! { G G }),
        [(0, 500, 67), (500, 500, 67)],
        "a repeated note"
    );
    assert_eq!(
        again(music! { G4 | r G }),
        [(0, 2000, 67), (500, 500, 67)],
        "a note inside another of its pitch"
    );
    let sevenths = again(music! { C/7 * 700 | G * 100 });
    assert_eq!(
        (sevenths[699], sevenths[799]),
        ((49_929, 71, 60), (49_500, 500, 67)),
        "rounding that adds up"
    );
}

fn keeps_those_of(samples: &[Music], extension: &str, load: fn(&Path) -> musikla::Result<Music>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("piece").with_extension(extension);
    for (index, music) in samples.iter().enumerate() {
        music.save(&path).unwrap();
        let (saved, loaded) = (notes(music), notes(&load(&path).unwrap()));
        let is_near = |a: f64, b: f64| (a - b).abs() < 0.001;
        let agree = saved
            .iter()
            .zip(&loaded)
            .all(|(a, b)| is_near(a.0, b.0) && is_near(a.1, b.1) && (a.2, a.3) == (b.2, b.3));
        assert!(
            agree && saved.len() == loaded.len(),
            "sample {index}:\n{saved:?}\n{loaded:?}"
        );
    }
}

#[test]
fn midi() {
    keeps_the_notes("mid");
}

#[cfg(feature = "score")]
#[test]
fn abc() {
    keeps_the_notes("abc");
}

#[cfg(feature = "score")]
#[test]
fn musicxml() {
    keeps_the_notes("musicxml");
}

#[cfg(feature = "score")]
#[test]
fn compressed_musicxml() {
    keeps_the_notes("mxl");
}

#[cfg(feature = "script")]
#[test]
fn script() {
    keeps_those_of(&samples(), "mkl", |path| {
        Ok(musikla::script::Engine::new().run_file(path)?.music())
    });
}

/// So many tempos make the times too fine to be exact.
#[cfg(feature = "script")]
#[test]
fn script_with_notes_held_through_a_gradual_tempo() {
    let mut track = Vec::new();
    for step in 0..128 {
        let micros = (60_000_000_u32 / (100 + step)).to_be_bytes();
        track.extend([0, 0xFF, 0x51, 3, micros[1], micros[2], micros[3]]);
        track.extend(match step % 4 {
            0 => &[0, 0x90, 60, 64, 24, 0xFF, 1, 0][..],
            3 => &[24, 0x80, 60, 0],
            _ => &[24, 0xFF, 1, 0],
        });
    }
    let music = piece(crate::midi::file(0, [0, 96], &[&track])).music();
    keeps_those_of(&[music], "mkl", |path| {
        Ok(musikla::script::Engine::new().run_file(path)?.music())
    });
}

/// Tablature shows when a string is plucked, and not when it stops.
#[cfg(feature = "score")]
#[test]
fn tablature_keeps_pitches_and_onsets() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("riff.tab");
    let plucks = |music: &Music| -> Vec<_> {
        let rows = notes(music).into_iter();
        rows.map(|(start, _, key, _)| ((start * 1000.0).round(), key))
            .collect()
    };
    let guitar = piece(RIFFS[2]).part("Guitar").unwrap().music();
    for music in samples().into_iter().take(2).chain([guitar]) {
        music.save(&path).unwrap();
        assert_eq!(plucks(&Music::load(&path).unwrap()), plucks(&music));
    }
}
