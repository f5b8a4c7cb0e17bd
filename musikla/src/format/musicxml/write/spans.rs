//! The numbers of slurs and hairpins.
//!
//! A document's numbers tell lines apart in time. MusicXML's must do so in the order of the text,
//! which has the whole of one voice's bar before the next voice, and they only go up to 16.

use std::collections::HashMap;

use musikla_syntax::document::{Entry, Part, Sign, Wholes};

pub(super) const MOST_SPANS: u8 = 16;

/// The index of a bar, an offset, and a rank among what stands there.
pub(super) type Moment = (usize, Wholes, usize);

#[derive(Default)]
pub(super) struct SpanNumbers {
    /// For each of the document's numbers, where its lines start, in order.
    starts: HashMap<u32, Vec<Moment>>,
    /// The lines that have one end written, by their number and their count among those with it.
    open: HashMap<(u32, usize), Option<u8>>,
    /// Bit `n` is set while an open line has the number `n`.
    taken: u32,
    pub has_dropped: bool,
}

/// Grace notes come before whatever else stands at their offset.
pub(super) fn moment_of(bar: usize, voice: &[Entry], index: usize) -> Moment {
    let entry = &voice[index];
    (bar, entry.offset, entry.grace.map_or(usize::MAX, |_| index))
}

impl SpanNumbers {
    pub fn of_slurs(part: &Part) -> Self {
        let measures = part
            .staves
            .iter()
            .flat_map(|staff| staff.measures.iter().enumerate());
        let voices = measures
            .flat_map(|(bar, measure)| measure.voices.iter().map(move |voice| (bar, voice)));
        Self::new(voices.flat_map(|(bar, voice)| {
            voice.iter().enumerate().flat_map(move |(index, entry)| {
                let starts = entry.slurs.iter().filter(|slur| slur.is_start);
                starts.map(move |slur| (slur.number, moment_of(bar, voice, index)))
            })
        }))
    }

    pub fn of_hairpins(part: &Part) -> Self {
        Self::new(part.bars.iter().enumerate().flat_map(|(index, bar)| {
            let directions = bar.directions.iter().enumerate();
            directions.filter_map(move |(rank, direction)| match direction.sign {
                Sign::HairpinStart(_, number) => {
                    Some((number.into(), (index, direction.offset, rank)))
                }
                _ => None,
            })
        }))
    }

    fn new(starts: impl Iterator<Item = (u32, Moment)>) -> Self {
        let mut numbers = Self::default();
        starts.for_each(|(number, at)| numbers.starts.entry(number).or_default().push(at));
        for starts in numbers.starts.values_mut() {
            starts.sort();
            // A staff of tablature has the slurs of the one above it again.
            starts.dedup();
        }
        numbers
    }

    /// The number to write for an end, unless all are taken.
    pub fn written(&mut self, number: u32, is_start: bool, at: Moment) -> Option<u8> {
        let earlier = self
            .starts
            .get(&number)?
            .partition_point(|start| *start < at);
        let line = (number, earlier + usize::from(is_start));
        if let Some(written) = self.open.remove(&line) {
            self.taken &= !(1 << written?);
            return written;
        }
        let free = (1..=MOST_SPANS).find(|written| self.taken & 1 << written == 0);
        self.open.insert(line, free);
        self.has_dropped |= free.is_none();
        self.taken |= 1 << free?;
        free
    }
}
