//! VoiceNames for voices and variables, made from the names of parts.

use std::collections::{HashMap, HashSet};

use musikla_syntax::{rules::functions::Function, tables::programs};

use super::tokens::quoted;
use crate::music::Part;
use crate::theory::Instrument;

/// Hands out words of ASCII letters, digits and `_`, never the same one twice.
#[derive(Default)]
pub(super) struct Identifiers {
    taken: HashSet<String>,
    counts: HashMap<String, usize>,
}

impl Identifiers {
    pub fn make(&mut self, name: &str, is_reserved: impl Fn(&str) -> bool) -> String {
        let words: Vec<&str> = name
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let stem = match words.join("_") {
            stem if stem.is_empty() => "part".to_owned(),
            stem if stem.starts_with(|c: char| c.is_ascii_digit()) => format!("part_{stem}"),
            stem if is_reserved(&stem) => format!("{stem}_part"),
            stem => stem,
        };
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let identifier = if *count == 1 {
                stem.clone()
            } else {
                format!("{stem}_{count}")
            };
            if self.taken.insert(identifier.clone()) {
                return identifier;
            }
        }
    }
}

/// The modifier that selects an instrument, by a name that `is_free` of another meaning.
pub(super) fn selection(instrument: &Instrument, is_free: impl Fn(&str) -> bool) -> String {
    let program = instrument.program().get();
    let is_standard_kit = instrument.is_percussion() && program == 1;
    let name = if *instrument == Instrument::default() {
        "piano"
    } else {
        instrument.name()
    };
    match instrument.bank() {
        bank if (bank == 0 || is_standard_kit) && is_free(name) => format!(":{name}"),
        0 => format!("I{program}"),
        bank => format!("setinstrument({program}, {bank})"),
    }
}

/// The voices that a text declares: one for each name, with its first instrument.
pub(super) struct VoiceNames<'a> {
    /// Each with the name that it stands for.
    voices: Vec<(String, &'a Instrument, &'a str)>,
    /// Whether the names are kept as they are, and any function may be called.
    is_for_score: bool,
    indices: HashMap<&'a str, usize>,
    identifiers: Identifiers,
}

impl<'a> VoiceNames<'a> {
    pub fn of(parts: impl Iterator<Item = &'a Part>, is_for_score: bool) -> Self {
        let mut names = Self {
            voices: Vec::new(),
            is_for_score,
            indices: HashMap::new(),
            identifiers: Identifiers::default(),
        };
        for part in parts {
            if let Some(name) = part
                .name
                .as_deref()
                .filter(|name| !names.indices.contains_key(name))
            {
                names.indices.insert(name, names.voices.len());
                // In a script a voice would hide the function of its name.
                let is_reserved = |word: &str| {
                    [programs::DEFAULT, "cc", "bend", "setinstrument"].contains(&word)
                        || is_for_score && Function::in_scripts(word).is_some()
                };
                names.voices.push((
                    names.identifiers.make(name, is_reserved),
                    &part.instrument,
                    name,
                ));
            }
        }
        names
    }

    pub fn declarations(&self) -> String {
        let lines = self.voices.iter().map(|(voice, instrument, name)| {
            let selection = self.selection(instrument);
            match self.is_for_score && voice != name {
                true => format!(
                    "${voice} = voices\\create({}, {selection});\n",
                    quoted(name)
                ),
                false => format!(":{voice} = {selection};\n"),
            }
        });
        lines
            .chain((!self.voices.is_empty()).then(|| "\n".to_owned()))
            .collect()
    }

    /// What a part starts with.
    pub fn voice(&self, part: &Part) -> String {
        match part
            .name
            .as_deref()
            .and_then(|name| self.indices.get(name))
            .map(|index| &self.voices[*index])
        {
            Some((voice, instrument, _)) if **instrument == part.instrument => format!(":{voice}"),
            Some((voice, ..)) => format!(":{voice} {}", self.selection(&part.instrument)),
            None => self.selection(&part.instrument),
        }
    }

    fn selection(&self, instrument: &Instrument) -> String {
        selection(instrument, |name| !self.identifiers.taken.contains(name))
    }
}
