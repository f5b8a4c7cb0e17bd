//! Pulling a deck's layers, in step and no further than needed. All user code runs here.

use std::sync::atomic::{AtomicU64, Ordering};

use super::beats::Beats;
use crate::{
    Error, ErrorKind, Event, EventKind, Result,
    music::Walk,
    play::{Layers, clock::Flag, protocol::Mark},
    theory::Time,
};

const MOST_EVENTS_A_SECOND: u32 = 100_000;

pub(super) enum Read {
    Event(u32, Event),
    Mark(u64, Mark),
}

/// A count that is odd while user code may be running, and moves whenever the music does.
#[derive(Debug, Default)]
pub(super) struct Heartbeat {
    count: AtomicU64,
    pub cancelled: Flag,
}

impl Heartbeat {
    fn beat(&self) {
        self.count.store(
            (self.count.load(Ordering::Relaxed) + 1) | 1,
            Ordering::Relaxed,
        );
    }

    pub fn rest(&self) {
        self.count.store(
            (self.count.load(Ordering::Relaxed) + 1) & !1,
            Ordering::Relaxed,
        );
    }

    pub fn while_busy(&self) -> Option<u64> {
        Some(self.count.load(Ordering::Relaxed)).filter(|count| count % 2 == 1)
    }
}

pub(super) struct Reader {
    /// Each walk with its next event, which is held until it is near: pulling again runs code.
    layers: Vec<(Walk, Option<Event>)>,
    beats: Beats,
    rate: u32,
    from: Time,
    /// What began before `from` and still matters there. It is given with the first batch.
    carried: Vec<(u32, Event)>,
    reached: u64,
    next_due: u64,
    /// A second of the music, and the events in it so far.
    crowd: (u64, u32),
    has_ended: bool,
}

impl Reader {
    pub fn new(layers: &Layers, from: Time, rate: u32) -> Self {
        Self {
            layers: layers
                .0
                .iter()
                .map(|(music, _)| (music.walk(), None))
                .collect(),
            beats: Beats::default(),
            rate,
            from,
            carried: Vec::new(),
            reached: 0,
            next_due: 0,
            crowd: (0, 0),
            has_ended: false,
        }
    }

    /// The frame as far as which the music is known to be sound.
    pub fn reached(&self) -> u64 {
        let walked = self.layers.iter().map(|(walk, _)| walk.now()).min();
        self.reached
            .max(walked.unwrap_or_default().max(self.from).ticks(self.rate))
    }

    pub fn next_due(&self) -> u64 {
        self.next_due
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Adds to `batch` all that starts up to the frame `until`.
    pub fn read(&mut self, until: u64, heartbeat: &Heartbeat, batch: &mut Vec<Read>) -> Result<()> {
        heartbeat.beat();
        while !heartbeat.cancelled.get() {
            let next = self.peek()?;
            let time = next.map_or_else(|| self.end(), |(time, _)| time);
            let frame = time.ticks(self.rate);
            if time >= self.from || next.is_none() {
                batch.extend(
                    self.carried
                        .drain(..)
                        .map(|(layer, event)| Read::Event(layer, event)),
                );
            }
            let next_beat = self.beats_before(time, until, batch);
            if frame > until {
                self.next_due = frame.min(next_beat);
                break;
            }
            if frame > self.reached {
                self.reached = frame;
                heartbeat.beat();
            }
            let Some((_, layer)) = next else {
                batch.push(Read::Mark(self.reached(), Mark::End));
                self.has_ended = true;
                break;
            };
            if let Err(error) = self.count(frame) {
                // Playing the flood would only make a noise.
                batch.clear();
                return Err(error.at(format_args!("at {time}")));
            }
            if let Some(event) = self.layers[layer]
                .1
                .take()
                .filter(|event| !event.is_marker())
            {
                self.beats.observe(&event);
                match event.start < self.from {
                    true => self.carry(layer as u32, event),
                    false => batch.push(Read::Event(layer as u32, event)),
                }
            }
        }
        Ok(())
    }

    /// The start and the layer of the next event.
    fn peek(&mut self) -> Result<Option<(Time, usize)>> {
        let mut first: Option<(Time, usize)> = None;
        for (index, (walk, held)) in self.layers.iter_mut().enumerate() {
            if held.is_none() {
                *held = walk.next().transpose()?;
            }
            if let Some(event) = held
                && first.is_none_or(|(time, _)| event.start < time)
            {
                first = Some((event.start, index));
            }
        }
        Ok(first)
    }

    fn end(&self) -> Time {
        self.layers
            .iter()
            .map(|(walk, _)| walk.now())
            .max()
            .unwrap_or_default()
    }

    /// Adds the beats before `time` that are near enough, and gives the frame of the next.
    fn beats_before(&mut self, time: Time, until: u64, batch: &mut Vec<Read>) -> u64 {
        loop {
            let beat = self.beats.time();
            let frame = beat.ticks(self.rate);
            if beat >= time || frame > until {
                return frame;
            }
            let mark = self.beats.take();
            if beat >= self.from {
                batch.push(Read::Mark(frame, mark));
            }
        }
    }

    fn count(&mut self, frame: u64) -> Result<()> {
        let second = frame / u64::from(self.rate);
        self.crowd = (
            second,
            if second == self.crowd.0 {
                self.crowd.1 + 1
            } else {
                1
            },
        );
        if self.crowd.1 > MOST_EVENTS_A_SECOND {
            let message =
                format!("this music has more than {MOST_EVENTS_A_SECOND} events in one second");
            return Err(Error::new(ErrorKind::Limit, message)
                .with_help("give each pass of the loop a note or a rest"));
        }
        Ok(())
    }

    /// Keeps what a seek passes over if it is still sounding or in force where the seek lands.
    fn carry(&mut self, layer: u32, mut event: Event) {
        let setting = |event: &Event| match event.kind {
            EventKind::Control(control) => Some(Some(control.controller())),
            EventKind::Bend(_) => Some(None),
            _ => None,
        };
        if let Some(target) = setting(&event) {
            self.carried.retain(|(other, old)| {
                (*other, setting(old), old.context.part())
                    != (layer, Some(target), event.context.part())
            });
        } else if event.note().is_none() || event.end() <= self.from {
            return;
        }
        event = event.warped(|time| time.max(self.from));
        self.carried.push((layer, event));
    }
}
