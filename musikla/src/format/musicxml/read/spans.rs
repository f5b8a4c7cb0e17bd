//! Pairs the ends of slurs and hairpins.
//!
//! A file's numbers tell lines apart in the order of its text, where a slur from the lower staff to
//! the upper one stops before it starts. A document's numbers tell them apart in time.

use std::collections::HashMap;

use musikla_syntax::document::{Sign, SlurEnd, Wholes};

use super::draft::MeasureDraft;
use super::tree::XmlNotices;

/// The most lines of one number that wait for their other end. Older ones are given up.
const MOST_WAITING: usize = 16;

#[derive(Clone, Copy)]
struct SpanEnd<'a> {
    number: u32,
    is_start: bool,
    bar: usize,
    offset: Wholes,
    /// The index of its chord or direction in the bar.
    owner: usize,
    /// Some programs give every voice or staff the same numbers.
    lane: (usize, Option<&'a str>),
}

impl SpanEnd<'_> {
    fn time(&self) -> (usize, Wholes) {
        (self.bar, self.offset)
    }

    fn can_join(&self, earlier: &Self) -> bool {
        match (earlier.is_start, self.is_start) {
            (true, false) => earlier.time() <= self.time(),
            (false, true) => {
                earlier.bar == self.bar
                    && (self.offset < earlier.offset || self.owner == earlier.owner)
            }
            _ => false,
        }
    }
}

/// For each end, the index of its other end.
fn partners(ends: &[SpanEnd<'_>]) -> Vec<Option<usize>> {
    let mut partners = vec![None; ends.len()];
    let mut waiting: HashMap<u32, Vec<usize>> = HashMap::new();
    for (index, end) in ends.iter().enumerate() {
        let waiting = waiting.entry(end.number).or_default();
        let candidates = (0..waiting.len()).filter(|&at| end.can_join(&ends[waiting[at]]));
        match candidates.max_by_key(|&at| ends[waiting[at]].lane == end.lane) {
            Some(at) => {
                let other = waiting.remove(at);
                if (ends[other].bar, ends[other].owner) != (end.bar, end.owner) {
                    (partners[index], partners[other]) = (Some(other), Some(index));
                }
            }
            None => {
                waiting.drain(..waiting.len().saturating_sub(MOST_WAITING));
                waiting.push(index);
            }
        }
    }
    partners
}

pub(super) fn pair_slurs(measures: &mut [MeasureDraft<'_>], notices: &mut XmlNotices) {
    let (mut ends, mut slurs) = (Vec::new(), Vec::new());
    for (bar, measure) in measures.iter_mut().enumerate() {
        for (owner, chord) in measure.chords.iter_mut().enumerate() {
            chord.entry.slurs.sort_by_key(|slur| slur.is_start);
            ends.extend(chord.entry.slurs.iter().map(|slur| SpanEnd {
                number: slur.number,
                is_start: slur.is_start,
                bar,
                offset: chord.entry.offset,
                owner,
                lane: (chord.staff, chord.voice),
            }));
            slurs.append(&mut chord.entry.slurs);
        }
    }
    for (index, (end, partner)) in ends.iter().zip(partners(&ends)).enumerate() {
        let measure = &mut measures[end.bar];
        match partner {
            Some(other) => measure.chords[end.owner].entry.slurs.push(SlurEnd {
                number: index.min(other) as u32 + 1,
                ..slurs[index]
            }),
            None => notices.skip(
                measure.place,
                "a slur that does not join two notes is not kept",
            ),
        }
    }
}

pub(super) fn pair_hairpins(measures: &mut [MeasureDraft<'_>], notices: &mut XmlNotices) {
    let ends = hairpin_ends(measures);
    let pairs = ends
        .iter()
        .zip(partners(&ends))
        .filter(|(end, _)| end.is_start);
    let mut pairs: Vec<_> = pairs
        .filter_map(|(start, stop)| Some((*start, ends[stop?])))
        .collect();
    pairs.sort_by_key(|(start, _)| start.time());
    ends.iter().for_each(|end| set_number(measures, end, 0));
    let mut busy_until = [None; u8::MAX as usize];
    for (start, stop) in pairs {
        let Some(free) = busy_until
            .iter()
            .position(|until| *until < Some(start.time()))
        else {
            continue;
        };
        // The end of a bar is the same moment as the start of the next.
        let is_at_line = stop.offset == measures[stop.bar].bar.length;
        busy_until[free] = Some(if is_at_line {
            (stop.bar + 1, Wholes::ZERO)
        } else {
            stop.time()
        });
        set_number(measures, &start, free as u8 + 1);
        set_number(measures, &stop, free as u8 + 1);
        let opening = measures[start.bar].bar.directions[start.owner].clone();
        let closing = &mut measures[stop.bar].bar.directions[stop.owner];
        (closing.staff, closing.placement) = (opening.staff, opening.placement);
    }
    for measure in measures {
        let is_unpaired =
            |sign: &Sign| matches!(sign, Sign::HairpinStart(_, 0) | Sign::HairpinEnd(0));
        for _ in measure
            .bar
            .directions
            .extract_if(.., |each| is_unpaired(&each.sign))
        {
            notices.skip(measure.place, "a hairpin with only one end is not kept");
        }
    }
}

fn hairpin_ends(measures: &[MeasureDraft<'_>]) -> Vec<SpanEnd<'static>> {
    let mut ends = Vec::new();
    for (bar, measure) in measures.iter().enumerate() {
        for (owner, direction) in measure.bar.directions.iter().enumerate() {
            if let Sign::HairpinStart(_, number) | Sign::HairpinEnd(number) = direction.sign {
                ends.push(SpanEnd {
                    number: number.into(),
                    is_start: matches!(direction.sign, Sign::HairpinStart(..)),
                    bar,
                    offset: direction.offset,
                    owner,
                    lane: (direction.staff, None),
                });
            }
        }
    }
    ends
}

fn set_number(measures: &mut [MeasureDraft<'_>], end: &SpanEnd<'_>, new: u8) {
    let sign = &mut measures[end.bar].bar.directions[end.owner].sign;
    if let Sign::HairpinStart(_, number) | Sign::HairpinEnd(number) = sign {
        *number = new;
    }
}
