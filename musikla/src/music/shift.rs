//! Transposition, summed on the way down the tree and applied once to each note.

pub(super) use musikla_syntax::rules::pitch::Shift;
use musikla_syntax::{document::Sign, rules::symbols};

use super::{Context, Event, EventKind, Note};
use crate::{Result, theory::Pitch};

/// Moves an event that is a note or a chord symbol.
#[inline]
pub(super) fn apply(shift: Shift, event: &mut Event) -> Result<()> {
    if let EventKind::Note(note) = &mut event.kind
        && moves(shift, &event.context)
    {
        *note = transposed(shift, *note, &event.context)?;
    } else if matches!(event.kind, EventKind::Annotation(_)) {
        move_symbol(shift, event);
    }
    Ok(())
}

fn move_symbol(shift: Shift, event: &mut Event) {
    if let Some(symbol) = event.chord_symbol().filter(|_| shift != Shift::default())
        && let Some(root) = symbol.root
    {
        let key = event.context.key().unwrap_or_default();
        let moved = symbols::moved(symbol, shift.spelled_from(root, key.signature()));
        event.set_sign(Sign::Symbol(moved));
    }
}

/// Where a note that is in no chord goes, unless it leaves the keyboard.
#[inline]
pub(super) fn lone_pitch(shift: Shift, pitch: Pitch, context: &Context) -> Option<Pitch> {
    match moves(shift, context) {
        true => moved_alone(shift, pitch, context),
        false => Some(pitch),
    }
}

/// Out of line, so that the test before it is inlined for the notes that stay.
#[inline(never)]
fn moved_alone(shift: Shift, pitch: Pitch, context: &Context) -> Option<Pitch> {
    let moved = pitch.spelled().moved(interval(shift, pitch, context));
    Pitch::checked(moved.step, moved.alteration)
}

#[inline]
fn moves(shift: Shift, context: &Context) -> bool {
    shift != Shift::default() && !context.instrument().is_percussion()
}

#[inline]
fn interval(shift: Shift, anchor: Pitch, context: &Context) -> (i32, i32) {
    let key = context.key().unwrap_or_default();
    shift.spelled_from(anchor.spelled(), key.signature())
}

fn transposed(shift: Shift, mut note: Note, context: &Context) -> Result<Note> {
    let anchor = note.chord.map_or(note.pitch, |chord| chord.first);
    let interval = interval(shift, anchor, context);
    note.pitch = Pitch::of(note.pitch.spelled().moved(interval))?;
    if let Some(chord) = &mut note.chord {
        chord.first = Pitch::of(anchor.spelled().moved(interval)).unwrap_or(note.pitch);
    }
    // The string was chosen for the old pitch.
    note.string = None;
    Ok(note)
}
