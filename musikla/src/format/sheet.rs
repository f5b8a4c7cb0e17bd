//! Turns a sheet, which counts in whole notes, into events, which count in seconds.

use std::collections::HashMap;
use std::num::NonZeroU8;
use std::ops::RangeInclusive;
use std::sync::Arc;

use musikla_syntax::sheet::{self, Item, Sheet, Wholes, marks};

use crate::score::{Performance, PerformedPart};
use crate::theory::{
    Bend, Control, Fraction, Instrument, Key, Length, Meter, Mode, Pitch, Program, Tempo, Time,
    Tuning, Velocity,
};
use crate::{Annotation, Context, Event, EventKind, Mark, Music, Note, Result, Voice};

const FRETS: RangeInclusive<i32> = 24..=48;
const LONGEST_GRACE_MILLIS: u32 = 60;
const MARKS: [(u8, Mark); 6] = [
    (marks::GRACE, Mark::Grace),
    (marks::TRILL, Mark::Trill),
    (marks::STACCATO, Mark::Staccato),
    (marks::ACCENT, Mark::Accent),
    (marks::TENUTO, Mark::Tenuto),
    (marks::FERMATA, Mark::Fermata),
];

impl Performance {
    pub fn of_sheet(sheet: &Sheet) -> Result<Self> {
        let shared = Shared::of(sheet);
        let playing: Vec<&sheet::Part> =
            sheet.parts.iter().filter(|part| part.has_notes()).collect();
        let parts = playing
            .iter()
            .zip(distinct_names(&playing))
            .map(|(part, name)| {
                shared
                    .perform(part, name)
                    .map(|(opening, music)| PerformedPart {
                        opening: Some(opening),
                        music,
                    })
            });
        Ok(Self {
            parts: parts.collect::<Result<_>>()?,
            conductor: shared.conduct(sheet)?,
        })
    }
}

/// Parts with one name and instrument would merge in every output, so later ones are numbered.
fn distinct_names(parts: &[&sheet::Part]) -> Vec<Option<String>> {
    let mut counts: HashMap<String, usize> = HashMap::new();
    let name = |part: &&sheet::Part| {
        let opening = part
            .items
            .iter()
            .take_while(|(_, item)| !matches!(item, Item::Note(_)));
        let sound = opening
            .filter_map(|(_, item)| {
                if let Item::Sound(sound) = item {
                    Some(*sound)
                } else {
                    None
                }
            })
            .last();
        let stem = part.name.clone().unwrap_or_else(|| {
            instrument(sound.unwrap_or_default())
                .unwrap_or_default()
                .to_string()
        });
        let count = counts.entry(stem.clone()).or_default();
        *count += 1;
        if *count == 1 {
            part.name.clone()
        } else {
            Some(format!("{stem} {count}"))
        }
    };
    parts.iter().map(name).collect()
}

fn instrument(sound: sheet::Sound) -> Result<Instrument> {
    let program = Program::new(i32::from(sound.program) + 1)?;
    if sound.drums {
        Ok(Instrument::kit(program))
    } else {
        Instrument::from(program).in_bank(sound.bank.into())
    }
}

fn fraction(wholes: Wholes) -> Fraction {
    Fraction::ratio(wholes.numerator(), wholes.denominator())
}

/// The values that a setting takes, each from its place on.
struct Changes<T>(Vec<(Wholes, T)>);

impl<T: Copy> Changes<T> {
    fn at(&self, place: Wholes) -> Option<T> {
        self.0[..self.0.partition_point(|(start, _)| *start <= place)]
            .last()
            .map(|(_, value)| *value)
    }

    fn of(part: &sheet::Part, value: fn(Item) -> Option<T>) -> Self {
        Self(
            part.items
                .iter()
                .filter_map(|&(at, item)| Some((at, value(item)?)))
                .collect(),
        )
    }

    /// Those of the first part that has any.
    fn of_first(sheet: &Sheet, value: fn(Item) -> Option<T>) -> Self {
        let mut all = sheet.parts.iter().map(|part| Self::of(part, value));
        all.find(|changes| !changes.0.is_empty())
            .unwrap_or(Self(Vec::new()))
    }
}

fn meter_of(item: Item) -> Option<Meter> {
    let Item::Meter(upper, lower) = item else {
        return None;
    };
    Meter::new(upper.into(), lower.into()).ok()
}

fn key_of(item: Item) -> Option<Key> {
    let Item::Key(sharps, minor) = item else {
        return None;
    };
    Key::from_sharps(sharps.into(), if minor { Mode::Minor } else { Mode::Major }).ok()
}

/// A stretch of one tempo.
#[derive(Clone, Copy)]
struct Pace {
    start: Wholes,
    start_time: Time,
    wholes_per_minute: Wholes,
}

impl Pace {
    const OPENING: Self = Self {
        start: Wholes::ZERO,
        start_time: Time::ZERO,
        wholes_per_minute: sheet::DEFAULT_TEMPO,
    };

    fn time_at(self, place: Wholes) -> Time {
        let rate = self.wholes_per_minute;
        let seconds = fraction(place - self.start)
            * Fraction::ratio(60 * rate.denominator(), rate.numerator());
        self.start_time + Time::clamped(seconds)
    }
}

/// What holds for every part. A part's own meters and keys come first.
struct Shared {
    paces: Changes<Pace>,
    meters: Changes<Meter>,
    keys: Changes<Key>,
}

/// The context of a part, made anew only when a setting changes.
struct Settings {
    context: Context,
    made_from: Option<(Wholes, Meter, Option<Key>)>,
}

impl Settings {
    fn at(
        &mut self,
        place: Wholes,
        shared: &Shared,
        meter: Option<Meter>,
        key: Option<Key>,
    ) -> Context {
        let rate = shared.pace(place).wholes_per_minute;
        let meter = meter
            .or_else(|| shared.meters.at(place))
            .unwrap_or_default();
        let key = key.or_else(|| shared.keys.at(place));
        if self.made_from.replace((rate, meter, key)) != Some((rate, meter, key)) {
            let tempo = Tempo::clamped(
                fraction(rate)
                    .checked_div(meter.beat().whole_notes())
                    .unwrap_or_default(),
            );
            self.context = self.context.with(Voice {
                key: Some(key),
                ..Voice::from(meter).with(tempo)
            });
        }
        self.context.clone()
    }
}

impl Shared {
    fn of(sheet: &Sheet) -> Self {
        let tempo = |&(at, item): &(Wholes, Item)| {
            if let Item::Tempo(rate) = item {
                Some((at, rate))
            } else {
                None
            }
        };
        let mut tempos: Vec<_> = sheet
            .parts
            .iter()
            .flat_map(|part| part.items.iter().filter_map(tempo))
            .collect();
        tempos.sort_by_key(|(at, _)| *at);
        let mut pace = Pace::OPENING;
        let paces = tempos
            .into_iter()
            .filter(|(_, rate)| *rate > Wholes::ZERO)
            .map(|(start, wholes_per_minute)| {
                pace = Pace {
                    start,
                    start_time: pace.time_at(start),
                    wholes_per_minute,
                };
                (start, pace)
            });
        Self {
            paces: Changes(paces.collect()),
            meters: Changes::of_first(sheet, meter_of),
            keys: Changes::of_first(sheet, key_of),
        }
    }

    fn pace(&self, place: Wholes) -> Pace {
        self.paces.at(place).unwrap_or(Pace::OPENING)
    }

    fn time_at(&self, place: Wholes) -> Time {
        self.pace(place).time_at(place)
    }

    fn conduct(&self, sheet: &Sheet) -> Result<Music> {
        let end = sheet
            .parts
            .iter()
            .map(|part| part.end)
            .max()
            .unwrap_or_default();
        let mut changes: Vec<Wholes> = vec![Wholes::ZERO];
        changes.extend(self.paces.0.iter().map(|(at, _)| *at));
        changes.extend(self.meters.0.iter().map(|(at, _)| *at));
        changes.extend(self.keys.0.iter().map(|(at, _)| *at));
        changes.retain(|at| *at < end || *at == Wholes::ZERO);
        changes.sort();
        changes.dedup();
        let bar_lines = Changes::of_first(sheet, |item| (item == Item::BarLine).then_some(()));

        let title = sheet.title.as_deref().map(Arc::from).map(Annotation::Title);
        let composer = sheet.composer.as_deref().map(Arc::from);
        let credits = title.into_iter().chain(composer.map(Annotation::Composer));
        let marks = (changes.into_iter().map(|at| (at, EventKind::Conduct)))
            .chain(credits.map(|credit| (Wholes::ZERO, EventKind::Annotation(credit))))
            .chain(
                bar_lines
                    .0
                    .into_iter()
                    .map(|(at, ())| (at, EventKind::BarLine)),
            )
            .chain([(end, EventKind::Rest)]);
        let mut settings = Settings {
            context: Context::default(),
            made_from: None,
        };
        let event = |(at, kind)| {
            Event::new(
                self.time_at(at),
                Time::ZERO,
                kind,
                settings.at(at, self, None, None),
            )
        };
        Ok(Music::from_events(marks.map(event)))
    }

    fn perform(&self, part: &sheet::Part, name: Option<String>) -> Result<(Context, Music)> {
        let voice = name.map_or_else(Voice::new, |name| Voice::new().named(name));
        let mut settings = Settings {
            context: Context::default().with(voice),
            made_from: None,
        };
        let (meters, keys) = (Changes::of(part, meter_of), Changes::of(part, key_of));
        let mut events = Vec::with_capacity(part.items.len());
        for &(at, item) in &part.items {
            let (kind, length) = match item {
                Item::Note(note) => (EventKind::Note(self::note(note)?), note.length),
                Item::Control(controller, value) => (
                    EventKind::Control(Control::new(controller.into(), value.into())?),
                    Wholes::ZERO,
                ),
                Item::Bend(value) => (EventKind::Bend(Bend::new(value.into())?), Wholes::ZERO),
                Item::Sound(sound) => {
                    settings.context = settings.context.with(instrument(sound)?);
                    continue;
                }
                Item::Tempo(_) | Item::Meter(..) | Item::Key(..) | Item::BarLine => continue,
            };
            let start = self.time_at(at);
            let duration = self.time_at(at + length) - start;
            let event = Event::new(
                start,
                duration,
                kind,
                settings.at(at, self, meters.at(at), keys.at(at)),
            );
            let is_short = event.note().is_some_and(|note| note.has(Mark::Staccato));
            events.push(if is_short {
                event.performed(start, duration * Fraction::reduced(1, 2))
            } else {
                event
            });
        }
        place_grace_notes(&mut events);
        let opening = events
            .iter()
            .find(|event| event.note().is_some())
            .map_or(settings.context, |event| event.context.clone());
        if !part.strings.is_empty() {
            let tuning = EventKind::Annotation(Annotation::Tuning(tuning(part)?));
            events.insert(
                0,
                Event::new(Time::ZERO, Time::ZERO, tuning, opening.clone()),
            );
        }
        Ok((opening, Music::from_events(events)))
    }
}

/// The neck is as long as the notes need.
fn tuning(part: &sheet::Part) -> Result<Tuning> {
    let fret = |(_, item): &(Wholes, Item)| {
        let Item::Note(note) = item else { return None };
        Some(
            note.pitch.key()
                - i32::from(*part.strings.get(usize::from(note.string).checked_sub(1)?)?),
        )
    };
    let capo = i32::from(part.capo).min(*FRETS.end());
    let frets = part
        .items
        .iter()
        .filter_map(fret)
        .fold(capo, i32::max)
        .clamp(*FRETS.start(), *FRETS.end());
    let strings: Result<Vec<_>> = part
        .strings
        .iter()
        .rev()
        .map(|key| Pitch::from_midi((*key).into()))
        .collect();
    Tuning::new(strings?)?.with_frets(frets)?.with_capo(capo)
}

/// Grace notes take no written time. They are heard in turn just before their main note.
fn place_grace_notes(events: &mut [Event]) {
    let (mut beat, mut next) = (None, Time::ZERO);
    for event in events
        .iter_mut()
        .rev()
        .filter(|event| event.note().is_some_and(|note| note.has(Mark::Grace)))
    {
        if beat.replace(event.start) != Some(event.start) {
            next = event.start;
        }
        let duration = event
            .context
            .time_of(Length::SIXTEENTH * Fraction::reduced(1, 2))
            .min(Time::from_millis(LONGEST_GRACE_MILLIS));
        next = next - duration;
        *event = event.clone().performed(next, duration);
    }
}

fn note(written: sheet::Note) -> Result<Note> {
    let pitch = Pitch::at_step(written.pitch.step.into(), written.pitch.alteration.into())?;
    let mut note = Note::new(pitch, Velocity::new(written.velocity.into())?);
    note.string = NonZeroU8::new(written.string);
    Ok(MARKS
        .iter()
        .filter(|(bit, _)| written.marks & bit != 0)
        .fold(note, |note, (_, mark)| note.marked(*mark)))
}
