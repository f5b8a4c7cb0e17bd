//! Events as scripts see them: a chord is one event.

use musikla_syntax::tree::Operator;

use super::intervals::count_of;
use crate::{
    Event, EventKind, Music, Result, Voice,
    script::{Builtin, Datum, Native, builtins, noun},
    theory::{Length, Pitch, Time, Velocity},
};

/// One event, or the notes of one chord. It is never empty.
#[derive(Clone)]
pub(crate) struct Moment(pub(super) Vec<Event>);

/// The fields that `clone` can change.
struct Changes {
    timestamp: Option<Time>,
    duration: Option<Time>,
    velocity: Option<Velocity>,
    octave: Option<i8>,
    pitch_class: Option<u8>,
    accidental: Option<i8>,
    voice: Option<Voice>,
}

impl From<Event> for Moment {
    fn from(event: Event) -> Self {
        Self(vec![event])
    }
}

impl Moment {
    pub fn first(&self) -> &Event {
        &self.0[0]
    }

    pub fn pitches(&self) -> impl Iterator<Item = Pitch> {
        self.0.iter().filter_map(|event| Some(event.note()?.pitch))
    }

    /// Whether scripts see it. Bar lines and signs for the score pass them by.
    pub(super) fn is_visible(&self) -> bool {
        use EventKind::{Bend, Control, Custom, Note, Rest};
        matches!(
            self.first().kind,
            Note(_) | Rest | Control(_) | Bend(_) | Custom(_)
        )
    }

    /// Itself as music that starts at once.
    pub fn music(&self) -> Music {
        let start = self.first().start.min(self.first().written_start());
        Music::from_events(
            self.0
                .iter()
                .map(|event| event.clone().warped(|time| time - start)),
        )
    }

    pub(super) fn notes(&self) -> Vec<Event> {
        let mut notes = self.0.clone();
        notes
            .iter_mut()
            .filter_map(Event::note_mut)
            .for_each(|note| note.chord = None);
        notes
    }

    fn transposed(&self, semitones: i64) -> Result<Self> {
        let moved = (Music::from_events(self.0.clone()) + semitones).events();
        moved.collect::<Result<_>>().map(Self)
    }

    fn changed(mut self, changes: &Changes) -> Result<Self> {
        for event in &mut self.0 {
            event.start = changes.timestamp.unwrap_or(event.start);
            event.duration = changes.duration.unwrap_or(event.duration);
            if let Some(voice) = &changes.voice {
                event.context = event.context.with(voice);
            }
            let Some(note) = event.note_mut() else {
                continue;
            };
            note.velocity = changes.velocity.unwrap_or(note.velocity);
            let natural = changes
                .pitch_class
                .map(|class| Pitch::from_midi(60 + i32::from(class)))
                .transpose()?;
            let alteration = changes
                .accidental
                .unwrap_or(note.pitch.alteration())
                .saturating_add(natural.map_or(0, Pitch::alteration));
            let octave = changes.octave.unwrap_or(note.pitch.octave());
            note.pitch = Pitch::new(natural.unwrap_or(note.pitch).letter(), alteration, octave)?;
        }
        Ok(self)
    }

    fn note_field(&self, name: &str) -> Option<Datum> {
        let note = self.first().note()?;
        Some(match name {
            "velocity" => note.velocity.get().into(),
            "octave" => note.pitch.octave().into(),
            "pitch_class" => (i32::from(note.pitch.midi()) - i32::from(note.pitch.alteration()))
                .rem_euclid(12)
                .into(),
            "accidental" => note.pitch.alteration().into(),
            "pitches" => self.pitches().map(Pitch::midi).collect::<Vec<_>>().into(),
            "notes" => self.notes().into(),
            _ => return None,
        })
    }

    fn type_name(&self) -> &'static str {
        match self.first().kind {
            EventKind::Note(_) if self.0.len() > 1 => "chord",
            EventKind::Note(_) => "note",
            EventKind::Rest => "rest",
            EventKind::Control(_) => "control",
            EventKind::Bend(_) => "bend",
            _ => "other",
        }
    }
}

impl Native for Moment {
    noun!("an event");

    fn describe(&self) -> String {
        let pitches: String = self.pitches().map(|pitch| format!(" {pitch}")).collect();
        format!(
            "<{}{pitches} at {} for {}>",
            self.type_name(),
            self.first().start,
            self.first().duration
        )
    }

    fn methods(&self) -> &'static [Builtin] {
        builtins! { call;
            "music"(event: Moment) => event.music();
            "clone"(
                event: Moment, timestamp: Option<Time>, duration: Option<Time>, value: Option<Length>,
                velocity: Option<Velocity>, octave: Option<i8>, pitch_class: Option<u8>,
                accidental: Option<i8>, voice: Option<Voice>,
            ) => {
                let duration = duration.or(value.map(|value| event.first().context.time_of(value)));
                event.changed(&Changes { timestamp, duration, velocity, octave, pitch_class, accidental, voice })?
            };
        }
    }

    fn field(&self, name: &str) -> Option<Datum> {
        let event = self.first();
        Some(match (name, &event.kind) {
            ("kind", _) => self.type_name().into(),
            ("timestamp", _) => event.start.into(),
            ("duration", _) => event.duration.into(),
            ("end_timestamp", _) => event.end().into(),
            ("control", EventKind::Control(control)) => control.controller().into(),
            ("value", EventKind::Control(control)) => control.value().into(),
            ("value", _) => event.context.length_of(event.written_duration()).into(),
            ("voice", _) => Voice::from(&event.context).into(),
            _ => return self.note_field(name),
        })
    }

    fn operate(&self, operator: Operator, right: &Datum, _: bool) -> Option<Result<Datum>> {
        let semitones = match operator {
            Operator::Add => count_of(right)?,
            Operator::Subtract => count_of(right)?.saturating_neg(),
            _ => return None,
        };
        Some(self.transposed(semitones).map(Datum::from))
    }

    fn number(&self) -> Option<i64> {
        self.pitches().next().map(|pitch| pitch.midi().into())
    }
}
