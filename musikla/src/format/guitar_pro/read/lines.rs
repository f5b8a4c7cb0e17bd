//! What a file marks beat by beat, and the page draws over several: slurs, slides and brackets.

use musikla_syntax::document::{Entry, NoteValue, SlurEnd, Wholes};

/// What a note has that leads into the next, until [`join_notes`] has found both ends.
pub(super) const OPEN_SLUR: SlurEnd = SlurEnd {
    number: 0,
    is_start: true,
    placement: None,
};

/// Ends each slur and slide of a voice at its next note. A run of hammer-ons is one slur.
pub(super) fn join_notes<'a>(voice: impl Iterator<Item = &'a mut Entry>, number: u32) {
    let mut entries = voice.peekable();
    let (mut is_slurred, mut slides) = (false, false);
    while let Some(entry) = entries.next() {
        let has_next = entries.peek().is_some_and(|next| !next.heads.is_empty());
        let leads_on = entry.slurs.pop().is_some() && has_next;
        if std::mem::replace(&mut is_slurred, leads_on) != leads_on {
            entry.slurs.push(SlurEnd {
                number,
                is_start: leads_on,
                placement: None,
            });
        }
        entry.glissando.starts &= has_next;
        entry.glissando.stops = std::mem::replace(&mut slides, entry.glissando.starts);
    }
}

/// Closes a bracket as soon as its notes add up, as three eighths or a quarter and an eighth do.
pub(super) fn bracket_tuplets(voice: &mut [Entry]) {
    let mut entries: Vec<_> = voice.iter_mut().filter(|e| e.grace.is_none()).collect();
    let figure = |entry: &Entry| entry.tuplet.map(|tuplet| tuplet.actual);
    for mut run in entries.chunk_by_mut(|a, b| figure(a) == figure(b)) {
        while let Some(first) = run.first().and_then(|entry| entry.tuplet) {
            let (count, unit) = first_bracket(run, first.actual).unwrap_or((run.len(), first.unit));
            let (bracket, rest) = run.split_at_mut(count);
            let tuplets = bracket.iter_mut().filter_map(|entry| entry.tuplet.as_mut());
            for (index, tuplet) in tuplets.enumerate() {
                tuplet.unit = unit;
                (tuplet.bracket.starts, tuplet.bracket.stops) = (index == 0, index + 1 == count);
            }
            run = rest;
        }
    }
}

/// How many entries first come to `actual` notes of one value, and that value.
fn first_bracket(run: &[&mut Entry], actual: i64) -> Option<(usize, NoteValue)> {
    let (mut drawn, mut shortest) = (Wholes::ZERO, i32::MIN);
    (1..).zip(run).find_map(|(count, entry)| {
        let value = entry.value?;
        drawn += value.length();
        shortest = shortest.max(value.halvings);
        let unit = NoteValue::of_length(drawn.over(actual.into()))?;
        (unit.dots == 0 && unit.halvings <= shortest).then_some((count, unit))
    })
}
