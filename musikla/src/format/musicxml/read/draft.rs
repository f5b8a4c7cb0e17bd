//! A part as the file lists it, before its chords are sorted into staves and voices.

use std::collections::{BTreeMap, BTreeSet};

use musikla_syntax::document::{Bar, Direction, Entry, Interval, Part, Placement, Sign, Wholes};
use musikla_syntax::rules::{pitch::KeySignature, pitch::SpelledPitch, timing::Meter};
use roxmltree::Node;

use super::instruments::ScoreInstruments;
use super::tree::{Element, XmlNotices};

const MOST_STAVES: usize = 16;

pub(super) struct XmlPartDraft<'a> {
    /// With no bars or staves yet.
    pub part: Part,
    pub measures: Vec<MeasureDraft<'a>>,
    pub settings: PartSettings<'a>,
}

/// What the file has said so far about a part.
pub(super) struct PartSettings<'a> {
    pub instruments: ScoreInstruments<'a>,
    /// The length of one unit of `<duration>`.
    pub division: Wholes,
    pub transposition: Interval,
    /// The transposition at the first note or rest, which a document keeps for the whole part.
    pub first_transposition: Option<Interval>,
    pub key: Option<KeySignature>,
    pub meter: Meter,
    pub has_meter_symbol: bool,
    /// What `<time>` gives to a bar, even if it is no meter of ours.
    pub full_length: Wholes,
    pub staff_count: usize,
    pub tab_staves: BTreeSet<usize>,
}

pub(super) struct MeasureDraft<'a> {
    /// Its offset in the text.
    pub place: usize,
    /// Its length is how far this part fills it. Its directions are in the file's order, have the
    /// file's numbers, and include every clef and key.
    pub bar: Bar,
    pub full_length: Wholes,
    pub label: Option<&'a str>,
    pub now: Wholes,
    pub chords: Vec<ChordDraft<'a>>,
    /// By offset, since a mark also governs the voices that are written before it.
    pub velocities: BTreeMap<Wholes, u8>,
}

pub(super) struct ChordDraft<'a> {
    /// Its heads cross from `staff`, and its slurs have the file's numbers.
    pub entry: Entry,
    pub voice: Option<&'a str>,
    pub staff: usize,
    /// For each head, the velocity that it states.
    pub own_velocities: Vec<Option<u8>>,
}

impl<'a> PartSettings<'a> {
    pub fn new(instruments: ScoreInstruments<'a>) -> Self {
        Self {
            instruments,
            division: Wholes::ratio(1, 4),
            transposition: Interval::default(),
            first_transposition: None,
            key: None,
            meter: Meter::DEFAULT,
            has_meter_symbol: false,
            full_length: Wholes::ONE,
            staff_count: 1,
            tab_staves: BTreeSet::new(),
        }
    }

    pub fn duration(&self, element: Node<'_, '_>) -> Option<Wholes> {
        let duration = element.decimal_of("duration");
        Some(duration.filter(|count| *count >= Wholes::ZERO)? * self.division)
    }

    /// The `<offset>` of an element.
    pub fn shift(&self, element: Node<'_, '_>) -> Option<Wholes> {
        Some(element.decimal_of("offset")? * self.division)
    }

    /// The index of the staff with this number, which the part then has.
    pub fn staff(&mut self, number: Option<&str>, place: usize, notices: &mut XmlNotices) -> usize {
        let number = number
            .and_then(|text| text.trim().parse().ok())
            .unwrap_or(1);
        if number > MOST_STAVES {
            notices.skip(
                place,
                format!("a part has at most {MOST_STAVES} staves, and the last takes the rest"),
            );
        }
        let number = number.clamp(1, MOST_STAVES);
        self.staff_count = self.staff_count.max(number);
        number - 1
    }

    /// The staff that an element names in its `<staff>`.
    pub fn staff_of(&mut self, element: Node<'_, '_>, notices: &mut XmlNotices) -> usize {
        self.staff(element.text_of("staff"), element.offset(), notices)
    }

    /// From what the file writes now to what the part's first transposition would write.
    pub fn retransposition(&self) -> Interval {
        let first = self.first_transposition.unwrap_or(self.transposition);
        Interval {
            steps: self.transposition.steps - first.steps,
            semitones: self.transposition.semitones - first.semitones,
        }
    }

    pub fn retransposed(&self, pitch: SpelledPitch) -> SpelledPitch {
        let Interval { steps, semitones } = self.retransposition();
        pitch.moved((steps, semitones))
    }
}

impl MeasureDraft<'_> {
    pub fn new(place: usize, settings: &PartSettings<'_>) -> Self {
        Self {
            place,
            bar: Bar {
                length: Wholes::ZERO,
                has_meter_symbol: settings.has_meter_symbol,
                ..Bar::new(settings.meter)
            },
            full_length: settings.full_length,
            label: None,
            now: Wholes::ZERO,
            chords: Vec::new(),
            velocities: BTreeMap::new(),
        }
    }

    pub fn advance(&mut self, length: Wholes) {
        self.now += length;
        self.bar.length = self.bar.length.max(self.now);
    }

    /// Adds a sign, on its usual side unless one is given.
    pub fn add(&mut self, offset: Wholes, staff: usize, side: Option<Placement>, sign: Sign) {
        let usual = Direction::new(offset.max(Wholes::ZERO), sign);
        self.bar.directions.push(Direction {
            staff,
            placement: side.unwrap_or(usual.placement),
            ..usual
        });
    }
}

pub(super) fn placement(element: Node<'_, '_>) -> Option<Placement> {
    match element
        .attribute("placement")
        .or(element.attribute("orientation"))?
    {
        "above" | "over" => Some(Placement::Above),
        "below" | "under" => Some(Placement::Below),
        _ => None,
    }
}

/// The pitch that three children of an element spell.
pub(super) fn spelled(
    element: Node<'_, '_>,
    [letter, alter, octave]: [&'static str; 3],
) -> Option<SpelledPitch> {
    Some(SpelledPitch {
        step: letter_step(element.text_of(letter)?)?
            + 7 * (i32::from(element.number_of::<i8>(octave)?) - 4),
        alteration: element.decimal_of(alter).map_or(0, semitones),
    })
}

pub(super) fn letter_step(letter: &str) -> Option<i32> {
    let letter = Some(letter.to_ascii_uppercase()).filter(|letter| letter.len() == 1)?;
    Some("CDEFGAB".find(&letter)? as i32)
}

/// The nearest whole number, within what MIDI's keys could need.
pub(super) fn semitones(number: Wholes) -> i32 {
    number.in_steps(1).clamp(-128, 128) as i32
}
