//! Where the music goes, and how.

use std::path::PathBuf;

use musikla::format::{Format, Paper, ScorePitch};
use musikla::synth::{Decibels, SoundFont, SoundSettings};
use musikla::theory::Tuning;
use musikla::{Event, EventKind};

/// One `-o` with its options.
#[derive(Clone, Debug)]
pub struct Target {
    pub destination: Destination,
    pub sound: Sound,
    pub paper: Option<Paper>,
    pub pitch: Option<ScorePitch>,
    pub tuning: Option<Tuning>,
    pub is_written: bool,
    /// The voices to keep. With none, all are kept.
    pub voices: Vec<Route>,
}

#[derive(Clone, Debug)]
pub enum Destination {
    File(PathBuf, Format),
    Stdout(Format),
    Port { name: String, is_virtual: bool },
    Speakers,
}

/// `--voice NAME:CHANNEL`.
#[derive(Clone, Debug)]
pub struct Route {
    pub voice: String,
    pub channel: Option<u8>,
}

/// The options of the synthesizer and the sound card that were given.
#[derive(Clone, Debug, Default)]
pub struct Sound {
    pub device: Option<String>,
    pub gain: Option<Decibels>,
    pub sample_rate: Option<u32>,
    pub buffer_size: Option<u32>,
    pub reverb: Option<f32>,
    pub chorus: Option<f32>,
}

impl Target {
    /// This target with the options that `other` names.
    pub fn overridden_by(self, other: &Self) -> Self {
        Self {
            sound: other.sound.clone().or(self.sound),
            paper: other.paper.or(self.paper),
            pitch: other.pitch.or(self.pitch),
            tuning: other.tuning.clone().or(self.tuning),
            is_written: self.is_written || other.is_written,
            voices: if other.voices.is_empty() {
                self.voices
            } else {
                other.voices.clone()
            },
            ..self
        }
    }

    /// Whether it takes the music in real time.
    pub fn is_live(&self) -> bool {
        matches!(
            self.destination,
            Destination::Port { .. } | Destination::Speakers
        )
    }

    /// The format of a file or of standard output.
    pub fn format(&self) -> Option<Format> {
        match self.destination {
            Destination::File(_, format) | Destination::Stdout(format) => Some(format),
            Destination::Port { .. } | Destination::Speakers => None,
        }
    }

    /// Whether `--voice` lets an event through to the speakers. Tempo, bar lines and titles always pass.
    pub fn keeps(&self, event: &Event) -> bool {
        use EventKind::{Bend, Control, Custom, Note, Rest};
        self.voices.is_empty()
            || !matches!(
                event.kind,
                Note(_) | Rest | Control(_) | Bend(_) | Custom(_)
            )
            || self
                .voices
                .iter()
                .any(|route| event.context.is_voice(&route.voice))
    }
}

impl Sound {
    /// These options, and `other`'s where these name none.
    pub fn or(self, other: Self) -> Self {
        Self {
            device: self.device.or(other.device),
            gain: self.gain.or(other.gain),
            sample_rate: self.sample_rate.or(other.sample_rate),
            buffer_size: self.buffer_size.or(other.buffer_size),
            reverb: self.reverb.or(other.reverb),
            chorus: self.chorus.or(other.chorus),
        }
    }

    pub fn settings(&self, font: Option<&SoundFont>) -> SoundSettings {
        let mut settings = SoundSettings::default();
        settings = font
            .cloned()
            .into_iter()
            .fold(settings, SoundSettings::font);
        settings = self.gain.into_iter().fold(settings, SoundSettings::gain);
        settings = self
            .sample_rate
            .into_iter()
            .fold(settings, SoundSettings::sample_rate);
        settings = self
            .reverb
            .into_iter()
            .fold(settings, SoundSettings::reverb);
        self.chorus
            .into_iter()
            .fold(settings, SoundSettings::chorus)
    }
}
