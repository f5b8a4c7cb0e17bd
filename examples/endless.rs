//! A piece that never ends or repeats: a flute wanders over a harp's round of chords.
//!
//! `cargo run --release --features live --example endless` plays it until Ctrl-C.
//! With `-- FILE.wav`, or any other format, it saves the first minute.

use std::env;

use musikla::{prelude::*, theory::Time};

/// One bar of the tune. Only the bars that are about to be heard are ever made.
fn bar(height: &mut i32, dice: &mut fastrand::Rng) -> Music {
    const PENTATONIC: [i32; 5] = [0, 3, 5, 7, 10];
    const RHYTHMS: [&[i32]; 5] = [&[2, 2, 4], &[3, 1, 2, 2], &[1, 1, 2, 4], &[6, 1, 1], &[8]];
    let rhythm = RHYTHMS[dice.usize(..RHYTHMS.len())];
    let note = |&eighths: &i32| {
        *height = (*height + dice.i32(-2..=2)).clamp(0, 8);
        let semitones = *height / 5 * 12 + PENTATONIC[*height as usize % 5];
        Music::note(pitch!(A), Length::EIGHTH * eighths) + semitones
    };
    rhythm.iter().map(note).collect()
}

#[musikla::checked]
fn main() -> anyhow::Result<()> {
    // Each playing starts from the same seed, so the file and the speakers agree.
    let tune = Music::generate(|_| {
        let (mut height, mut dice) = (3, fastrand::Rng::with_seed(1685));
        std::iter::repeat_with(move || bar(&mut height, &mut dice))
    });
    let ripple = music! { L/8 C D E c E D E D };
    let piece = music! {
        T72 (:flute V80 $tune
        | :orchestral_harp V75 ([A,m] * $ripple [F,M] * $ripple [CM] * $ripple [G,M] * $ripple) * true
        | :cello V55 (A,, F,, C, G,,) * true)
    };
    match env::args_os().nth(1) {
        Some(path) => piece.take(Time::from_secs(60)).save(path)?,
        None => piece.play()?,
    }
    Ok(())
}
