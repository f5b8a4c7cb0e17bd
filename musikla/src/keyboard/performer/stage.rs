//! The engine, joined to a player's clock and sound.

use std::{
    collections::{HashMap, VecDeque},
    mem,
    thread::{self, Thread},
    time::Duration,
};

use crate::{
    Result,
    keyboard::{
        InputEvent, Rack, Trigger,
        command::Notice,
        engine::{Engine, Signal, SoundId, Source},
        input::Report,
    },
    play::{Held, Live},
    theory::{Pitch, Time},
};

/// How late, in milliseconds, a tick may come without delaying the later notes of an action.
const MARGIN_MS: u32 = 10;
/// The longest pause between ticks, so that buffers and recordings know the time.
const LONGEST_PAUSE: Duration = Duration::from_millis(10);
/// Notices beyond these are dropped while nobody takes them.
const MOST_NOTICES: usize = 100;

pub(crate) struct Stage {
    pub engine: Engine,
    live: Live,
    rack: Rack,
    pub sounding: HashMap<SoundId, (Held, Option<Pitch>)>,
    replays: Vec<Replay>,
    replayed: usize,
    ticker: Option<Thread>,
    is_closed: bool,
    /// Computer keys are text for now.
    pub is_typing: bool,
    pub notices: VecDeque<Notice>,
    /// Set when an input has quit or failed.
    pub ended: Option<Result<()>>,
}

struct Replay {
    source: Source,
    events: VecDeque<(Time, InputEvent)>,
    end: Time,
}

impl Stage {
    pub(super) fn new(mut live: Live, rack: Rack) -> Self {
        // An instrument that is loaded at the first press would make that press late.
        let mut contexts = Vec::new();
        for (_, action) in rack.open().iter().flat_map(|keyboard| keyboard.bindings()) {
            contexts.extend(action.preview().map(|event| event.context));
        }
        contexts.dedup();
        contexts.iter().for_each(|context| live.prepare(context));
        Self {
            engine: Engine::new(rack.clone()),
            live,
            rack,
            sounding: HashMap::new(),
            replays: Vec::new(),
            replayed: 0,
            ticker: None,
            is_closed: false,
            is_typing: false,
            notices: VecDeque::new(),
            ended: None,
        }
    }

    /// In whole milliseconds, so that people can read and edit the times in saved takes.
    pub fn now(&self) -> Time {
        Time::from_ticks(Duration::from(self.live.now()).as_millis() as u64, 1000)
    }

    pub(super) fn hear(&mut self, source: usize, report: Report) {
        let (now, source) = (self.now(), Source::Input(source));
        // What was asked for before the event comes first.
        self.collect_commands(now);
        match report {
            _ if self.is_closed => {}
            Report::Event(event) => {
                let is_key = event.kinds().contains(&Trigger::ANY_KEY);
                if !(self.is_typing && is_key && event.pressed()) {
                    self.input(now, source, event);
                }
            }
            Report::ReleaseAll => self.release_all(now, source),
            Report::Warning(warning) => self.notify(Notice::Warn(warning)),
            Report::End(ended) => self.notify(Notice::End(ended)),
        }
        self.ticker.iter().for_each(Thread::unpark);
    }

    /// Does what is due, and tells how long to pause unless it has been closed.
    pub(super) fn tick(&mut self) -> Option<Duration> {
        if self.is_closed {
            return None;
        }
        if self.ticker.is_none() {
            self.ticker = Some(thread::current());
        }
        let now = self.now();
        let horizon = now + self.live.lead() + Time::from_millis(MARGIN_MS);
        self.rack
            .recorder
            .update(|recorder| recorder.iter_mut().for_each(|recorder| recorder.now = now));
        self.collect_commands(now);
        self.replay(now, horizon);
        self.engine.advance(now, horizon);
        self.flush();
        let wait = self.engine.due().map(|due| Duration::from(due - horizon));
        Some(
            wait.unwrap_or(LONGEST_PAUSE)
                .clamp(Duration::from_millis(1), LONGEST_PAUSE),
        )
    }

    pub(super) fn close(&mut self) {
        let now = self.now();
        self.engine.wind_up(now, true);
        self.engine.advance(now, now + Time::from_millis(1));
        self.flush();
        self.rack.recorder.set(None);
        self.is_closed = true;
    }

    fn collect_commands(&mut self, now: Time) {
        let keyboards = self.rack.all();
        let mailboxes = keyboards.iter().map(|keyboard| &keyboard.mailbox);
        for mailbox in mailboxes.chain([&self.rack.mailbox]) {
            for command in mailbox.take(self.ticker.as_ref()) {
                self.engine.command(now, command);
            }
        }
    }

    fn replay(&mut self, now: Time, horizon: Time) {
        for (performance, delay) in self.rack.replays.update(mem::take) {
            let origin = now + delay;
            self.replayed += 1;
            self.replays.push(Replay {
                source: Source::Replay(self.replayed),
                events: performance
                    .events()
                    .map(|(time, event)| (origin + time, event))
                    .collect(),
                end: origin + performance.duration(),
            });
        }
        for mut replay in mem::take(&mut self.replays) {
            while let Some((time, event)) = replay.events.pop_front_if(|next| next.0 <= horizon) {
                self.input(time, replay.source, event);
            }
            if replay.end <= horizon {
                self.release_all(replay.end, replay.source);
            } else {
                self.replays.push(replay);
            }
        }
    }

    fn input(&mut self, now: Time, source: Source, event: InputEvent) {
        let is_bound = self.engine.input(now, source, event);
        // The sound goes first: the disk may be slow.
        self.flush();
        if is_bound {
            self.log(now, &event);
        }
    }

    fn release_all(&mut self, now: Time, source: Source) {
        let releases = self.engine.release_all(now, source);
        self.flush();
        releases.iter().for_each(|release| self.log(now, release));
    }

    fn log(&mut self, now: Time, event: &InputEvent) {
        let failure = self.rack.recorder.update(|recorder| {
            let failure = recorder.as_mut()?.log(now, event).err()?;
            *recorder = None;
            Some(failure)
        });
        if let Some(error) = failure {
            self.notify(Notice::Failed(error.with_help("the recording has stopped")));
        }
    }

    fn flush(&mut self) {
        for signal in mem::take(&mut self.engine.signals) {
            if let Err(error) = self.sound(&signal) {
                self.notify(Notice::Failed(error));
            }
        }
        for notice in mem::take(&mut self.engine.notices) {
            self.notify(notice);
        }
    }

    fn sound(&mut self, signal: &Signal) -> Result<()> {
        match signal {
            Signal::Start(id, event) => {
                if let (Some(held), Some(id)) = (self.live.start(event.start, event)?, id) {
                    let note = event
                        .note()
                        .filter(|_| !event.context.instrument().is_percussion());
                    self.sounding
                        .insert(*id, (held, note.map(|note| note.pitch)));
                }
            }
            Signal::End(id, time) => {
                if let Some((sounding, _)) = self.sounding.remove(id) {
                    self.live.release(*time, sounding);
                }
            }
        }
        Ok(())
    }

    fn notify(&mut self, notice: Notice) {
        match notice {
            Notice::End(ended) => _ = self.ended.get_or_insert(ended),
            _ if self.notices.len() >= MOST_NOTICES => {}
            notice => self.notices.push_back(notice),
        }
    }
}
