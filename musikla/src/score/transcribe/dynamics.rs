//! Making the dynamic marks of a part say what is heard, and no more than once.

use std::sync::Arc;

use musikla_syntax::document::{Sign, Wholes, dynamic_velocity};

use super::{
    bar_map::BarMap,
    directions::{self, PlacedSign},
    groups::is_drawn,
};
use crate::{
    Event,
    theory::{Dynamic, Velocity},
};

/// How far before the next mark a hairpin's own last mark stands, if its note leaves no room.
const ROOM: Wholes = Wholes::reduced(1, 8);

/// A note with the marks that are nearest to its setting, and to how hard it is struck.
struct NoteLevel {
    start: Wholes,
    end: Wholes,
    set: Dynamic,
    struck: Dynamic,
}

fn nearest(velocity: Velocity) -> Dynamic {
    let distance = |mark: &Dynamic| mark.velocity().get().abs_diff(velocity.get());
    Dynamic::ALL
        .into_iter()
        .min_by_key(distance)
        .unwrap_or(Dynamic::Mf)
}

/// The mark, if it sets a level and no file wrote it.
fn level(placed: &PlacedSign) -> Option<&Arc<str>> {
    match &placed.direction.sign {
        Sign::Dynamic(mark) if !placed.is_from_file && dynamic_velocity(mark).is_some() => {
            Some(mark)
        }
        _ => None,
    }
}

/// Mends `signs`, which are in order and lie in the bars that `is_printed`.
pub(super) fn settle(
    signs: &mut Vec<PlacedSign>,
    events: &[&Event],
    is_printed: impl Fn(usize) -> bool,
    map: &BarMap,
) {
    let notes = events
        .iter()
        .filter(|event| is_drawn(event))
        .filter_map(|event| {
            let start = map.position(event.written_start());
            let is_filed = event
                .notation()
                .is_some_and(|notation| !notation.figures.is_empty());
            (!is_filed && is_printed(map.bar_index(start))).then_some(NoteLevel {
                start,
                end: map.position(event.written_end()),
                set: nearest(event.context.velocity()),
                struck: nearest(event.note()?.velocity),
            })
        });
    let notes: Vec<_> = notes.collect();
    separate(signs, &notes, map);
    let unmarked = unmarked_levels(signs, &notes, map);
    signs.extend(unmarked);
    directions::sort(signs);
    drop_needless(signs, &notes, map);
}

/// Where the last note before a position ends.
fn sounded_until(notes: &[NoteLevel], position: Wholes) -> Wholes {
    const MOST_HELD: usize = 16;
    let earlier = &notes[..notes.partition_point(|note| note.start < position)];
    let ends = earlier.iter().rev().take(MOST_HELD).map(|note| note.end);
    ends.max().unwrap_or_default()
}

/// Of two marks at one place on one staff, the later holds. The earlier moves back if it closes a
/// hairpin, and else was never heard.
fn separate(signs: &mut Vec<PlacedSign>, notes: &[NoteLevel], map: &BarMap) {
    let (mut hairpin_start, mut hairpin_end) = (Wholes::ZERO, None);
    let mut is_kept = vec![true; signs.len()];
    for index in 0..signs.len() {
        let at = signs[index].position(map);
        match signs[index].direction.sign {
            Sign::HairpinStart(..) => hairpin_start = at,
            Sign::HairpinEnd(_) => hairpin_end = Some((index, hairpin_start)),
            _ => {}
        }
        let Some(mark) = level(&signs[index]) else {
            continue;
        };
        let mut here = signs[index + 1..]
            .iter()
            .take_while(|later| later.position(map) == at);
        let staff = signs[index].direction.staff;
        let Some(later) = here.find_map(|later| {
            level(later).filter(|later_mark| later.direction.staff == staff || *later_mark == mark)
        }) else {
            continue;
        };
        let sounded = sounded_until(notes, at);
        let back = if sounded < at { sounded } else { at - ROOM };
        match hairpin_end.take_if(|(end, start)| {
            later != mark && signs[*end].position(map) == at && back > *start
        }) {
            Some((end, _)) => {
                for moved in [end, index] {
                    let new = PlacedSign::new(back, signs[moved].direction.sign.clone(), map);
                    (signs[moved].bar, signs[moved].direction.offset) =
                        (new.bar, new.direction.offset);
                }
            }
            None => {
                is_kept[index] = false;
                // A mark for both hands stands between them.
                let same = |later: &&mut PlacedSign| later.position(map) == at;
                let text = signs[index].direction.sign.clone();
                for later in signs[index + 1..]
                    .iter_mut()
                    .take_while(same)
                    .filter(|later| later.direction.sign == text)
                {
                    later.direction.staff = later.direction.staff.min(staff);
                }
            }
        }
    }
    let mut is_kept = is_kept.into_iter();
    signs.retain(|_| is_kept.next().unwrap_or(true));
    directions::sort(signs);
}

/// A mark wherever the notes leave the printed level for more than a moment, as after a `V` or at
/// the end of a `dynamic`. The default at the start needs none.
fn unmarked_levels(signs: &[PlacedSign], notes: &[NoteLevel], map: &BarMap) -> Vec<PlacedSign> {
    // From each position on, the levels that the page gives. A hairpin or an accent allows any.
    let mut printed = vec![(
        -Wholes::ONE,
        vec![Arc::from(nearest(Velocity::default()).as_ref())],
    )];
    let mut in_hairpin = false;
    for placed in signs {
        let at = placed.position(map);
        match &placed.direction.sign {
            Sign::HairpinEnd(_) => in_hairpin = false,
            Sign::HairpinStart(..) => {
                in_hairpin = true;
                printed.push((at, Vec::new()));
            }
            Sign::Dynamic(mark) if !in_hairpin => match (printed.last_mut(), level(placed)) {
                (Some((since, marks)), Some(_)) if *since == at => marks.push(mark.clone()),
                (_, mark) => printed.push((at, mark.into_iter().cloned().collect())),
            },
            _ => {}
        }
    }
    let mut added = Vec::new();
    for (index, (since, marks)) in printed
        .iter()
        .enumerate()
        .filter(|(_, (_, marks))| !marks.is_empty())
    {
        let until = printed.get(index + 1).map(|(until, _)| *until);
        let span = &notes[notes.partition_point(|note| note.start < *since)..];
        let span =
            &span[..span.partition_point(|note| until.is_none_or(|until| note.start < until))];
        let mut shown = marks.clone();
        for run in span.chunk_by(|a, b| a.set == b.set) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let is_shown = |mark: Dynamic| shown.iter().any(|known| **known == *mark.as_ref());
            let is_passing =
                run.len() < 4 && last.end - first.start < map.bar(first.start).meter.bar();
            // The last note of a hairpin is struck as marked, whatever its setting is.
            let arrival = run
                .iter()
                .take_while(|note| note.start == *since && is_shown(note.struck))
                .count();
            let is_last = until.is_none() && std::ptr::eq(last, &span[span.len() - 1]);
            let counts = !is_passing || run.len() == notes.len() || is_last && index > 0;
            if let Some(note) = run
                .get(arrival)
                .filter(|note| counts && !is_shown(note.set) && note.start > *since)
            {
                shown = vec![note.set.as_ref().into()];
                added.push(PlacedSign::new(
                    note.start,
                    Sign::Dynamic(shown[0].clone()),
                    map,
                ));
            }
        }
    }
    added
}

/// A player needs the same mark again only after a hairpin, another mark or a rest of some bars.
fn drop_needless(signs: &mut Vec<PlacedSign>, notes: &[NoteLevel], map: &BarMap) {
    let (mut kept, mut last) = (Vec::<PlacedSign>::with_capacity(signs.len()), None::<usize>);
    for placed in signs.drain(..) {
        if level(&placed).is_some() {
            let has_rested =
                placed.bar > map.bar_index(sounded_until(notes, placed.position(map))) + 1;
            let same = last.filter(|last| kept[*last].direction.sign == placed.direction.sign);
            if let Some(same) = same.filter(|_| !has_rested) {
                // A mark for both hands stands between them.
                let staff = &mut kept[same].direction.staff;
                *staff = placed.direction.staff.min(*staff);
                continue;
            }
            last = Some(kept.len());
        } else if matches!(
            placed.direction.sign,
            Sign::Dynamic(_) | Sign::HairpinStart(..) | Sign::HairpinEnd(_)
        ) {
            last = None;
        }
        kept.push(placed);
    }
    *signs = kept;
}
