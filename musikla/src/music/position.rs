//! Where a stream stands.

use std::sync::{Arc, Mutex, PoisonError};

use musikla_syntax::rules::{
    self,
    bars::{BarCounter, Passage},
    fermatas::SharedFermatas,
    signatures::Signatures,
};

use super::{Conducting, Context, Event, EventKind, Line, Music, Voice, Walk, line::LineRange};
use crate::Error;
use crate::theory::{Fraction, Key, Length, Meter, Time};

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
    pub(super) bars: BarCounter,
    pub(super) lines: LineRange,
    /// The error of a short bar that was taken for the last, in case the music goes on.
    pub(super) last_bar: Option<Arc<Error>>,
    /// How many streams enclose this one. Each takes some of the call stack.
    pub(super) depth: u32,
    /// Settings that reach even into music that a script has stored.
    imposed: Option<Arc<Voice>>,
    /// Set in the parts of `conduct`.
    pub(super) conducting: Option<Arc<Conducting>>,
    /// Set in the branches of a `|`, which all share it.
    pub(super) fermatas: Option<Arc<Mutex<SharedFermatas>>>,
}

impl Position {
    /// The start of a piece.
    pub(crate) fn start(context: Context) -> Self {
        Self {
            origin: Time::ZERO,
            now: Time::ZERO,
            bars: BarCounter::new(rules::Fraction::ZERO, context.whole_time().exact()),
            last_bar: None,
            context,
            lines: LineRange::ALL,
            depth: 0,
            imposed: None,
            conducting: None,
            fermatas: None,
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

    /// The written line that it is in.
    pub(crate) fn line(&self) -> Line {
        self.lines.line()
    }

    /// The length since the last bar line: zero at the start of a bar.
    pub fn in_bar(&self) -> Length {
        let meter = self.context.meter().figures();
        Length::clamped(Fraction(self.bars.in_bar(self.now.exact(), meter)))
    }

    /// The events that `music` has when played here, timed from zero and with markers.
    pub(crate) fn walk(&self, music: &Music) -> Walk {
        let bars = self.bars.rebased(self.now.exact(), rules::Fraction::ZERO);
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
        let (now, meter) = (self.now.exact(), self.context.meter().figures());
        let bars = self
            .bars
            .apart(now, meter, self.context.whole_time().exact());
        // The line of `conduct` is not followed there, so what it has set must hold throughout.
        let conducted = self.conducting.as_ref().map(|_| Voice {
            key: Some(self.context.key()),
            ..Voice::from(self.context.tempo()).with(self.context.meter())
        });
        let apart = Self {
            bars: bars.rebased(now, rules::Fraction::ZERO),
            origin: self.time(),
            lines: self.lines,
            depth: self.depth + 1,
            imposed: conducted.map_or(self.imposed.clone(), |voice| self.imposing(&voice).imposed),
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

    /// The same place, in one of so many lines that start here.
    pub(crate) fn in_branch(&self, index: usize, count: usize) -> Self {
        Self {
            lines: self.lines.branch(index, count),
            ..self.clone()
        }
    }

    /// The same place, where a repeat starts.
    pub(crate) fn opening_repeat(&self) -> Self {
        let mut at = self.clone();
        (at.bars).open_repeat(self.now.exact(), self.context.meter().figures());
        at
    }

    pub(crate) fn is_among_parts(&self) -> bool {
        self.fermatas.is_some()
    }

    /// The same place, where fermatas wait for no other part.
    pub(crate) fn alone(&self) -> Self {
        Self {
            fermatas: None,
            ..self.clone()
        }
    }

    /// The speed at which a fermata that starts here ends with those of the other parts.
    pub(crate) fn share_fermata(&self, duration: Time) -> Option<Fraction> {
        let shared = self.fermatas.as_ref()?.lock();
        let mut shared = shared.unwrap_or_else(PoisonError::into_inner);
        let (start, whole_time) = (self.time().exact(), self.context.whole_time().exact());
        Some(Fraction(shared.speed(start, duration.exact(), whole_time)))
    }

    /// The meter and key from which a line of `conduct` starts here, and its position.
    pub(crate) fn signatures(&self) -> (Signatures<Option<Key>>, rules::Fraction) {
        let (meter, key) = (self.context.meter().figures(), self.context.key());
        let position = self.bars.position(self.now.exact());
        (Signatures::new(&self.bars, meter, key), position)
    }

    /// The same place, in the parts of `conduct`.
    pub(crate) fn conducted(&self, conducting: Conducting) -> Self {
        let mut at = self.alone();
        let (now, meter) = (self.now.exact(), self.context.meter().figures());
        conducting.signatures.open(&mut at.bars, now, meter);
        at.conducting = Some(Arc::new(conducting));
        at
    }

    /// Takes the meter and key that the line of `conduct` has here.
    #[inline]
    pub(super) fn follow_conductor(&mut self) {
        if let Some(line) = &self.conducting {
            let now = self.now.exact();
            let meter = line.signatures.meter(&mut self.bars, now);
            let meter =
                meter.and_then(|meter| Meter::new(meter.upper.into(), meter.lower.into()).ok());
            let key = line.signatures.key(self.bars.position(now));
            self.set_context(line.settings(&self.context, meter, key));
        }
    }

    /// Takes the settings that some music was stored with. Those that are imposed stay as they are.
    /// So does a dynamic mark.
    pub(super) fn set_stored_context(&mut self, context: &Context) {
        let stored = match &self.imposed {
            Some(voice) => context.with(Voice::from(&self.context).limited_to(voice)),
            None => context.clone(),
        };
        let stored = match self.context.dynamic() {
            Some(mark) => stored.with(mark),
            None => stored,
        };
        self.set_context(stored.stored_within(&self.context));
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
        if context.meter() != self.context.meter() {
            self.start_bar();
        }
        self.context = context;
        self.count_at_own_tempo();
    }

    /// Whether the line of `conduct` says where bars start.
    pub(super) fn has_conducted_bars(&self) -> bool {
        (self.conducting.as_ref()).is_some_and(|line| line.signatures.sets_meter())
    }

    pub(super) fn start_bar(&mut self) {
        if self.has_conducted_bars() {
            return;
        }
        let meter = self.context.meter().figures();
        self.bars.start_bar(self.now.exact(), meter);
    }

    #[inline]
    pub(super) fn count_at_own_tempo(&mut self) {
        let whole_time = self.context.whole_time().exact();
        self.bars.set_tempo(self.now.exact(), whole_time);
    }

    /// Keeps count through events that were made elsewhere and have been busy until `busy_until`.
    #[inline]
    pub(super) fn follow(&mut self, event: &Event, busy_until: Time) {
        let whole_time = event.context.whole_time().exact();
        match event.kind {
            EventKind::BarLine => {
                let meter = event.context.meter().figures();
                self.bars.pass_bar_line(event.start.exact(), meter);
            }
            EventKind::Conduct => self.bars.set_tempo(event.start.exact(), whole_time),
            _ if whole_time != self.bars.whole_time() && event.written_start() >= busy_until => {
                self.bars
                    .set_tempo(event.written_start().exact(), whole_time);
            }
            _ => {}
        }
    }

    /// The bar here, and the part that plays with these settings.
    pub(super) fn passage(&self, context: &Context) -> Passage {
        let part = context.name().unwrap_or(context.instrument().name());
        Passage {
            bar: Some(
                self.bars
                    .bar_number(self.now.exact(), context.meter().figures()),
            ),
            part: Some(part.to_owned()),
        }
    }
}
