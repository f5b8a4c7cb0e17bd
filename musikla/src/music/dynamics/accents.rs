//! `V[sfz]` and `V[fp]`, which fall on the next note or chord.

use std::collections::VecDeque;

use musikla_syntax::{document::Sign, rules::dynamics::DynamicMark};

use crate::{
    Event,
    music::{PageSign, Part, line::LineRange},
    theory::{Dynamic, Time, Velocity},
};

/// The accents that wait for their notes, or whose chord is being struck.
#[derive(Default)]
pub(super) struct Accents(Vec<Accent>);

struct Accent {
    mark: DynamicMark,
    lines: LineRange,
    /// The written start of its notes, once the first has come.
    onset: Option<Time>,
    printed_for: Vec<Part>,
}

/// How hard a note of some velocity is struck under `sfz` or `fp`.
pub(super) fn struck_velocity(mark: DynamicMark, plain: Velocity) -> Velocity {
    const TWO_LEVELS: i64 = 32;
    let raised = match mark {
        DynamicMark::Sforzando => Velocity::clamped(i64::from(plain.get()) + TWO_LEVELS),
        _ => plain,
    };
    raised.max(Dynamic::F.velocity())
}

impl Accents {
    pub fn expect(&mut self, mark: DynamicMark, lines: LineRange) {
        self.0.retain(|earlier| !lines.covers(earlier.lines));
        self.0.push(Accent {
            mark,
            lines,
            onset: None,
            printed_for: Vec::new(),
        });
    }

    /// Gives a note the accent that waits for it, if one does, and adds the sign to `out`.
    pub fn strike(&mut self, event: &mut Event, out: &mut VecDeque<Event>) -> Option<DynamicMark> {
        if self.0.is_empty() {
            return None;
        }
        let (start, line) = (event.written_start(), event.line);
        (self.0).retain(|accent| accent.onset.is_none_or(|onset| start <= onset));
        let mut accents = self.0.iter_mut().rev();
        let accent = accents.find(|accent| accent.lines.contains(line))?;
        if *accent.onset.get_or_insert(start) != start {
            return None;
        }
        let note = event.note_mut()?;
        note.velocity = struck_velocity(accent.mark, note.velocity);
        if !accent.printed_for.contains(event.context.part()) {
            accent.printed_for.push(event.context.part().clone());
            let sign = PageSign::direction(Sign::Dynamic(accent.mark.name().into()));
            out.push_back(event.beside(sign.into()));
        }
        Some(accent.mark)
    }
}
