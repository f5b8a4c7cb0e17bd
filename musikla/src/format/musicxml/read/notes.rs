//! The `<note>` element.

use std::collections::{HashMap, HashSet};

use musikla_syntax::sheet::{Interval, Item, Note, Sound, Spelled, Ties, Wholes, Written, marks};
use roxmltree::Node;

use super::document::Element;
use super::part::{Measure, PartReader};
use super::{XmlNotices, directions, instruments};

/// A note that waits for the end of its measure, when the dynamics are known.
pub(super) struct Head {
    offset: Wholes,
    /// Which of the measure's chords it belongs to.
    chord: usize,
    note: Note,
    own_velocity: Option<u8>,
    sound: Sound,
    ties: Ties,
    is_tablature: bool,
}

impl<'a> PartReader<'a> {
    pub(super) fn note(
        &mut self,
        element: Node<'a, '_>,
        measure: &mut Measure,
        notices: &mut XmlNotices,
    ) {
        let place = element.offset();
        let is_grace = element.child("grace").is_some();
        let duration = self
            .duration(element)
            .filter(|length| *length > Wholes::ZERO);
        let Some(length) = is_grace.then_some(Wholes::ZERO).or(duration) else {
            return notices.fault(place, "a note with no positive <duration> is skipped");
        };
        if element.child("chord").is_none() {
            measure.chord_start = measure.now;
            measure.chord_count += 1;
            measure.advance(length);
            let next_lane = self.lanes.len() as u32;
            measure.chord_lane = *self
                .lanes
                .entry(element.text_of("voice"))
                .or_insert(next_lane);
        }
        if element.child("lyric").is_some() {
            notices.skip(place, "lyrics are not kept");
        }
        if element.child("rest").is_some() {
            return;
        }
        if element.child("cue").is_some() {
            return notices.skip(place, "cue notes are not played");
        }
        let Some((pitch, sound)) = self.pitch(element, notices) else {
            return notices.fault(
                place,
                "a note with no pitch among the MIDI keys 0-127 is skipped",
            );
        };

        let mut note = Note {
            pitch,
            length,
            velocity: 0,
            marks: if is_grace { marks::GRACE } else { 0 },
            string: 0,
        };
        let mut ties = Ties {
            lane: measure.chord_lane,
            ..Ties::default()
        };
        let notations = element
            .named("notations")
            .flat_map(|notations| notations.descendants());
        for mark in element.named("tie").chain(notations) {
            match (mark.name(), mark.attribute("type")) {
                ("tie" | "tied", Some("start")) => ties.forward = true,
                ("tie" | "tied", Some("stop")) => ties.back = true,
                ("tied", Some("continue")) => (ties.forward, ties.back) = (true, true),
                ("staccato" | "staccatissimo" | "spiccato", _) => note.marks |= marks::STACCATO,
                ("accent" | "strong-accent", _) => note.marks |= marks::ACCENT,
                ("tenuto", _) => note.marks |= marks::TENUTO,
                ("trill-mark", _) => note.marks |= marks::TRILL,
                ("fermata", _) => note.marks |= marks::FERMATA,
                ("string", _) => {
                    note.string = mark
                        .content()
                        .and_then(|text| text.parse().ok())
                        .unwrap_or(0)
                }
                ("dynamics", _) => directions::dynamics(mark, measure.chord_start, measure),
                ("ornaments" | "arpeggiate" | "glissando" | "slide" | "bend", _) => {
                    notices.skip(mark.offset(), format!("<{}> is not played", mark.name()));
                }
                _ => {}
            }
        }
        measure.heads.push(Head {
            offset: measure.chord_start,
            chord: measure.chord_count,
            note,
            own_velocity: element.attribute("dynamics").and_then(directions::velocity),
            sound,
            ties,
            is_tablature: self
                .tab_staves
                .contains(element.text_of("staff").unwrap_or("1")),
        });
    }

    fn pitch(&self, note: Node<'a, '_>, notices: &mut XmlNotices) -> Option<(Spelled, Sound)> {
        let instrument = self.instruments.of_note(note);
        if let Some(unpitched) = note.child("unpitched") {
            let is_crossed = note
                .text_of("notehead")
                .is_some_and(|head| head.ends_with('x'));
            let by_place = || {
                instruments::drum_at(
                    step(unpitched, "display-step", "display-octave"),
                    is_crossed,
                )
            };
            let kit = if instrument.sound.drums {
                instrument.sound
            } else {
                Sound {
                    drums: true,
                    ..Sound::default()
                }
            };
            return Some((
                Spelled::in_key(instrument.drum.unwrap_or_else(by_place), 0),
                kit,
            ));
        }
        let pitch = note.child("pitch")?;
        let alteration = match pitch.text_of("alter") {
            Some(text) => Wholes::parse(&text.replace('−', "-"))?,
            None => Wholes::new(printed_alteration(note), 1),
        };
        if alteration.denominator() != 1 {
            notices.skip(
                pitch.offset(),
                "microtones are rounded to the nearest semitone",
            );
        }
        let shift = if instrument.sound.drums {
            Interval::default()
        } else {
            self.shift
        };
        let alteration = alteration.round().clamp(-128, 128) as i32;
        Some((
            Spelled::sounding(step(pitch, "step", "octave")?, alteration, shift)?,
            instrument.sound,
        ))
    }
}

/// What a player reads where the file forgets `<alter>`. An editor's sign is only a suggestion.
fn printed_alteration(note: Node<'_, '_>) -> i64 {
    let sign = note.child("accidental");
    let binding = sign.filter(|sign| sign.attribute("editorial") != Some("yes"));
    match binding.and_then(Element::content) {
        Some("flat-flat") => -2,
        Some("flat") => -1,
        Some("sharp") => 1,
        Some("double-sharp" | "sharp-sharp") => 2,
        _ => 0,
    }
}

/// The steps above middle C that two children of an element give.
pub(super) fn step(
    element: Node<'_, '_>,
    letter: &'static str,
    octave: &'static str,
) -> Option<i32> {
    let letter = element
        .text_of(letter)
        .filter(|letter| letter.len() == 1)?
        .to_ascii_uppercase();
    Some("CDEFGAB".find(&letter)? as i32 + 7 * (i32::from(element.number_of::<i8>(octave)?) - 4))
}

/// Most programs write a chord's articulation on one of its notes.
fn share_signs(heads: &mut [Head]) {
    const SHARED: u8 = marks::STACCATO | marks::ACCENT | marks::TENUTO | marks::FERMATA;
    for chord in heads.chunk_by_mut(|a, b| a.chord == b.chord) {
        let signs = chord.iter().fold(0, |all, head| all | head.note.marks);
        for head in chord {
            head.note.marks |= signs & SHARED;
        }
    }
}

/// Moves the measure's notes into its bar, and returns the velocity in force at its end.
pub(super) fn settle(measure: &mut Measure, opening_velocity: u8) -> u8 {
    share_signs(&mut measure.heads);
    // A guitar part often shows each note twice: on a staff with its signs, and in tablature with its string.
    let identity = |head: &Head| (head.offset, head.note.pitch.key());
    let (plucked, printed): (Vec<_>, Vec<_>) =
        measure.heads.iter().partition(|head| head.is_tablature);
    let string = |head: &Head| (identity(head), head.note.string);
    let strings: HashMap<_, _> = plucked.iter().copied().map(string).collect();
    let on_staff: HashSet<_> = printed.iter().copied().map(identity).collect();
    let only_plucked = plucked
        .iter()
        .filter(|head| !on_staff.contains(&identity(head)));
    for head in printed.iter().chain(only_plucked) {
        let twin = strings.get(&identity(head)).filter(|_| !head.is_tablature);
        let marked = measure
            .dynamics
            .range(..=head.offset)
            .next_back()
            .map(|(_, velocity)| *velocity);
        let velocity = head.own_velocity.or(marked).unwrap_or(opening_velocity);
        measure.bar.push(head.offset, Item::Sound(head.sound));
        let item = Item::Note(Note {
            velocity,
            string: twin.copied().unwrap_or(head.note.string),
            ..head.note
        });
        measure.bar.items.push(Written {
            offset: head.offset,
            item,
            ties: head.ties,
        });
    }
    measure
        .dynamics
        .last_key_value()
        .map_or(opening_velocity, |(_, velocity)| *velocity)
}
