//! Playing tables of literal notation.

use std::collections::VecDeque;

use super::{Frame, Walk, ties::TiedChord};
use crate::{
    Result,
    music::{
        Event, EventKind, Music, Note, Origin, Position, Step, Voice,
        node::Node,
        note::ChordTone,
        shift::{self, Shift},
        table::{pitches, resolve, units},
    },
    theory::{Pitch, Time},
};

pub(super) struct Cursor {
    table: Music,
    index: usize,
    /// Where the last chord starts, if it is tied to the next.
    tied_from: Option<u32>,
}

impl Cursor {
    pub fn new(table: Music) -> Self {
        Self {
            table,
            index: 0,
            tied_from: None,
        }
    }
}

impl Walk {
    /// The next step if it is a single note with no tie and no fault, as most are.
    #[inline]
    pub(super) fn plain_note(&mut self) -> Option<Event> {
        let Frame::Table(cursor) = self.frames.last_mut()? else {
            return None;
        };
        let Node::Table(steps, origins) = cursor.table.node()? else {
            return None;
        };
        let [Step::Note(step, alteration, top, bottom), later @ ..] = steps.get(cursor.index..)?
        else {
            return None;
        };
        if cursor.tied_from.is_some() || matches!(later, [Step::Tie | Step::TieSome(_), ..]) {
            return None;
        }
        let context = &self.at.context;
        let written = resolve(*step, *alteration, context);
        let written = Pitch::checked(written.step, written.alteration)?;
        let pitch = shift::lone_pitch(self.shift, written, context)?;
        let duration = units(context, *top, *bottom);
        let origin = origins.of(cursor.index);
        cursor.index += 1;
        let start = self.at.now;
        self.announced = Some(start);
        self.advance(duration);
        let context = self.at.context.clone();
        // Made last, since copying a note that was just written field by field stalls the processor.
        let note = Note::new(pitch, context.velocity());
        Some(
            Event::new(start, duration, EventKind::Note(note), context)
                .in_line(self.at.lines.line())
                .written_at(origin),
        )
    }

    pub(super) fn step_table(&mut self) -> Result<Option<Event>> {
        let Some(Frame::Table(cursor) | Frame::Conducted(cursor)) = self.frames.last_mut() else {
            return Ok(None);
        };
        let Some(Node::Table(steps, origins)) = cursor.table.node() else {
            return Ok(None);
        };
        let (start, context) = (cursor.index, &self.at.context);
        let Some(&step) = steps.get(start) else {
            self.frames.pop();
            return Ok(None);
        };
        cursor.index += 1;
        let (event, duration) = match step {
            Step::Note(..) | Step::Tone(..) => {
                let chord = TiedChord::at(steps, start, context);
                let tied_from = cursor.tied_from.map(|from| from as usize);
                (cursor.index, cursor.tied_from) =
                    (chord.end, chord.is_tied().then_some(start as u32));
                let (at, ready) = (&self.at, &mut self.ready);
                let event = if tied_from.is_none() && !chord.is_tied() {
                    let notes = (start..).zip(pitches(&steps[start..], context));
                    let notes =
                        notes.map(|(index, pitch)| Ok((pitch?, chord.duration, origins.of(index))));
                    Self::sound(at, self.shift, ready, notes)?
                } else {
                    let notes = chord.struck_notes(tied_from)?.into_iter();
                    let notes =
                        notes.map(|(index, pitch, held)| Ok((pitch, held, origins.of(index))));
                    Self::sound(at, self.shift, ready, notes)?
                };
                (event, chord.duration)
            }
            Step::Rest(top, bottom) => {
                let (duration, origin) = (units(context, top, bottom), origins.of(start));
                (
                    Some(self.here(EventKind::Rest, duration).written_at(origin)),
                    duration,
                )
            }
            Step::Tie | Step::TieSome(_) => return Ok(None),
            Step::BarCheck(may_be_last) => {
                let table = cursor.table.clone();
                return self.check_bar(may_be_last, || match table.node()? {
                    Node::Table(_, origins) => origins.of_bar_check(start),
                    _ => None,
                });
            }
            modifier => return Ok(self.modify(Voice::of_step(modifier)?)),
        };
        self.advance(duration);
        Ok(event)
    }

    /// Queues the notes of a chord, each with its duration and origin, and gives the first.
    pub(super) fn sound(
        at: &Position,
        shift: Shift,
        ready: &mut VecDeque<Event>,
        notes: impl Iterator<Item = Result<(Pitch, Time, Origin)>>,
    ) -> Result<Option<Event>> {
        let mut first = None;
        for note in notes {
            let (pitch, duration, origin) = note?;
            first.get_or_insert(pitch);
            let kind = EventKind::Note(Note::new(pitch, at.context.velocity()));
            let event = Event::new(at.now, duration, kind, at.context.clone());
            ready.push_back(event.in_line(at.lines.line()).written_at(origin));
        }
        let count = u8::try_from(ready.len()).unwrap_or(u8::MAX);
        for (index, event) in (0..=u8::MAX).zip(ready.iter_mut()) {
            if let Some(note) = event.note_mut() {
                note.chord = first.filter(|_| count > 1).map(|first| ChordTone {
                    first,
                    index,
                    count,
                });
            }
            shift::apply(shift, event)?;
        }
        Ok(ready.pop_front())
    }
}
