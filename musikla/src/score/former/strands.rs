//! The lines as they stand in the source, where the stream still shows them.
//!
//! Written lines fill their time with notes and rests, and events of one instant come in the order
//! of their lines. So where as many lines end as go on, each goes on in its own place.

use crate::{Event, EventKind, Mark, theory::Time};

/// More lines than this at once are a texture, not a counterpoint.
const MOST_STRANDS: usize = 16;

/// One line of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Strand(usize);

/// The strand of each of a part's events, which come in written order.
pub(super) fn trace(events: &[&Event]) -> Vec<Option<Strand>> {
    let mut strands = vec![None; events.len()];
    let takes_time = |event: &Event| {
        let is_main = event.note().is_some_and(|note| !note.has(Mark::Grace));
        (is_main || event.kind == EventKind::Rest)
            && event.is_printed()
            && event.written_duration() > Time::ZERO
    };
    let timed = events.iter().copied().enumerate();
    let timed: Vec<_> = timed.filter(|(_, event)| takes_time(event)).collect();
    // Imported and recorded notes come with neither rests nor chords, and their order means nothing.
    let is_notated = |event: &Event| event.note().is_none_or(|note| note.chord.is_some());
    if !timed.iter().any(|(_, event)| is_notated(event)) {
        return strands;
    }
    let mut open = Vec::<(Strand, Time)>::new();
    for moment in timed.chunk_by(|a, b| a.1.written_start() == b.1.written_start()) {
        let (_, first) = moment[0];
        let now = first.written_start();
        let steps: Vec<_> = moment.chunk_by(|a, b| is_one_chord(a.1, b.1)).collect();
        open.retain(|(_, end)| *end >= now);
        // Expression that moves notes apart also changes their order.
        let is_in_order = steps.iter().all(|step| step[0].1.start == first.start);
        if !is_in_order || steps.len() > MOST_STRANDS || open.len() > MOST_STRANDS {
            open.clear();
            continue;
        }
        if open.iter().filter(|(_, end)| *end == now).count() != steps.len() {
            let place = open.iter().position(|(_, end)| *end == now);
            open.retain(|(_, end)| *end > now);
            let place = place.unwrap_or(open.len());
            open.splice(
                place..place,
                steps.iter().map(|step| (Strand(step[0].0), now)),
            );
        }
        for ((strand, end), step) in open.iter_mut().filter(|(_, end)| *end == now).zip(steps) {
            *end = step[0].1.written_end();
            for (index, _) in step {
                strands[*index] = Some(*strand);
            }
        }
    }
    strands
}

fn is_one_chord(before: &Event, after: &Event) -> bool {
    let chord = |event: &Event| event.note()?.chord;
    chord(before).zip(chord(after)).is_some_and(|(a, b)| {
        (a.first, a.count) == (b.first, b.count)
            && a.index != b.index
            && before.written_end() == after.written_end()
    })
}
