//! The key signature of music that is transposed together with its `K`.
//!
//! In `K[CM] a (a + 2)` the signature stays, but a whole song in C that is moved up a tone is in D.

use musikla_syntax::document::Interval;

use super::{
    Context, Event,
    shift::{self, Shift},
};
use crate::{Result, theory::Key};

/// Settings whose key was set within a transposition, and the interval by which it moves.
pub(super) fn moved(shift: Shift, context: &Context) -> Option<(Context, (i32, i32))> {
    let key = context
        .signature()
        .filter(|_| shift != Shift::default())?
        .signature();
    let (steps, semitones) = shift.of_key(key);
    let key = Key::of_signature(Interval { steps, semitones }.key(key));
    Some((context.with_signature(key), (steps, semitones)))
}

/// Transposes the events of a stream. It remembers the last settings, which seldom change.
#[derive(Default)]
pub(super) struct StreamShifter(Option<(Context, Context, (i32, i32))>);

impl StreamShifter {
    /// `outer` are the settings where the stream is played.
    #[inline]
    pub fn apply(&mut self, shift: Shift, event: &mut Event, outer: &Context) -> Result<()> {
        match shift == Shift::default() {
            true => Ok(()),
            false => self.transpose(shift, event, outer),
        }
    }

    fn transpose(&mut self, mut shift: Shift, event: &mut Event, outer: &Context) -> Result<()> {
        let context = &event.context;
        if (context.key(), context.signature()) != (outer.key(), outer.signature()) {
            if !(self.0.as_ref()).is_some_and(|(known, ..)| known.is(context)) {
                self.0 = moved(shift, context).map(|(moved, by)| (context.clone(), moved, by));
            }
            if let Some((_, moved, by)) = &self.0 {
                // A file's spelling moves with its key, sharp for sharp.
                let is_filed = event
                    .notation()
                    .is_some_and(|notation| !notation.figures.is_empty());
                let keeps_spelling = event.note().is_none_or(|note| {
                    is_filed && note.pitch.spelled().moved(*by).alteration.abs() <= 2
                });
                if keeps_spelling {
                    shift = Shift::interval(*by);
                }
                event.context = moved.clone();
            }
        }
        shift::apply(shift, event)
    }
}
