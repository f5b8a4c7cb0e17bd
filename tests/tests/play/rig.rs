//! A stepped player, and ways to look at what it plays.

use std::{
    thread,
    time::{Duration, Instant},
};

use musikla::{
    play::{Notice, Stepper, Track},
    prelude::*,
    synth::{SoundFont, SoundSettings},
    theory::Time,
};

/// The lowest rate, which keeps a debug build quick. A millisecond is 16 frames.
pub const RATE: u32 = 16_000;
pub const BLOCK: usize = 64;
pub const AT_ONCE: Duration = Duration::ZERO;

pub fn sound() -> SoundSettings {
    SoundSettings::default()
        .font(SoundFont::builtin())
        .sample_rate(RATE)
        .reverb(0.0)
}

pub fn settings() -> Settings {
    // A busy machine is not a stall.
    Settings::default()
        .sound(sound())
        .stall_limit(Duration::from_secs(120))
}

/// Two beats a second, and a beat for each note.
pub fn brisk(music: Music) -> Music {
    music! { T120 L/4 $music }
}

/// A tone of steady level that lasts a minute.
pub fn drone() -> Music {
    music! { :church_organ V80 C15 }
}

pub struct Rig {
    pub player: Player,
    pub stepper: Stepper,
    pub notices: Vec<Notice>,
}

impl Rig {
    pub fn new() -> Self {
        Self::with(settings())
    }

    pub fn with(settings: Settings) -> Self {
        let (player, stepper) = Player::stepped(settings).unwrap();
        Self {
            player,
            stepper,
            notices: Vec::new(),
        }
    }

    pub fn playing(music: impl Into<Layers>) -> (Self, Track) {
        let rig = Self::new();
        let track = rig.player.play(music);
        (rig, track)
    }

    /// Plays on for so many milliseconds, and gives the frames.
    pub fn run(&mut self, millis: usize) -> Vec<[f32; 2]> {
        let mut frames = vec![[0.0; 2]; millis * RATE as usize / 1000];
        self.stepper.fill(frames.as_flattened_mut());
        self.notices.extend(self.player.notices());
        frames
    }

    /// The millisecond of each notice that `pick` keeps.
    pub fn heard<T>(&self, pick: impl Fn(&NoticeKind) -> Option<T>) -> Vec<(u32, T)> {
        let row = |notice: &Notice| Some((millis(notice.time), pick(&notice.kind)?));
        self.notices.iter().filter_map(row).collect()
    }

    pub fn times(&self, keep: impl Fn(&NoticeKind) -> bool) -> Vec<u32> {
        self.heard(|kind| keep(kind).then_some(()))
            .into_iter()
            .map(|(time, ())| time)
            .collect()
    }

    pub fn notes(&self) -> Vec<(u32, u8)> {
        self.heard(|kind| match kind {
            NoticeKind::Note(event) => Some(event.note()?.pitch.midi()),
            _ => None,
        })
    }

    pub fn keys(&self) -> Vec<u8> {
        self.notes().into_iter().map(|(_, key)| key).collect()
    }

    pub fn failures(&self) -> Vec<String> {
        let failures = self.heard(|kind| match kind {
            NoticeKind::Failed(error) => Some(error.to_string()),
            _ => None,
        });
        failures.into_iter().map(|(_, text)| text).collect()
    }
}

pub fn millis(time: Time) -> u32 {
    (time.as_secs_f64() * 1000.0).round() as u32
}

/// The root of the mean square, over both sides.
pub fn level(frames: &[[f32; 2]]) -> f32 {
    let samples = frames.as_flattened();
    (samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32).sqrt()
}

pub fn onset(frames: &[[f32; 2]]) -> Option<usize> {
    frames.iter().position(|frame| *frame != [0.0; 2])
}

/// Waits for another thread, for longer than any load on the machine could need.
#[track_caller]
pub fn eventually(mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "it never happened"
        );
        thread::sleep(Duration::from_millis(1));
    }
}
