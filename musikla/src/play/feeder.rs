//! The thread that runs one deck's music a little ahead of its time.
//!
//! Each deck has its own, so that code that panics or never returns holds up no other.

mod beats;
mod reader;
mod writer;

use std::{
    any::Any,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc,
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    thread,
    time::{Duration, Instant},
};

use self::reader::{Heartbeat, Read, Reader};
pub(super) use self::writer::{Post, Writer};
use super::{
    Layers,
    clock::{Clock, Frames},
    protocol::Mark,
    renderer::Gauge,
    track::TrackState,
};
use crate::{Error, ErrorKind, Result, synth::BLOCK, theory::Time};

/// As much as a program's main thread has, so that music that can be saved can be played.
const STACK_SIZE: usize = 8 << 20;
/// The most music that is generated before it is handed over, so that a start does not wait for
/// the whole of a long look-ahead.
const LONGEST_ROUND: Duration = Duration::from_millis(100);

/// Where a deck stands, and so how far its music must have been generated.
pub(super) struct Horizon {
    pub clock: Arc<Clock>,
    pub track: Arc<TrackState>,
    pub gauge: Arc<Gauge>,
    pub look_ahead: Duration,
}

impl Horizon {
    fn frame(&self) -> u64 {
        self.gauge.position.get() + self.span(self.look_ahead)
    }

    /// Where a round of work that begins at the frame `from` ends.
    fn end_of_round(&self, from: u64) -> u64 {
        if self.clock.is_stepped {
            return self.frame();
        }
        let from = from.max(self.gauge.position.get());
        self.frame().min(from + self.span(LONGEST_ROUND))
    }

    /// The frames of the music that can be rendered in so long and two buffers more.
    fn span(&self, duration: Duration) -> u64 {
        let margin = 2 * (self.clock.buffer.get() + BLOCK as u64);
        let ahead = (self.clock.frames(duration) + margin) as f32;
        let speed = self
            .track
            .wanted_speed
            .get()
            .max(self.track.dial.speed.get());
        (ahead * speed) as u64
    }
}

struct Shared {
    horizon: Horizon,
    heartbeat: Heartbeat,
    /// The frame of the next thing to be queued.
    next_due: Frames,
}

/// The hub's end of a feeder. Dropping it ends the thread.
pub(super) struct Feeder {
    shared: Arc<Shared>,
    /// Each request for a round of work brings a sender, which is dropped when it is done.
    requests: Sender<Sender<()>>,
    last_beat: (u64, Instant),
}

impl Feeder {
    pub fn spawn(layers: Layers, from: Time, writer: Writer, horizon: Horizon) -> Result<Self> {
        let shared = Arc::new(Shared {
            horizon,
            heartbeat: Heartbeat::default(),
            next_due: Frames::default(),
        });
        let (requests, inbox) = mpsc::channel();
        let theirs = Arc::clone(&shared);
        let rate = shared.horizon.clock.rate;
        thread::Builder::new()
            .name("musikla track".to_owned())
            .stack_size(STACK_SIZE)
            .spawn(move || run(Reader::new(&layers, from, rate), writer, &theirs, &inbox))
            .map_err(no_thread)?;
        Ok(Self {
            shared,
            requests,
            last_beat: (0, Instant::now()),
        })
    }

    /// Asks for a round of work if any is due. The receiver is cut off when that has been done.
    pub fn wake(&self) -> Option<Receiver<()>> {
        if self.shared.next_due.get() > self.shared.horizon.frame() {
            return None;
        }
        let (done, waiter) = mpsc::channel();
        self.requests.send(done).ok().map(|()| waiter)
    }

    /// Whether the user's code has been seen running for so long without the music moving on.
    pub fn has_stalled(&mut self, limit: Duration) -> bool {
        let Some(beat) = self.shared.heartbeat.while_busy() else {
            return false;
        };
        if beat != self.last_beat.0 {
            self.last_beat = (beat, Instant::now());
        }
        self.last_beat.1.elapsed() > limit
    }
}

impl Drop for Feeder {
    fn drop(&mut self) {
        self.shared.heartbeat.cancelled.set(true);
    }
}

fn run(mut reader: Reader, mut writer: Writer, shared: &Shared, inbox: &Receiver<Sender<()>>) {
    let Horizon {
        clock,
        gauge,
        look_ahead,
        ..
    } = &shared.horizon;
    let mut batch = Vec::new();
    let mut has_ended = false;
    let mut patience = Duration::ZERO;
    loop {
        let request = match clock.is_stepped {
            true => inbox.recv().map_err(RecvTimeoutError::from),
            false => inbox.recv_timeout(patience),
        };
        if matches!(request, Err(RecvTimeoutError::Disconnected)) {
            return;
        }
        if writer.flush() && !has_ended {
            let until = shared.horizon.end_of_round(reader.next_due());
            let read = guarded(|| reader.read(until, &shared.heartbeat, &mut batch));
            shared.heartbeat.rest();
            let written = guarded(|| {
                batch
                    .drain(..)
                    .try_for_each(|read| queue(read, &mut writer))
            });
            has_ended = reader.has_ended();
            if let Err(error) = read.and(written) {
                writer.fail(error);
                writer.mark(reader.reached(), Mark::End);
                has_ended = true;
            }
        }
        let is_flushed = writer.flush();
        gauge.is_ready.set(true);
        shared.next_due.set(match (is_flushed, has_ended) {
            (false, _) => 0,
            (true, false) => reader.next_due(),
            (true, true) => u64::MAX,
        });
        if is_flushed && has_ended {
            return;
        }
        patience = if !is_flushed {
            (*look_ahead / 4).min(Duration::from_millis(5))
        } else if reader.next_due() <= shared.horizon.frame() {
            Duration::ZERO
        } else {
            *look_ahead / 4
        };
    }
}

fn queue(read: Read, writer: &mut Writer) -> Result<()> {
    match read {
        Read::Event(layer, event) => writer.play(layer, event)?,
        Read::Mark(frame, mark) => writer.mark(frame, mark),
    }
    Ok(())
}

/// Runs code that may be the user's, and turns its panic into an error.
pub(super) fn guarded<T>(run: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        Err(Error::new(
            ErrorKind::Other,
            format!("your code panicked: {}", words(&*panic)),
        ))
    })
}

fn words(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("it gave no message")
}

pub(super) fn no_thread(cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Limit, format!("cannot start a thread: {cause}"))
}
