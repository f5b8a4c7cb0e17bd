//! Plays in real time: on the speakers, on MIDI ports, and from keyboards.

use std::time::Duration;

use anyhow::Result;
use musikla::play::{MidiPort, NoticeKind, Player, Settings};
use musikla::script::Script;
use musikla::studio::Studio;
use musikla::{EventKind, Music};

use crate::files::{self, EventLog, Pace};
use crate::session::Session;
use crate::target::{Destination, Target};
use crate::{interrupt, keyboards, report};

/// Long enough that stopping does not click.
pub const FADE: Duration = Duration::from_millis(40);

/// Runs music up to its first sound. A script that only prints needs no sound card.
pub fn makes_sound(music: &Music) -> musikla::Result<bool> {
    for event in music.events() {
        interrupt::check()?;
        if matches!(
            event?.kind,
            EventKind::Note(_) | EventKind::Control(_) | EventKind::Bend(_) | EventKind::Custom(_)
        ) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A player with the session's live targets.
pub struct Stage {
    pub player: Player,
    /// The speakers' target, whose `--voice` is applied to the music itself.
    speakers: Option<Target>,
    /// What someone who plays keyboards on it should know.
    remarks: Vec<String>,
}

impl Stage {
    pub fn open(session: &Session) -> Result<Self> {
        let speakers = session
            .targets
            .iter()
            .find(|target| matches!(target.destination, Destination::Speakers));
        Self::with_speakers(session, speakers)
    }

    /// Someone who plays into a file must hear it, so the speakers are added if they work.
    pub fn for_keyboards(session: &Session) -> Result<Self> {
        let Some(file) = session
            .targets
            .first()
            .filter(|_| !session.has_live_targets())
        else {
            return Self::open(session);
        };
        let speakers = Target {
            destination: Destination::Speakers,
            voices: Vec::new(),
            ..file.clone()
        };
        Self::with_speakers(session, Some(&speakers)).or_else(|error| {
            let mut stage = Self::open(session)?;
            stage
                .remarks
                .push(format!("nothing will be heard: {error:#}"));
            Ok(stage)
        })
    }

    fn with_speakers(session: &Session, speakers: Option<&Target>) -> Result<Self> {
        let player = match speakers {
            Some(target) => {
                let sound = target.sound.clone().or(session.config.sound.clone());
                let settings = Settings::default().sound(session.sound(target)?);
                let settings = sound.device.into_iter().fold(settings, Settings::device);
                Player::new(
                    sound
                        .buffer_size
                        .into_iter()
                        .fold(settings, Settings::buffer),
                )?
            }
            None => Player::silent(Settings::default())?,
        };
        for target in &session.targets {
            if let Destination::Port { name, is_virtual } = &target.destination {
                player.connect(port(name, *is_virtual, target)?)?;
            }
        }
        if session.arguments.print_events {
            player.send_to(EventLog)?;
        }
        Ok(Self {
            player,
            speakers: speakers.cloned(),
            remarks: Vec::new(),
        })
    }

    /// Writes what is heard to the session's files.
    pub fn recording(mut self, session: &Session) -> Result<Self> {
        for target in &session.targets {
            if let Destination::File(path, _) = &target.destination {
                self.remarks
                    .push(format!("recording to {}", path.display()));
            }
        }
        for file in files::open(session, Pace::AsHeard)? {
            self.player.record_to(file)?;
        }
        Ok(self)
    }

    /// The music as the speakers' options want it.
    pub fn prepared(&self, music: &Music) -> Music {
        match self
            .speakers
            .clone()
            .filter(|target| !target.voices.is_empty())
        {
            Some(target) => music.clone().filter(move |event| target.keeps(event)),
            None => music.clone(),
        }
    }

    /// The first failure since the last call.
    pub fn failure(&self) -> Option<musikla::Error> {
        self.player.notices().find_map(|notice| match notice.kind {
            NoticeKind::Failed(error) | NoticeKind::DeviceLost(error) => Some(error),
            _ => None,
        })
    }

    /// Plays to the end or to Ctrl-C. Once the script opens a keyboard, it goes on until Ctrl-C.
    pub fn play(self, session: &Session, music: &Music, script: Option<&Script>) -> Result<()> {
        let played = self.follow(session, music, script);
        played.and(self.close())
    }

    fn follow(&self, session: &Session, music: &Music, script: Option<&Script>) -> Result<()> {
        let performed = || script.filter(|script| keyboards::is_performance(session, script));
        let studio = |script| keyboards::studio(session, script, || false);
        if let Some(script) = performed() {
            return self.perform(studio(script)?.music(self.prepared(music)));
        }
        let track = self.player.play(self.prepared(music));
        loop {
            let has_ended = self.player.is_idle();
            if let Some(error) = self.failure().or_else(|| track.error()) {
                return Err(error.into());
            }
            if let Some(script) = performed() {
                return self.perform(studio(script)?);
            }
            if has_ended || !interrupt::pause() {
                return Ok(());
            }
        }
    }

    pub fn perform(&self, studio: Studio) -> Result<()> {
        let studio = self.remarks.iter().fold(studio, Studio::message);
        Ok(studio.perform(&self.player)?)
    }

    /// Fades out, releases the ports and finishes the files.
    pub fn close(self) -> Result<()> {
        if !self.player.is_idle() {
            self.player.stop_all(FADE);
            std::thread::sleep(2 * FADE);
        }
        Ok(self.player.close()?)
    }
}

fn port(name: &str, is_virtual: bool, target: &Target) -> Result<MidiPort> {
    let mut port = if is_virtual {
        MidiPort::create(name)?
    } else {
        MidiPort::open(name)?
    };
    if is_virtual {
        report::note(format_args!("created the MIDI port {name}"));
    }
    if !target.voices.is_empty() {
        port = port.only_voices(target.voices.iter().map(|route| &route.voice));
    }
    for route in &target.voices {
        if let Some(channel) = route.channel {
            port = port.route(&route.voice, channel)?;
        }
    }
    Ok(port)
}
