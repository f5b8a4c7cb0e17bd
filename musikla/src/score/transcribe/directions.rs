//! The signs that events ask for, and where they stand.

use std::collections::HashMap;

use musikla_syntax::{
    document::{Direction, Hairpin, Pedal, Sign, Wholes},
    rules::functions::END_OF,
};

use super::{bar_map::BarMap, draft::StaffDraft, names, placed::line_of, quantize::BeatInBar};
use crate::{
    Annotation, Event, EventKind,
    music::{Line, PageSign},
    theory::Control,
};

/// A direction in a bar as it is heard.
#[derive(Clone, Debug)]
pub(super) struct PlacedSign {
    pub bar: usize,
    pub direction: Direction,
    pub is_from_file: bool,
}

impl PlacedSign {
    /// A sign on the first staff, as near to a position as can be written.
    pub fn new(position: Wholes, sign: Sign, map: &BarMap) -> Self {
        Self::placed(position, Direction::new(Wholes::ZERO, sign), map)
    }

    fn placed(position: Wholes, direction: Direction, map: &BarMap) -> Self {
        let position = BeatInBar::writable(position, map);
        let bar = match is_end(&direction.sign) {
            true => map.closing_bar_index(position),
            false => map.bar_index(position),
        };
        let span = &map.bars[bar];
        Self {
            bar,
            direction: Direction {
                offset: position.min(span.end) - span.start,
                ..direction
            },
            is_from_file: false,
        }
    }

    /// A sign that came with a [`PageSign::Direction`].
    pub fn of(position: Wholes, direction: &Direction, is_from_file: bool, map: &BarMap) -> Self {
        let direction = direction.clone();
        match map
            .bar_with(position, direction.offset)
            .filter(|_| is_from_file)
        {
            Some(bar) => Self {
                bar,
                direction,
                is_from_file,
            },
            None => Self {
                is_from_file,
                ..Self::placed(position, direction, map)
            },
        }
    }

    pub fn position(&self, map: &BarMap) -> Wholes {
        map.bars[self.bar].start + self.direction.offset
    }
}

fn is_end(sign: &Sign) -> bool {
    matches!(
        sign,
        Sign::HairpinEnd(_) | Sign::OttavaEnd | Sign::Pedal(Pedal::Up)
    )
}

/// Puts signs in order. What ends at a place comes before what starts there, unless a file says otherwise.
pub(super) fn sort(signs: &mut [PlacedSign]) {
    signs.sort_by_key(|placed| {
        let is_early = !placed.is_from_file && is_end(&placed.direction.sign);
        (placed.bar, placed.direction.offset, !is_early)
    });
}

/// Tells the staff that a line is on at a position.
pub(super) struct StaffFinder {
    count: usize,
    /// The staves that `staff` has named, in order.
    chosen: Vec<usize>,
    /// For each line, the start and the staff of each note.
    lines: HashMap<Line, Vec<(Wholes, usize)>>,
}

impl StaffFinder {
    pub fn new(staves: &[StaffDraft], chosen: Vec<usize>) -> Self {
        let mut lines = HashMap::<_, Vec<_>>::new();
        for (index, staff) in staves.iter().enumerate().filter(|_| staves.len() > 1) {
            for (note, line) in staff.notes().filter_map(|note| Some((note, note.line?))) {
                lines.entry(line).or_default().push((note.start, index));
            }
        }
        lines.values_mut().for_each(|notes| notes.sort());
        Self {
            count: staves.len(),
            chosen,
            lines,
        }
    }

    pub fn staff(&self, event: &Event, position: Wholes, is_end: bool) -> usize {
        let choice = event.notation().and_then(|notation| notation.staff);
        let chosen = choice.and_then(|choice| self.chosen.binary_search(&choice.index).ok());
        let of_line = || {
            let notes = self.lines.get(&line_of(event)?)?;
            let next = notes.partition_point(|(start, _)| *start < position);
            let near = notes
                .get(next.saturating_sub(is_end.into()))
                .or(notes.last());
            near.map(|(_, staff)| *staff)
        };
        chosen.or_else(of_line).unwrap_or(0).min(self.count - 1)
    }
}

/// The signs of a part's events, in order. Tempos are left to [`tempos`](super::tempos).
pub(super) fn stated(events: &[&Event], finder: &StaffFinder, map: &BarMap) -> Vec<PlacedSign> {
    let (mut signs, mut hairpin_end) = (Vec::new(), Wholes::ZERO);
    let mut ottava_staves = HashMap::new();
    for event in events {
        if !matches!(event.kind, EventKind::Annotation(_) | EventKind::Cue(_)) {
            continue;
        }
        let (at, first) = (map.position(event.written_start()), signs.len());
        let new = |sign| PlacedSign::new(at, sign, map);
        match (&event.kind, event.page_sign()) {
            (
                _,
                Some(PageSign::Direction {
                    direction,
                    is_from_file,
                }),
            ) if !matches!(direction.sign, Sign::Tempo { .. }) => {
                signs.push(PlacedSign::of(at, direction, *is_from_file, map));
            }
            (EventKind::Cue(name), _) if !name.starts_with(END_OF) => {
                signs.push(new(Sign::Rehearsal(name.clone())))
            }
            (EventKind::Annotation(Annotation::Words(words)), _) if event.is_printed() => {
                signs.push(new(Sign::Words(words.clone())))
            }
            (EventKind::Annotation(Annotation::Dynamic(mark)), _) => {
                signs.push(new(Sign::Dynamic(mark.as_ref().into())))
            }
            (EventKind::Annotation(way @ (Annotation::Crescendo | Annotation::Diminuendo)), _) => {
                let end = map.position(event.written_end());
                let way = match way {
                    Annotation::Crescendo => Hairpin::Crescendo,
                    _ => Hairpin::Diminuendo,
                };
                if at >= hairpin_end && BeatInBar::writable(end, map) > BeatInBar::writable(at, map)
                {
                    signs.push(new(Sign::HairpinStart(way, 1)));
                    signs.push(PlacedSign::new(end, Sign::HairpinEnd(1), map));
                    hairpin_end = end;
                }
            }
            _ => {}
        }
        for PlacedSign {
            direction,
            is_from_file,
            ..
        } in &mut signs[first..]
        {
            let own = finder.staff(event, at, is_end(&direction.sign));
            direction.staff = match direction.sign {
                _ if direction.is_shared => 0,
                _ if *is_from_file => direction.staff.min(finder.count - 1),
                Sign::OttavaStart(_) => *ottava_staves.entry(event.line).insert_entry(own).get(),
                Sign::OttavaEnd => ottava_staves.remove(&event.line).unwrap_or(own),
                _ => own,
            };
        }
    }
    signs.extend(pedal_marks(events, finder.count - 1, map));
    sort(&mut signs);
    signs
}

/// Marks for the sustain pedal's controller. A file's pedal has its own, and is not printed again.
fn pedal_marks(events: &[&Event], staff: usize, map: &BarMap) -> Vec<PlacedSign> {
    let moves = events.iter().filter_map(|event| match event.kind {
        EventKind::Control(control)
            if control.controller() == Control::SUSTAIN && event.is_printed() =>
        {
            let at = BeatInBar::writable(map.position(event.written_start()), map);
            Some((at, control.value() >= 64))
        }
        _ => None,
    });
    let (moves, mut was_down): (Vec<_>, _) = (moves.collect(), false);
    let mark = |moment: &[(Wholes, bool)]| {
        let (at, is_down) = *moment.last()?;
        let pedal = match (std::mem::replace(&mut was_down, is_down), is_down) {
            (false, true) => Pedal::Down,
            (true, false) => Pedal::Up,
            (true, true) if moment.iter().any(|(_, is_down)| !is_down) => Pedal::Change,
            _ => return None,
        };
        let mut mark = PlacedSign::new(at, Sign::Pedal(pedal), map);
        mark.direction.staff = staff;
        Some(mark)
    };
    moves.chunk_by(|a, b| a.0 == b.0).filter_map(mark).collect()
}

/// Words where a part changes its sound, as between plucking and bowing.
pub(super) fn sound_changes(events: &[&Event], map: &BarMap) -> Vec<PlacedSign> {
    let (mut signs, mut last) = (Vec::new(), HashMap::new());
    for event in events.iter().filter(|event| super::groups::is_drawn(event)) {
        let (voice, instrument) = (event.context.part(), event.context.instrument());
        // Voices of other names on a shared staff have sounds of their own.
        let before = last.insert(event.line, voice);
        if before == Some(voice)
            || before.is_some_and(|before| before.to_string() != voice.to_string())
        {
            continue;
        }
        let words = match before.map(|before| names::is_pizzicato(&before.instrument)) {
            _ if names::is_pizzicato(instrument) && voice.name.is_some() => "pizz.".to_owned(),
            Some(true) => "arco".to_owned(),
            Some(false) => names::of_instrument(instrument),
            None => continue,
        };
        let at = map.position(event.written_start());
        // A file that has words for it has them already.
        if !map.bar(at).is_from_file {
            signs.push(PlacedSign::new(at, Sign::Words(words.into()), map));
        }
    }
    signs
}
