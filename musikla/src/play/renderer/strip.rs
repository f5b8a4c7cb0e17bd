//! One track on the audio side: its controls, its decks, and the changes that wait for a mark.

use std::sync::Arc;

use super::{Deck, Ramp, Reporter, SHORTEST_FADE, deck::Mix};
use crate::{
    play::{
        TrackId,
        clock::{Factor, Frames},
        protocol::{Change, Command, Control, Controls, DeckId, Mark, News, Step, Trigger},
    },
    synth::Bus,
};

/// The most decks of a track that fade or ring out at once. One more cuts the oldest.
const MOST_LEAVING: usize = 8;
const MOST_MARKS_IN_A_BLOCK: usize = 32;

/// What a strip shows to its track's handle.
#[derive(Debug, Default)]
pub(in crate::play) struct Dial {
    pub position: Frames,
    /// The speed at which the position moves: zero while paused or stopped.
    pub speed: Factor,
}

pub(in crate::play) struct Strip {
    pub id: TrackId,
    dial: Arc<Dial>,
    controls: Controls<Ramp>,
    current: Option<Box<Deck>>,
    /// A start that waits only for its first notes, or for a mark of another track.
    opening: Option<Change>,
    /// A change that waits for a mark of the current deck.
    pending: Option<Change>,
    #[expect(clippy::vec_box, reason = "unboxing one would free memory")]
    leaving: Vec<Box<Deck>>,
    /// The marks of this block, with their offsets, for the tracks that wait for one.
    passed: Vec<(Mark, f64)>,
    mix: Mix,
    /// A pause has faded out, so the notes are frozen as they are.
    is_frozen: bool,
}

impl Strip {
    pub fn new(id: TrackId, dial: Arc<Dial>, controls: Controls<f32>) -> Box<Self> {
        let controls = controls.map(Ramp::new);
        Box::new(Self {
            id,
            dial,
            mix: mix(&controls),
            controls,
            current: None,
            opening: None,
            pending: None,
            leaving: Vec::with_capacity(MOST_LEAVING),
            passed: Vec::with_capacity(MOST_MARKS_IN_A_BLOCK),
            is_frozen: false,
        })
    }

    fn is_paused(&self) -> bool {
        self.controls[Control::Gate as usize].target() == 0.0
    }

    pub(super) fn obey(&mut self, command: Command, out: &mut Reporter) {
        match command {
            Command::Change(change) if change.leader.is_some() => self.open(change, out),
            Command::Change(change) => {
                discard(self.pending.take(), out);
                if change.trigger != Trigger::Now {
                    self.pending = Some(change);
                } else if change.deck.is_some() {
                    self.open(change, out);
                } else {
                    discard(self.opening.take(), out);
                    // Music that is still fading out must not outlast the stop.
                    for deck in &mut self.leaving {
                        deck.leave(0.0, change.fade, out);
                    }
                    self.make(change, 0.0, out);
                }
            }
            Command::Seek(deck) => {
                let change = Change {
                    deck: Some(deck),
                    trigger: Trigger::Now,
                    leader: None,
                    fade: 0,
                };
                self.open(change, out);
            }
            Command::Abort(deck) => self.abort(deck, out),
            Command::Set {
                control: Control::Gate,
                value,
                ..
            } => {
                if self.is_paused() != (value == 0.0) {
                    self.controls[Control::Gate as usize].set(value, SHORTEST_FADE);
                    out.send(0.0, News::Paused(self.is_paused()));
                }
            }
            Command::Set {
                control,
                value,
                fade,
            } => self.controls[control as usize].set(value, fade),
            Command::Add(_) | Command::Remove => {}
        }
    }

    fn open(&mut self, change: Change, out: &mut Reporter) {
        discard(self.opening.replace(change), out);
    }

    fn abort(&mut self, id: DeckId, out: &mut Reporter) {
        let holds = |change: &mut Change| change.deck.as_ref().is_some_and(|deck| deck.id == id);
        discard(self.opening.take_if(holds), out);
        discard(self.pending.take_if(holds), out);
        if let Some(deck) = self.current.take_if(|deck| deck.id == id) {
            self.shelve(deck, out);
        }
        for deck in self.leaving.iter_mut().filter(|deck| deck.id == id) {
            deck.release(0.0, out);
        }
    }

    /// Makes a change, `offset` frames into the block.
    fn make(&mut self, change: Change, offset: f64, out: &mut Reporter) {
        if let Some(mut old) = self.current.take() {
            old.leave(offset, change.fade, out);
            self.shelve(old, out);
        }
        self.current = change.deck;
        if let Some(deck) = &mut self.current {
            deck.start(offset, change.fade, &self.mix, out);
        }
    }

    fn shelve(&mut self, deck: Box<Deck>, out: &mut Reporter) {
        if self.leaving.len() == MOST_LEAVING {
            self.leaving.remove(0).retire(out);
        }
        self.leaving.push(deck);
    }

    /// Where in this block the trigger fires for a track that waits for this one, if it does.
    fn offset_of(&self, trigger: Trigger) -> Option<f64> {
        let passed = self.passed.iter().find(|(mark, _)| trigger.fires_on(*mark));
        let is_over = self.current.is_none() && self.opening.is_none() && self.pending.is_none();
        passed.map(|(_, offset)| *offset).or(is_over.then_some(0.0))
    }

    /// Applies all that is due in this block.
    pub(super) fn advance(&mut self, leaders: &[Box<Self>], out: &mut Reporter) {
        self.passed.clear();
        self.is_frozen = self.is_paused() && self.controls[Control::Gate as usize].value() == 0.0;
        for control in &mut self.controls {
            control.advance();
        }
        self.mix = mix(&self.controls);
        if self.current.is_none() && self.opening.is_none() {
            self.opening = self.pending.take();
        }
        if let Some(offset) = self
            .opening
            .as_ref()
            .and_then(|change| due(change, leaders))
            && let Some(change) = self.opening.take()
        {
            self.make(change, offset, out);
        }
        if self.is_paused() {
            return;
        }
        while let Some(deck) = &mut self.current
            && let Some((mark, frame, offset)) = deck.play(&self.mix, out)
        {
            let is_beat = matches!(mark, Mark::Beat { .. });
            // Whether or not the music has begun yet, its first beat is not the next one.
            let counts = !(is_beat && deck.starts_at(frame));
            let may_change = counts && self.opening.is_none();
            let change = self
                .pending
                .take_if(|change| may_change && change.trigger.fires_on(mark));
            if counts && self.passed.len() < MOST_MARKS_IN_A_BLOCK {
                self.passed.push((mark, offset));
            }
            // The new music brings its own first beat.
            if !is_beat || change.is_none() {
                out.send(offset, News::Deck(deck.id, Step::Passed(mark)));
            }
            if let Some(ended) = self.current.take_if(|deck| deck.has_ended()) {
                self.shelve(ended, out);
            }
            if let Some(change) = change {
                self.make(change, offset, out);
            }
        }
        for deck in &mut self.leaving {
            while deck.play(&self.mix, out).is_some() {}
        }
    }

    /// Adds a block to the bus, and tells whether anything sounded.
    pub(super) fn render(&mut self, bus: &mut Bus, scratch: &mut Bus, out: &mut Reporter) -> bool {
        let mut sounded = false;
        if !self.is_frozen {
            for deck in self.current.iter_mut().chain(&mut self.leaving) {
                sounded |= deck.render(&self.mix, bus, scratch, out);
            }
        }
        while out.has_room()
            && let Some(index) = self
                .leaving
                .iter()
                .position(|deck| self.is_frozen || deck.is_spent())
        {
            self.leaving.remove(index).retire(out);
        }
        if let Some(deck) = &self.current {
            self.dial.position.set(deck.gauge.position.get());
        }
        self.dial.speed.set(if self.current.is_some() {
            self.mix.speed
        } else {
            0.0
        });
        sounded
    }
}

/// Where in this block an opening happens, if it does.
fn due(change: &Change, leaders: &[Box<Strip>]) -> Option<f64> {
    let leader = leaders.iter().find(|strip| Some(strip.id) == change.leader);
    match leader {
        Some(leader) => leader.offset_of(change.trigger),
        None => change
            .deck
            .as_ref()
            .is_none_or(|deck| deck.gauge.is_ready.get())
            .then_some(0.0),
    }
}

fn discard(change: Option<Change>, out: &mut Reporter) {
    if let Some(deck) = change.and_then(|change| change.deck) {
        deck.retire(out);
    }
}

fn mix(controls: &Controls<Ramp>) -> Mix {
    let [volume, pan, speed, intensity, semitones, gate] = controls;
    // A balance control: the near side keeps its level, so the centre changes nothing.
    let side = |away: f32| gate.value() * (1.0 - away).min(1.0);
    Mix {
        speed: speed.value() * gate.target(),
        volume: volume.value(),
        sides: [side(pan.value()), side(-pan.value())],
        intensity: intensity.value(),
        semitones: semitones.value() as i32,
    }
}
