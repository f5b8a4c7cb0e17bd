//! What each kind of node does when the stream reaches it.

use super::{Frame, Walk, literal::Cursor, merge::Merge};
use crate::{
    Result,
    music::{Event, EventKind, Music, Origin, PageSign, Voice, node::Node, shift_key},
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
        self.at.follow_conductor();
        let frame = match node {
            Node::Table(..) if self.at.conducting.is_some() => Frame::Conducted(Cursor::new(music)),
            Node::Table(..) => Frame::Table(Cursor::new(music)),
            Node::Pitches(pitches, length) => {
                let context = &self.at.context;
                let duration = length.map_or(context.unit_time(), |length| context.time_of(length));
                let steps = 7 * i32::from(context.register().octaves);
                let moved = pitches
                    .iter()
                    .map(|pitch| Pitch::at_step(pitch.step() + steps, pitch.alteration().into()));
                let notes = moved.map(|pitch| Ok((pitch?, duration, Origin::NONE)));
                let event = Self::sound(&self.at, self.shift, &mut self.ready, notes)?
                    .unwrap_or_else(|| self.here(EventKind::Rest, duration));
                self.advance(duration);
                return Ok(Some(event));
            }
            Node::Other(kind, length) => {
                let event = self.here(kind.clone(), self.at.context.time_of(*length));
                self.advance(event.duration);
                return Ok(Some(event));
            }
            Node::Set(voice) => return Ok(self.modify(Voice::clone(voice))),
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
                let outer = self.at.context.key();
                self.at.set_stored_context(context);
                if self.at.context.key() != outer {
                    self.move_key();
                }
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
                let is_shift = |frame: &mut Frame| matches!(frame, Frame::RestoreShift(_));
                if !restoring(&mut self.frames).any(is_shift) {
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
            Node::Stream(make) => Frame::stream(make(&self.at), self.at.now),
            Node::Failed(error) => return Err(error.clone()),
        };
        self.frames.push(frame);
        Ok(None)
    }

    pub(super) fn open_group(&mut self) {
        self.group_start = self.at.now;
        for frame in restoring(&mut self.frames) {
            if let Frame::RestoreContext {
                context,
                starts_bar,
            } = frame
            {
                *starts_bar |= context.meter() != self.at.context.meter();
                return;
            }
        }
        self.frames.push(Frame::RestoreContext {
            context: self.at.context.clone(),
            starts_bar: false,
        });
    }

    /// Gives the first of the events that stand for the voice's dynamic marks, and queues the other.
    pub(super) fn modify(&mut self, voice: Voice) -> Option<Event> {
        if voice.meter.is_some() && !self.at.has_conducted_bars() {
            self.at.start_bar();
            if self.group_start == self.at.now {
                self.at.bars.open_with_meter();
            }
        }
        let (sets_key, marks) = (voice.key.is_some(), voice.marks());
        self.at.set_context(self.at.context.with(voice));
        if sets_key {
            self.move_key();
        }
        for mark in marks {
            let kind = PageSign::Modifier(mark, self.at.lines).into();
            self.ready.push_back(self.here(kind, Time::ZERO));
        }
        self.ready.pop_front()
    }

    /// A key that is set within a transposition moves with it.
    fn move_key(&mut self) {
        if let Some((moved, _)) = shift_key::moved(self.shift, &self.at.context) {
            self.at.set_context(moved);
        }
    }
}

/// The frames that restore something before any more music. A second of their kind is needless.
fn restoring(frames: &mut [Frame]) -> impl Iterator<Item = &mut Frame> {
    let restores =
        |frame: &&mut Frame| matches!(frame, Frame::RestoreContext { .. } | Frame::RestoreShift(_));
    frames.iter_mut().rev().take_while(restores)
}
