//! Playing with no clock: time passes as frames are asked for.

use std::{
    fmt,
    sync::{Arc, mpsc::RecvTimeoutError},
    time::Duration,
};

use super::{Renderer, hub::Hub, outlet::Outlet, protocol::DeckId};
use crate::theory::Time;

/// The frames between two rounds of generating music.
const STRIDE: usize = 512;
/// How often code that has not returned is checked against the stall limit.
const STALL_CHECK: Duration = Duration::from_millis(20);

/// The audio side of a [stepped](super::Player::stepped) player, for tests and offline renders.
///
/// It waits for the music to be generated and for the outputs to take it. So the same calls give
/// the same samples and notices on every run, at any speed and on any machine load.
///
/// ```
/// use musikla::{Music, play::*, theory::*};
///
/// let (player, mut stepper) = Player::stepped(Settings::default())?;
/// player.play(Music::note(Pitch::MIDDLE_C, Length::QUARTER));
/// let mut buffer = [0.0; 4096];
/// stepper.fill(&mut buffer);
/// assert!(buffer.iter().any(|sample| sample.abs() > 0.001));
/// # Ok::<(), musikla::Error>(())
/// ```
pub struct Stepper {
    hub: Arc<Hub>,
    renderer: Renderer,
    /// The samples since the last round.
    phase: usize,
}

impl Stepper {
    pub(super) fn new(hub: Arc<Hub>, renderer: Renderer) -> Self {
        hub.clock.buffer.set(STRIDE as u64);
        Self {
            hub,
            renderer,
            phase: 0,
        }
    }

    /// Overwrites `buffer`, of any length, with the next interleaved stereo samples.
    pub fn fill(&mut self, mut buffer: &mut [f32]) {
        while !buffer.is_empty() {
            self.generate();
            let (head, rest) = buffer.split_at_mut(buffer.len().min(2 * STRIDE - self.phase));
            self.renderer.write(head);
            (self.phase, buffer) = ((self.phase + head.len()) % (2 * STRIDE), rest);
            self.deliver();
        }
    }

    /// Plays on for a time, to the nearest frame, and throws the sound away.
    pub fn skip(&mut self, time: Time) {
        let mut scrap = [0.0; 2 * STRIDE];
        let mut left = time.ticks(self.sample_rate());
        while left > 0 {
            let frames = left.min(STRIDE as u64);
            self.fill(&mut scrap[..2 * frames as usize]);
            left -= frames;
        }
    }

    /// Frames a second.
    pub fn sample_rate(&self) -> u32 {
        self.renderer.sample_rate()
    }

    /// Runs the feeders one at a time, so that tracks that share a variable see it in one order.
    fn generate(&self) {
        let mut last = DeckId(0);
        loop {
            let Some((deck, done)) = self.hub.current().wake_next(last) else {
                return;
            };
            while done.recv_timeout(STALL_CHECK) == Err(RecvTimeoutError::Timeout)
                && self.hub.current().is_fed(deck)
            {}
            last = deck;
        }
    }

    fn deliver(&self) {
        let receipts: Vec<_> = self
            .hub
            .current()
            .audience
            .outlets
            .iter()
            .filter_map(Outlet::receipt)
            .collect();
        for receipt in receipts {
            let _ = receipt.recv_timeout(self.hub.settings.stall_limit);
        }
    }
}

impl fmt::Debug for Stepper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper")
            .field("renderer", &self.renderer)
            .finish_non_exhaustive()
    }
}
