//! The notes of one voice, as they are read.

use std::collections::HashMap;

use super::bars::{BarFiller, BarToken, EntryAddress};
use super::lyrics::LyricAligner;
use super::place::{AbcNotices, LineColumn};
use super::setup::VoiceSetup;
use super::written::{JumpSign, VoiceLabel, WrittenVoice};
use crate::document::{Ends, Entry, Interval, MidiProgram, NoteValue, Sign, Tuplet, Wholes};
use crate::rules::timing::Meter;

/// Past so many bars in a tune, a rest of several bars stays one long bar.
const MOST_RESTED_BARS: i64 = 100_000;
pub(super) const UNENDED_SLUR: &str = "this slur has no end";

/// One note of a chord, as written.
#[derive(Clone, Copy, Debug)]
pub(super) struct NoteToken {
    pub place: LineColumn,
    pub step: i32,
    pub accidental: Option<i32>,
    /// In unit lengths.
    pub length: Wholes,
    pub is_tied: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct OpenTuplet {
    /// As its next note has it.
    tuplet: Tuplet,
    notes_left: i64,
}

/// The last note, chord or rest, which a tie or a broken rhythm may still change.
#[derive(Debug, Default)]
struct LastChord {
    /// One for each length among its notes. The first moves the voice on.
    entries: Vec<EntryAddress>,
    is_broken: bool,
    /// The step and alteration of each note, as written.
    pitches: Vec<(i32, i32)>,
}

#[derive(Debug, Default)]
pub(super) struct VoiceReader {
    pub label: VoiceLabel,
    pub setup: VoiceSetup,
    pub filler: BarFiller,
    pub lyrics: LyricAligner,
    /// What is known of the next entry before its notes.
    pub next: Entry,
    /// The last entry, be it a grace note or a rest.
    pub last_entry: Option<EntryAddress>,
    pub tuplet: Option<OpenTuplet>,
    pub open_slurs: Vec<(u32, LineColumn)>,
    /// Signs that wait for a note or a bar line.
    pub waiting_jumps: Vec<(JumpSign, LineColumn)>,
    /// Whether the ottava ends with the next note.
    pub ends_ottava: bool,
    jump_signs: Vec<(usize, JumpSign, LineColumn)>,
    /// That of its first entry. Later notes are written so that they sound right under it.
    pub transposition: Option<Interval>,
    pub first_program: Option<MidiProgram>,
    pub accidentals: HashMap<i32, i32>,
    last_chord: LastChord,
    /// By overlay, the ties that wait for their second note: the alteration of each step.
    pub open_ties: HashMap<u32, (LineColumn, HashMap<i32, i32>)>,
    broken: Option<Wholes>,
}

impl OpenTuplet {
    pub fn new(actual: i64, normal: i64, notes_left: i64) -> Self {
        let tuplet = Tuplet {
            actual,
            normal,
            unit: NoteValue::plain(3),
            bracket: Ends {
                stops: false,
                starts: true,
            },
            is_shown: true,
        };
        Self { tuplet, notes_left }
    }
}

impl VoiceReader {
    pub fn new(id: &str, setup: VoiceSetup) -> Self {
        let mut voice = Self {
            setup,
            ..Self::default()
        };
        voice.label.id = id.to_owned();
        voice
    }

    pub fn direct(&mut self, sign: Sign) {
        self.filler.direct(sign);
    }

    /// Adds a note or a chord, or a rest if there are no notes. `length` is in unit lengths.
    pub fn sound(&mut self, notes: &[NoteToken], length: Wholes, notices: &mut AbcNotices) {
        self.state_settings();
        let tuplet = self.next_tuplet();
        let ratio = tuplet.map_or(Wholes::ONE, Tuplet::ratio);
        let scale = self.setup.unit() * self.broken.take().unwrap_or(Wholes::ONE) * ratio;
        let (mut by_length, pitches) = self.heads(notes, notices);
        let mut entry = std::mem::take(&mut self.next);
        entry.heads = by_length.remove(&length).unwrap_or_default();
        entry.is_hidden |= entry.heads.is_empty() && !notes.is_empty();
        (entry.length, entry.tuplet) = (length * scale, tuplet);
        let (marks, is_sung) = (
            entry.marks,
            !entry.heads.is_empty() && self.filler.overlay == 0,
        );
        let address = self.filler.push(entry);
        let others = by_length.into_iter().map(|(length, heads)| {
            let length = length * scale;
            self.filler.push_beside(Entry {
                length,
                heads,
                marks,
                ..Entry::default()
            })
        });
        self.last_chord = LastChord {
            entries: std::iter::once(address).chain(others).collect(),
            is_broken: false,
            pitches,
        };
        if is_sung {
            self.lyrics.add_note(address);
        }
        self.pass(address, length * scale);
    }

    /// Moves past an entry that takes time.
    fn pass(&mut self, address: EntryAddress, length: Wholes) {
        let opens_bar = self.filler.offset == Wholes::ZERO;
        for (sign, place) in self.waiting_jumps.drain(..) {
            let stands_before = opens_bar && matches!(sign, JumpSign::Segno | JumpSign::Coda);
            self.jump_signs
                .push((address.bar + usize::from(!stands_before), sign, place));
        }
        self.last_entry = Some(address);
        self.filler.offset += length;
        self.end_ottava();
    }

    pub fn end_ottava(&mut self) {
        if std::mem::take(&mut self.ends_ottava) {
            self.direct(Sign::OttavaEnd);
        }
    }

    fn next_tuplet(&mut self) -> Option<Tuplet> {
        let OpenTuplet {
            mut tuplet,
            notes_left,
        } = self.tuplet.take()?;
        self.tuplet = (notes_left > 1).then_some(OpenTuplet {
            tuplet: Tuplet {
                bracket: Ends::default(),
                ..tuplet
            },
            notes_left: notes_left - 1,
        });
        tuplet.bracket.stops = notes_left == 1;
        Some(tuplet)
    }

    /// Rests for whole bars. `rested_bars` counts those that the tune has had.
    pub fn rest_bars(&mut self, count: i64, is_hidden: bool, rested_bars: &mut i64) {
        self.state_settings();
        let is_split = self.filler.is_at_bar_start() && *rested_bars + count <= MOST_RESTED_BARS;
        let (bars, each) = if is_split {
            (count, 1)
        } else {
            (count.min(1), count)
        };
        *rested_bars += bars;
        let length = self.setup.bar_length().unwrap_or(Wholes::ONE) * each.into();
        for bar in 0..bars {
            if bar > 0 {
                self.filler.close_bar();
            }
            let next = std::mem::take(&mut self.next);
            let address = self.filler.push(Entry {
                length,
                is_hidden,
                ..next
            });
            self.pass(address, length);
        }
        self.last_chord = LastChord::default();
        self.filler.holds_several_bars = true;
    }

    /// Ties the last note or chord to the next. Tells whether there is one.
    pub fn tie(&mut self, place: LineColumn) -> bool {
        let pitches = std::mem::take(&mut self.last_chord.pitches);
        if pitches.is_empty() {
            return false;
        }
        for address in &self.last_chord.entries {
            let heads = &mut self.filler.entry_mut(*address).heads;
            heads.iter_mut().for_each(|head| head.tie.starts = true);
        }
        (self.open_ties).insert(self.filler.overlay, (place, pitches.into_iter().collect()));
        true
    }

    /// Scales the last note by `first` and the next by `second`. Tells whether there is a last note.
    pub fn break_rhythm(&mut self, first: Wholes, second: Wholes) -> bool {
        let is_new = !std::mem::replace(&mut self.last_chord.is_broken, true);
        let Some(&main) = self.last_chord.entries.first().filter(|_| is_new) else {
            return false;
        };
        for address in &self.last_chord.entries {
            let entry = self.filler.entry_mut(*address);
            entry.length = entry.length * first;
        }
        let length = self.filler.entry_mut(main).length;
        self.filler.move_on(main, length);
        self.broken = Some(second);
        true
    }

    pub fn overlay(&mut self) {
        self.filler.start_overlay();
        self.last_chord = LastChord::default();
    }

    pub fn bar_line(&mut self, line: BarToken, place: LineColumn, notices: &mut AbcNotices) {
        if let Some(((upper, lower), full)) = self.setup.meter.zip(self.setup.bar_length())
            && let Some(length) = self.filler.wrong_length(full, line)
        {
            let beats = length * lower.into();
            let fault = format!("this bar holds {beats} beats, but the meter is {upper}/{lower}");
            notices.fault(place, fault);
        }
        self.end_ottava();
        // A sign on the bar line, such as a fermata, is drawn at the end of the bar.
        if let Some(last) = self.last_entry.filter(|_| !self.filler.is_at_bar_start()) {
            let entry = self.filler.entry_mut(last);
            entry.marks = entry.marks.union(std::mem::take(&mut self.next.marks));
        }
        self.filler.bar_line(line);
        self.place_jumps_at_bar_line();
        self.lyrics.add_bar_line();
        self.accidentals.clear();
    }

    fn place_jumps_at_bar_line(&mut self) {
        let line = self.filler.bars.len();
        let signs = self.waiting_jumps.drain(..);
        self.jump_signs
            .extend(signs.map(|(sign, place)| (line, sign, place)));
    }

    /// From the letters of this place to the pitches on the page.
    pub fn page_shift(&mut self) -> Interval {
        let here = self.setup.staff.transposition();
        let first = *self.transposition.get_or_insert(here);
        Interval {
            steps: here.steps - first.steps,
            semitones: here.semitones - first.semitones,
        }
    }

    pub fn state_settings(&mut self) {
        let key = self.page_shift().key(self.setup.staff.key());
        let meter = self
            .setup
            .meter
            .and_then(|(upper, lower)| Meter::new(upper, lower));
        let clef = self.setup.staff.clef.unwrap_or_default();
        self.filler
            .state(meter, self.setup.has_meter_symbol, clef, key);
    }

    pub fn finish(mut self, notices: &mut AbcNotices) -> WrittenVoice {
        self.end_ottava();
        self.filler.close_bar();
        self.place_jumps_at_bar_line();
        for (_, place) in self.open_slurs {
            notices.skip(place, UNENDED_SLUR);
        }
        WrittenVoice {
            label: self.label,
            program: self.first_program,
            transposition: self.transposition.unwrap_or_default(),
            has_stated_clef: self.setup.staff.clef.is_some(),
            sections: std::mem::take(&mut self.filler.sections),
            bars: self.filler.finish(),
            jump_signs: self.jump_signs,
        }
    }
}
