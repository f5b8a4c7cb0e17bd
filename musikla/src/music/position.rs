//! Where a stream stands.

use std::sync::Arc;

use super::{Context, Music, Voice, Walk, bars::Bars};
use crate::theory::{Length, Time};

/// The point that the stream has reached, as lazy music sees it.
///
/// ```
/// use musikla::{Music, theory::*};
///
/// // Rests until the next bar line, wherever it is played.
/// let fill = Music::lazy(|at| Music::rest(at.context().meter().bar() - at.in_bar()));
/// let bar = Music::note(Pitch::MIDDLE_C, Length::QUARTER).then(fill);
/// assert_eq!(bar.length()?, Length::WHOLE);
/// # Ok::<(), musikla::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Position {
    /// The time in the piece at which this stream's own clock read zero.
    pub(super) origin: Time,
    pub(super) now: Time,
    pub(super) context: Context,
    pub(super) bars: Bars,
    /// How many streams enclose this one. Each takes some of the call stack.
    pub(super) depth: u32,
    /// Settings that reach even into music that a script has stored.
    imposed: Option<Arc<Voice>>,
}

impl Position {
    /// The start of a piece.
    pub(crate) fn start(context: Context) -> Self {
        Self {
            origin: Time::ZERO,
            now: Time::ZERO,
            bars: Bars::new(&context),
            context,
            depth: 0,
            imposed: None,
        }
    }

    /// The time since the start of the piece, before any enclosing stretch or slice.
    pub fn time(&self) -> Time {
        self.origin + self.now
    }

    /// The settings in force.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// The length since the last bar line: zero at the start of a bar.
    pub fn in_bar(&self) -> Length {
        let (counted, bar) = (self.bars.counted(self.now), self.context.meter().bar());
        counted - bar * counted.over(bar).floor()
    }

    /// The events that `music` has when played here, timed from zero and with markers.
    pub(crate) fn walk(&self, music: &Music) -> Walk {
        let bars = self.bars.rebased(self.now);
        let inner = Self {
            origin: self.time(),
            now: Time::ZERO,
            bars,
            ..self.nested()
        };
        Walk::new(music.clone(), inner)
    }

    /// As [`walk`](Self::walk), for music that will be moved or only looked at, so that its bar
    /// checks count from its own start.
    pub(crate) fn walk_apart(&self, music: &Music) -> Walk {
        let apart = Self {
            origin: self.time(),
            depth: self.depth + 1,
            imposed: self.imposed.clone(),
            ..Self::start(self.context.clone())
        };
        Walk::new(music.clone(), apart)
    }

    /// The same place, where stored music starts with the settings of a voice.
    pub(super) fn imposing(&self, voice: &Voice) -> Self {
        let outer = self.imposed.as_deref().cloned().unwrap_or_default();
        Self {
            imposed: Some(Arc::new(outer.with(voice))),
            ..self.clone()
        }
    }

    /// Takes the settings that some music was stored with. Those that are imposed stay as they are.
    pub(super) fn set_stored_context(&mut self, context: &Context) {
        self.set_context(match &self.imposed {
            Some(voice) => context.with(Voice::from(&self.context).limited_to(voice)),
            None => context.clone(),
        });
    }

    pub(super) fn nested(&self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self.clone()
        }
    }

    /// Changes the settings. A new meter starts a bar.
    #[inline]
    pub(super) fn set_context(&mut self, context: Context) {
        if context.is(&self.context) {
            return;
        }
        self.bars.set_tempo(self.now, &context);
        if context.meter() != self.context.meter() {
            self.bars.start_bar(self.now);
        }
        self.context = context;
    }
}
