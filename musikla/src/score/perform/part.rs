//! The events of one part.

use std::{num::NonZeroU8, ops::RangeInclusive};

use musikla_syntax::document::{
    Direction, Head, Interval, Marks, MidiProgram, Part, Sign, StatedTransposition, Strings, Wholes,
};

use super::{
    ContextCache, FileClock, PartNames, SettingChanges,
    notes::{HeldNote, held_notes},
    route::PlayingOrder,
};
use crate::{
    Annotation, Context, Error, Event, EventKind, Mark, Music, Note, Result,
    music::{Line, PageSign, PartLayout},
    score::convert::{MARKS, instrument_of},
    theory::{Bend, Control, Fraction, Key, Length, Meter, Pitch, Time, Tuning, Velocity},
};

#[derive(Clone, Debug)]
pub(crate) struct PerformedPart {
    /// The settings of its first note. A part that only rests has none.
    pub opening: Option<Context>,
    pub music: Music,
}

const FRETS: RangeInclusive<i32> = 24..=48;
const LONGEST_GRACE_MILLIS: u32 = 60;

struct EventMaker<'a> {
    clock: &'a FileClock,
    contexts: ContextCache,
    meters: SettingChanges<Meter>,
    keys: SettingChanges<Key>,
}

impl EventMaker<'_> {
    fn event(
        &mut self,
        from: Wholes,
        to: Wholes,
        kind: EventKind,
        program: MidiProgram,
    ) -> Result<Event> {
        self.contexts.set_instrument(instrument_of(program)?);
        let (meter, key) = (self.meters.at(from), self.keys.at(from));
        let context = self.contexts.at(from, self.clock, meter, key);
        let start = self.clock.time_at(from);
        let event = Event::new(start, self.clock.time_at(to) - start, kind, context);
        Ok(event.in_line(Line::FIRST))
    }
}

pub(super) fn perform(
    route: &PlayingOrder<'_>,
    clock: &FileClock,
    names: &mut PartNames,
) -> Result<PerformedPart> {
    let (part, notes) = (route.part, held_notes(route));
    let programs: Vec<_> = (notes.iter())
        .filter_map(|note| Some((note.start, note.head?.program)))
        .collect();
    // What is not a note goes to the sound that plays next, so that its controllers apply.
    let program_at = |position: Wholes| {
        let next = programs.get(programs.partition_point(|(start, _)| *start < position));
        next.or(programs.last())
            .map_or(part.program, |(_, program)| *program)
    };
    let first_program = program_at(Wholes::ZERO);
    let instrument = instrument_of(first_program)?;
    let changes_program = programs.iter().any(|(_, each)| *each != first_program);
    let name = names.next(part.name.as_deref(), &instrument, changes_program);
    let mut maker = EventMaker {
        clock,
        contexts: ContextCache::new(name.voice.clone()),
        meters: route.meters(),
        keys: route.keys(),
    };
    let mut events = Vec::with_capacity(notes.len());
    for kind in heading(part, &notes)? {
        events.push(maker.event(Wholes::ZERO, Wholes::ZERO, kind, first_program)?);
    }
    for (at, direction) in directions(route) {
        let kind = direction_kind(direction, part.transposition)?;
        let is_heard = !matches!(kind, EventKind::Annotation(_));
        // Controllers alone would make an empty track in a MIDI file.
        if is_heard && programs.is_empty() {
            continue;
        }
        let event = maker.event(at, at, kind, program_at(at))?;
        // The file has its own pedal marks.
        events.push(if is_heard { event.unprinted() } else { event });
    }
    for held in notes {
        let note = held.head.map(|head| note(head, &held, part)).transpose()?;
        let program = held
            .head
            .map_or_else(|| program_at(held.start), |head| head.program);
        let kind = note.map_or(EventKind::Rest, EventKind::Note);
        let mut event = maker.event(held.start, held.end, kind, program)?;
        let notation = event.notation_mut();
        if held.has_lyrics {
            notation.lyrics.clone_from(&held.figures[0].entry.lyrics);
            notation.verses = held.verses;
            notation.sing_pass(held.pass);
        }
        notation.figures = held.figures.into();
        if note.is_some_and(|note| note.has(Mark::Staccato)) {
            let (start, duration) = (event.start, event.duration * Fraction::reduced(1, 2));
            event = event.performed(start, duration);
        }
        events.push(event);
    }
    let first_note = events.iter().find(|event| event.note().is_some());
    let opening = first_note.map(|event| name.opening(&event.context));
    place_grace_notes(&mut events);
    Ok(PerformedPart {
        opening,
        music: Music::from_events(events),
    })
}

/// What holds for the whole part.
fn heading(part: &Part, notes: &[HeldNote<'_>]) -> Result<Vec<EventKind>> {
    let has_stated_staves = part.staves.iter().any(|staff| staff.has_stated_clefs);
    let layout = PartLayout {
        abbreviation: part.abbreviation.clone(),
        staves: (has_stated_staves || part.staves.len() > 1).then_some(part.staves.len()),
    };
    let mut kinds = vec![PageSign::Part(layout).into()];
    if let Some(strings) = &part.strings {
        let tuning = tuning(strings, notes, part.transposition)?;
        kinds.push(EventKind::Annotation(Annotation::Tuning(tuning)));
    }
    if part.transposition != Interval::default() {
        let stated = StatedTransposition {
            interval: part.transposition,
            is_in_score: true,
        };
        kinds.push(PageSign::Transposition(stated).into());
    }
    Ok(kinds)
}

/// The part's own directions in the order of playing, and each clef that differs from the last.
fn directions(route: &PlayingOrder<'_>) -> Vec<(Wholes, Direction)> {
    let staves = &route.part.staves;
    let (mut clefs, mut found) = (vec![None; staves.len()], Vec::new());
    for visit in &route.visits {
        let stated = staves
            .iter()
            .enumerate()
            .filter(|(_, staff)| staff.has_stated_clefs);
        for (index, staff) in stated {
            let clef = staff.measures.get(visit.index).map(|measure| measure.clef);
            if let Some(clef) = clef.filter(|clef| clefs[index].replace(*clef) != Some(*clef)) {
                let mut direction = Direction::new(Wholes::ZERO, Sign::Clef(clef));
                direction.staff = index;
                found.push((visit.start, direction));
            }
        }
        for (at, direction) in visit.directions() {
            if let (Sign::Clef(clef), Some(last)) =
                (&direction.sign, clefs.get_mut(direction.staff))
            {
                *last = Some(*clef);
            }
            if !direction.is_shared && !matches!(direction.sign, Sign::Key(_)) {
                found.push((at, direction.clone()));
            }
        }
    }
    found
}

fn direction_kind(mut direction: Direction, transposition: Interval) -> Result<EventKind> {
    match &mut direction.sign {
        Sign::Control(controller, value) => {
            return Control::new((*controller).into(), (*value).into()).map(EventKind::Control);
        }
        Sign::Bend(position) => return Bend::new((*position).into()).map(EventKind::Bend),
        Sign::Symbol(symbol) => {
            *symbol = symbol.moved(|pitch| transposition.pitch(pitch).unwrap_or(pitch));
        }
        _ => {}
    }
    let is_from_file = true;
    Ok(PageSign::Direction {
        direction,
        is_from_file,
    }
    .into())
}

fn sounding(head: &Head, transposition: Interval) -> Result<Pitch> {
    let transposition = if head.program.is_drums {
        Interval::default()
    } else {
        transposition
    };
    let pitch = transposition.pitch(head.pitch);
    Pitch::of(pitch.ok_or_else(|| Error::value(format!("{} is no MIDI key", head.pitch)))?)
}

fn note(head: &Head, held: &HeldNote<'_>, part: &Part) -> Result<Note> {
    let pitch = sounding(head, part.transposition)?;
    let mut note = Note::new(pitch, Velocity::new(head.velocity.into())?);
    note.string = head.string.and_then(NonZeroU8::new);
    let marks = held
        .figures
        .iter()
        .map(|figure| figure.marks.union(figure.entry.marks));
    let marks = marks.fold(Marks::NONE, Marks::union);
    let public = MARKS.iter().filter(|(written, _)| marks.has(*written));
    let grace = held.figures[0].entry.grace.map(|_| Mark::Grace);
    Ok(public
        .map(|(_, mark)| *mark)
        .chain(grace)
        .fold(note, Note::marked))
}

/// The neck is as long as the notes need.
fn tuning(strings: &Strings, notes: &[HeldNote<'_>], transposition: Interval) -> Result<Tuning> {
    let fret = |note: &HeldNote<'_>| {
        let head = note.head?;
        let open = strings
            .keys
            .get(usize::from(head.string?).checked_sub(1)?)?;
        Some(head.pitch.key() + transposition.semitones - i32::from(*open))
    };
    let capo = i32::from(strings.capo).min(*FRETS.end());
    let frets = notes.iter().filter_map(fret).fold(capo, i32::max);
    let pitches = strings.keys.iter().rev();
    let pitches: Result<Vec<_>> = pitches.map(|key| Pitch::from_midi((*key).into())).collect();
    Tuning::new(pitches?)?
        .with_frets(frets.clamp(*FRETS.start(), *FRETS.end()))?
        .with_capo(capo)
}

/// Grace notes take no written time. They are heard in turn just before their main note.
fn place_grace_notes(events: &mut [Event]) {
    let (mut beat, mut chord, mut next) = (None, None, Time::ZERO);
    let is_grace = |event: &&mut Event| event.note().is_some_and(|note| note.has(Mark::Grace));
    for event in events.iter_mut().rev().filter(is_grace) {
        let Some(figure) = event
            .notation()
            .and_then(|notation| notation.figures.first())
        else {
            continue;
        };
        let place = (event.start, figure.staff, figure.voice);
        if beat.replace(place) != Some(place) {
            (next, chord) = (event.start, None);
        }
        let duration = (event
            .context
            .time_of(Length::SIXTEENTH * Fraction::reduced(1, 2)))
        .min(Time::from_millis(LONGEST_GRACE_MILLIS));
        let entry = std::sync::Arc::as_ptr(&figure.entry);
        if chord.replace(entry) != Some(entry) {
            next = next - duration;
        }
        *event = event.clone().performed(next, duration);
    }
}
