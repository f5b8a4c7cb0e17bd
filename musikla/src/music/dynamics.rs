//! Playing and printing the marks that are written as `V[…]`.
//!
//! A modifier knows neither the parts that will play under it nor the mark that follows it. So it
//! only leaves an event where it stands, and this stage, which sees the whole stream, does the rest.
//! In `V[p] V[<] (:violin a | :cello b) V[f]` it gives both parts their `p`, hairpin and `f`.

mod accents;
mod hairpin;
mod levels;
mod read_ahead;

use std::collections::VecDeque;

use musikla_syntax::rules::dynamics::DynamicMark;

use self::{accents::Accents, hairpin::Hairpins, levels::PrintedLevels, read_ahead::ReadAhead};
use super::{Annotation, Context, Event, EventKind, Walk};
use crate::{
    Result,
    theory::{Dynamic, Time},
};

/// The events of a walk, with signs and velocities in place of its `V[…]`.
pub(super) struct MarkedDynamics {
    source: ReadAhead,
    levels: PrintedLevels,
    accents: Accents,
    hairpins: Hairpins,
    /// A note that waits behind its sign.
    ready: VecDeque<Event>,
    /// The latest written end that was given, and settings for a rest that makes up the length.
    end: Option<(Time, Context)>,
}

impl MarkedDynamics {
    /// `first` has been taken from the source already.
    pub fn new(first: Event, source: Walk) -> Self {
        Self {
            end: Some((first.start, first.context.clone())),
            source: ReadAhead::new(first, source),
            levels: PrintedLevels::default(),
            accents: Accents::default(),
            hairpins: Hairpins::default(),
            ready: VecDeque::new(),
        }
    }

    fn play(&mut self, mut event: Event) {
        match (event.dynamic_modifier(), &event.kind) {
            (Some((DynamicMark::Level(_), lines)), _) => return self.levels.mark_anew(lines),
            (Some((mark @ (DynamicMark::Sforzando | DynamicMark::FortePiano), lines)), _) => {
                return self.accents.expect(mark, lines);
            }
            (Some((mark, lines)), _) => {
                let grows = mark == DynamicMark::Crescendo;
                return self.hairpins.play(&event, lines, grows, &mut self.source);
            }
            (_, EventKind::Annotation(Annotation::Dynamic(level))) => {
                self.levels.note(&event, Some(*level));
            }
            (_, EventKind::Note(_)) if event.is_printed() => {
                match self.accents.strike(&mut event, &mut self.ready) {
                    Some(DynamicMark::FortePiano) => self.levels.note(&event, Some(Dynamic::P)),
                    // A level that is due waits for the note after the accent.
                    Some(_) => {}
                    None => self.ready.extend(self.levels.sign_before(&event)),
                }
            }
            _ => {}
        }
        self.ready.push_back(event);
    }

    /// A note that began before this stage did may be the last to end.
    fn closing_rest(&mut self) -> Option<Event> {
        let ((end, context), now) = (self.end.take()?, self.source.now());
        (end < now).then(|| Event::new(now, Time::ZERO, EventKind::Rest, context))
    }
}

impl Iterator for MarkedDynamics {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            match self.source.pop() {
                // The time of a mark must be seen to pass, since code after it may run at once.
                Some(Ok(event)) if event.dynamic_modifier().is_some() => {
                    let marker = event.in_its_line(event.start, Time::ZERO, EventKind::Reached);
                    self.ready.push_back(marker);
                    self.play(event);
                }
                Some(Ok(event)) => self.play(event),
                Some(Err(error)) => return Some(Err(error)),
                None => return self.closing_rest().map(Ok),
            }
        }
        let event = self.ready.pop_front()?;
        if let Some((end, _)) = &mut self.end {
            *end = event.written_end().max(*end);
        }
        Some(Ok(event))
    }
}
