//! One playing of one piece: its clock, its queue of items and a synthesizer for each layer.

use std::{f32::consts::FRAC_PI_2, sync::Arc};

use rtrb::{Consumer, Producer, RingBuffer};

use super::{Ramp, Reporter};
use crate::{
    music::{Agenda, Due},
    play::{
        clock::{Flag, Frames},
        layers::Blend,
        protocol::{Action, DeckId, Feed, Garbage, Item, Manner, Mark, News, Step},
    },
    synth::{BLOCK, Bus, Engine},
};

const FEED_SIZE: usize = 2048;
/// The most items that wait for their time. Beyond it, the oldest notes are ended early.
const MOST_WAITING: usize = 4096;
const HALF_BLOCK: f64 = BLOCK as f64 / 2.0;
/// A release that never dies away is cut after this many seconds.
const LONGEST_RELEASE: u32 = 30;

/// What a deck and its feeder know of each other.
#[derive(Debug, Default)]
pub(in crate::play) struct Gauge {
    pub position: Frames,
    /// The first items have been queued.
    pub is_ready: Flag,
}

/// What a track's controls come to in one block.
#[derive(Clone, Copy)]
pub(super) struct Mix {
    pub speed: f32,
    pub volume: f32,
    /// The left and right gains of the pan and the pause.
    pub sides: [f32; 2],
    pub intensity: f32,
    pub semitones: i32,
}

pub(in crate::play) struct Deck {
    pub id: DeckId,
    pub gauge: Arc<Gauge>,
    feed: Consumer<Feed>,
    waiting: Agenda<Item>,
    layers: Vec<Layer>,
    /// The frame of the music at which it starts, or none if it keeps the player's own clock.
    first_frame: Option<u64>,
    /// The frame of the music at the start of the block.
    position: f64,
    rate: u32,
    fade: Ramp,
    life: Life,
}

#[derive(Clone, Copy, PartialEq)]
enum Life {
    Playing,
    /// The music has ended, but a note may be held beyond that.
    Ending,
    Ringing {
        blocks_left: u32,
    },
}

struct Layer {
    engine: Engine,
    blend: Blend,
    gains: Option<[f32; 2]>,
}

impl Deck {
    pub fn new(
        id: DeckId,
        blends: impl Iterator<Item = Blend>,
        first_frame: Option<u64>,
        rate: u32,
    ) -> (Box<Self>, Producer<Feed>) {
        let (producer, feed) = RingBuffer::new(FEED_SIZE);
        let layer = |blend| Layer {
            engine: Engine::new(),
            blend,
            gains: None,
        };
        let deck = Self {
            id,
            gauge: Arc::default(),
            feed,
            waiting: Agenda::with_capacity(MOST_WAITING),
            layers: blends.map(layer).collect(),
            first_frame,
            position: 0.0,
            rate,
            fade: Ramp::new(1.0),
            life: Life::Playing,
        };
        deck.gauge.position.set(first_frame.unwrap_or(0));
        (Box::new(deck), producer)
    }

    /// Starts `offset` frames into the block, so that a chain of switches does not drift.
    pub(super) fn start(&mut self, offset: f64, fade: u64, mix: &Mix, out: &mut Reporter) {
        self.position = match self.first_frame {
            Some(frame) => frame as f64 - offset * f64::from(mix.speed),
            None => out.frame as f64,
        };
        self.fade = Ramp::new(0.0);
        self.fade.set(1.0, fade);
        out.send(offset, News::Deck(self.id, Step::Started));
    }

    /// Stops being the track's music: it plays on through a fade, or else lets go of its notes.
    pub(super) fn leave(&mut self, offset: f64, fade: u64, out: &mut Reporter) {
        if fade == 0 {
            self.release(offset, out);
        } else {
            self.fade.set(0.0, fade);
        }
    }

    pub(super) fn has_ended(&self) -> bool {
        self.life != Life::Playing
    }

    pub(super) fn starts_at(&self, frame: u64) -> bool {
        self.first_frame == Some(frame)
    }

    pub(super) fn release(&mut self, offset: f64, out: &mut Reporter) {
        if !matches!(self.life, Life::Ringing { .. }) {
            self.life = Life::Ringing {
                blocks_left: LONGEST_RELEASE * self.rate / BLOCK as u32,
            };
            self.waiting.clear();
            self.layers
                .iter_mut()
                .for_each(|layer| layer.engine.release_all());
            out.send(offset, News::Deck(self.id, Step::Over));
        }
    }

    /// Plays what is due in this block as far as the next mark, which it gives with its frame in
    /// the music and its offset in the block.
    pub(super) fn play(&mut self, mix: &Mix, out: &mut Reporter) -> Option<(Mark, u64, f64)> {
        if matches!(self.life, Life::Ringing { .. }) {
            return None;
        }
        let speed = f64::from(mix.speed);
        let limit = self.position + HALF_BLOCK * speed;
        loop {
            let is_crowded = self.take_in(limit, out);
            let Some(&item) = self.waiting.peek() else {
                if self.life == Life::Ending {
                    self.release(-HALF_BLOCK, out);
                }
                return None;
            };
            if (item.frame as f64 >= limit && !is_crowded) || !out.has_room() {
                return None;
            }
            self.waiting.pop();
            let exact = (item.frame as f64 - self.position) / speed;
            let offset = if exact.abs() <= HALF_BLOCK {
                exact
            } else {
                0.0
            };
            let (sound, semitones, step) = match item.action {
                Action::Mark(mark) => {
                    if matches!(mark, Mark::End) {
                        self.life = Life::Ending;
                    }
                    return Some((mark, item.frame, offset));
                }
                // After a stall, the notes that were missed would come as one loud cluster.
                Action::Start { lasts: true, .. } if self.is_too_late(exact) => continue,
                Action::Start {
                    sound, is_pitched, ..
                } => {
                    let semitones = if is_pitched { mix.semitones } else { 0 };
                    let blend = self.layers[sound.layer as usize].blend;
                    let gain = mix.volume * self.level() * blend.gain(mix.intensity);
                    let manner = Manner {
                        gain,
                        speed: mix.speed,
                        semitones,
                    };
                    (sound, semitones, Step::Began(sound.ticket, manner))
                }
                Action::End(sound) => (sound, 0, Step::Ended(sound.ticket)),
            };
            if let Some(message) = sound.message {
                self.layers[sound.layer as usize]
                    .engine
                    .apply(message.transposed(semitones));
            }
            out.send(offset, News::Deck(self.id, step));
        }
    }

    fn is_too_late(&self, offset: f64) -> bool {
        self.first_frame.is_some() && -offset > f64::from(self.rate / 2)
    }

    /// Moves the feed into the queue, and tells whether something due finds no room there.
    fn take_in(&mut self, limit: f64, out: &mut Reporter) -> bool {
        while let Ok(next) = self.feed.peek() {
            match next {
                Feed::Item(item) if self.waiting.len() == MOST_WAITING => {
                    return (item.frame as f64) < limit;
                }
                Feed::Install { .. } if !out.has_room() => break,
                _ => {}
            }
            match self.feed.pop() {
                Ok(Feed::Item(item)) => self.waiting.push(item),
                Ok(Feed::Install { layer, part }) => {
                    if let Some(old) = self.layers[layer as usize].engine.install(part) {
                        out.send(0.0, News::Garbage(Garbage::Part(old)));
                    }
                }
                Err(_) => break,
            }
        }
        false
    }

    /// The gain of the fade, curved so that a crossfade keeps its power.
    fn level(&self) -> f32 {
        match self.fade.value() {
            1.0 => 1.0,
            share => (share * FRAC_PI_2).sin(),
        }
    }

    /// Adds a block to the bus, moves on, and tells whether anything sounded.
    pub(super) fn render(
        &mut self,
        mix: &Mix,
        bus: &mut Bus,
        scratch: &mut Bus,
        out: &mut Reporter,
    ) -> bool {
        self.fade.advance();
        let level = mix.volume * self.level();
        let mut sounded = false;
        for layer in &mut self.layers {
            let gain = level * layer.blend.gain(mix.intensity);
            let to = [gain * mix.sides[0], gain * mix.sides[1]];
            let from = layer.gains.replace(to).unwrap_or(to);
            if from == [1.0; 2] && to == from {
                sounded |= layer.engine.render(bus);
            } else if !layer.engine.is_asleep() {
                scratch.clear();
                if layer.engine.render(scratch) && (from != [0.0; 2] || to != from) {
                    bus.add(scratch, from, to);
                    sounded = true;
                }
            }
            if out.has_room() && layer.engine.take_fault() {
                out.send(0.0, News::Deck(self.id, Step::Faulted));
            }
        }
        self.position += BLOCK as f64 * f64::from(mix.speed);
        self.gauge.position.set(self.position.round() as u64);
        if let Life::Ringing { blocks_left } = &mut self.life {
            *blocks_left = blocks_left.saturating_sub(1);
        }
        sounded
    }

    /// Whether it will never be heard again.
    pub(super) fn is_spent(&self) -> bool {
        let has_rung_out = |blocks_left| {
            blocks_left == 0 || self.layers.iter().all(|layer| layer.engine.is_asleep())
        };
        (self.fade.value() == 0.0 && self.fade.target() == 0.0)
            || matches!(self.life, Life::Ringing { blocks_left } if has_rung_out(blocks_left))
    }

    /// Sends it back to the hub, to be freed there.
    pub(super) fn retire(mut self: Box<Self>, out: &mut Reporter) {
        self.release(0.0, out);
        out.send(0.0, News::Retired(self));
    }
}

impl Due for Item {
    fn due(&self) -> impl Ord {
        (self.frame, self.rank)
    }
}
