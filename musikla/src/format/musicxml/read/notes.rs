//! The `<note>` element.

use musikla_syntax::document::{Ends, Entry, Grace, Head, MidiProgram, NoteValue, Tuplet, Wholes};
use musikla_syntax::rules::pitch::SpelledPitch;
use roxmltree::Node;

use super::draft::{ChordDraft, MeasureDraft, PartSettings, placement, semitones, spelled};
use super::tree::{Element, XmlNotices, decimal, meaning};
use super::{directions, instruments, lyrics, notations};
use crate::format::musicxml::vocabulary::NOTE_TYPES;

pub(super) fn read<'a>(
    note: Node<'a, '_>,
    settings: &mut PartSettings<'a>,
    measure: &mut MeasureDraft<'a>,
    notices: &mut XmlNotices,
) {
    let Some(entry) = timed_entry(note, settings) else {
        return notices.fault(
            note.offset(),
            "a note with no positive <duration> is skipped",
        );
    };
    settings
        .first_transposition
        .get_or_insert(settings.transposition);
    let staff = settings.staff_of(note, notices);
    let is_rest = note.child("rest").is_some();
    let mut head = if is_rest {
        None
    } else {
        head(note, settings, notices)
    };
    let mut chord = chord_for(note, entry, staff, measure);
    if is_rest || head.is_some() {
        chord.entry.is_hidden &= note.is_hidden();
        lyrics::read(note, &mut chord.entry.lyrics, notices);
        for sign in notations::signs(note) {
            notations::read(sign, &mut chord.entry, head.as_mut(), notices);
            if sign.name() == "dynamics" {
                dynamics(sign, chord.entry.offset, staff, measure);
            }
        }
    }
    if let Some(mut head) = head {
        head.crossing = staff as i8 - chord.staff as i8;
        chord.entry.heads.push(head);
        chord
            .own_velocities
            .push(note.attribute("dynamics").and_then(directions::velocity));
    }
    measure.chords.push(chord);
}

fn dynamics(element: Node<'_, '_>, at: Wholes, staff: usize, measure: &mut MeasureDraft<'_>) {
    directions::hear_dynamics(element, at, measure);
    if let Some(sign) = directions::dynamic_sign(element) {
        measure.add(at, staff, placement(element), sign);
    }
}

/// The chord that a note belongs to, taken out of the measure. One stem has one length, so a note
/// that differs from its chord in that gets a chord of its own at the same place.
fn chord_for<'a>(
    note: Node<'a, '_>,
    entry: Entry,
    staff: usize,
    measure: &mut MeasureDraft<'a>,
) -> ChordDraft<'a> {
    let is_added = note.child("chord").is_some();
    if let Some(chord) = measure
        .chords
        .pop_if(|last| is_added && last.entry.length == entry.length)
    {
        return chord;
    }
    let (offset, voice) = match measure.chords.last().filter(|_| is_added) {
        Some(last) => (last.entry.offset, last.voice),
        None => {
            let start = measure.now;
            measure.advance(entry.length);
            (start, note.text_of("voice"))
        }
    };
    ChordDraft {
        entry: Entry { offset, ..entry },
        voice,
        staff,
        own_velocities: Vec::new(),
    }
}

/// An entry with a note's length and value. It is hidden until something in it is printed.
fn timed_entry(note: Node<'_, '_>, settings: &PartSettings<'_>) -> Option<Entry> {
    let grace = note
        .child("grace")
        .map(|grace| match grace.has("slash", "yes") {
            true => Grace::Slashed,
            false => Grace::Plain,
        });
    let length = match grace {
        Some(_) => Wholes::ZERO,
        None => settings
            .duration(note)
            .filter(|length| *length > Wholes::ZERO)?,
    };
    let value = note
        .text_of("type")
        .and_then(|name| meaning(&NOTE_TYPES, name));
    let value = value.map(|halvings| NoteValue {
        halvings,
        dots: note.named("dot").take(4).count() as u8,
    });
    let tuplet = value
        .filter(|_| grace.is_none())
        .and_then(|value| tuplet(note, value));
    // The durations in a tuplet may be rounded. Any other value that belies its duration is dropped.
    let is_true = |value: &NoteValue| match tuplet {
        Some(tuplet) => {
            let error = value.length() * tuplet.ratio() - length;
            error.max(-error) < settings.division.min(length.scaled(1, 8))
        }
        None => grace.is_some() || value.length() == length,
    };
    let value = value.filter(is_true);
    let fills_bar = note
        .child("rest")
        .is_some_and(|rest| rest.has("measure", "yes"));
    let value = value
        .filter(|_| !fills_bar)
        .or(grace.map(|_| NoteValue::plain(3)));
    Some(Entry {
        length,
        value,
        tuplet: tuplet.filter(|_| value.is_some()),
        grace,
        is_hidden: true,
        ..Entry::default()
    })
}

fn tuplet(note: Node<'_, '_>, value: NoteValue) -> Option<Tuplet> {
    let ratio = note.child("time-modification")?;
    let count = |name| ratio.number_of::<u16>(name).filter(|count| *count > 0);
    let (actual, normal) = (count("actual-notes")?.into(), count("normal-notes")?.into());
    (actual != normal).then_some(Tuplet {
        actual,
        normal,
        unit: NoteValue::plain(value.halvings),
        bracket: Ends::default(),
        is_shown: true,
    })
}

fn head(note: Node<'_, '_>, settings: &PartSettings<'_>, notices: &mut XmlNotices) -> Option<Head> {
    if note.child("cue").is_some() {
        notices.skip(note.offset(), "cue notes are not kept");
        return None;
    }
    let instrument = settings.instruments.of_note(note);
    let shape = note.text_of("notehead").unwrap_or("normal");
    if let Some(unpitched) = note.child("unpitched") {
        let step =
            spelled(unpitched, ["display-step", "alter", "display-octave"]).map(|place| place.step);
        let key =
            (instrument.drum).unwrap_or_else(|| instruments::drum_at(step, shape.ends_with('x')));
        let kit = match instrument.program.is_drums {
            true => instrument.program,
            false => MidiProgram {
                is_drums: true,
                ..MidiProgram::default()
            },
        };
        return Some(Head::new(SpelledPitch::in_key(key, 0), kit));
    }
    if shape != "normal" {
        notices.skip(note.offset(), "the shapes of note heads are not kept");
    }
    let pitch = pitch(note, notices).and_then(|pitch| match instrument.program.is_drums {
        true => pitch.midi().map(|_| pitch),
        false => settings
            .transposition
            .pitch(pitch)
            .map(|_| settings.retransposed(pitch)),
    });
    if pitch.is_none() {
        notices.fault(
            note.offset(),
            "a note with no pitch among the MIDI keys 0-127 is skipped",
        );
    }
    Some(Head::new(pitch?, instrument.program))
}

fn pitch(note: Node<'_, '_>, notices: &mut XmlNotices) -> Option<SpelledPitch> {
    let pitch = note.child("pitch")?;
    let alteration = match pitch.text_of("alter") {
        Some(text) => decimal(&text.replace('−', "-"))?,
        None => printed_alteration(note).into(),
    };
    if alteration.denominator() != 1 {
        notices.skip(
            pitch.offset(),
            "microtones are rounded to the nearest semitone",
        );
    }
    Some(SpelledPitch {
        alteration: semitones(alteration),
        ..spelled(pitch, ["step", "alter", "octave"])?
    })
}

/// What a player reads where the file forgets `<alter>`. An editor's sign is only a suggestion.
fn printed_alteration(note: Node<'_, '_>) -> i32 {
    let binding = note
        .child("accidental")
        .filter(|sign| !sign.has("editorial", "yes"));
    match binding.and_then(Element::content) {
        Some("flat-flat") => -2,
        Some("flat") => -1,
        Some("sharp") => 1,
        Some("double-sharp" | "sharp-sharp") => 2,
        _ => 0,
    }
}
