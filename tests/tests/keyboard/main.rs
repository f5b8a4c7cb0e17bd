//! Keyboards, grids, performances and buffers.

mod buffers;
mod declaring;
#[cfg(all(target_os = "linux", feature = "global-keys"))]
mod desktop;
mod flags;
mod grids;
mod live;
#[cfg(all(unix, feature = "jack"))]
mod midi;
mod performances;
#[cfg(feature = "script")]
mod scripts;
#[cfg(all(unix, feature = "script", feature = "terminal"))]
mod terminal;

use musikla::{
    Music,
    keyboard::{InputEvent, Keyboard, Performance},
    theory::Time,
};

fn ms(milliseconds: u32) -> Time {
    Time::from_millis(milliseconds)
}

/// A performance from words such as `0+a 300-a 900.`: a press, a release, and the end.
fn take(text: &str) -> Performance {
    text.split_whitespace()
        .fold(Performance::new(), |take, word| {
            let (time, rest) = word.split_at(word.find(['+', '-', '.']).unwrap());
            let (time, key) = (ms(time.parse().unwrap()), || rest[1..].parse().unwrap());
            match &rest[..1] {
                "+" => take.with(time, InputEvent::press(key())),
                "-" => take.with(time, InputEvent::release(key())),
                _ => take.until(time),
            }
        })
}

/// `START:LENGTH:KEY` for each note.
fn notes(music: &Music) -> String {
    let rows = musikla_tests::timing(music).into_iter();
    let words: Vec<_> = rows
        .map(|(start, length, key)| format!("{start}:{length}:{key}"))
        .collect();
    words.join(" ")
}

fn played(keyboard: &Keyboard, text: &str) -> String {
    notes(&take(text).to_music([keyboard]).unwrap())
}

/// The millisecond, controller and value of each control change.
fn controls(music: &Music) -> Vec<(u32, u8, u8)> {
    let control = |event: musikla::Event| match event.kind {
        musikla::EventKind::Control(control) => {
            let time = (event.start * 1000).as_secs_f64() as u32;
            Some((time, control.controller(), control.value()))
        }
        _ => None,
    };
    music
        .events()
        .map(Result::unwrap)
        .filter_map(control)
        .collect()
}
