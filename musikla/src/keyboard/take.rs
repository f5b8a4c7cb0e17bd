//! Starts and ends, gathered into events again.

use std::collections::HashMap;

use super::engine::{Signal, SoundId};
use crate::{
    Context, Event, EventKind, Music,
    music::Part,
    theory::{Control, Time},
};

/// What was played, on the clock of whatever played it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Take {
    events: Vec<Event>,
    /// Where each sound that has not ended is among the events.
    open: HashMap<SoundId, usize>,
}

impl Take {
    pub fn hear(&mut self, signal: &Signal) {
        match signal {
            Signal::Start(id, event) => {
                self.open.extend(id.map(|id| (id, self.events.len())));
                self.events.push(event.clone());
            }
            Signal::End(id, time) => {
                if let Some(index) = self.open.remove(id) {
                    let event = &mut self.events[index];
                    event.duration = *time - event.start;
                }
            }
        }
    }

    pub fn len(&self) -> usize {
        self.events.len()
    }

    /// When the first event started.
    pub fn start(&self) -> Option<Time> {
        self.events.iter().map(|event| event.start).min()
    }

    /// The events between two times, timed from the first. Notes and pedals end by the second.
    pub fn between(&self, from: Time, to: Time) -> Vec<Event> {
        let mut events = self.events.clone();
        for index in self.open.values() {
            events[*index].duration = to - events[*index].start;
        }
        events.retain_mut(|event| {
            let is_kept = event.start <= to;
            (event.start, event.duration) = (event.start - from, event.end().min(to) - event.start);
            is_kept && (event.note().is_none() || event.duration > Time::ZERO)
        });
        events.sort_by_key(|event| event.start);
        let mut pedals = Pedals::default();
        events.iter().for_each(|event| pedals.observe(event));
        events.extend(pedals.lift(to - from));
        events
    }

    /// The music from time zero until the last sound has ended.
    pub fn to_music(&self) -> Music {
        let end = self.events.iter().map(Event::end).max();
        Music::from_events(self.between(Time::ZERO, end.unwrap_or_default()))
    }
}

/// The parts whose sustain pedal is down.
#[derive(Debug, Default)]
pub(super) struct Pedals(Vec<Context>);

impl Pedals {
    pub fn observe(&mut self, event: &Event) {
        if let EventKind::Control(control) = event.kind
            && control.controller() == Control::SUSTAIN
        {
            let part: &Part = event.context.part();
            self.0.retain(|down| down.part() != part);
            self.0
                .extend((control.value() >= 64).then(|| event.context.clone()));
        }
    }

    pub fn any_down(&self) -> bool {
        !self.0.is_empty()
    }

    /// The events that lift them all.
    pub fn lift(&mut self, time: Time) -> Vec<Event> {
        let up = Control::new(Control::SUSTAIN.into(), 0).ok();
        let lift = |context| {
            Some(Event::new(
                time,
                Time::ZERO,
                EventKind::Control(up?),
                context,
            ))
        };
        self.0.drain(..).filter_map(lift).collect()
    }
}
