//! The audio side of a player. Nothing here or below allocates, frees, locks or waits.

mod deck;
mod ramp;
mod reporter;
mod strip;

use std::{fmt, sync::Arc, time::Duration};

use rtrb::{Consumer, Producer};

pub(super) use self::{
    deck::{Deck, Gauge},
    strip::{Dial, Strip},
};
use self::{ramp::Ramp, reporter::Reporter};
use super::{
    TrackId,
    clock::Clock,
    protocol::{Command, Garbage, News, Report},
};
use crate::synth::{BLOCK, Bus, Mixer};

/// The most tracks that play at once.
pub(super) const MOST_TRACKS: usize = 256;

/// A tail below -80 dB is over.
const AUDIBLE: f32 = 1e-4;
/// An effect that never falls silent is not waited for beyond this.
const LONGEST_TAIL: Duration = Duration::from_secs(10);
/// A cut shorter than this would click.
const SHORTEST_FADE: u64 = 4 * BLOCK as u64;

/// The audio side of a [detached](super::Player::detached) player, for the host's audio thread.
///
/// It is also an iterator of the same samples, which ends when the player is dropped. The `rodio`
/// feature makes it a `rodio::Source`, and the `kira` feature a `kira::sound::SoundData`.
///
/// ```
/// use musikla::play::{Player, Settings};
///
/// let (player, mut audio) = Player::detached(Settings::default())?;
/// let mut buffer = [1.0; 512];
/// audio.fill(&mut buffer);
/// assert_eq!(buffer, [0.0; 512]);
/// # Ok::<(), musikla::Error>(())
/// ```
pub struct Renderer {
    pub(super) clock: Arc<Clock>,
    stage: Box<Stage>,
    block: [f32; 2 * BLOCK],
    /// How many samples of the block have been handed out.
    used: usize,
    delivered_samples: u64,
}

struct Stage {
    commands: Consumer<(TrackId, Command)>,
    reporter: Reporter,
    /// In the order of their start, so that a leader is played before those that wait for it.
    #[expect(clippy::vec_box, reason = "unboxing one would free memory")]
    strips: Vec<Box<Strip>>,
    bus: Bus,
    scratch: Bus,
    mixer: Mixer,
    /// The last block in which a track sounded.
    last_played: u64,
    master: Ramp,
}

impl Renderer {
    pub(super) fn new(
        clock: Arc<Clock>,
        mixer: Mixer,
        commands: Consumer<(TrackId, Command)>,
        reports: Producer<Report>,
    ) -> Self {
        let stage = Stage {
            commands,
            reporter: Reporter::new(reports),
            strips: Vec::with_capacity(MOST_TRACKS),
            bus: Bus::new(),
            scratch: Bus::new(),
            mixer,
            last_played: 0,
            master: Ramp::new(1.0),
        };
        Self {
            clock,
            stage: Box::new(stage),
            block: [0.0; 2 * BLOCK],
            used: 2 * BLOCK,
            delivered_samples: 0,
        }
    }

    /// Overwrites `buffer`, of any length, with the next interleaved stereo samples.
    ///
    /// It never allocates, frees, locks or waits. So it does not wait for the music to be
    /// generated either: to render faster than real time, use [`Stepper`](super::Stepper).
    pub fn fill(&mut self, buffer: &mut [f32]) {
        self.clock.request_piece(buffer.len() as u64 / 2);
        self.write(buffer);
    }

    /// Frames a second.
    pub fn sample_rate(&self) -> u32 {
        self.clock.rate
    }

    /// Whether the player has been dropped, so that only silence is left.
    pub fn is_finished(&self) -> bool {
        self.clock.stopped.get() && self.used == self.block.len()
    }

    /// As `fill`, for a part of what the clock has been told was requested.
    pub(super) fn write(&mut self, mut buffer: &mut [f32]) {
        self.delivered_samples += buffer.len() as u64;
        while !buffer.is_empty() {
            if self.is_finished() {
                buffer.fill(0.0);
                break;
            }
            if self.used == self.block.len() {
                self.next_block();
            }
            let count = buffer.len().min(self.block.len() - self.used);
            let (head, rest) = buffer.split_at_mut(count);
            head.copy_from_slice(&self.block[self.used..][..count]);
            (self.used, buffer) = (self.used + count, rest);
        }
        self.clock.delivered.set(self.delivered_samples / 2);
    }

    fn next_block(&mut self) {
        // The limiter gives each block back one block later. Dropping its first, empty answer
        // keeps the frames that are heard in step with those that are rendered.
        if self.clock.rendered.get() == 0 {
            self.stage.render(&self.clock, &mut self.block);
        }
        self.stage.render(&self.clock, &mut self.block);
        self.used = 0;
    }
}

impl Stage {
    fn render(&mut self, clock: &Clock, block: &mut [f32; 2 * BLOCK]) {
        let frame = clock.rendered.get();
        self.reporter.frame = frame;
        self.obey();
        let sounded = self.play();
        block.copy_from_slice(
            self.mixer
                .process(sounded.then_some(&self.bus))
                .as_flattened(),
        );
        if self.mixer.take_fault() {
            clock.effect_failed.set(true);
        }
        if sounded {
            self.last_played = frame;
        }
        let rings = || {
            !self.mixer.is_silent()
                && frame - self.last_played < clock.frames(LONGEST_TAIL)
                && block.iter().any(|sample| sample.abs() > AUDIBLE)
        };
        if sounded || rings() {
            // A tenth of a second bridges the zero crossings of a low note.
            clock.sounding_until.set(frame + u64::from(clock.rate / 10));
        }
        if clock.closed.get() {
            self.fade_out(clock, block);
        }
        clock.rendered.set(frame + BLOCK as u64);
    }

    fn obey(&mut self) {
        while self.reporter.has_room()
            && let Ok((track, command)) = self.commands.pop()
        {
            self.reporter.track = track;
            let index = self.strips.iter().position(|strip| strip.id == track);
            match (command, index) {
                (Command::Add(strip), _) => self.strips.push(strip),
                (Command::Remove, Some(index)) => {
                    let strip = Garbage::Strip(self.strips.remove(index));
                    self.reporter.send(0.0, News::Garbage(strip));
                }
                (command, Some(index)) => self.strips[index].obey(command, &mut self.reporter),
                // The hub sends nothing to a track that it has not added.
                (command, None) => std::mem::forget(command),
            }
        }
    }

    /// Adds a block of every track to the bus, and tells whether any sounded.
    fn play(&mut self) -> bool {
        if self.strips.is_empty() {
            return false;
        }
        self.bus.clear();
        let mut sounded = false;
        for index in 0..self.strips.len() {
            let (leaders, rest) = self.strips.split_at_mut(index);
            self.reporter.track = rest[0].id;
            rest[0].advance(leaders, &mut self.reporter);
            sounded |= rest[0].render(&mut self.bus, &mut self.scratch, &mut self.reporter);
        }
        sounded
    }

    fn fade_out(&mut self, clock: &Clock, block: &mut [f32; 2 * BLOCK]) {
        if self.master.target() > 0.0 {
            self.master.set(0.0, SHORTEST_FADE);
        }
        let (from, to) = (self.master.value(), self.master.advance());
        for (index, sample) in block.iter_mut().enumerate() {
            *sample *= from + (to - from) * (index / 2 + 1) as f32 / BLOCK as f32;
        }
        clock.stopped.set(to == 0.0);
    }
}

impl Iterator for Renderer {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.used == self.block.len() {
            if self.is_finished() {
                return None;
            }
            self.clock.request_piece(BLOCK as u64);
            self.next_block();
            self.clock
                .delivered
                .set(self.delivered_samples / 2 + BLOCK as u64);
        }
        self.used += 1;
        self.delivered_samples += 1;
        Some(self.block[self.used - 1])
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        self.clock.stopped.set(true);
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer")
            .field("sample_rate", &self.sample_rate())
            .finish_non_exhaustive()
    }
}
