//! Turning what is left of a machine into lazy music.

use std::{
    mem,
    ops::Range,
    sync::{Arc, Mutex},
};

use super::{Flow, Frame, Gathering, Kind, Machine, emit::join};
use crate::{
    Context, Music, Position, Result,
    music::{Extent, Generator},
    script::{Datum, limits::spend, lock},
    theory::Time,
};

impl Machine {
    /// Runs a whole script or a call by the host, and gives the settings that it leaves.
    ///
    /// Its music plays again from a copy of the machine as it is now, so that parts which share
    /// variables do so in each playing.
    pub fn perform(mut self) -> Result<(Datum, Context)> {
        self.is_script = true;
        let template = self.fork(true);
        let flow = self.run()?;
        let open = self.frames.iter().skip(1).find_map(Frame::saved);
        let context = open.map_or(&self.context, |saved| &saved.context).clone();
        Ok((self.result(flow, Some(template)), context))
    }

    /// Runs a callback.
    pub fn evaluate(mut self) -> Result<Datum> {
        let flow = self.run()?;
        Ok(self.result(flow, None))
    }

    /// Runs a module, whose music is dropped. It ends at an endless loop of music.
    pub fn run_silently(mut self) -> Result<()> {
        self.gatherings[0].stores = true;
        while self.run()? == Flow::Paused && !self.gatherings[0].is_endless {
            drop(self.hand_on());
        }
        Ok(())
    }

    fn result(mut self, flow: Flow, template: Option<Self>) -> Datum {
        let context = self.start.1.clone();
        let music = match flow {
            Flow::Paused => {
                let template = template.unwrap_or_else(|| self.fork(true));
                self.into_music(template)
            }
            _ if self.mark() == 0 => return mem::take(&mut self.last),
            _ => self.hand_on(),
        };
        Datum::Music(music.fixed(context))
    }

    /// The machine itself plays first, and copies of the template play after that.
    fn into_music(self, template: Self) -> Music {
        let known = self
            .parts
            .iter()
            .map(Music::extent)
            .fold(Extent::Open, Ord::max);
        let extent = if self.gatherings[0].is_endless {
            Extent::Endless
        } else {
            known
        };
        let first = Mutex::new(Some(self));
        Music::from_generator(extent, move |at| {
            let machine = lock(&first).take().unwrap_or_else(|| template.fork(true));
            Playing {
                origin: if machine.is_script {
                    at.time()
                } else {
                    Time::ZERO
                },
                machine: Some(machine),
            }
        })
    }

    /// Pauses before a look at the outside if music that comes first has yet to play. The
    /// instruction then runs again.
    #[inline]
    pub(super) fn wait(&mut self) -> Option<Flow> {
        self.has_looked = true;
        let is_ahead = |gathering: &Gathering| gathering.pending > 0 && !gathering.stores;
        let index = self.gatherings.iter().position(is_ahead)?;
        self.next -= 1;
        Some(self.pause(index))
    }

    /// Pauses a gathering: the machine's own, or else one that becomes a machine of its own.
    #[inline]
    pub(super) fn pause(&mut self, index: usize) -> Flow {
        if index == 0 {
            return Flow::Paused;
        }
        self.split(index);
        Flow::Next
    }

    #[cold]
    fn split(&mut self, index: usize) {
        let mut gatherings = self.gatherings.split_off(index);
        let Gathering {
            frame,
            mark,
            stores,
            ..
        } = gatherings[0];
        let mut frames = self.frames.split_off(frame);
        let Frame::Caller(caller) = frames[0].clone() else {
            return;
        };
        gatherings
            .iter_mut()
            .for_each(|gathering| gathering.frame -= frame);
        gatherings[0].stores = false;
        let mut calls = 0;
        for frame in &mut frames {
            if let Frame::Caller(inner) = frame {
                inner.values -= caller.values;
                calls += usize::from(inner.kind == Kind::Function);
            }
        }
        if let Frame::Caller(base) = &mut frames[0] {
            (base.code, base.saved.scope) = (None, None);
        }
        // The code that gathers goes on in the code where it started.
        let outer_code = frames.iter().find_map(|frame| match frame {
            Frame::Caller(inner) => inner.code.clone(),
            _ => None,
        });
        let rest = Self {
            code: Arc::clone(&self.code),
            scope: Arc::clone(&self.scope),
            context: self.context.clone(),
            values: self.values.split_off(caller.values),
            frames,
            gatherings,
            parts: self.parts.split_off(mark - self.handed),
            handed: mark,
            start: (self.start.0, caller.saved.context.clone()),
            last: mem::take(&mut self.last),
            calls,
            outer_calls: self.outer_calls + self.calls - calls,
            steps: 0,
            is_script: false,
            realm: Arc::clone(&self.realm),
            ..*self
        };
        let template = rest.fork(true);
        let music = if stores {
            template.fork(self.realm.is_replay).into_music(template)
        } else {
            // It shares variables with what follows, which must wait for it.
            self.gathering().is_lazy = true;
            rest.into_music(template)
        };
        self.calls -= calls - usize::from(caller.kind == Kind::Function);
        if let Some(code) = outer_code {
            self.code = code;
        }
        self.resume_with(caller, Datum::Music(music));
    }

    /// Gives the parts of the machine's own gathering.
    fn hand_on(&mut self) -> Music {
        let inner = self
            .gatherings
            .get(1)
            .map(|inner| self.parts.split_off(inner.mark - self.handed));
        let (first, end) = (self.handed, self.mark());
        self.mark_open_groups(first..end);
        self.handed = end;
        self.gatherings[0].pending = 0;
        let music = join(&mut self.parts, 0);
        self.parts.extend(inner.into_iter().flatten());
        music
    }

    /// Puts an empty group where each group starts that these parts leave open, since a meter that
    /// opens a group allows a pickup.
    fn mark_open_groups(&mut self, marks: Range<usize>) {
        let frames = self.frames.iter().rev().filter_map(Frame::saved);
        for open in frames.take_while(|open| open.mark >= marks.start) {
            if open.mark < marks.end && open.modifiers != self.modifiers {
                self.parts.insert(
                    open.mark - marks.start,
                    Music::empty().fixed(open.context.clone()),
                );
            }
        }
    }

    /// The time that the music has reached.
    pub fn now(&self) -> Result<Time> {
        spend(self.parts.len());
        let pending = Music::sequence(&self.parts).fixed(self.start.1.clone());
        Ok(self.start.0 + crate::script::library::measure(self, &pending)?)
    }
}

struct Playing {
    machine: Option<Machine>,
    /// The time from which `gettime` counts.
    origin: Time,
}

impl Generator for Playing {
    fn next(&mut self, at: &Position) -> Option<Music> {
        let machine = self.machine.as_mut()?;
        let mut flow = Ok(Flow::Paused);
        if machine.gatherings[0].pending == 0 {
            let now = at.time() - self.origin;
            if now != machine.start.0 {
                machine.steps = 0;
            }
            machine.start = (now, at.context().clone());
            flow = machine.run();
        }
        let music = machine.hand_on();
        // Parts made in step with the music cost less memory than parts made ahead.
        machine.gatherings[0].is_lazy = true;
        if !matches!(flow, Ok(Flow::Paused)) {
            self.machine = None;
        }
        Some(match flow {
            Ok(_) => music,
            Err(error) => music.then(error),
        })
    }
}
