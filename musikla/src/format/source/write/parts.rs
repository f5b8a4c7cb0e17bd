//! Sorts events into parts, and each part's notes into lanes.

use std::collections::HashMap;

use musikla_syntax::document::Credits;
use musikla_syntax::tables::limits::{CHORD_NOTES, LENGTH_FIGURE};

use super::grid::{TickGrid, common_divisor};
use super::lane::{LaneContent, LaneItem, LaneWriter, StatedSettings};
use super::lines::indented;
use super::tokens::multiple;
use crate::format::source::dialect::Dialect;
use crate::music::Part;
use crate::theory::{Fraction, Time};
use crate::{Annotation, Event, EventKind, Note, Result};

/// A piece with each part as text.
#[derive(Debug, Default)]
pub(super) struct Printout {
    pub credits: Credits,
    /// The line for `conduct`.
    pub conductor: Option<String>,
    pub parts: Vec<PrintedPart>,
}

#[derive(Debug)]
pub(super) struct PrintedPart {
    pub part: Part,
    /// Everything after the voice: a line of modifiers, and then the music.
    pub body: String,
}

#[derive(Default)]
struct PartItems {
    calls: Vec<LaneItem>,
    chords: Vec<LaneItem>,
}

impl Printout {
    pub fn of(events: &[Event], end: Time, dialect: Dialect) -> Result<Self> {
        let grid = TickGrid::of(events, end)?;
        let mut printout = Self::default();
        let mut parts: Vec<(Part, PartItems)> = Vec::new();
        let mut indices: HashMap<&Part, usize> = HashMap::new();
        for event in events {
            let call = match &event.kind {
                EventKind::Note(_) => None,
                EventKind::Control(control) => {
                    Some(format!("cc({}, {})", control.controller(), control.value()))
                }
                EventKind::Bend(bend) => Some(format!("bend({})", bend.get())),
                other => {
                    printout.keep_credits(other);
                    continue;
                }
            };
            let index = *indices.entry(event.context.part()).or_insert_with(|| {
                parts.push((event.context.part().clone(), PartItems::default()));
                parts.len() - 1
            });
            let (entries, start) = (&mut parts[index].1, grid.tick_at(event.start));
            entries.calls.extend(call.map(|call| LaneItem {
                start,
                end: start,
                content: LaneContent::Call(call),
            }));
            if let Some(note) = event.note() {
                entries.add_note(note, event, start, grid.tick_at(event.end()).max(start));
            }
        }

        let end = grid.tick_at(end);
        if parts.is_empty() && end > 0 {
            parts.push(Default::default());
        }
        let entries = parts
            .iter()
            .flat_map(|(_, entries)| entries.calls.iter().chain(&entries.chords));
        // If the piece ends in silence, its first part waits for the end.
        let mut waits = entries.map(|entry| entry.end).all(|last| last < end);
        for (part, entries) in parts {
            printout.parts.push(PrintedPart {
                part,
                body: entries.write(&grid, dialect, end, std::mem::take(&mut waits))?,
            });
        }
        Ok(printout)
    }

    fn keep_credits(&mut self, kind: &EventKind) {
        match kind {
            EventKind::Annotation(Annotation::Title(title)) if self.credits.title.is_none() => {
                self.credits.title = Some(title.clone())
            }
            EventKind::Annotation(Annotation::Composer(name))
                if self.credits.composer.is_none() =>
            {
                self.credits.composer = Some(name.clone())
            }
            _ => {}
        }
    }
}

impl PartItems {
    fn add_note(&mut self, note: &Note, event: &Event, start: i64, end: i64) {
        // A key signature does not alter drums.
        let signature = event
            .context
            .key()
            .filter(|_| !event.context.instrument().is_percussion());
        let together = self
            .chords
            .iter_mut()
            .rev()
            .take_while(|chord| chord.start == start)
            .take(CHORD_NOTES);
        for chord in together.filter(|chord| chord.end == end) {
            if let LaneContent::Chord {
                pitches,
                velocity,
                key,
            } = &mut chord.content
                && (*velocity, *key) == (note.velocity, signature)
                && pitches.len() < CHORD_NOTES
                && pitches
                    .iter()
                    .all(|pitch| pitch.midi() != note.pitch.midi())
            {
                return pitches.push(note.pitch);
            }
        }
        let content = LaneContent::Chord {
            pitches: vec![note.pitch],
            velocity: note.velocity,
            key: signature,
        };
        self.chords.push(LaneItem {
            start,
            end,
            content,
        });
    }

    /// The unit length, in ticks, that makes the lengths shortest to write.
    fn best_unit(&self, grid: &TickGrid, end: i64) -> i64 {
        let lengths = || self.chords.iter().map(|chord| chord.end - chord.start);
        let edges = self
            .chords
            .iter()
            .chain(&self.calls)
            .flat_map(|entry| [entry.start, entry.end]);
        let finest = edges.fold(grid.per_whole / 16, common_divisor);
        let cost = |unit: &i64| {
            lengths()
                .map(|ticks| multiple(Fraction::ratio(ticks, *unit)).len())
                .sum::<usize>()
        };
        let usual = [4, 8, 16, 2].map(|figure| grid.per_whole / figure);
        usual
            .into_iter()
            // In a unit that is too fine, a long rest would be a sum of thousands of terms.
            .chain(
                [finest]
                    .into_iter()
                    .filter(|unit| end / unit < LENGTH_FIGURE),
            )
            .min_by_key(cost)
            .unwrap_or(finest)
    }

    fn write(self, grid: &TickGrid, dialect: Dialect, end: i64, mut waits: bool) -> Result<String> {
        let unit = self.best_unit(grid, end);
        let first = self.chords.first().map(|chord| &chord.content);
        let (heading, settings) =
            LaneWriter::new(grid, dialect, unit, StatedSettings::default()).heading(first)?;

        let mut lanes: Vec<Vec<LaneItem>> = Vec::new();
        for chord in self.chords {
            match lanes
                .iter_mut()
                .find(|lane| lane.last().is_none_or(|last| last.end <= chord.start))
            {
                Some(lane) => lane.push(chord),
                None => lanes.push(vec![chord]),
            }
        }
        // Controllers come first, so that they act on the notes that start with them.
        let is_prelude = self.calls.iter().all(|call| call.start == 0);
        match lanes.first_mut() {
            Some(lane) if is_prelude => drop(lane.splice(..0, self.calls)),
            _ => lanes.insert(0, self.calls),
        }

        let mut texts = Vec::new();
        for lane in &lanes {
            let last = lane.last().map_or(0, |entry| entry.end);
            let bar_end = if grid.in_bar(last) == 0 {
                last
            } else {
                grid.next_stop(last).min(end)
            };
            let until = if std::mem::take(&mut waits) {
                end
            } else {
                bar_end
            };
            texts.push(LaneWriter::new(grid, dialect, unit, settings).write(lane, until)?);
        }
        Ok(match &texts[..] {
            [only] => format!("{heading}\n{only}"),
            _ => format!(
                "{heading} (\n{}\n)",
                texts
                    .iter()
                    .map(|text| indented(text, 4))
                    .collect::<Vec<_>>()
                    .join("\n|\n")
            ),
        })
    }
}
