//! Playing tables of literal notation.

use std::collections::VecDeque;

use musikla_syntax::{Mistake, rules::pitch::check_tie};

use super::{Frame, Walk};
use crate::{
    Error, Result,
    music::{
        Context, Event, EventKind, Music, Note, Position, Step, Voice,
        node::Node,
        note::ChordTone,
        shift::{self, Shift},
        table::{pitches, resolve},
    },
    theory::{Pitch, Time},
};

pub(super) struct Cursor {
    table: Music,
    index: usize,
    /// Notes before this index have sounded already, as the tail of a tie.
    tied_until: usize,
}

impl Cursor {
    pub fn new(table: Music) -> Self {
        Self {
            table,
            index: 0,
            tied_until: 0,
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
        let Node::Table(steps, _) = cursor.table.node()? else {
            return None;
        };
        let [Step::Note(step, alteration, top, bottom), later @ ..] = steps.get(cursor.index..)?
        else {
            return None;
        };
        if cursor.index < cursor.tied_until || matches!(later, [Step::Tie, ..]) {
            return None;
        }
        let context = &self.at.context;
        let written = resolve(*step, *alteration, context);
        let written = Pitch::checked(written.step, written.alteration)?;
        let pitch = shift::lone_pitch(self.shift, written, context)?;
        let duration = units(context, *top, *bottom);
        cursor.index += 1;
        let start = self.at.now;
        self.announced = Some(start);
        self.advance(duration);
        let context = self.at.context.clone();
        // Made last, since copying a note that was just written field by field stalls the processor.
        let note = Note::new(pitch, context.velocity());
        Some(
            Event::new(start, duration, EventKind::Note(note), context)
                .in_line(self.at.lines.line()),
        )
    }

    pub(super) fn step_table(&mut self) -> Result<Option<Event>> {
        let Some(Frame::Table(cursor) | Frame::Conducted(cursor)) = self.frames.last_mut() else {
            return Ok(None);
        };
        let Some(Node::Table(steps, _)) = cursor.table.node() else {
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
                let (end, duration) = head(steps, start, context);
                cursor.index = end;
                if start < cursor.tied_until {
                    (None, duration)
                } else {
                    let (tied_until, held) = follow_ties(steps, start, context)?;
                    cursor.tied_until = tied_until;
                    let pitches = pitches(&steps[start..], context);
                    (
                        Some(Self::sound(
                            &self.at,
                            self.shift,
                            &mut self.ready,
                            pitches,
                            held,
                        )?),
                        duration,
                    )
                }
            }
            Step::Rest(top, bottom) => {
                let duration = units(context, top, bottom);
                (Some(self.here(EventKind::Rest, duration)), duration)
            }
            Step::Tie => return Ok(None),
            Step::BarCheck(may_be_last) => {
                let table = cursor.table.clone();
                return self.check_bar(may_be_last, || match table.node()? {
                    Node::Table(steps, places) => places.after(&steps[..start]),
                    _ => None,
                });
            }
            modifier => {
                self.modify(Voice::of_step(modifier)?);
                return Ok(None);
            }
        };
        self.advance(duration);
        Ok(event)
    }

    /// Queues the notes of a chord and gives the first; with no pitch, gives a rest.
    pub(super) fn sound(
        at: &Position,
        shift: Shift,
        ready: &mut VecDeque<Event>,
        pitches: impl Iterator<Item = Result<Pitch>>,
        duration: Time,
    ) -> Result<Event> {
        let event =
            |kind| Event::new(at.now, duration, kind, at.context.clone()).in_line(at.lines.line());
        let mut first = None;
        for pitch in pitches {
            let pitch = pitch?;
            first.get_or_insert(pitch);
            ready.push_back(event(EventKind::Note(Note::new(
                pitch,
                at.context.velocity(),
            ))));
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
        Ok(ready.pop_front().unwrap_or_else(|| event(EventKind::Rest)))
    }
}

#[inline]
fn units(context: &Context, top: u32, bottom: u32) -> Time {
    Time::clamped(context.unit_time().seconds().scaled(top, bottom))
}

/// The index after the note or chord at `start`, and its own duration.
fn head(steps: &[Step], start: usize, context: &Context) -> (usize, Time) {
    let mut rest = steps.iter().enumerate().skip(start);
    let found = rest.find_map(|(index, step)| match *step {
        Step::Note(_, _, top, bottom) => Some((index + 1, units(context, top, bottom))),
        _ => None,
    });
    found.unwrap_or((steps.len(), Time::ZERO))
}

/// The index after the last note that is tied to the one at `start`, and their joint duration.
fn follow_ties(steps: &[Step], start: usize, context: &Context) -> Result<(usize, Time)> {
    let (mut index, mut held) = head(steps, start, context);
    let mut later = context.clone();
    while steps.get(index) == Some(&Step::Tie) {
        loop {
            match steps.get(index) {
                Some(Step::Note(..) | Step::Tone(..)) => break,
                Some(Step::Rest(..)) | None => {
                    let mistake = Mistake::new("a tie must lead to a note", "remove the `~`");
                    return Err(Error::notation(mistake));
                }
                Some(&step) => later = later.with(Voice::of_step(step)?),
            }
            index += 1;
        }
        let spelled = |steps, context| -> Result<Vec<_>> {
            let pitches = pitches(steps, context);
            pitches.map(|pitch| pitch.map(Pitch::spelled)).collect()
        };
        let from = spelled(&steps[start..], context)?;
        check_tie(&from, &spelled(&steps[index..], &later)?).map_err(Error::notation)?;
        let (end, duration) = head(steps, index, &later);
        (index, held) = (end, held + duration);
    }
    Ok((index, held))
}
