//! Keeping the parts of a file apart.

use std::collections::HashMap;

use crate::{Voice, theory::Instrument};

/// Parts with one name would merge in every output, so later ones are numbered.
#[derive(Debug, Default)]
pub(crate) struct PartNames(HashMap<String, usize>);

impl PartNames {
    /// The voice of the next part. One with no name goes by the instrument of its first note.
    pub fn voice(&mut self, name: Option<&str>, instrument: &Instrument) -> Voice {
        let stem = name.map_or_else(|| instrument.to_string(), str::to_owned);
        let count = self.0.entry(stem.clone()).or_default();
        *count += 1;
        match (name, *count) {
            (None, 1) => Voice::new(),
            (Some(name), 1) => Voice::new().named(name),
            (_, count) => Voice::new().named(format!("{stem} {count}")),
        }
    }
}
