//! Printing `p` and the other levels for each part that plays under them.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    Annotation, Event, EventKind,
    music::{Line, Part, line::LineRange},
    theory::Dynamic,
};

/// A part has few lines, and they stand close together.
const MOST_LINES_SEARCHED: usize = 16;

/// The level that each part of each line has last been shown.
#[derive(Default)]
pub(super) struct PrintedLevels {
    /// `None` stands for a plain velocity.
    shown: BTreeMap<Line, Vec<(Part, Option<Dynamic>)>>,
    /// The lines in which a mark is written that has yet to be printed.
    marked: BTreeSet<Line>,
}

impl PrintedLevels {
    /// A mark is written, so these lines print their level even if it is the same.
    pub fn mark_anew(&mut self, lines: LineRange) {
        for (_, parts) in self.shown.range_mut(lines.lines()) {
            parts.clear();
        }
        self.marked.insert(lines.line());
    }

    /// Records that the part of an event has been shown a level.
    pub fn note(&mut self, event: &Event, level: Option<Dynamic>) {
        let part = event.context.part();
        let parts = self.shown.entry(event.line).or_default();
        match parts.iter_mut().find(|(known, _)| known.shares_staff(part)) {
            Some(known) => *known = (part.clone(), level),
            None => parts.push((part.clone(), level)),
        }
        self.marked.remove(&event.line);
    }

    /// The sign that a note needs, if it is the first of its part at a level.
    pub fn sign_before(&mut self, note: &Event) -> Option<Event> {
        let (part, level) = (note.context.part(), note.context.dynamic());
        let shown_in = |parts: &Vec<(Part, Option<Dynamic>)>| {
            let found = parts.iter().find(|(known, _)| known.shares_staff(part));
            found.map(|(_, level)| *level)
        };
        let is_shown = match self.shown.get(&note.line).and_then(shown_in) {
            Some(shown) if shown == level => return None,
            Some(_) => false,
            None if self.marked.contains(&note.line) => false,
            // A second line of a part reads the mark of the line before it.
            None => {
                self.shown
                    .range(..note.line)
                    .rev()
                    .take(MOST_LINES_SEARCHED)
                    .find_map(|(_, parts)| shown_in(parts))
                    == Some(level)
            }
        };
        self.note(note, level);
        let level = level.filter(|_| !is_shown)?;
        Some(note.beside(EventKind::Annotation(Annotation::Dynamic(level))))
    }
}
