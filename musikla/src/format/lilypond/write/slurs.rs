//! Slurs. LilyPond draws one only within a voice, so those between voices get hidden notes.

use std::collections::{HashMap, HashSet};

use musikla_syntax::document::{Entry, Head, NoteValue, Part, Placement, SlurEnd, Wholes};

use crate::format::losses::Losses;

/// The most hidden voices in a part, each with one slur at a time.
const MOST_CARRIERS: usize = 4;

/// Where one end of a slur stands. These sort by time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SlurAnchor {
    bar: usize,
    offset: Wholes,
    /// Grace notes come first, in their order.
    grace_rank: usize,
    is_start: bool,
    staff: usize,
    voice: usize,
    entry: usize,
    slur: usize,
}

impl SlurAnchor {
    fn entry(self, part: &Part) -> &Entry {
        &part.staves[self.staff].measures[self.bar].voices[self.voice][self.entry]
    }

    fn time(self) -> (usize, Wholes) {
        (self.bar, self.offset)
    }
}

fn anchors(part: &Part) -> Vec<SlurAnchor> {
    let mut found = Vec::new();
    for (staff, lines) in part.staves.iter().enumerate() {
        for (bar, measure) in lines.measures.iter().enumerate() {
            for (voice, entries) in measure.voices.iter().enumerate() {
                for (index, entry) in entries.iter().enumerate() {
                    found.extend(
                        entry
                            .slurs
                            .iter()
                            .enumerate()
                            .map(|(slur, end)| SlurAnchor {
                                bar,
                                offset: entry.offset,
                                grace_rank: entry.grace.map_or(usize::MAX, |_| index),
                                is_start: end.is_start,
                                staff,
                                voice,
                                entry: index,
                                slur,
                            }),
                    );
                }
            }
        }
    }
    found.sort();
    found
}

/// Takes the slurs that leave their voice out of the part, and gives hidden voices of its first
/// staff that carry them, bar by bar.
pub(super) fn carriers(part: &mut Part, losses: &mut Losses) -> Vec<Vec<Vec<Entry>>> {
    let mut open = HashMap::<u32, Vec<SlurAnchor>>::new();
    let (mut strays, mut crossing) = (Vec::new(), Vec::new());
    for anchor in anchors(part) {
        let starts = open
            .entry(anchor.entry(part).slurs[anchor.slur].number)
            .or_default();
        let is_own =
            |start: &SlurAnchor| (start.staff, start.voice) == (anchor.staff, anchor.voice);
        if anchor.is_start {
            starts.push(anchor);
        } else if let Some(own) = starts.iter().rposition(is_own) {
            starts.remove(own);
        } else if let Some(start) = starts.pop() {
            crossing.push([start, anchor]);
        } else {
            strays.push(anchor);
        }
    }
    strays.extend(open.into_values().flatten());
    crossing.sort();

    let mut lanes: Vec<Vec<[SlurAnchor; 2]>> = vec![Vec::new(); MOST_CARRIERS];
    let mut lost = strays.clone();
    for &[start, end] in &crossing {
        let has_notes = [start, end].iter().all(|anchor| {
            !anchor.entry(part).heads.is_empty() && anchor.offset < part.bars[anchor.bar].length
        });
        let is_free = |lane: &&mut Vec<[SlurAnchor; 2]>| {
            lane.last().is_none_or(|last| last[1].time() < start.time())
        };
        match lanes.iter_mut().find(is_free) {
            Some(lane) if has_notes && start.time() < end.time() => lane.push([start, end]),
            _ => lost.push(start),
        }
    }
    for anchor in lost {
        losses.add(
            "a slur that leaves its voice is left out",
            part.bars[anchor.bar].number,
        );
    }
    lanes.retain(|lane| !lane.is_empty());
    let carriers = lanes
        .iter()
        .map(|lane| carrier(part, lane.as_flattened()))
        .collect();

    strays.extend(crossing.into_iter().flatten());
    strays.sort_by_key(|anchor| std::cmp::Reverse(anchor.slur));
    for anchor in strays {
        let measure = &mut part.staves[anchor.staff].measures[anchor.bar];
        measure.voices[anchor.voice][anchor.entry]
            .slurs
            .remove(anchor.slur);
    }
    carriers
}

fn carrier(part: &Part, anchors: &[SlurAnchor]) -> Vec<Vec<Entry>> {
    let mut bars = vec![Vec::<Entry>::new(); part.bars.len()];
    for anchor in anchors {
        let (model, entries) = (anchor.entry(part), &mut bars[anchor.bar]);
        if let Some(last) = entries.last_mut() {
            last.length = last.length.min(anchor.offset - last.offset);
        }
        let heads = model.heads.iter().map(|head| Head {
            crossing: head.crossing.saturating_add(anchor.staff as i8),
            drum: head.drum,
            ..Head::new(head.pitch, part.program)
        });
        let room = part.bars[anchor.bar].length - anchor.offset;
        entries.push(Entry {
            offset: anchor.offset,
            length: model.grace.map_or(model.length, |_| room),
            value: Some(NoteValue::plain(2)),
            heads: heads.collect(),
            slurs: vec![model.slurs[anchor.slur]],
            is_hidden: true,
            stem: model.stem,
            ..Entry::default()
        });
    }
    bars
}

/// What follows each entry of a voice. A slur around another is a phrasing slur, which clears it.
pub(super) fn post_events(entries: &[&Entry]) -> Vec<String> {
    let ends = || {
        let entries = entries.iter().enumerate();
        entries.flat_map(|(index, entry)| entry.slurs.iter().map(move |end| (index, end)))
    };
    // By the entry where each slur starts, and its number.
    let mut outer = HashSet::new();
    let mut open: Vec<(usize, u32)> = Vec::new();
    for (index, end) in ends() {
        if end.is_start {
            open.push((index, end.number));
        } else if let Some(place) = open.iter().position(|(_, number)| *number == end.number) {
            let (start, _) = open.remove(place);
            let around = open.iter().filter(|(other, _)| *other <= start);
            outer.extend(around.copied());
        }
    }
    let mut texts = vec![String::new(); entries.len()];
    let mut open: Vec<(u32, SlurSlot)> = Vec::new();
    for (index, end) in ends() {
        if end.is_start {
            let is_phrasing = outer.contains(&(index, end.number));
            let mut slots = (0..=open.len()).map(|id| SlurSlot { is_phrasing, id });
            let free = slots.find(|slot| open.iter().all(|(_, taken)| taken != slot));
            open.extend(free.map(|slot| (end.number, slot)));
            texts[index].extend(free.map(|slot| slot.text(end)));
        } else if let Some(place) = open.iter().position(|(number, _)| *number == end.number) {
            texts[index] += &open.remove(place).1.text(end);
        }
    }
    texts
}

#[derive(Clone, Copy, PartialEq)]
struct SlurSlot {
    is_phrasing: bool,
    /// Tells overlapping slurs of one kind apart. The first needs no name.
    id: usize,
}

impl SlurSlot {
    fn text(self, end: &SlurEnd) -> String {
        let side = match end.placement.filter(|_| end.is_start) {
            Some(Placement::Above) => "^",
            Some(Placement::Below) => "_",
            None => "",
        };
        let id = match self.id {
            0 => String::new(),
            id => format!(r"\={id}"),
        };
        let kind = if self.is_phrasing { r"\" } else { "" };
        format!("{side}{id}{kind}{}", if end.is_start { '(' } else { ')' })
    }
}
