//! The music of one press, from its start until its last sound ends.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::atomic::{AtomicU64, Ordering},
};

use super::{Signal, Slot, SoundId};
use crate::{
    Error, ErrorKind, Event, EventKind, Result,
    keyboard::{Action, InputEvent, command::Moment, grid::Aligner, take::Pedals},
    music::Walk,
    theory::Time,
};

pub(super) struct Run {
    pub slot: Slot,
    pub action: Action,
    event: InputEvent,
    aligner: Aligner,
    pressed: Time,
    /// When the current pass began.
    origin: Time,
    walk: Option<Walk>,
    /// The next event with its aligned start. With none, the walk is to be pulled at `reached`.
    next: Option<(Event, Time)>,
    reached: Time,
    sounds: Vec<Sound>,
    pedals: Pedals,
    stop: Option<Time>,
    /// When the music would have ended by itself.
    end: Option<Time>,
}

struct Sound {
    id: SoundId,
    played: Time,
    start: Time,
    /// An extended note has none until it is stopped.
    end: Option<Time>,
    released: Option<Time>,
}

enum Due {
    End(usize),
    Stream,
    Finish,
}

impl Run {
    pub fn new(slot: Slot, action: Action, event: InputEvent, now: Time) -> Self {
        let mut aligner = Aligner::new(action.grid.clone());
        // It is a loop's start that belongs on a line, and not its first note.
        if action.buffer.is_some()
            && action
                .grid
                .as_ref()
                .is_some_and(|(grid, _)| grid.origin().is_some())
        {
            aligner.start(now);
        }
        Self {
            slot,
            aligner,
            walk: Some(action.music(&event).walk()),
            action,
            event,
            pressed: now,
            origin: now,
            next: None,
            reached: now,
            sounds: Vec::new(),
            pedals: Pedals::default(),
            stop: None,
            end: None,
        }
    }

    /// A time as its actions see it, so that a looper with a grid records whole cells.
    pub fn moment(&mut self, time: Time) -> Moment {
        let grid = self
            .action
            .grid
            .as_ref()
            .filter(|_| self.action.buffer.is_some());
        Moment {
            time: self.aligner.start_if_known(time),
            cell: grid.map(|(grid, _)| grid.cell()),
        }
    }

    /// Whether a toggle would stop it.
    pub fn is_playing(&self) -> bool {
        self.stop.is_none()
    }

    pub fn is_over(&self) -> bool {
        self.walk.is_none() && self.sounds.is_empty() && self.end.is_none() && !self.holds_pedal()
    }

    fn holds_pedal(&self) -> bool {
        self.pedals.any_down() && (self.action.flags.extend || self.stop.is_some())
    }

    pub fn stop(&mut self, time: Time) {
        if self.stop.is_some() {
            return;
        }
        // A press and release that arrive together must still be heard.
        let time = time.max(self.pressed + Time::from_millis(1));
        self.stop = Some(time);
        self.end = Some(self.aligner.start_if_known(time));
        for sound in &mut self.sounds {
            if sound.released.is_none_or(|released| released > time) {
                sound.end = Some(self.aligner.end(sound.played, sound.start, time));
            }
        }
        self.cut();
    }

    /// Drops the stream if all that is left of it comes after the stop.
    fn cut(&mut self) {
        let next = self.next.as_ref();
        let played = next.map_or(self.reached, |(event, _)| event.start);
        if self.stop.is_some_and(|stop| played >= stop) {
            (self.walk, self.next) = (None, None);
        }
    }

    /// When it next has something to do. At one time, ends come before starts.
    pub fn due(&self) -> Option<(Time, bool)> {
        self.next_step()
            .map(|(time, step)| (time, !matches!(step, Due::End(_))))
    }

    fn next_step(&self) -> Option<(Time, Due)> {
        let ends = self.sounds.iter().enumerate();
        let ends = ends.filter_map(|(index, sound)| Some((sound.end?, Due::End(index))));
        let last = match (&self.walk, &self.next) {
            (Some(_), Some((_, start))) => Some((*start, Due::Stream)),
            (Some(_), None) => Some((self.reached, Due::Stream)),
            (None, _) => self.end.map(|end| (end, Due::Finish)),
        };
        ends.chain(last).min_by_key(|(time, _)| *time)
    }

    /// Does the next thing that is due. After an error the music stops.
    pub fn step(&mut self, out: &mut Vec<Signal>) -> Result<()> {
        match self.next_step() {
            Some((time, Due::End(index))) => {
                out.push(Signal::End(self.sounds.remove(index).id, time))
            }
            Some((time, Due::Finish)) => {
                self.end = None;
                if self.stop.is_some() {
                    let lifts = self.pedals.lift(time).into_iter();
                    out.extend(lifts.map(|lift| Signal::Start(None, lift)));
                }
            }
            Some((time, Due::Stream)) => match self.next.take() {
                Some((event, start)) => self.sound(event, start, out),
                None => self.pull().inspect_err(|_| {
                    self.walk = None;
                    self.stop(time);
                })?,
            },
            None => {}
        }
        Ok(())
    }

    fn pull(&mut self) -> Result<()> {
        let Some(walk) = &mut self.walk else {
            return Ok(());
        };
        let pulled = catch_unwind(AssertUnwindSafe(|| walk.next())).map_err(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
            Error::new(
                ErrorKind::Other,
                format!("the action panicked: {}", text.unwrap_or("")),
            )
        })?;
        match pulled.transpose()? {
            Some(mut event) => {
                event.start += self.origin;
                let start = if is_heard(&event) {
                    self.aligner.start(event.start)
                } else {
                    self.aligner.start_if_known(event.start)
                };
                self.next = Some((event, start));
            }
            None => {
                let (flags, length) = (self.action.flags, walk.now());
                self.origin += length;
                self.reached = self.aligner.start_if_known(self.origin).min(self.origin);
                let repeats = flags.repeat && !flags.extend && length > Time::ZERO;
                self.walk = repeats.then(|| self.action.music(&self.event).walk());
                if !repeats && !flags.extend && self.stop.is_none() {
                    self.end = Some(self.origin);
                }
            }
        }
        self.cut();
        Ok(())
    }

    fn sound(&mut self, event: Event, start: Time, out: &mut Vec<Signal>) {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        self.reached = start.min(event.start);
        if !is_heard(&event) {
            return;
        }
        let lasts = matches!(event.kind, EventKind::Note(_) | EventKind::Custom(_));
        let id = lasts.then(|| SoundId(COUNT.fetch_add(1, Ordering::Relaxed)));
        if let Some(id) = id {
            let written = (!self.action.flags.extend).then(|| event.end());
            let released = written.into_iter().chain(self.stop).min();
            self.sounds.push(Sound {
                id,
                played: event.start,
                start,
                end: released.map(|released| self.aligner.end(event.start, start, released)),
                released,
            });
        }
        let mut event = Event::new(start, event.duration, event.kind, event.context);
        if let Some(note) = event.note_mut() {
            // Other keys' notes may come between those of a chord.
            note.chord = None;
        }
        self.pedals.observe(&event);
        out.push(Signal::Start(id, event));
    }
}

fn is_heard(event: &Event) -> bool {
    matches!(
        event.kind,
        EventKind::Note(_) | EventKind::Control(_) | EventKind::Bend(_) | EventKind::Custom(_)
    )
}
