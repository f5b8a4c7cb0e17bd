//! The state of one voice, and the bars that it has filled.

use std::collections::HashMap;
use std::ops::Range;

use super::Place;
use super::key::Staff;
use crate::sheet::{
    Bar, DEFAULT_VELOCITY, Item, Note, Notices, Signs, Sound, Spelled, Ties, Wholes, Written, marks,
};

/// Which later notes of the bar an accidental alters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Reach {
    OwnNote,
    OwnOctave,
    #[default]
    EveryOctave,
}

/// What the header sets for all voices, and each may then change.
#[derive(Clone, Debug, Default)]
pub(super) struct Setup {
    pub staff: Staff,
    pub meter: Option<(i64, i64)>,
    pub unit: Option<Wholes>,
    pub sound: Sound,
    pub reach: Reach,
    pub velocity: Option<u8>,
    /// The drum that each written step stands for.
    pub drum_map: HashMap<(i32, i32), u8>,
}

impl Setup {
    pub fn bar_length(&self) -> Option<Wholes> {
        self.meter.map(|(upper, lower)| Wholes::new(upper, lower))
    }

    pub fn unit(&self) -> Wholes {
        let is_short = self.bar_length().is_some_and(|bar| bar < Wholes::new(3, 4));
        self.unit
            .unwrap_or(Wholes::new(1, if is_short { 16 } else { 8 }))
    }
}

/// One note of a chord, as written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Head {
    pub place: Place,
    pub step: i32,
    pub accidental: Option<i32>,
    /// In unit lengths.
    pub length: Wholes,
    pub is_tied: bool,
}

/// A bar line, with the repeat signs on it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BarLine {
    /// How often the section before it is played, or 0.
    pub times: u8,
    /// How often the section after it is played, or 0.
    pub opens: u8,
    pub is_double: bool,
}

/// The last note, chord or rest, which a tie or a broken rhythm may still change.
#[derive(Debug, Default)]
struct Previous {
    bar: usize,
    items: Range<usize>,
    length: Wholes,
    /// The step and alteration of each item, as written.
    heads: Vec<(i32, i32)>,
}

#[derive(Debug, Default)]
pub(super) struct Voice {
    pub name: Option<String>,
    pub setup: Setup,
    /// The finished bars and their signs.
    pub bars: Vec<Bar>,
    pub signs: Vec<Signs>,
    /// For each section in which the voice plays, its index and its first bar.
    pub sections: Vec<(usize, usize)>,
    /// Marks that wait for the next note.
    pub marks: u8,
    /// The factor of the open tuplet, and how many notes it still takes.
    pub tuplet: Option<(Wholes, i64)>,
    bar: Bar,
    bar_signs: Signs,
    offset: Wholes,
    lane: u32,
    accidentals: HashMap<i32, i32>,
    previous: Previous,
    /// By lane, the ties that wait for their second note: the alteration of each step.
    open_ties: HashMap<u32, (Place, HashMap<i32, i32>)>,
    broken: Option<Wholes>,
    /// The settings last written into a bar.
    stated: [Option<Item>; 3],
    /// How often the open repeat is played.
    open_repeat: Option<u8>,
    /// Where a repeat with no opening sign returns to.
    repeat_start: usize,
    /// Whether the bar follows a plain bar line, so that it must be full.
    follows_plain_line: bool,
    holds_several_bars: bool,
    has_repeated: bool,
}

impl Voice {
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            ..Self::default()
        }
    }

    pub fn push(&mut self, item: Item) {
        self.bar.push(self.offset, item);
    }

    /// Adds a note or a chord, or a rest if there are no heads. `length` is in unit lengths.
    pub fn sound(&mut self, heads: &[Head], length: Wholes, notices: &mut Notices<Place>) {
        self.state_settings();
        let mut scale = self.setup.unit() * self.broken.take().unwrap_or(Wholes::ONE);
        if let Some((factor, left)) = self.tuplet {
            scale = scale * factor;
            self.tuplet = (left > 1).then_some((factor, left - 1));
        }
        let tied = self.open_ties.remove(&self.lane);
        let first = self.bar.items.len();
        let mut written = Vec::new();
        for head in heads {
            let held = tied
                .as_ref()
                .and_then(|(_, steps)| steps.get(&head.step).copied());
            let alteration = self.alteration(head, held);
            let Some(note) = self.note(head, alteration, notices) else {
                continue;
            };
            let note = Note {
                length: head.length * scale,
                marks: self.marks,
                ..note
            };
            let ties = Ties {
                lane: self.lane,
                forward: head.is_tied,
                ..Ties::default()
            };
            self.bar.items.push(Written {
                offset: self.offset,
                item: Item::Note(note),
                ties,
            });
            written.push((head.step, alteration));
            if head.is_tied {
                let (_, steps) = self
                    .open_ties
                    .entry(self.lane)
                    .or_insert((head.place, HashMap::new()));
                steps.insert(head.step, alteration);
            }
        }
        if let Some((place, steps)) = tied
            && !written
                .iter()
                .any(|(step, alteration)| steps.get(step) == Some(alteration))
            && self
                .signs
                .last()
                .is_none_or(|signs| signs.times == 0 || self.offset > Wholes::ZERO)
        {
            notices.fault(
                place,
                "this tie leads to no note of the same pitch; a slur is written as (AB)",
            );
        }
        self.marks = 0;
        let length = length * scale;
        self.previous = Previous {
            bar: self.bars.len(),
            items: first..self.bar.items.len(),
            length,
            heads: written,
        };
        self.offset += length;
    }

    pub fn grace(&mut self, head: &Head, notices: &mut Notices<Place>) {
        self.state_settings();
        let alteration = self.alteration(head, None);
        if let Some(note) = self.note(head, alteration, notices) {
            self.push(Item::Note(Note {
                marks: marks::GRACE,
                ..note
            }));
        }
    }

    /// The head as a note of no length.
    fn note(&self, head: &Head, alteration: i32, notices: &mut Notices<Place>) -> Option<Note> {
        // As in abc2midi, an accidental earlier in the bar also picks the drum.
        let drum = [alteration, head.accidental.unwrap_or(0)]
            .iter()
            .find_map(|alteration| self.setup.drum_map.get(&(head.step, *alteration)))
            .map(|key| Spelled::in_key(*key, 0));
        let pitch =
            drum.or_else(|| Spelled::sounding(head.step, alteration, self.setup.staff.shift()));
        if pitch.is_none() {
            notices.fault(head.place, "this note lies outside the MIDI keys 0-127");
        }
        let velocity = self.setup.velocity.unwrap_or(DEFAULT_VELOCITY);
        Some(Note {
            pitch: pitch?,
            length: Wholes::ZERO,
            velocity,
            marks: 0,
            string: 0,
        })
    }

    /// Rests for whole bars.
    pub fn rest_bars(&mut self, count: i64) {
        self.state_settings();
        self.offset += self.setup.bar_length().unwrap_or(Wholes::ONE) * Wholes::new(count, 1);
        self.previous = Previous::default();
        self.holds_several_bars = true;
    }

    /// The alteration of a head, whose accidental then holds for the bar.
    fn alteration(&mut self, head: &Head, held_by_tie: Option<i32>) -> i32 {
        let letter = head.step.rem_euclid(7);
        let slot = if self.setup.reach == Reach::EveryOctave {
            letter
        } else {
            head.step
        };
        if let Some(accidental) = head
            .accidental
            .filter(|_| self.setup.reach != Reach::OwnNote)
        {
            self.accidentals.insert(slot, accidental);
        }
        let in_bar = self.accidentals.get(&slot).copied();
        head.accidental
            .or(held_by_tie)
            .or(in_bar)
            .unwrap_or(self.setup.staff.signature[letter as usize])
    }

    /// Ties the last note or chord to the next. Tells whether there is one.
    pub fn tie(&mut self, place: Place) -> bool {
        let heads = std::mem::take(&mut self.previous.heads);
        if heads.is_empty() {
            return false;
        }
        let bar = self
            .bars
            .get_mut(self.previous.bar)
            .unwrap_or(&mut self.bar);
        for written in &mut bar.items[self.previous.items.clone()] {
            written.ties.forward = true;
        }
        self.open_ties
            .insert(self.lane, (place, heads.into_iter().collect()));
        true
    }

    /// Scales the last note by `first` and the next by `second`. Tells whether there is a last note.
    pub fn break_rhythm(&mut self, first: Wholes, second: Wholes) -> bool {
        let length = std::mem::take(&mut self.previous.length);
        if length == Wholes::ZERO {
            return false;
        }
        let (bar, end) = match self.bars.get_mut(self.previous.bar) {
            Some(Bar { items, length }) => (items, length),
            None => (&mut self.bar.items, &mut self.offset),
        };
        for written in &mut bar[self.previous.items.clone()] {
            if let Item::Note(note) = &mut written.item {
                note.length = note.length * first;
            }
        }
        *end = *end - length + length * first;
        self.broken = Some(second);
        true
    }

    /// Returns to the start of the bar, for notes that sound with those already there.
    pub fn overlay(&mut self) {
        self.bar.length = self.bar.length.max(std::mem::take(&mut self.offset));
        self.previous = Previous::default();
        self.lane += 1;
    }

    pub fn bar_line(&mut self, line: BarLine, place: Place, notices: &mut Notices<Place>) {
        let is_plain = line.times == 0 && line.opens == 0 && !line.is_double;
        self.check_length(is_plain, place, notices);
        let had_notes = self.close_bar();
        self.accidentals.clear();
        self.follows_plain_line = is_plain && (had_notes || self.follows_plain_line);
        if line.times > 0 {
            self.close_repeat(line.times);
        }
        if !is_plain {
            // An ending that has no bar yet starts after this line, as in `|1 |: ...`.
            if had_notes
                || self
                    .signs
                    .last()
                    .is_some_and(|last| last.ending == self.bar_signs.ending)
            {
                self.bar_signs.ending = 0;
            }
        }
        if line.opens > 0 {
            self.bar_signs.opens = true;
            self.open_repeat = Some(line.opens);
        } else if line.is_double && self.open_repeat.is_none() && self.has_repeated {
            self.repeat_start = self.bars.len();
        }
    }

    /// Starts an ending that is played on the passes in `mask`.
    pub fn ending(&mut self, mask: u64) {
        self.close_bar();
        self.bar_signs.ending = mask;
        self.follows_plain_line = false;
    }

    /// Notes that what follows belongs to a section, if it does not already.
    pub fn enter_section(&mut self, section: usize) {
        if self
            .sections
            .last()
            .is_none_or(|(last, _)| *last != section)
        {
            self.close_bar();
            self.sections.push((section, self.bars.len()));
            self.bar_signs.ending = 0;
            self.repeat_start = self.bars.len();
            self.follows_plain_line = false;
        }
    }

    /// Keeps the last bar, even if it holds only settings.
    pub fn finish(&mut self) {
        if !self.close_bar() && !self.bar.items.is_empty() {
            self.bars.push(std::mem::take(&mut self.bar));
            self.signs.push(Signs::default());
        }
    }

    fn close_repeat(&mut self, times: u8) {
        self.has_repeated = true;
        let opened = self.open_repeat.take();
        let in_ending = self.signs.last().is_some_and(|last| last.ending > 1);
        if let Some(first) = self
            .signs
            .get_mut(self.repeat_start)
            .filter(|_| opened.is_none() && !in_ending)
        {
            first.opens |= first.ending == 0;
        }
        if let Some(last) = self.signs.last_mut() {
            last.times = times.max(opened.unwrap_or(0));
        }
        self.repeat_start = self.bars.len();
    }

    /// Ends the bar, unless no time has passed in it. Tells whether it did.
    fn close_bar(&mut self) -> bool {
        self.bar.length = self.bar.length.max(self.offset);
        self.lane = 0;
        if self.bar.length == Wholes::ZERO {
            return false;
        }
        self.offset = Wholes::ZERO;
        self.holds_several_bars = false;
        self.bars.push(std::mem::take(&mut self.bar));
        self.signs.push(self.bar_signs);
        self.bar_signs.opens = false;
        true
    }

    /// A short bar is right at either end of a section; a long one never is.
    fn check_length(&self, before_plain_line: bool, place: Place, notices: &mut Notices<Place>) {
        let (Some((upper, lower)), Some(full)) = (self.setup.meter, self.setup.bar_length()) else {
            return;
        };
        let length = self.bar.length.max(self.offset);
        let is_short =
            length > Wholes::ZERO && length < full && before_plain_line && self.follows_plain_line;
        if (is_short || length > full) && !self.holds_several_bars {
            let beats = length * Wholes::new(lower, 1);
            notices.fault(
                place,
                format!("this bar holds {beats} beats, but the meter is {upper}/{lower}"),
            );
        }
    }

    fn state_settings(&mut self) {
        let Setup {
            staff,
            meter,
            sound,
            ..
        } = &self.setup;
        let settings = [
            meter.and_then(|(upper, lower)| Item::meter(upper, lower)),
            Some(staff.key_item()),
            Some(Item::Sound(Sound {
                drums: sound.drums || staff.is_percussion,
                ..*sound
            })),
        ];
        for (setting, stated) in settings
            .into_iter()
            .zip(std::mem::replace(&mut self.stated, settings))
        {
            if let Some(item) = setting.filter(|_| setting != stated) {
                self.push(item);
            }
        }
    }
}
