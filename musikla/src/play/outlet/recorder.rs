//! Giving an output the events as they turned out: in start order, once their lengths are known.

use std::collections::{HashMap, VecDeque};

use super::{Heard, Key, Listener};
use crate::{Event, Output, Result, theory::Time};

pub(in crate::play) struct Recorder<O> {
    output: O,
    /// Each event with whether its length is known. The first that has not ended holds up the rest.
    queue: VecDeque<(Event, bool)>,
    written: usize,
    /// The place of each open event among all events so far.
    open: HashMap<Key, usize>,
    origin: Option<Time>,
    end: Time,
    /// The rounding of both edges to frames, within which an event keeps its exact length.
    tolerance: Time,
}

impl<O: Output> Recorder<O> {
    pub fn new(output: O, rate: u32) -> Self {
        Self {
            output,
            queue: VecDeque::new(),
            written: 0,
            open: HashMap::new(),
            origin: None,
            end: Time::ZERO,
            tolerance: Time::from_ticks(1, rate),
        }
    }

    /// A time of the player's as a time of the recording.
    fn reach(&mut self, time: Time) -> Time {
        let time = time - *self.origin.get_or_insert(time);
        self.end = self.end.max(time);
        time
    }
}

impl<O: Output + Send + 'static> Listener for Recorder<O> {
    fn hear(&mut self, heard: Heard) -> Result<()> {
        match heard {
            Heard::Start(key, mut event) => {
                event.start = self.reach(event.start);
                self.open
                    .extend(key.map(|key| (key, self.written + self.queue.len())));
                self.queue.push_back((event, key.is_none()));
            }
            Heard::End(key, time) => {
                if let Some(place) = self.open.remove(&key) {
                    let end = self.reach(time);
                    let (event, is_known) = &mut self.queue[place - self.written];
                    if (end - event.end()).max(event.end() - end) > self.tolerance {
                        let (kind, context) = (event.kind.clone(), event.context.clone());
                        *event = Event::new(event.start, end - event.start, kind, context);
                    }
                    *is_known = true;
                }
            }
            Heard::Edge(time) => drop(self.reach(time)),
        }
        while let Some((event, _)) = self.queue.pop_front_if(|(_, is_known)| *is_known) {
            self.written += 1;
            self.output.write(&event)?;
        }
        Ok(())
    }

    fn finish(&mut self, _: Time) -> Result<()> {
        self.output.finish(self.end)
    }
}
