//! Lengths of notes, and of the gaps between them.

use musikla_syntax::document::{TimeSignature, Wholes};

use super::dialect::AbcDialect;

/// abcm2ps refuses a figure of a tuplet from here on.
const TUPLET_LIMIT: i64 = 128;
const LONGEST_REST: Wholes = Wholes::reduced(2, 1);

/// What follows a note to give it a length, in eighths.
pub(super) fn length(wholes: Wholes) -> String {
    let eighths = wholes.scaled(8, 1);
    match (eighths.numerator(), eighths.denominator()) {
        (1, 1) => String::new(),
        (1, 2) => "/".into(),
        (1, denominator) => format!("/{denominator}"),
        _ => eighths.to_string(),
    }
}

/// Rests of plain values that add up to a length, each with what stands before its signs.
///
/// abcm2ps divides only by powers of two, so a third of a note is a tuplet of one rest.
pub(super) fn rests(wholes: Wholes, dialect: AbcDialect) -> Vec<(String, String)> {
    let actual = wholes.denominator() >> wholes.denominator().trailing_zeros();
    if actual > 1 && (dialect == AbcDialect::Abcjs || actual >= TUPLET_LIMIT) {
        return vec![(String::new(), length(wholes))];
    }
    let normal = 1 << actual.ilog2();
    let mut left = wholes * Wholes::ratio(actual, normal);
    let (mut values, mut value) = (Vec::new(), LONGEST_REST);
    while left > Wholes::ZERO && value > Wholes::ZERO {
        if value <= left {
            values.push((String::new(), length(value)));
            left = left - value;
        } else {
            value = value.scaled(1, 2);
        }
    }
    let count = values.len();
    if let Some((tuplet, _)) = values.first_mut().filter(|_| actual > 1) {
        *tuplet = format!("({actual}:{normal}:{count}");
    }
    values
}

/// The value of an `M:` field.
pub(super) fn meter_name(signature: TimeSignature) -> String {
    match signature {
        TimeSignature::Figures(meter) => meter.to_string(),
        TimeSignature::Common => "C".to_owned(),
        TimeSignature::Cut => "C|".to_owned(),
    }
}
