//! A piece in a few lines.

use std::{collections::HashMap, io::Write};

use super::{staged::Staged, writer::FormatWriter};
use crate::{
    Event, Result, Warning,
    music::Part,
    theory::{Pitch, Time},
};

#[derive(Default)]
pub(super) struct Summary {
    parts: Vec<PartSummary>,
    indexes: HashMap<Part, usize>,
    /// The part of the last note. Another is nearly always in the same, the next or the first.
    latest: usize,
}

struct PartSummary {
    part: Part,
    notes: u64,
    lowest: Pitch,
    highest: Pitch,
}

impl FormatWriter for Summary {
    fn write(&mut self, event: &Event, _: &mut Staged) -> Result<()> {
        let Some(note) = event.note() else {
            return Ok(());
        };
        let (part, pitch) = (event.context.part(), note.pitch);
        let is_at = |index: &usize| {
            self.parts
                .get(*index)
                .is_some_and(|tally| tally.part == *part)
        };
        let near = [self.latest, self.latest + 1, 0].into_iter().find(is_at);
        self.latest = near.unwrap_or_else(|| {
            *self.indexes.entry(part.clone()).or_insert_with(|| {
                self.parts.push(PartSummary {
                    part: part.clone(),
                    notes: 0,
                    lowest: pitch,
                    highest: pitch,
                });
                self.parts.len() - 1
            })
        });
        let tally = &mut self.parts[self.latest];
        tally.notes += 1;
        tally.lowest = tally.lowest.min(pitch);
        tally.highest = tally.highest.max(pitch);
        Ok(())
    }

    fn finish(&mut self, end: Time, file: &mut Staged) -> Result<Vec<Warning>> {
        writeln!(
            file,
            "notes {}",
            self.parts.iter().map(|tally| tally.notes).sum::<u64>()
        )?;
        writeln!(file, "length {end}")?;
        writeln!(file, "parts {}", self.parts.len())?;
        for PartSummary {
            part,
            notes,
            lowest,
            highest,
        } in &self.parts
        {
            let mut label = part.to_string().replace(char::is_control, " ");
            if label != part.instrument.to_string() {
                label = format!("{label} ({})", part.instrument);
            }
            let noun = if *notes == 1 { "note" } else { "notes" };
            writeln!(file, "  {label}: {notes} {noun}, {lowest} to {highest}")?;
        }
        Ok(Vec::new())
    }
}
