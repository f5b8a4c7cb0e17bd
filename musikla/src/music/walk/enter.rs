//! What each kind of node does when the stream reaches it.

use super::{Frame, Streaming, Walk, literal::Cursor, merge::Merge};
use crate::{
    Result,
    music::{Event, Music, Voice, node::Node},
    theory::{Pitch, Time},
};

impl Walk {
    pub(super) fn enter(&mut self, music: Music) -> Result<Option<Event>> {
        let Some(node) = music.node() else {
            return Ok(None);
        };
        if matches!(node, Node::Lazy(_) | Node::Generate(_) | Node::Stream(_))
            && let Some(marker) = self.announce()
        {
            self.frames.push(Frame::Enter(music));
            return Ok(Some(marker));
        }
        let frame = match node {
            Node::Table(..) => Frame::Table(Cursor::new(music)),
            Node::Pitches(pitches, length) => {
                let context = &self.at.context;
                let duration = length.map_or(context.unit_time(), |length| context.time_of(length));
                let steps = 7 * context.octave_shift();
                let moved = pitches
                    .iter()
                    .map(|pitch| Pitch::at_step(pitch.step() + steps, pitch.alteration().into()));
                let event = Self::sound(&self.at, self.shift, &mut self.ready, moved, duration)?;
                self.advance(duration);
                return Ok(Some(event));
            }
            Node::Other(kind, length) => {
                let event = self.here(kind.clone(), self.at.context.time_of(*length));
                self.advance(event.duration);
                return Ok(Some(event));
            }
            Node::Set(voice) => {
                self.modify(Voice::clone(voice));
                return Ok(None);
            }
            Node::Sequence(_) => Frame::Sequence(music, 0),
            Node::Parallel(_) => {
                Frame::Parallel(Box::new(Merge::new(music, &self.at, self.shift)?))
            }
            Node::Group(inner) => {
                self.open_group();
                Frame::Enter(inner.clone())
            }
            Node::Fixed(inner, context) => {
                self.open_group();
                self.at.set_stored_context(context);
                Frame::Enter(inner.clone())
            }
            #[cfg(feature = "script")]
            Node::Restore(context) => {
                self.at.set_context(context.clone());
                return Ok(None);
            }
            #[cfg(feature = "script")]
            Node::Written(inner, _) => {
                let inner = inner.clone();
                self.frames.push(Frame::Written(music));
                Frame::Enter(inner)
            }
            Node::Repeat(inner, times) => Frame::Repeat(inner.clone(), *times),
            Node::Transposed(inner, shift) => {
                if !self.is_restoring(|frame| matches!(frame, Frame::RestoreShift(_))) {
                    self.frames.push(Frame::RestoreShift(self.shift));
                }
                self.shift = self.shift + *shift;
                Frame::Enter(inner.clone())
            }
            Node::Lazy(make) => {
                self.count_work(self.at.now)?;
                Frame::Enter(make(&self.at))
            }
            Node::Generate(make) => Frame::Generate(make(&self.at)),
            Node::Stream(make) => Frame::Stream(Box::new(Streaming {
                events: make(&self.at),
                offset: self.at.now,
                last_start: Time::ZERO,
                end: self.at.now,
            })),
            Node::Failed(error) => return Err(error.clone()),
        };
        self.frames.push(frame);
        Ok(None)
    }

    pub(super) fn open_group(&mut self) {
        self.group_start = self.at.now;
        if !self.is_restoring(|frame| matches!(frame, Frame::RestoreContext(_))) {
            self.frames
                .push(Frame::RestoreContext(self.at.context.clone()));
        }
    }

    /// Whether such a frame comes before any more music, which makes a second one needless.
    fn is_restoring(&self, is_wanted: fn(&Frame) -> bool) -> bool {
        let restores =
            |frame: &&Frame| matches!(frame, Frame::RestoreContext(_) | Frame::RestoreShift(_));
        self.frames.iter().rev().take_while(restores).any(is_wanted)
    }

    pub(super) fn modify(&mut self, voice: Voice) {
        if voice.meter.is_some() {
            self.at.bars.start_bar(self.at.now);
            self.at.bars.may_be_pickup |= self.group_start == self.at.now;
        }
        self.at.set_context(self.at.context.with(voice));
    }
}
