//! What follows from the notes by the rules of engraving: beams, stems and accidentals.

mod accidentals;
mod beams;
mod stems;

use musikla_syntax::document::Document;

pub(super) use self::stems::voices_by_height;

/// Lays out a transcription whose pitches and keys are those that will be printed.
pub(crate) fn lay_out(document: &mut Document) {
    for part in &mut document.parts {
        for staff in &mut part.staves {
            for (measure, bar) in staff.measures.iter_mut().zip(&part.bars) {
                stems::direct(measure);
                (measure.voices.iter_mut()).for_each(|voice| beams::join(voice, bar));
            }
        }
        accidentals::show(part);
    }
}
