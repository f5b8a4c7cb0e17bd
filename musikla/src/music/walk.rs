//! Turning the tree into events, with a stack of its own so that depth costs no call stack.

mod bar_check;
mod enter;
mod late_pedal;
mod literal;
mod merge;
mod ties;
mod turns;

use std::collections::VecDeque;

use self::{late_pedal::SlurOverlaps, merge::Merge};
use super::{
    Context, Event, EventKind, Extent, Generator, Music, Position,
    dynamics::MarkedDynamics,
    node::{EventStream, Node},
    shift::Shift,
    shift_key::StreamShifter,
};
use crate::{Error, ErrorKind, Result, theory::Time};

/// The most parallel parts and transformers that may enclose each other.
const DEEPEST: u32 = 200;
/// The most passes, generated parts or streamed events at one instant.
const BUSIEST_INSTANT: u32 = 1_000_000;

/// The events of some music in start order, with markers. It ends after an error.
pub(crate) struct Walk {
    frames: Vec<Frame>,
    at: Position,
    shift: Shift,
    /// The later notes of a chord.
    ready: VecDeque<Event>,
    /// The start of the last event.
    announced: Option<Time>,
    /// When the innermost group was entered.
    group_start: Time,
    busy: (Time, u32),
    extent: Extent,
    overlaps: SlurOverlaps,
    /// Whether it plays the `V[…]` that it meets, or else leaves them to a walk around it.
    plays_dynamics: bool,
}

enum Frame {
    Enter(Music),
    Table(literal::Cursor),
    /// A table in the parts of `conduct`. It is a frame of its own so that plain notes pay nothing.
    Conducted(literal::Cursor),
    Sequence(Music, usize),
    Repeat(Music, Option<u64>),
    /// The end of a group. It may stand for several, of which an inner one had another meter.
    RestoreContext {
        context: Context,
        starts_bar: bool,
    },
    RestoreShift(Shift),
    Generate(Box<dyn Generator>),
    Parallel(Box<Merge>),
    Stream(Box<Streaming>),
    #[cfg(feature = "script")]
    Written(Music),
}

struct Streaming {
    events: EventStream,
    offset: Time,
    last_start: Time,
    end: Time,
    shifter: StreamShifter,
}

impl Frame {
    fn stream(events: EventStream, offset: Time) -> Self {
        Self::Stream(Box::new(Streaming {
            events,
            offset,
            last_start: Time::ZERO,
            end: offset,
            shifter: StreamShifter::default(),
        }))
    }
}

impl Walk {
    pub(super) fn new(music: Music, at: Position) -> Self {
        let extent = music.extent();
        let music = if at.depth > DEEPEST {
            too_deep().into()
        } else {
            music
        };
        Self {
            frames: vec![Frame::Enter(music)],
            group_start: at.now,
            busy: (at.now, 0),
            at,
            shift: Shift::default(),
            ready: VecDeque::new(),
            announced: None,
            extent,
            overlaps: SlurOverlaps::default(),
            plays_dynamics: false,
        }
    }

    /// The same walk as the outermost one, or as that of music which will be cut or reordered.
    pub fn playing_dynamics(self) -> Self {
        Self {
            plays_dynamics: true,
            ..self
        }
    }

    /// From its first `V[…]` on, passes its events through the stage that plays them. Music with no
    /// such mark thus pays nothing for them.
    #[cold]
    fn begin_dynamics(&mut self, first: Event) {
        self.announced = Some(first.start);
        let mut outer = Self::new(Music::empty(), self.at.clone());
        // The source reports its own wrong bars.
        (outer.at.now, outer.at.last_bar) = (first.start, None);
        (outer.extent, self.plays_dynamics) = (self.extent, false);
        let source = std::mem::replace(self, outer);
        let events = Box::new(MarkedDynamics::new(first, source));
        self.frames = vec![Frame::stream(events, Time::ZERO)];
    }

    /// How far it has come: the music's duration once it has ended.
    pub fn now(&self) -> Time {
        self.at.now
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// Does one thing. The stack must not be empty, nor have parallel parts on top.
    #[inline(never)]
    fn step(&mut self) -> Result<Option<Event>> {
        match self.frames.last_mut() {
            Some(Frame::Table(_)) => self.step_table(),
            Some(Frame::Conducted(_)) => {
                self.at.follow_conductor();
                self.step_table()
            }
            Some(Frame::Stream(_)) => self.step_stream(),
            _ => self.step_structure(),
        }
    }

    /// Ends the walk, and says where the error came.
    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        let error = self.locate(error);
        self.frames.clear();
        self.ready.clear();
        self.at.last_bar = None;
        error
    }

    /// Says where an error came, unless it knows better.
    #[cold]
    fn locate(&self, error: Error) -> Error {
        #[cfg(feature = "script")]
        let error = self
            .frames
            .iter()
            .rev()
            .fold(error, |error, frame| match frame {
                Frame::Written(music) => music.locate(error),
                _ => error,
            });
        error
            .at(format_args!("at {}", self.at.time()))
            .in_passage(|| self.at.passage(&self.at.context))
    }

    fn step_structure(&mut self) -> Result<Option<Event>> {
        match self.frames.pop() {
            Some(Frame::Enter(music)) => return self.enter(music),
            Some(Frame::Sequence(music, index)) => {
                let Some(Node::Sequence(parts)) = music.node() else {
                    return Ok(None);
                };
                let part = parts[index].clone();
                // Leaving nothing under the last part lets music recurse in constant memory.
                if index + 1 < parts.len() {
                    self.frames.push(Frame::Sequence(music, index + 1));
                } else {
                    // A sequence that is doubled sixty times is small, and never ends.
                    self.count_work(self.at.now)?;
                }
                return self.enter(part);
            }
            Some(Frame::Repeat(music, left)) if left != Some(0) => {
                self.count_work(self.at.now)?;
                self.frames
                    .push(Frame::Repeat(music.clone(), left.map(|left| left - 1)));
                self.open_group();
                return self.enter(music);
            }
            Some(Frame::RestoreContext {
                context,
                starts_bar,
            }) => {
                if starts_bar {
                    self.at.start_bar();
                }
                self.at.set_context(context);
            }
            Some(Frame::RestoreShift(shift)) => self.shift = shift,
            Some(Frame::Generate(mut generator)) => {
                if let Some(marker) = self.announce() {
                    self.frames.push(Frame::Generate(generator));
                    return Ok(Some(marker));
                }
                self.count_work(self.at.now)?;
                if let Some(part) = generator.next(&self.at) {
                    self.frames.push(Frame::Generate(generator));
                    return self.enter(part);
                }
            }
            _ => {}
        }
        Ok(None)
    }

    fn step_stream(&mut self) -> Result<Option<Event>> {
        let Some(Frame::Stream(stream)) = self.frames.last_mut() else {
            return Ok(None);
        };
        let Some(mut event) = stream.events.next().transpose()? else {
            self.at.now = stream.end;
            self.at.count_at_own_tempo();
            self.frames.pop();
            return Ok(None);
        };
        if event.start < stream.last_start {
            return Err(Error::value(format!(
                "an event at {} follows one at {}: events must come in start order",
                event.start, stream.last_start
            )));
        }
        stream.last_start = event.start;
        // Rounding to the grid must not put it before the event that came first.
        event.start = (stream.offset + event.start).max(self.at.now);
        self.at.now = event.start;
        self.at.follow(&event, stream.end);
        stream.end = stream.end.max(event.written_end()).max(event.start);
        let shifted = (stream.shifter).apply(self.shift, &mut event, &self.at.context);
        self.count_work(event.start)?;
        self.overlaps.observe(&event);
        shifted.map_err(|error| error.in_passage(|| self.at.passage(&event.context)))?;
        Ok(Some(event))
    }

    /// The marker that is due before user code runs, unless an event has shown the time already.
    fn announce(&mut self) -> Option<Event> {
        (self.announced != Some(self.at.now)).then(|| self.here(EventKind::Reached, Time::ZERO))
    }

    fn here(&self, kind: EventKind, duration: Time) -> Event {
        Event::new(self.at.now, duration, kind, self.at.context.clone())
            .in_line(self.at.lines.line())
    }

    #[inline]
    fn advance(&mut self, duration: Time) {
        self.at.now = self.at.now.max(self.at.now + duration);
    }

    #[inline]
    fn count_work(&mut self, time: Time) -> Result<()> {
        self.busy = (
            time,
            if self.busy.0 == time {
                self.busy.1 + 1
            } else {
                0
            },
        );
        if self.busy.1 > BUSIEST_INSTANT {
            let message =
                format!("this music took {BUSIEST_INSTANT} steps without any time passing");
            return Err(Error::new(ErrorKind::Limit, message)
                .with_help("give each pass of the loop a note or a rest"));
        }
        Ok(())
    }
}

impl Iterator for Walk {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(event) = self.ready.pop_front() {
            return Some(Ok(event));
        }
        let error = loop {
            if let Some(event) = self.plain_note() {
                return Some(Ok(event));
            }
            let Some(frame) = self.frames.last_mut() else {
                break self.overrun()?;
            };
            // A merged event is passed on in its wrapping, since repacking it stalls the processor.
            if let Frame::Parallel(merge) = frame {
                let next = merge.next();
                match next {
                    Some(Ok(event))
                        if self.plays_dynamics && event.dynamic_modifier().is_some() =>
                    {
                        self.begin_dynamics(event);
                        continue;
                    }
                    Some(Ok(Event { start, .. })) => match self.count_work(start) {
                        Ok(()) => {
                            self.announced = Some(start);
                            return next;
                        }
                        Err(error) => break error,
                    },
                    Some(Err(error)) => break error,
                    None => {
                        merge.finish(&mut self.at);
                        self.frames.pop();
                        continue;
                    }
                }
            }
            match self.step() {
                Ok(None) => {}
                Ok(Some(event)) if self.plays_dynamics && event.dynamic_modifier().is_some() => {
                    self.begin_dynamics(event);
                }
                Ok(Some(event)) => {
                    self.announced = Some(event.start);
                    return Some(Ok(event));
                }
                Err(error) => break error,
            }
        };
        Some(Err(self.fail(error)))
    }
}

fn too_deep() -> Error {
    let message = format!("parallel parts and transformations are nested more than {DEEPEST} deep");
    Error::new(ErrorKind::Limit, message).with_help(
        "collect the parts and join them once, with `Music::parallel` or `Music::sequence`",
    )
}
