//! A track that is played note by note, with no thread between the caller and the audio side.

use std::{fmt, sync::Arc};

use super::{
    At, Player, Track,
    clock::Clock,
    feeder::Writer,
    protocol::{Rank, Sound},
};
use crate::{
    Context, Error, ErrorKind, Event, EventKind, Result,
    synth::BLOCK,
    theory::{Bend, Time},
};

/// Plays events as they come, on the player's own clock. Dropping it releases notes and pedals.
///
/// A time that has passed means the next block. Times may come in any order, and equal ones keep
/// theirs.
pub(crate) struct Live {
    track: Track,
    writer: Writer,
    clock: Arc<Clock>,
}

/// A note or sample that sounds until it is released.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Held {
    earliest_end: u64,
    end: Sound,
}

impl Player {
    pub(crate) fn live(&self) -> Result<Live> {
        let track = Track::new(&self.hub);
        let writer = self.hub.open_live(&track.state)?;
        Ok(Live {
            track,
            writer,
            clock: Arc::clone(&self.hub.clock),
        })
    }
}

impl Live {
    /// The time of what is being rendered. It moves smoothly between the host's callbacks.
    pub fn now(&self) -> Time {
        self.clock.time(self.clock.present())
    }

    /// How long before its time an event must be sent to be played on time.
    pub fn lead(&self) -> Time {
        self.clock
            .time(2 * (self.clock.buffer.get() + BLOCK as u64))
    }

    /// Starts an event of any kind at `at`, whatever its own start.
    pub fn start(&mut self, at: Time, event: &Event) -> Result<Option<Held>> {
        // Releases are still taken, so what waits for a stopped audio side stays bounded.
        if !self.writer.flush() {
            let message = "the audio side has stopped taking notes";
            return Err(Error::new(ErrorKind::Device, message));
        }
        let start = at.ticks(self.clock.rate);
        let end = self.writer.start(start, 0, event.clone());
        self.writer.flush();
        // A start in the past waits for the next buffer, where an end in the past would meet it.
        let earliest_end = start.max(self.clock.rendered.get() + 2 * BLOCK as u64);
        Ok(end?.map(|end| Held { earliest_end, end }))
    }

    /// Ends a note. Ending it again does nothing.
    pub fn release(&mut self, at: Time, held: Held) {
        self.writer.end(
            at.ticks(self.clock.rate).max(held.earliest_end),
            Rank::AsSent,
            held.end,
        );
        self.writer.flush();
    }

    /// Loads an instrument, which takes some milliseconds, ahead of its first note.
    pub fn prepare(&mut self, context: &Context) {
        let kind = EventKind::Bend(Bend::default());
        // The first note will give the error again.
        let _ = self.writer.route(
            0,
            &Event::new(Time::ZERO, Time::ZERO, kind, context.clone()),
        );
        self.writer.flush();
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        self.track.stop(At::Now);
    }
}

impl fmt::Debug for Live {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Live")
            .field("track", &self.track)
            .finish_non_exhaustive()
    }
}
