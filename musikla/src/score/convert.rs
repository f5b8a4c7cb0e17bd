//! Between the types of the document and those of the library.

use musikla_syntax::{
    document::{self, MidiProgram},
    rules::timing,
};

use crate::{
    Mark, Result,
    theory::{Instrument, Meter, Program},
};

/// The public mark that each written one implies. The first row of a public mark is its own sign.
pub(super) const MARKS: [(document::Mark, Mark); 8] = [
    (document::Mark::Staccato, Mark::Staccato),
    (document::Mark::Tenuto, Mark::Tenuto),
    (document::Mark::Accent, Mark::Accent),
    (document::Mark::Marcato, Mark::Marcato),
    (document::Mark::Trill, Mark::Trill),
    (document::Mark::Arpeggio, Mark::Strum),
    (document::Mark::Fermata, Mark::Fermata),
    (document::Mark::Staccatissimo, Mark::Staccato),
];

pub(crate) fn instrument_of(program: MidiProgram) -> Result<Instrument> {
    let number = Program::new(i32::from(program.number) + 1)?;
    if program.is_drums {
        Ok(Instrument::kit(number))
    } else {
        Instrument::from(number).in_bank(program.bank.into())
    }
}

#[cfg(feature = "score")]
pub(crate) fn program_of(instrument: &Instrument) -> MidiProgram {
    let is_drums = instrument.is_percussion();
    MidiProgram {
        number: instrument.program().get() - 1,
        bank: if is_drums { 0 } else { instrument.bank() },
        is_drums,
    }
}

pub(super) fn meter_of(meter: timing::Meter) -> Meter {
    Meter::new(meter.upper.into(), meter.lower.into()).unwrap_or_default()
}
