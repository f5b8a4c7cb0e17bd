//! Reads the measures of one part.

use std::collections::{BTreeMap, HashMap, HashSet};

use musikla_syntax::sheet::{self, Bar, Interval, Item, MOST_PASSES, Part, Signs, Spelled, Wholes};
use roxmltree::Node;

use super::XmlNotices;
use super::document::Element;
use super::instruments::Instruments;
use super::notes::{self, Head};

const MOST_STRINGS: u8 = 64;

pub(super) struct PartReader<'a> {
    pub bars: Vec<Bar>,
    pub signs: Vec<Signs>,
    pub extents: Vec<Extent>,
    /// The length that the meter gives to each bar.
    pub full_lengths: Vec<Wholes>,
    part: Part,
    pub(super) instruments: Instruments<'a>,
    /// The length of one unit of `<duration>`.
    division: Wholes,
    pub(super) shift: Interval,
    written_key: Option<(i32, bool)>,
    full_length: Wholes,
    velocity: u8,
    pub(super) tab_staves: HashSet<&'a str>,
    pub(super) lanes: HashMap<Option<&'a str>, u32>,
    /// The ending under which the next bar lies, and whether a repeat opens there.
    next_signs: Signs,
    /// A repeat has opened, and not yet closed.
    is_in_repeat: bool,
}

/// How far the parts fill one bar.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// To the end of the last note.
    sounding: Wholes,
    /// With rests, in the part that fills it least and in the one that fills it most.
    shortest: Wholes,
    longest: Wholes,
}

impl Extent {
    pub fn merge(self, other: Self) -> Self {
        Self {
            sounding: self.sounding.max(other.sounding),
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
        }
    }

    /// Notes may stretch a bar past its `full` length, but rests only if they do so in every part.
    fn length(self, full: Wholes) -> Wholes {
        match self.longest {
            Wholes::ZERO => full,
            longest => longest.min(full.max(self.shortest)).max(self.sounding),
        }
    }
}

/// The measure being read.
#[derive(Default)]
pub(super) struct Measure {
    pub bar: Bar,
    pub signs: Signs,
    pub now: Wholes,
    /// Where the last note started, for the other notes of its chord.
    pub chord_start: Wholes,
    pub chord_lane: u32,
    pub chord_count: usize,
    pub heads: Vec<Head>,
    /// Velocities by place, since a mark also governs the voices written before it.
    pub dynamics: BTreeMap<Wholes, u8>,
}

impl Measure {
    pub fn advance(&mut self, length: Wholes) {
        self.now += length;
        self.bar.length = self.bar.length.max(self.now);
    }
}

impl<'a> PartReader<'a> {
    /// `entry` is the part's `<score-part>`.
    pub fn new(entry: Option<Node<'a, '_>>) -> Self {
        let name = entry.and_then(|entry| entry.text_of("part-name"));
        let name = name.map(|name| name.split_whitespace().collect::<Vec<_>>().join(" "));
        Self {
            bars: Vec::new(),
            signs: Vec::new(),
            part: Part {
                name,
                ..Part::default()
            },
            instruments: entry.map(Instruments::of).unwrap_or_default(),
            division: Wholes::new(1, 4),
            shift: Interval::default(),
            written_key: None,
            extents: Vec::new(),
            full_lengths: Vec::new(),
            full_length: Wholes::ONE,
            velocity: sheet::DEFAULT_VELOCITY,
            tab_staves: HashSet::new(),
            lanes: HashMap::new(),
            next_signs: Signs::default(),
            is_in_repeat: false,
        }
    }

    pub fn measure(&mut self, content: Node<'a, '_>, notices: &mut XmlNotices) {
        let mut measure = Measure {
            signs: self.next_signs,
            ..Measure::default()
        };
        self.next_signs.opens = false;
        for element in content.children() {
            match element.name() {
                "note" => self.note(element, &mut measure, notices),
                "backup" => {
                    measure.now =
                        (measure.now - self.duration(element).unwrap_or_default()).max(Wholes::ZERO)
                }
                "forward" => measure.advance(self.duration(element).unwrap_or_default()),
                "attributes" => self.attributes(element, &mut measure, notices),
                "direction" => self.direction(element, &mut measure, notices),
                "sound" => self.sound(element, measure.now, &mut measure),
                "barline" => self.bar_line(element, &mut measure.signs, notices),
                "harmony" => notices.skip(element.offset(), "chord symbols are not played"),
                "figured-bass" => notices.skip(element.offset(), "figured bass is not played"),
                _ => {}
            }
        }
        self.velocity = notes::settle(&mut measure, self.velocity);
        let ends = measure.bar.items.iter().map(|written| match written.item {
            Item::Note(note) => written.offset + note.length,
            _ => Wholes::ZERO,
        });
        let filled = measure.bar.length;
        self.extents.push(Extent {
            sounding: ends.max().unwrap_or_default().min(filled),
            shortest: filled,
            longest: filled,
        });
        self.bars.push(measure.bar);
        self.signs.push(measure.signs);
        self.full_lengths.push(self.full_length);
    }

    /// The part and its bars, which take the lengths that all parts share.
    pub fn finish(mut self, extents: &[Extent], sets_tempo: bool) -> (Part, Vec<Bar>) {
        for ((bar, shared), &full) in self.bars.iter_mut().zip(extents).zip(&self.full_lengths) {
            bar.length = shared.length(full);
        }
        // A return to the start must also return to the opening tempo.
        if let Some(first) = self.bars.first_mut().filter(|_| sets_tempo) {
            first.push(Wholes::ZERO, Item::Tempo(sheet::DEFAULT_TEMPO));
            first.items.rotate_right(1);
        }
        (self.part, self.bars)
    }

    pub(super) fn wholes(&self, divisions: Wholes) -> Wholes {
        divisions * self.division
    }

    pub(super) fn duration(&self, element: Node<'_, '_>) -> Option<Wholes> {
        element
            .decimal_of("duration")
            .filter(|duration| *duration >= Wholes::ZERO)
            .map(|duration| self.wholes(duration))
    }

    fn attributes(
        &mut self,
        attributes: Node<'a, '_>,
        measure: &mut Measure,
        notices: &mut XmlNotices,
    ) {
        for element in attributes.children() {
            match element.name() {
                "divisions" => match element
                    .content()
                    .and_then(Wholes::parse)
                    .filter(|count| *count > Wholes::ZERO)
                {
                    Some(count) => self.division = Wholes::new(1, 4) / count,
                    None => {
                        notices.fault(element.offset(), "<divisions> must hold a positive number")
                    }
                },
                "key" => match element.number_of("fifths") {
                    Some(sharps) => {
                        self.written_key = Some((
                            sharps,
                            matches!(element.text_of("mode"), Some("minor" | "aeolian")),
                        ))
                    }
                    None => notices.skip(
                        element.offset(),
                        "a key signature of its own making is not kept",
                    ),
                },
                "time" => self.time(element, measure, notices),
                "transpose" => {
                    let number = |name| {
                        element
                            .decimal_of(name)
                            .map(|value| value.round().clamp(-127, 127) as i32)
                    };
                    let (semitones, octaves) = (
                        number("chromatic").unwrap_or(0),
                        number("octave-change").unwrap_or(0),
                    );
                    let steps =
                        number("diatonic").unwrap_or(Interval::of_semitones(semitones).steps);
                    self.shift = Interval {
                        steps: steps + 7 * octaves,
                        semitones: semitones + 12 * octaves,
                    };
                }
                "clef" if element.text_of("sign") == Some("TAB") => {
                    self.tab_staves
                        .insert(element.attribute("number").unwrap_or("1"));
                }
                "staff-details" => self.tuning(element),
                _ => {}
            }
        }
        if let Some((sharps, minor)) = self.written_key {
            measure
                .bar
                .push(measure.now, Item::Key(self.shift.signature(sharps), minor));
        }
    }

    fn time(&mut self, time: Node<'_, '_>, measure: &mut Measure, notices: &mut XmlNotices) {
        let sum = |node: Node<'_, '_>| {
            node.content()?
                .split('+')
                .map(|term| term.trim().parse::<u16>().ok().map(i64::from))
                .sum()
        };
        let (mut length, mut lower) = (Wholes::ZERO, 0);
        for (beats, kind) in time.named("beats").zip(time.named("beat-type")) {
            if let (Some(beats), Some(kind)) = (sum(beats), sum(kind)) {
                length += Wholes::new(beats, kind);
                lower = kind.max(lower);
            }
        }
        if length > Wholes::ZERO {
            self.full_length = length;
        }
        match Item::meter((length * Wholes::new(lower, 1)).round(), lower) {
            Some(meter) => measure.bar.push(measure.now, meter),
            None if time.child("senza-misura").is_some() => {}
            None => notices.skip(time.offset(), "this meter is not kept"),
        }
    }

    fn tuning(&mut self, details: Node<'_, '_>) {
        let string = |tuning: Node<'_, '_>| {
            let step = notes::step(tuning, "tuning-step", "tuning-octave")?;
            let pitch = Spelled::sounding(
                step,
                tuning.number_of("tuning-alter").unwrap_or(0),
                self.shift,
            )?;
            Some((
                tuning
                    .attribute("line")?
                    .parse::<u8>()
                    .ok()
                    .filter(|line| *line < MOST_STRINGS)?,
                pitch.key() as u8,
            ))
        };
        // Lines count from the bottom of the staff, and strings from the top.
        let by_line: BTreeMap<u8, u8> = details.named("staff-tuning").filter_map(string).collect();
        if !by_line.is_empty() {
            self.part.strings = by_line.into_values().rev().collect();
        }
        self.part.capo = details.number_of("capo").unwrap_or(self.part.capo);
    }

    fn bar_line(&mut self, line: Node<'_, '_>, signs: &mut Signs, notices: &mut XmlNotices) {
        let is_left = line.attribute("location") == Some("left");
        if let Some(ending) = line.child("ending") {
            let numbers = ending
                .attribute("number")
                .unwrap_or_default()
                .split(|c: char| !c.is_ascii_digit());
            let mask = numbers
                .filter_map(|number| number.parse().ok())
                .fold(0, |mask, pass| mask | Signs::pass(pass));
            if ending.attribute("type") == Some("start") {
                (signs.ending, self.next_signs.ending) = (mask, mask);
            } else {
                // A bracket with no start, over a repeat sign, can only be a first ending.
                if signs.ending == 0 && !is_left && line.child("repeat").is_some() {
                    signs.ending = Signs::pass(1);
                }
                self.next_signs.ending = 0;
            }
        }
        let Some(repeat) = line.child("repeat") else {
            return;
        };
        if repeat.attribute("direction") == Some("forward") {
            if line.attribute("location") == Some("right") {
                // A bar line holds one repeat, so some programs write `:||:` as its second half.
                if self.is_in_repeat {
                    signs.times = signs.times.max(2);
                }
                self.next_signs.opens = true;
            } else {
                signs.opens = true;
            }
            self.is_in_repeat = true;
            return;
        }
        self.is_in_repeat = false;
        let times = repeat
            .attribute("times")
            .and_then(|times| times.trim().parse::<u32>().ok())
            .unwrap_or(2);
        if times > MOST_PASSES.into() {
            notices.skip(
                repeat.offset(),
                format!("a section is played at most {MOST_PASSES} times"),
            );
        }
        self.next_signs.ending = 0;
        self.signs
            .last_mut()
            .filter(|_| is_left)
            .unwrap_or(signs)
            .times = times.clamp(1, MOST_PASSES.into()) as u8;
    }
}
