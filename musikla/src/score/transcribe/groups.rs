//! Which events go into which part of the score, and the order of the parts.

use std::collections::HashMap;

use super::names;
use crate::{
    Context, Event, EventKind,
    music::{self, PageSign, PartLayout},
    theory::Time,
};

/// The events of one part of the score.
pub(super) struct PartEvents<'a> {
    /// At least one, in the order of the source.
    pub voices: Vec<music::Part>,
    /// In written order.
    pub events: Vec<&'a Event>,
}

impl<'a> PartEvents<'a> {
    /// The voice that gives the part its instrument, and its name in a message.
    pub fn main_voice(&self) -> &music::Part {
        let is_bowed = |voice: &&music::Part| !names::is_pizzicato(&voice.instrument);
        self.voices.iter().find(is_bowed).unwrap_or(&self.voices[0])
    }

    /// How its file laid it out, if it came from one.
    pub fn layout(&self) -> Option<&'a PartLayout> {
        self.events
            .iter()
            .find_map(|event| match event.page_sign()? {
                PageSign::Part(layout) => Some(layout),
                _ => None,
            })
    }
}

pub(super) fn is_drawn(event: &Event) -> bool {
    event.note().is_some() && event.is_printed()
}

fn is_part_sign(event: &Event) -> bool {
    matches!(event.page_sign(), Some(PageSign::Part(_)))
}

fn is_shared(event: &Event) -> bool {
    matches!(event.kind, EventKind::Cue(_))
        || matches!(event.page_sign(), Some(PageSign::Direction { direction, .. }) if direction.is_shared)
}

/// Sets of voices, each known by the least index in it.
struct VoiceSets(Vec<usize>);

impl VoiceSets {
    fn root(&self, mut index: usize) -> usize {
        while self.0[index] != index {
            index = self.0[index];
        }
        index
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }
}

/// The parts from the top of the page down, and the signs that stand over the first for all.
pub(super) fn of<'a>(
    events: &'a [Event],
    shares_staves: bool,
    fallback: &Context,
) -> (Vec<PartEvents<'a>>, Vec<&'a Event>) {
    let voices = ordered_voices(events);
    let indexes: HashMap<_, _> = voices.iter().copied().zip(0..).collect();
    let mut sets = VoiceSets((0..voices.len()).collect());
    let mut players = HashMap::new();
    let firsts: Vec<usize> = (voices.iter().zip(0..))
        .map(|(voice, index)| *players.entry(voice.player()).or_insert(index))
        .collect();
    join_players(events, &indexes, &firsts, &mut sets);
    if shares_staves {
        join_staff_sharers(events, &indexes, &mut sets);
    }
    let empty = |_| PartEvents {
        voices: Vec::new(),
        events: Vec::new(),
    };
    let mut groups: Vec<_> = (0..voices.len()).map(empty).collect();
    for (index, voice) in voices.iter().enumerate() {
        groups[sets.root(index)].voices.push((*voice).clone());
    }
    let mut shared = Vec::new();
    for event in events {
        let voice = event.context.part();
        match (indexes.get(voice)).or_else(|| players.get(&voice.player())) {
            Some(&index) if !is_shared(event) => groups[sets.root(index)].events.push(event),
            _ if matches!(event.kind, EventKind::Annotation(_) | EventKind::Cue(_)) => {
                shared.push(event)
            }
            _ => {}
        }
    }
    groups.retain(|group| !group.voices.is_empty());
    if groups.is_empty() {
        let context = events.last().map_or(fallback, |event| &event.context);
        let is_rest = |event: &&Event| event.kind == EventKind::Rest;
        groups.push(PartEvents {
            voices: vec![context.part().clone()],
            events: events.iter().filter(is_rest).collect(),
        });
    }
    (groups, shared)
}

/// The voices that have notes, or a staff in their file.
fn ordered_voices(events: &[Event]) -> Vec<&music::Part> {
    let mut places = HashMap::new();
    // A title is in the default part whatever plays first, so it sets no order.
    for (index, event) in events.iter().enumerate() {
        let counts = is_drawn(event) || is_part_sign(event);
        if counts || event.kind == EventKind::Rest && event.written_duration() > Time::ZERO {
            let place = (false, event.line, index);
            let (has_staff, line, _) = places.entry(event.context.part()).or_insert(place);
            (*has_staff, *line) = (*has_staff || counts, event.line.min(*line));
        }
    }
    places.retain(|_, (has_staff, ..)| *has_staff);
    let has_layout = |event: &Event| matches!(event.page_sign(), Some(PageSign::Part(layout)) if layout.staves.is_some());
    let is_laid_out = events.iter().any(has_layout);
    // Those who name their parts have an order in mind. Others get the usual one.
    let has_order = is_laid_out || places.keys().any(|voice| voice.name.is_some());
    let mut voices: Vec<_> = places.keys().copied().collect();
    voices.sort_by_key(|voice| {
        (
            voice.instrument.is_percussion() && !is_laid_out,
            (!has_order).then(|| names::rank(&voice.instrument)),
            places[voice],
        )
    });
    voices
}

/// Joins the voices of one name, unless they sound together and no file had them as one part.
/// `firsts` has for each voice the first of its name.
fn join_players(
    events: &[Event],
    indexes: &HashMap<&music::Part, usize>,
    firsts: &[usize],
    sets: &mut VoiceSets,
) {
    let mut sounding = vec![(Time::ZERO, 0); firsts.len()];
    let (mut overlaps, mut is_filed) = (vec![false; firsts.len()], vec![false; firsts.len()]);
    for event in events
        .iter()
        .filter(|event| is_drawn(event) || is_part_sign(event))
    {
        let index = indexes[event.context.part()];
        let (first, is_sign) = (firsts[index], is_part_sign(event));
        let (until, by) = sounding[first];
        is_filed[first] |= is_sign;
        overlaps[first] |= !is_sign && by != index && event.written_start() < until;
        sounding[first] = sounding[first].max((event.written_end(), index));
    }
    for (index, &first) in firsts.iter().enumerate() {
        if is_filed[first] || !overlaps[first] {
            sets.join(first, index);
        }
    }
}

fn join_staff_sharers(
    events: &[Event],
    indexes: &HashMap<&music::Part, usize>,
    sets: &mut VoiceSets,
) {
    let mut calls = HashMap::new();
    for event in events.iter().filter(|event| is_drawn(event)) {
        if let Some(choice) = event.notation().and_then(|notation| notation.staff) {
            let voice = event.context.part();
            let call = (choice.call, voice.instrument.is_percussion());
            sets.join(*calls.entry(call).or_insert(indexes[voice]), indexes[voice]);
        }
    }
}
