//! A sound card, through cpal.

mod callback;
mod cards;

use std::{
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use cpal::{BufferSize, Stream, SupportedBufferSize, traits::StreamTrait};

pub(super) use self::cards::names;
use self::{callback::Dock, cards::Card};
use super::{
    Settings,
    hub::{Hub, Mode, lock},
};
use crate::{Error, ErrorKind, Result, synth::SAMPLE_RATES};

/// A card that asks for no sound for this long is gone, whether it has said so or not.
const LONGEST_QUIET: Duration = Duration::from_secs(5);
/// The same, once it has reported a fault.
const LONGEST_QUIET_AFTER_FAULT: Duration = Duration::from_millis(500);
/// A longer gap between two checks means that the whole program was held up, not the card.
const LONGEST_CHECK: Duration = Duration::from_millis(100);
const LONGEST_DRAIN: Duration = Duration::from_millis(500);

pub(super) struct Speaker {
    stream: Option<Stream>,
    name: String,
    dock: Arc<Dock>,
    /// The frames delivered at the last check, and when that was.
    checked: (u64, Instant),
    quiet: Duration,
}

impl Speaker {
    pub fn open(mut settings: Settings) -> Result<(Arc<Hub>, Self)> {
        settings.check()?;
        let card = Card::find(settings.device.as_deref())?;
        settings.sound.sample_rate = card
            .config
            .sample_rate()
            .clamp(*SAMPLE_RATES.start(), *SAMPLE_RATES.end());
        let (hub, renderer) = Hub::new(settings, Mode::RealTime)?;
        let mut speaker = Self {
            stream: None,
            name: String::new(),
            dock: Dock::new(renderer),
            checked: (0, Instant::now()),
            quiet: Duration::ZERO,
        };
        speaker.start(&card, hub.settings.buffer)?;
        Ok((hub, speaker))
    }

    pub fn reopen(&mut self, hub: &Hub, device: Option<&str>) -> Result<()> {
        // A wrong name must not cost the card that works; but a card in use may refuse questions.
        let found = Card::find(device);
        if self.stream.is_some()
            && found
                .as_ref()
                .is_err_and(|error| error.kind() == ErrorKind::Value)
        {
            return found.map(drop);
        }
        let was_playing = self.stream.take().is_some();
        let card = found.or_else(|_| Card::find(device));
        let started = card.and_then(|card| self.start(&card, hub.settings.buffer));
        if was_playing || started.is_ok() {
            hub.current().set_lost(&hub.clock, started.clone().err());
        }
        started
    }

    fn start(&mut self, card: &Card, buffer: u32) -> Result<()> {
        // Left to themselves, some systems take seconds of sound at a time.
        let size = match *card.config.buffer_size() {
            SupportedBufferSize::Range { min, max } => buffer.max(min).min(max),
            SupportedBufferSize::Unknown => buffer,
        };
        let stream = callback::build(card, BufferSize::Fixed(size), &self.dock)
            .or_else(|_| callback::build(card, BufferSize::Default, &self.dock))?;
        *lock(&self.dock.fault) = None;
        stream.play().map_err(|cause| card.failure(&cause))?;
        (self.stream, self.name, self.quiet) = (Some(stream), card.name.clone(), Duration::ZERO);
        Ok(())
    }

    /// Tells the hub if the card has been lost.
    pub fn check(&mut self, hub: &Hub) {
        if self.stream.is_none() {
            return;
        }
        let delivered = hub.clock.delivered.get();
        let (before, then) = std::mem::replace(&mut self.checked, (delivered, Instant::now()));
        let has_moved = delivered != before;
        self.quiet = if has_moved {
            Duration::ZERO
        } else {
            self.quiet + then.elapsed().min(LONGEST_CHECK)
        };
        let mut fault = lock(&self.dock.fault);
        let cause = match &*fault {
            Some(fault) if callback::is_fatal(fault) || self.quiet > LONGEST_QUIET_AFTER_FAULT => {
                fault.to_string()
            }
            None if self.quiet > LONGEST_QUIET => "it has stopped asking for sound".to_owned(),
            _ => {
                fault.take_if(|_| has_moved);
                return;
            }
        };
        drop(fault);
        self.stream = None;
        let error = Error::new(
            ErrorKind::Device,
            format!("the sound card `{}` was lost: {cause}", self.name),
        );
        hub.current().set_lost(&hub.clock, Some(error));
    }

    /// Lets the closing fade be heard, since dropping a stream throws away what it has buffered.
    pub fn drain(&mut self, hub: &Hub) {
        let (clock, start) = (&hub.clock, Instant::now());
        let wait_for = |is_done: &dyn Fn() -> bool| {
            while self.stream.is_some() && !is_done() && start.elapsed() < LONGEST_DRAIN {
                thread::sleep(Duration::from_millis(2));
            }
        };
        if clock.heard() < clock.sounding_until.get() {
            wait_for(&|| clock.stopped.get());
            wait_for(&|| clock.heard() >= clock.rendered.get());
        }
        self.stream = None;
    }
}
