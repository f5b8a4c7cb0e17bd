//! Gives every tuplet both ends of its bracket, which a file need not mark.

use musikla_syntax::document::{Ends, Entry, NoteValue, Tuplet, Wholes};

/// `voice` is one bar of a voice.
pub(super) fn close_brackets(voice: &mut [Entry]) {
    let mut notes: Vec<_> = voice
        .iter_mut()
        .filter(|entry| entry.grace.is_none())
        .collect();
    let mut rest = &mut notes[..];
    while let Some(first) = rest.first() {
        let Some(opening) = first.tuplet else {
            rest = &mut rest[1..];
            continue;
        };
        let (count, unit) = extent(opening, rest);
        let (group, later) = rest.split_at_mut(count);
        for (index, entry) in group.iter_mut().enumerate() {
            entry.tuplet = Some(Tuplet {
                unit: unit.unwrap_or(opening.unit),
                bracket: Ends {
                    starts: index == 0,
                    stops: index + 1 == count,
                },
                ..opening
            });
        }
        rest = later;
    }
}

/// How many notes a tuplet has, and the value that it counts. One with no marked start ends as
/// soon as it is full: three in the time of two is full after a quarter and an eighth.
fn extent(opening: Tuplet, notes: &[&mut Entry]) -> (usize, Option<NoteValue>) {
    let (mut drawn, mut finest, mut found) = (Wholes::ZERO, i32::MIN, (1, None));
    for (index, entry) in notes.iter().enumerate() {
        let (Some(tuplet), Some(value)) = (entry.tuplet, entry.value) else {
            break;
        };
        let is_another = tuplet.bracket.starts
            || (tuplet.actual, tuplet.normal) != (opening.actual, opening.normal);
        if index > 0 && is_another {
            break;
        }
        drawn += value.length();
        finest = finest.max(value.halvings);
        let unit = NoteValue::of_length(drawn.over(opening.actual.into()));
        found = (index + 1, unit);
        let is_full = unit.is_some_and(|unit| unit.halvings <= finest);
        if tuplet.bracket.stops || is_full && !opening.bracket.starts {
            break;
        }
    }
    found
}
