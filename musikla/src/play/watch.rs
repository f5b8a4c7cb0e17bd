//! The thread that keeps a real-time player's hub up to date.
//!
//! It polls, because waking it would cost the audio thread a system call.

use std::{
    sync::Arc,
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use super::{Renderer, feeder::no_thread, hub::Hub};
use crate::{Result, synth::BLOCK};

/// The pace while outputs wait for their events.
const PROMPT: Duration = Duration::from_millis(1);
/// The pace while there is only memory to free and code to time.
const RELAXED: Duration = Duration::from_millis(50);
/// How far ahead of the clock a player with no sound card runs.
const SILENT_LEAD: Duration = Duration::from_millis(3);

#[derive(Debug)]
pub(super) struct Watch(JoinHandle<()>);

impl Watch {
    /// Runs `chore` before each update, until the player closes.
    pub fn spawn(
        hub: &Arc<Hub>,
        mut chore: impl FnMut(&Hub) + Send + 'static,
        is_driving: bool,
    ) -> Result<Self> {
        let hub = Arc::clone(hub);
        let run = move || {
            while !hub.clock.closed.get() {
                chore(&hub);
                let has_outlets = !hub.current().audience.outlets.is_empty();
                thread::park_timeout(if has_outlets || is_driving {
                    PROMPT
                } else {
                    RELAXED
                });
            }
        };
        let thread = thread::Builder::new()
            .name("musikla player".to_owned())
            .spawn(run);
        thread.map(Self).map_err(no_thread)
    }

    /// Takes the place of a sound card, by pulling frames at the pace of the system's clock.
    pub fn drive(hub: &Arc<Hub>, mut renderer: Renderer) -> Result<Self> {
        let start = Instant::now();
        let pull = move |hub: &Hub| {
            let clock = &hub.clock;
            let (now, lead) = (clock.frames(start.elapsed()), clock.frames(SILENT_LEAD));
            while clock.delivered.get() < now + lead {
                let early = clock.delivered.get().saturating_sub(now);
                clock.request(lead, clock.time(early).into());
                renderer.write(&mut [0.0; 2 * BLOCK]);
            }
        };
        Self::spawn(hub, pull, true)
    }

    pub fn wake(&self) {
        self.0.thread().unpark();
    }

    /// Waits for it to see that the player has closed.
    pub fn join(self) {
        self.wake();
        let _ = self.0.join();
    }
}
