//! Keeping the parts of a file apart, and the sounds of each together.

use std::collections::HashMap;

use crate::{Context, Voice, theory::Instrument};

/// Parts with one name would merge in every output, so later ones are numbered.
#[derive(Debug, Default)]
pub(crate) struct PartNames(HashMap<String, usize>);

/// What the events of one part go by.
pub(crate) struct PartName {
    pub voice: Voice,
    /// It has a name only because nothing else holds the sounds of one part together.
    is_stand_in: bool,
}

impl PartNames {
    /// The name of the next part. One with none goes by the instrument of its first note.
    pub fn next(
        &mut self,
        name: Option<&str>,
        instrument: &Instrument,
        changes_program: bool,
    ) -> PartName {
        let stem = name.map_or_else(|| instrument.to_string(), str::to_owned);
        let count = self.0.entry(stem.clone()).or_default();
        *count += 1;
        let is_nameless = name.is_none() && *count == 1;
        let voice = match *count {
            1 if is_nameless && !changes_program => Voice::new(),
            1 => Voice::new().named(stem),
            count => Voice::new().named(format!("{stem} {count}")),
        };
        PartName {
            voice,
            is_stand_in: is_nameless && changes_program,
        }
    }
}

impl PartName {
    /// The settings that a user sees for the part, from those of its first note.
    pub fn opening(&self, first_note: &Context) -> Context {
        match self.is_stand_in {
            true => first_note.with(Voice {
                name: Some(None),
                ..Voice::new()
            }),
            false => first_note.clone(),
        }
    }
}
