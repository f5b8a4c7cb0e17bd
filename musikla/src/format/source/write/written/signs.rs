//! Words, clefs, ottavas, rehearsal marks and double bars, each in the line that has room for it.

use musikla_syntax::document::{BarLine, Clef, Direction, Part, Sign, Wholes};
use musikla_syntax::tables::clefs::CLEFS;

use super::{dynamics, page::SourceBars, runs::SourceLine};
use crate::format::losses::Losses;
use crate::format::source::write::tokens::quoted;

/// A call that takes no time.
pub(super) struct PlacedCall {
    pub position: Wholes,
    pub staff: usize,
    text: String,
    fit: CallFit,
}

/// Where a call goes that falls within a note.
#[derive(Clone, Copy, PartialEq)]
enum CallFit {
    Before,
    After,
    Nowhere,
}

/// In order of position.
pub(super) fn calls(
    part: &Part,
    is_first: bool,
    page: &SourceBars,
    losses: &mut Losses,
) -> Vec<PlacedCall> {
    let (mut calls, mut clefs) = (Vec::new(), vec![None; part.staves.len()]);
    for (index, (bar, placed)) in part.bars.iter().zip(&page.bars).enumerate() {
        let mut add = |offset, staff, text: Option<String>, fit| {
            calls.extend(text.map(|text| PlacedCall {
                position: placed.start + offset,
                staff,
                text,
                fit,
            }));
        };
        let mut clef = |staff: usize, clef: Clef| {
            let is_new = clefs[staff].replace(clef) != Some(clef);
            let name = CLEFS.iter().find(|(_, known)| *known == clef);
            let is_due = is_new && part.staves[staff].has_stated_clefs;
            if is_due && name.is_none() {
                losses.add("the notation has no name for this clef", placed.number);
            }
            name.filter(|_| is_due)
                .map(|(name, _)| format!("clef(\"{name}\")"))
        };
        for (staff, measures) in part.staves.iter().enumerate() {
            let call = clef(staff, measures.measures[index].clef);
            add(Wholes::ZERO, staff, call, CallFit::After);
        }
        for direction in &bar.directions {
            let (call, fit) = match &direction.sign {
                Sign::Clef(new) => (clef(direction.staff, *new), CallFit::After),
                sign => (words(sign), CallFit::Before),
            };
            add(direction.offset, direction.staff, call, fit);
        }
        // A sign of the form draws its own line.
        let is_inside = (page.bars.get(index + 1)).is_some_and(|next| next.block == placed.block);
        if is_first && is_inside && matches!(bar.line, BarLine::Double | BarLine::Final) {
            add(
                bar.length,
                0,
                Some("double_bar()".to_owned()),
                CallFit::Nowhere,
            );
        }
    }
    calls
}

fn words(sign: &Sign) -> Option<String> {
    let (function, text) = match sign {
        Sign::Words(text) => ("words", text),
        Sign::Dynamic(mark) if !dynamics::is_modifier(mark) => ("words", mark),
        Sign::TempoName(text) => ("tempo_name", text),
        Sign::Rehearsal(text) => ("cue", text),
        _ => return None,
    };
    Some(format!("{function}({})", quoted(text)))
}

/// `lines` has at least one line for each staff.
pub(super) fn add_calls(
    lines: &mut [SourceLine],
    calls: Vec<PlacedCall>,
    page: &SourceBars,
    losses: &mut Losses,
) {
    for call in calls {
        let on_staff = || (0..lines.len()).filter(|line| lines[*line].staff == call.staff);
        let has_room = |line: &usize| {
            let next = lines[*line]
                .runs
                .get(lines[*line].index_from(call.position));
            next.is_some_and(|run| run.start == call.position)
        };
        let Some(index) = on_staff().find(has_room).or(on_staff().next()) else {
            continue;
        };
        let (is_exact, line) = (has_room(&index), &mut lines[index]);
        let next = line.index_from(call.position);
        let place = match call.fit {
            CallFit::Nowhere if !is_exact => {
                let message = "the notation leaves out a double bar under a tie";
                losses.add(message, page.number_at(call.position));
                continue;
            }
            CallFit::Before if !is_exact => next - 1,
            _ => next,
        };
        if let Some(run) = line.runs.get_mut(place) {
            run.signs.push(call.text);
        }
    }
}

/// Each bracket goes around the first line of its staff that has notes under it.
pub(super) fn add_ottavas(lines: &mut [SourceLine], directions: &[(Wholes, &Direction)]) {
    let mut open = Vec::new();
    for &(position, direction) in directions {
        match direction.sign {
            Sign::OttavaStart(octaves) => open.push((direction.staff, position, octaves)),
            Sign::OttavaEnd => {
                let Some(index) = open.iter().position(|each| each.0 == direction.staff) else {
                    continue;
                };
                let (staff, start, octaves) = open.remove(index);
                let under = |line: &SourceLine| line.index_from(start)..line.index_from(position);
                let has_notes = |line: &&mut SourceLine| {
                    line.staff == staff && line.runs[under(line)].iter().any(|run| run.has_notes())
                };
                if let Some(line) = lines.iter_mut().find(has_notes) {
                    line.wrap(
                        under(line),
                        "ottava(",
                        &format!("; {})", octaves.clamp(-2, 2)),
                    );
                }
            }
            _ => {}
        }
    }
}
