//! The bars of one part. Text has no lengths, so each chord rings until the next.

use std::sync::Arc;

use musikla_syntax::document::{
    Bar, Entry, Head, Measure, MidiProgram, Part, Staff, Strings, Wholes, number_bars,
};
use musikla_syntax::rules::{pitch::SpelledPitch, timing::Meter};

use super::system::TabChord;
use crate::format::reading::ReadFailure;
use crate::theory::Tuning;

/// The programs, from 0, of a tab that names no instrument.
const GUITAR: u8 = 25;
const BASS: u8 = 33;
/// The key below which only a bass has a string.
const BASS_TOP: u8 = 50;

#[derive(Default)]
pub(super) struct TabPart {
    tuning: Option<Tuning>,
    program: MidiProgram,
    bars: Vec<Bar>,
    /// The chords of each bar.
    entries: Vec<Vec<Entry>>,
    end: Wholes,
    has_notes: bool,
}

impl TabPart {
    pub fn tuning(&self) -> Option<&Tuning> {
        self.tuning.as_ref()
    }

    pub fn end(&self) -> Wholes {
        self.end
    }

    pub fn has_notes(&self) -> bool {
        self.has_notes
    }

    pub fn tune(&mut self, tuning: Tuning, program: Option<u8>) {
        let is_bass = tuning.strings().iter().all(|key| key.midi() < BASS_TOP);
        self.program.number = program.unwrap_or(if is_bass { BASS } else { GUITAR });
        self.tuning = Some(tuning);
    }

    /// A part that waits, in one long bar, until this one has ended.
    pub fn successor(&self) -> Self {
        let meter = self.bars.last().map_or(Meter::DEFAULT, |bar| bar.meter);
        Self {
            bars: vec![Bar {
                length: self.end,
                ..Bar::new(meter)
            }],
            entries: vec![Vec::new()],
            end: self.end,
            ..Self::default()
        }
    }

    pub fn add_bar(
        &mut self,
        bar: Bar,
        chords: &[TabChord],
        offsets: &[Wholes],
    ) -> Result<(), ReadFailure> {
        let mut entries = Vec::new();
        // A note rings into the next bar only if another note there ends it.
        if let Some(&first) = offsets.first().filter(|first| **first > Wholes::ZERO)
            && let Some(ringing) = self.entries.last_mut().and_then(|bar| bar.last_mut())
        {
            let mut heads = ringing.heads.clone();
            heads.iter_mut().for_each(|head| head.tie.stops = true);
            (ringing.heads.iter_mut()).for_each(|head| head.tie.starts = true);
            entries.push(chord(Wholes::ZERO, first, heads));
        }
        let ends = offsets.iter().skip(1).chain([&bar.length]);
        for ((written, start), end) in chords.iter().zip(offsets).zip(ends) {
            entries.push(chord(*start, *end, self.heads(written)?));
        }
        self.has_notes |= !entries.is_empty();
        self.end += bar.length;
        self.bars.push(bar);
        self.entries.push(entries);
        Ok(())
    }

    fn heads(&self, chord: &TabChord) -> Result<Vec<Head>, ReadFailure> {
        let mut heads = Vec::new();
        for (stop, place) in chord.stops.iter().rev() {
            let pitch = (self.tuning.as_ref())
                .and_then(|tuning| tuning.pitch(*stop))
                .ok_or_else(|| place.fail(format!("this string has no fret {}", stop.fret)))?;
            heads.push(Head {
                string: Some(stop.string),
                ..Head::new(SpelledPitch::in_key(pitch.midi(), 0), self.program)
            });
        }
        heads.sort_by_key(|head| head.pitch.key());
        Ok(heads)
    }

    /// The part, unless it has no notes.
    pub fn finish(mut self, name: Option<Arc<str>>) -> Option<Part> {
        let tuning = self.tuning.filter(|_| self.has_notes)?;
        number_bars(&mut self.bars);
        let measure = |entries| Measure {
            voices: vec![entries],
            ..Measure::default()
        };
        Some(Part {
            name,
            program: self.program,
            strings: Some(Strings {
                keys: tuning.strings().iter().rev().map(|s| s.midi()).collect(),
                capo: tuning.capo(),
            }),
            bars: self.bars,
            staves: vec![Staff {
                measures: self.entries.into_iter().map(measure).collect(),
                has_stated_clefs: false,
            }],
            ..Part::default()
        })
    }
}

fn chord(start: Wholes, end: Wholes, heads: Vec<Head>) -> Entry {
    Entry {
        offset: start,
        length: end - start,
        heads,
        ..Entry::default()
    }
}
