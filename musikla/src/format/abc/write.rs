//! A document as one tune of ABC 2.1.
//!
//! Each voice of each staff is first planned: it gets the notes that ABC can hold, and its share
//! of the signs. The plans are then printed system by system.

mod bar_lines;
mod dialect;
mod header;
mod lengths;
mod links;
mod lyrics;
mod notes;
mod omissions;
mod pitches;
mod plan;
mod settings;
mod signs;
mod silences;
mod staves;
mod systems;
mod tempos;
mod text;
mod voice;

use std::fmt::Write;

use musikla_syntax::document::Document;

pub(in crate::format) use self::{
    dialect::{AbcDialect, MOST_ENGRAVED_VOICES},
    systems::engraved_scale,
};
use self::{omissions::AbcOmissions, voice::AbcVoiceWriter};
use crate::Warning;

/// The document must be a transcription that is laid out.
pub(in crate::format) fn tune(
    document: &Document,
    dialect: AbcDialect,
    warnings: &mut Vec<Warning>,
) -> String {
    let mut omissions = AbcOmissions::new(dialect);
    let plans = staves::plan_voices(document, dialect, &mut omissions);
    let mut abc = header::header(document, &plans, dialect);
    let bars = &document.parts[0].bars;
    let key = bars[0].key.unwrap_or_default();
    let mut voices: Vec<_> = (1..)
        .zip(&plans)
        .map(|(number, plan)| AbcVoiceWriter::new(plan, number, key, dialect))
        .collect();
    for system in systems::systems(document, dialect) {
        let meter = bars[system.start].meter;
        // At the start of a line abcjs draws a meter only if it comes before the voices.
        if dialect == AbcDialect::Abcjs && meter != bars[system.start.saturating_sub(1)].meter {
            let _ = writeln!(abc, "M:{meter}");
        }
        for voice in &mut voices {
            abc += &voice.line(system.clone());
        }
    }
    warnings.extend(omissions.into_warnings());
    abc
}
