//! `||`.

use std::sync::Arc;

use musikla_syntax::rules::bars::{BarFault, Passage, Verdict};

use super::Walk;
use crate::{Error, Event, EventKind, Result, theory::Time};

impl Walk {
    /// Gives the bar line, if a bar starts here. `place` tells where the `||` is written.
    pub(super) fn check_bar(
        &mut self,
        may_be_last: bool,
        place: impl FnOnce() -> Option<String>,
    ) -> Result<Option<Event>> {
        let (now, meter) = (self.at.now.exact(), self.at.context.meter().figures());
        match self.at.bars.check(now, meter, may_be_last) {
            Verdict::BarLine | Verdict::Pickup => {
                Ok(Some(self.here(EventKind::BarLine, Time::ZERO)))
            }
            Verdict::LastBar(fault) => {
                self.at.last_bar = Some(Arc::new(self.wrong_bar(fault, place())));
                Ok(None)
            }
            Verdict::Wrong(fault) => Err(self.wrong_bar(fault, place())),
            Verdict::AfterLastBar => self.last_bar().map_or(Ok(None), Err),
        }
    }

    /// At the end of the walk, the error of a short bar that turned out not to be the last.
    pub(super) fn overrun(&mut self) -> Option<Error> {
        let (now, meter) = (self.at.now.exact(), self.at.context.meter().figures());
        (self.at.bars.has_overrun(now, meter)).then(|| self.last_bar())?
    }

    fn last_bar(&mut self) -> Option<Error> {
        self.at.last_bar.take().map(Arc::unwrap_or_clone)
    }

    #[cold]
    fn wrong_bar(&self, fault: BarFault, place: Option<String>) -> Error {
        let error = Error::notation(fault.mistake()).in_passage(|| Passage {
            bar: Some(fault.bar_number()),
            ..self.at.passage(&self.at.context)
        });
        self.locate(match place {
            Some(place) => error.at(format_args!("{place}, at {}", self.at.time())),
            None => error,
        })
    }
}
