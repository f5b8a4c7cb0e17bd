//! What the hub knows of one deck: the events behind its tickets, and what it holds down.

use std::{
    collections::BTreeMap,
    sync::{Arc, mpsc::Receiver},
};

use super::{Audience, lock};
use crate::{
    Error, ErrorKind, Event, EventKind,
    play::{
        Layers, NoticeKind,
        feeder::{Feeder, Post},
        outlet::Heard,
        protocol::{DeckId, Manner, Mark, Step, Ticket},
        track::TrackState,
    },
    theory::{Bend, Control, Fraction, Pitch, Time, Velocity},
};

/// Sustain, sostenuto, soft and the second hold pedal.
const PEDALS: [u8; 4] = [Control::SUSTAIN, 66, 67, 69];

pub(super) struct Playing {
    pub id: DeckId,
    pub track: Arc<TrackState>,
    pub feeder: Option<Feeder>,
    pub music: Option<Layers>,
    pub is_over: bool,
    mailbox: Receiver<Post>,
    /// Each event that has yet to begin, and whether its end will be reported.
    coming: BTreeMap<Ticket, (Event, bool)>,
    /// The events that have begun and not ended, as the outputs got them.
    sounding: BTreeMap<Ticket, Event>,
    /// The events that hold a pedal down or the wheel bent.
    pressed: Vec<Event>,
    /// The outputs have been told to let go for now.
    is_hushed: bool,
    has_started: bool,
    failure: Option<Error>,
    has_faulted: bool,
}

impl Playing {
    pub fn new(id: DeckId, track: Arc<TrackState>, mailbox: Receiver<Post>) -> Self {
        Self {
            id,
            track,
            feeder: None,
            music: None,
            is_over: false,
            mailbox,
            coming: BTreeMap::new(),
            sounding: BTreeMap::new(),
            pressed: Vec::new(),
            is_hushed: false,
            has_started: false,
            failure: None,
            has_faulted: false,
        }
    }

    pub fn hear(&mut self, time: Time, step: Step, audience: &mut Audience) {
        for post in self.mailbox.try_iter() {
            match post {
                Post::Event(ticket, event, lasts) => {
                    drop(self.coming.insert(ticket, (event, lasts)))
                }
                Post::Failed(error) => self.failure = Some(error),
            }
        }
        let track = self.track.id;
        match step {
            Step::Started => {
                self.has_started = true;
                *lock(&self.track.music) = self.music.take();
                audience.notify(time, track, NoticeKind::Started);
                audience.tell(&Heard::Edge(time));
            }
            Step::Passed(Mark::Beat { bar, beat }) => {
                if beat == 1 {
                    audience.notify(time, track, NoticeKind::Bar { bar });
                }
                audience.notify(time, track, NoticeKind::Beat { bar, beat });
            }
            Step::Passed(Mark::Cue(_, ticket)) => {
                self.begin(
                    time,
                    ticket,
                    Manner {
                        gain: 1.0,
                        speed: 1.0,
                        semitones: 0,
                    },
                    audience,
                );
            }
            Step::Passed(Mark::End) => {
                if let Some(error) = self.failure.take() {
                    audience.fail(time, Some(&self.track), error);
                }
            }
            Step::Began(ticket, manner) => self.begin(time, ticket, manner, audience),
            Step::Ended(ticket) => {
                self.coming.remove(&ticket);
                if self.sounding.remove(&ticket).is_some() {
                    audience.tell(&Heard::End((self.id, ticket), time));
                }
            }
            Step::Over if !self.is_over => {
                self.hush(time, true, audience);
                self.sounding.clear();
                self.pressed.clear();
                (self.is_over, self.feeder) = (true, None);
                if self.has_started {
                    audience.tell(&Heard::Edge(time));
                }
            }
            Step::Faulted if !self.has_faulted => {
                self.has_faulted = true;
                let message = "the synthesizer failed on an instrument, whose font may be damaged";
                audience.fail(
                    time,
                    Some(&self.track),
                    Error::new(ErrorKind::Format, message),
                );
            }
            Step::Over | Step::Faulted => {}
        }
    }

    fn begin(&mut self, time: Time, ticket: Ticket, manner: Manner, audience: &mut Audience) {
        let Some((event, lasts)) = self.coming.remove(&ticket) else {
            return;
        };
        let Some(mut event) = as_heard(event, time, manner) else {
            return;
        };
        let notice = match &event.kind {
            EventKind::Note(_) => Some(NoticeKind::Note(event.clone())),
            EventKind::Custom(_) => Some(NoticeKind::Custom(event.clone())),
            EventKind::Cue(name) => Some(NoticeKind::Cue(Arc::clone(name))),
            _ => None,
        };
        for notice in notice
            .into_iter()
            .chain(event.lyric().map(NoticeKind::Lyric))
        {
            audience.notify(time, self.track.id, notice);
        }
        if let Some(rest) = at_rest(&event) {
            let part = event.context.part();
            self.pressed
                .retain(|old| old.context.part() != part || at_rest(old).as_ref() != Some(&rest));
            self.pressed
                .extend((event.kind != rest).then(|| event.clone()));
        }
        if let Some(note) = event.note_mut() {
            // General MIDI makes the amplitude the square of the velocity.
            let velocity = f32::from(note.velocity.get()) * manner.gain.sqrt();
            note.velocity = Velocity::clamped(velocity.round() as i64);
            if note.velocity.get() == 0 {
                return;
            }
        }
        if lasts {
            self.sounding.insert(ticket, event.clone());
        }
        audience.tell(&Heard::Start(lasts.then_some((self.id, ticket)), event));
    }

    /// Has the outputs let go of every note and pedal, or take them up again.
    pub fn hush(&mut self, time: Time, hushed: bool, audience: &mut Audience) {
        if std::mem::replace(&mut self.is_hushed, hushed) == hushed {
            return;
        }
        for event in &self.pressed {
            let kind = at_rest(event)
                .filter(|_| hushed)
                .unwrap_or_else(|| event.kind.clone());
            audience.tell(&Heard::Start(
                None,
                Event::new(time, Time::ZERO, kind, event.context.clone()),
            ));
        }
        for (&ticket, event) in &mut self.sounding {
            let key = (self.id, ticket);
            if hushed {
                event.duration = event.end() - time;
                audience.tell(&Heard::End(key, time));
            } else if event.note().is_some() {
                event.start = time;
                audience.tell(&Heard::Start(Some(key), event.clone()));
            }
        }
    }
}

/// The event at its place on the player's clock. A note that left the keyboard gives none.
fn as_heard(mut event: Event, time: Time, manner: Manner) -> Option<Event> {
    if manner.speed != 1.0 {
        let slowness = Fraction::from_f64(1.0 / f64::from(manner.speed)).unwrap_or(Fraction::ONE);
        event = event.warped(|time| time * slowness);
    }
    event.start = time;
    if let Some(note) = event.note_mut().filter(|_| manner.semitones != 0) {
        note.pitch = Pitch::from_midi(i32::from(note.pitch.midi()) + manner.semitones).ok()?;
        (note.string, note.chord) = (None, None);
    }
    Some(event)
}

/// What undoes the event, if it is of a kind that must not outlast its track.
fn at_rest(event: &Event) -> Option<EventKind> {
    match event.kind {
        EventKind::Control(control) if PEDALS.contains(&control.controller()) => {
            Control::new(control.controller().into(), 0)
                .ok()
                .map(EventKind::Control)
        }
        EventKind::Bend(_) => Some(EventKind::Bend(Bend::default())),
        _ => None,
    }
}
