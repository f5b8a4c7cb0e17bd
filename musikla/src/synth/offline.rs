//! Rendering faster than real time, with flat memory.
//!
//! Events are first spooled as small records, so that endless or faulty music is refused before
//! any slow work. The sound is then made a stretch at a time: the parts on all cores, and their sum
//! in a fixed order, which makes the samples the same for any number of cores.

mod lane;
mod master;
mod spool;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::{fmt, ops::ControlFlow, sync::Arc};

use super::{BLOCK, Blueprint, Message, Router, SoundSettings, cores};
use crate::theory::Time;
use crate::{Error, ErrorKind, Event, Result};
use lane::Lane;
use master::Master;
use spool::{Order, Record, Spool};

/// The blocks that the cores work on between two meetings.
const STRETCH: usize = 256;

/// Is told how much is done and how much there is, and may cancel.
#[derive(Clone)]
pub(crate) struct Progress(pub Arc<dyn Fn(Time, Time) -> ControlFlow<()> + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

/// Music that has been taken down, to be rendered once it is complete.
pub(crate) struct Take {
    settings: SoundSettings,
    router: Router,
    blueprints: Vec<Blueprint>,
    spool: Spool,
    /// The ends that are not yet spooled, by block and then by arrival.
    ends: BTreeMap<(u64, u64), Message>,
    arrivals: u64,
    last_frame: u64,
    most_frames: u64,
}

impl Take {
    /// `most_frames` is the most sound that the destination can hold.
    pub fn new(settings: &SoundSettings, most_frames: u64) -> Result<Self> {
        Ok(Self {
            settings: settings.clone(),
            router: Router::new(settings)?,
            blueprints: Vec::new(),
            spool: Spool::new(),
            ends: BTreeMap::new(),
            arrivals: 0,
            last_frame: 0,
            most_frames,
        })
    }

    pub fn write(&mut self, event: &Event) -> Result<()> {
        let Some(route) = self.router.route(event)? else {
            return Ok(());
        };
        let block = self.block_at(event.start);
        self.spool_ends(block)?;
        if let Some(blueprint) = route.install {
            self.spool.push(Record {
                block,
                order: Order::Install(self.blueprints.len() as u32),
            })?;
            self.blueprints.push(blueprint);
        }
        self.spool.push(Record {
            block,
            order: Order::Apply(route.start),
        })?;
        let end = self.block_at(event.end());
        if let Some(message) = route.end {
            self.arrivals += 1;
            self.ends.insert((end, self.arrivals), message);
        }
        Ok(())
    }

    /// The block that starts nearest to `time`, which the take now reaches.
    fn block_at(&mut self, time: Time) -> u64 {
        let frame = time.ticks(self.settings.sample_rate);
        self.last_frame = self.last_frame.max(frame);
        frame.saturating_add(BLOCK as u64 / 2) / BLOCK as u64
    }

    fn spool_ends(&mut self, until: u64) -> Result<()> {
        while let Some(end) = self.ends.first_entry().filter(|end| end.key().0 <= until) {
            let ((block, _), message) = end.remove_entry();
            self.spool.push(Record {
                block,
                order: Order::Apply(message),
            })?;
        }
        Ok(())
    }

    /// Hands `sink` the sound of music that lasted until `end`, and of its tail.
    pub fn render(
        &mut self,
        end: Time,
        progress: Option<&Progress>,
        sink: impl FnMut(&[[f32; 2]]) -> Result<()>,
    ) -> Result<()> {
        let rate = self.settings.sample_rate;
        self.block_at(end);
        self.check_length()?;
        let last_block = self.last_frame.div_ceil(BLOCK as u64);
        self.spool_ends(u64::MAX)?;
        self.spool.push(Record {
            block: last_block,
            order: Order::Release,
        })?;

        let threads = self
            .settings
            .threads
            .map_or_else(cores::available, usize::from);
        let mut master = Master::new(&self.settings, self.last_frame, sink)?;
        let mut records = self.spool.read()?;
        let mut lanes: Vec<Lane> = Vec::new();
        let mut stems = Vec::new();
        for first in (0_u64..).step_by(STRETCH) {
            let seconds = |frames: u64| Time::from_ticks(frames.min(self.last_frame), rate);
            if progress.is_some_and(|progress| {
                progress.0(seconds(first * BLOCK as u64), seconds(u64::MAX)).is_break()
            }) {
                return Err(Error::new(ErrorKind::Cancelled, "rendering was cancelled"));
            }
            let is_over = first > last_block && lanes.iter().all(Lane::is_idle);
            while let Some(record) = records.next_before(first + STRETCH as u64)? {
                lane::deliver(
                    &mut lanes,
                    record.block.saturating_sub(first) as usize,
                    record.order,
                    &self.blueprints,
                )?;
            }

            // The slowest go first, so that no core is left with a long job at the end.
            let mut jobs: Vec<_> = lanes.iter_mut().filter(|lane| !lane.is_idle()).collect();
            jobs.sort_by_key(|lane| Reverse(lane.cost()));
            // Meanwhile this thread mixes and writes the stretch before.
            let mix = || {
                if first == 0 {
                    Ok(ControlFlow::Continue(()))
                } else {
                    master.mix(&stems, is_over)
                }
            };
            if cores::share(threads, jobs.into_iter(), Lane::render, mix)?.is_break() {
                break;
            }
            stems.resize_with(lanes.len(), Vec::new);
            for (lane, stem) in lanes.iter_mut().zip(&mut stems) {
                lane.hand_over(stem)?;
            }
        }
        Ok(())
    }

    fn check_length(&self) -> Result<()> {
        let rate = u64::from(self.settings.sample_rate);
        let most = self.most_frames - master::LONGEST_TAIL_SECONDS * rate;
        if self.last_frame <= most {
            return Ok(());
        }
        let (minutes, most) = (self.last_frame.div_ceil(60 * rate), most / (60 * rate));
        Err(Error::new(
            ErrorKind::Limit,
            format!("the music lasts {minutes} minutes, and at most {most} fit"),
        )
        .with_help("`take` less of it, or save it as FLAC, which holds the most"))
    }
}
