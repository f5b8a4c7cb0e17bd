//! `V[<]` and `V[>]`, which run to the next mark of their line.

use std::collections::{BTreeMap, HashMap, VecDeque};

use musikla_syntax::rules::dynamics::DynamicMark;

use super::{accents::struck_velocity, read_ahead::ReadAhead};
use crate::{
    Annotation, Event, EventKind,
    music::{Line, line::LineRange, swell_points},
    theory::{Control, Dynamic, Fraction, Length, Time, Velocity},
};

/// How far a hairpin looks for its mark, so that endless music takes no more memory.
const LONGEST_IN_WHOLES: i64 = 64;
const MOST_EVENTS: usize = 50_000;
/// The velocities between two neighbouring levels.
const ONE_LEVEL: i64 = 16;

#[derive(Default)]
pub(super) struct Hairpins {
    /// For a line whose hairpin ran into another: when, the velocity in force, and the one reached.
    handed_on: HashMap<Line, (Time, Velocity, Velocity)>,
}

/// The notes of one line under a hairpin.
struct Strand {
    /// The velocity in force.
    level: Velocity,
    /// Where they are among the events that were read ahead.
    notes: Vec<usize>,
    stop: Option<HairpinStop>,
}

/// Where a hairpin ends in some lines.
#[derive(Clone, Copy)]
struct HairpinStop {
    time: Time,
    /// The event that ends it: a `V[…]`, or a note at another velocity.
    index: usize,
}

/// What one part prints of a hairpin.
struct PartHairpin {
    first_note: usize,
    last_note: usize,
    end: Time,
    /// Its velocities at both ends, while all of its notes start together.
    held: Option<(Velocity, Velocity)>,
    stop: Option<HairpinStop>,
}

impl Hairpins {
    /// Moves the velocities of the notes that follow a mark, and puts the signs among them.
    pub fn play(&mut self, mark: &Event, lines: LineRange, grows: bool, ahead: &mut ReadAhead) {
        let (start, strands) = (mark.written_start(), strands(mark, lines, ahead));
        let events = &mut ahead.read;
        let notes = strands.values().flat_map(|strand| &strand.notes);
        let last_end = notes.map(|index| events[*index].written_end()).max();
        let (mut parts, mut levels) = (Vec::new(), Vec::new());
        for (line, strand) in strands {
            let end = (strand.stop.map(|stop| stop.time).or(last_end)).unwrap_or(start);
            let (from, to) = self.velocities(line, &strand, start, grows, events);
            for &index in &strand.notes {
                let share = (events[index].written_start() - start).over(end - start);
                let level = number(from) + (number(to) - number(from)) * share.min(Fraction::ONE);
                let note = PartHairpin {
                    first_note: index,
                    last_note: index,
                    end: events[index].written_end().min(end),
                    held: Some((from, to)),
                    stop: strand.stop,
                };
                levels.push((index, level, note.join(&mut parts, events)));
            }
        }
        for (index, level, part) in levels {
            let level = (parts[part].held).map_or(level, |(from, to)| number(from.max(to)));
            let factor = level.checked_div(number(events[index].context.velocity()));
            if let Some((note, factor)) = events[index].note_mut().zip(factor) {
                note.velocity = note.velocity.scaled(factor);
            }
        }
        print(&parts, grows, ahead);
    }

    /// Where a line starts and ends. It moves by one level if no mark lies the way that it points.
    fn velocities(
        &mut self,
        line: Line,
        strand: &Strand,
        start: Time,
        grows: bool,
        events: &VecDeque<Event>,
    ) -> (Velocity, Velocity) {
        let from = match self.handed_on.remove(&line) {
            Some((time, level, reached)) if (time, level) == (start, strand.level) => reached,
            _ => strand.level,
        };
        let stop = strand.stop.map(|stop| &events[stop.index]);
        let marked = stop.and_then(|stop| match stop.dynamic_modifier() {
            Some((DynamicMark::Crescendo | DynamicMark::Diminuendo, _)) => None,
            Some((DynamicMark::Level(_), _)) | None => Some(stop.context.velocity()),
            Some((accent, _)) => Some(struck_velocity(accent, strand.level)),
        });
        let step = if grows { ONE_LEVEL } else { -ONE_LEVEL };
        let to = (marked.filter(|to| *to != from && (*to > from) == grows))
            .unwrap_or(Velocity::clamped((i64::from(from.get()) + step).max(1)));
        if let Some(next) = stop.filter(|_| marked.is_none()) {
            (self.handed_on).insert(line, (next.written_start(), strand.level, to));
        }
        (from, to)
    }
}

fn number(velocity: Velocity) -> Fraction {
    i32::from(velocity.get()).into()
}

/// Reads to the end of a hairpin in each of its lines.
fn strands(mark: &Event, lines: LineRange, ahead: &mut ReadAhead) -> BTreeMap<Line, Strand> {
    let start = mark.written_start();
    let horizon = start + mark.context.time_of(Length::WHOLE) * LONGEST_IN_WHOLES;
    let (mut strands, mut stopped) = (BTreeMap::<Line, Strand>::new(), Vec::<LineRange>::new());
    for index in 0..MOST_EVENTS {
        let Some(event) = ahead.peek(index).filter(|event| event.start <= horizon) else {
            break;
        };
        let (time, level) = (event.written_start(), event.context.velocity());
        let ended = match event.dynamic_modifier() {
            Some((_, others)) if !lines.covers(others) && !others.covers(lines) => continue,
            Some((DynamicMark::Crescendo | DynamicMark::Diminuendo, others)) => others,
            // A mark at the same place is what the hairpin starts from.
            Some(_) if time <= start => continue,
            Some((_, others)) => others,
            None if event.note().is_none() || !lines.contains(event.line) => continue,
            None if stopped.iter().any(|range| range.contains(event.line)) => continue,
            None => {
                let strand = strands.entry(event.line).or_insert(Strand {
                    level,
                    notes: Vec::new(),
                    stop: None,
                });
                if strand.level == level {
                    strand.notes.push(index);
                    continue;
                }
                LineRange::only(event.line)
            }
        };
        for (_, strand) in strands.range_mut(ended.lines()) {
            strand.stop.get_or_insert(HairpinStop { time, index });
        }
        if !stopped.contains(&ended) {
            stopped.push(ended);
        }
        let is_over = !strands.is_empty() && strands.values().all(|strand| strand.stop.is_some());
        if ended.covers(lines) || is_over {
            break;
        }
    }
    strands
}

impl PartHairpin {
    /// Adds the hairpin of one note to that of its part, and gives the part's index.
    fn join(self, parts: &mut Vec<Self>, events: &VecDeque<Event>) -> usize {
        let note = &events[self.first_note];
        let is_its_part = |known: &Self| {
            (events[known.first_note].context.part()).shares_staff(note.context.part())
        };
        let Some(index) = parts.iter().rposition(is_its_part) else {
            parts.push(self);
            return parts.len() - 1;
        };
        let part = &mut parts[index];
        let is_one_chord = events[part.first_note].written_start() == note.written_start();
        part.held = part.held.filter(|_| is_one_chord);
        part.first_note = part.first_note.min(self.first_note);
        if self.end > part.end {
            (part.last_note, part.end, part.stop) = (self.last_note, self.end, self.stop);
        }
        index
    }
}

/// Adds each part's hairpin, the mark that ends it, and the swell of a held note.
fn print(parts: &[PartHairpin], grows: bool, ahead: &mut ReadAhead) {
    let hairpin = match grows {
        true => Annotation::Crescendo,
        false => Annotation::Diminuendo,
    };
    let mut signs = Vec::new();
    for part in parts {
        let (first, last) = (&ahead.read[part.first_note], &ahead.read[part.last_note]);
        let (start, kind) = (
            first.written_start(),
            EventKind::Annotation(hairpin.clone()),
        );
        let sign = first.in_its_line(start, part.end - start, kind);
        signs.push((
            part.first_note,
            sign.performed(first.start, part.end - first.start),
        ));
        if let Some(HairpinStop { time, index }) = part.stop
            && let Some((DynamicMark::Level(level), _)) = ahead.read[index].dynamic_modifier()
        {
            let kind = EventKind::Annotation(Annotation::Dynamic(Dynamic::ALL[usize::from(level)]));
            let sign = last.in_its_line(time, Time::ZERO, kind);
            signs.push((index, sign.heard_at(ahead.read[index].start)));
        }
        let Some((from, to)) = part.held.filter(|(from, to)| from != to) else {
            continue;
        };
        for (time, value) in
            swell_points(first.start..part.end.max(first.start), from.get(), to.get())
        {
            if let Ok(control) = Control::new(Control::EXPRESSION.into(), value as i32) {
                let change = first.in_its_line(time, Time::ZERO, EventKind::Control(control));
                ahead.added.push(change);
            }
        }
    }
    signs.sort_by_key(|(index, _)| *index);
    for (index, sign) in signs.into_iter().rev() {
        ahead.read.insert(index + 1, sign);
    }
}
