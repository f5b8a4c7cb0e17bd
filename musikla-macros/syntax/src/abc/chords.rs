//! From the letters of a note or chord to its pitches.

use std::collections::{BTreeMap, HashMap};

use super::place::AbcNotices;
use super::setup::AccidentalReach;
use super::voice::{NoteToken, VoiceReader};
use crate::document::{DEFAULT_VELOCITY, Entry, Grace, Head, NoteValue, Wholes};
use crate::rules::pitch::SpelledPitch;

/// The notes of one chord may differ in length.
type HeadsByLength = BTreeMap<Wholes, Vec<Head>>;

impl VoiceReader {
    /// Adds a grace note or chord, whose lengths count eighths.
    pub fn grace(&mut self, notes: &[NoteToken], kind: Grace, notices: &mut AbcNotices) {
        self.state_settings();
        let head = |note| {
            let alteration = self.alteration(note, None);
            self.head(note, alteration, notices)
        };
        let mut heads: Vec<_> = notes.iter().filter_map(head).collect();
        if heads.is_empty() {
            return;
        }
        sort_upward(&mut heads);
        let value = NoteValue::of_length(notes[0].length.scaled(1, 8));
        self.last_entry = Some(self.filler.push(Entry {
            heads,
            grace: Some(kind),
            value: value.or(Some(NoteValue::plain(3))),
            marks: std::mem::take(&mut self.next.marks),
            slurs: std::mem::take(&mut self.next.slurs),
            ..Entry::default()
        }));
    }

    /// The heads, and the step and alteration of each as written.
    pub fn heads(
        &mut self,
        notes: &[NoteToken],
        notices: &mut AbcNotices,
    ) -> (HeadsByLength, Vec<(i32, i32)>) {
        let overlay = self.filler.overlay;
        let tied = self.open_ties.remove(&overlay);
        let (mut by_length, mut pitches) = (HeadsByLength::new(), Vec::new());
        for note in notes {
            let held = tied.as_ref().and_then(|(_, steps)| steps.get(&note.step));
            let alteration = self.alteration(note, held.copied());
            let Some(head) = self.head(note, alteration, notices) else {
                continue;
            };
            by_length.entry(note.length).or_default().push(head);
            pitches.push((note.step, alteration));
            if note.is_tied {
                let open = self.open_ties.entry(overlay);
                let (_, steps) = open.or_insert((note.place, HashMap::new()));
                steps.insert(note.step, alteration);
            }
        }
        by_length.values_mut().for_each(|heads| sort_upward(heads));
        let follows_repeat = self.filler.offset == Wholes::ZERO
            && (self.filler.bars.last()).is_some_and(|last| last.bar.form.times > 0);
        if let Some((place, steps)) = tied.filter(|_| !follows_repeat)
            && !(pitches.iter()).any(|(step, alteration)| steps.get(step) == Some(alteration))
        {
            let fault = "this tie leads to no note of the same pitch; a slur is written as (AB)";
            notices.fault(place, fault);
        }
        (by_length, pitches)
    }

    fn head(
        &mut self,
        note: &NoteToken,
        alteration: i32,
        notices: &mut AbcNotices,
    ) -> Option<Head> {
        // As in abc2midi, an accidental earlier in the bar also picks the drum.
        let drum = [alteration, note.accidental.unwrap_or(0)]
            .iter()
            .find_map(|alteration| self.setup.drum_map.get(&(note.step, *alteration)))
            .map(|key| SpelledPitch::in_key(*key, 0));
        let letter = SpelledPitch {
            step: note.step,
            alteration,
        };
        let Some(sounding) = drum.or_else(|| self.setup.staff.shift().pitch(letter)) else {
            notices.fault(note.place, "this note lies outside the MIDI keys 0-127");
            return None;
        };
        let program = self.setup.sound();
        self.first_program.get_or_insert(program);
        let back = -self
            .transposition
            .filter(|_| !program.is_drums)
            .unwrap_or_default();
        let mut head = Head::new(sounding.moved((back.steps, back.semitones)), program);
        head.velocity = self.setup.velocity.unwrap_or(DEFAULT_VELOCITY);
        head.tie.starts = note.is_tied;
        Some(head)
    }

    /// The alteration of a note, whose accidental then holds for the bar.
    fn alteration(&mut self, note: &NoteToken, held_by_tie: Option<i32>) -> i32 {
        let (letter, reach) = (note.step.rem_euclid(7), self.setup.reach);
        let slot = if reach == AccidentalReach::EveryOctave {
            letter
        } else {
            note.step
        };
        if let Some(accidental) = note
            .accidental
            .filter(|_| reach != AccidentalReach::OwnNote)
        {
            self.accidentals.insert(slot, accidental);
        }
        let in_bar = self.accidentals.get(&slot).copied();
        (note.accidental.or(held_by_tie).or(in_bar))
            .unwrap_or(self.setup.staff.signature[letter as usize])
    }
}

fn sort_upward(heads: &mut [Head]) {
    heads.sort_by_key(|head| (head.pitch.key(), head.pitch.step));
}
