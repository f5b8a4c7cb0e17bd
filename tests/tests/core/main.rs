//! The core library, used from plain Rust.

mod algebra;
mod depth;
mod files;
mod midi;
mod operators;
mod theory;

use musikla::{Music, Voice, theory::*};

/// Notes of one unit each, from names such as `C4 Eb4`.
fn line(names: &str) -> Music {
    names.split(' ').map(str::parse::<Pitch>).collect()
}

fn length(numerator: u32, denominator: u32) -> Length {
    Length::new(numerator, denominator).unwrap()
}

/// A note that lasts so many quarter notes.
fn beats(name: &str, numerator: u32, denominator: u32) -> Music {
    Music::note(name.parse().unwrap(), length(numerator, 4 * denominator))
}

fn tempo(beats_per_minute: i32) -> Tempo {
    Tempo::new(beats_per_minute).unwrap()
}

/// `T120 L/4`: a unit lasts 500 ms.
fn brisk(music: Music) -> Music {
    music.with(Voice::from(tempo(120)).with(Length::QUARTER))
}
