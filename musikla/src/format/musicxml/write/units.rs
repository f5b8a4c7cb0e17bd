//! Lengths, pitches and other values in MusicXML's terms.

use musikla_syntax::document::{Ends, NoteValue, Part, Placement, Wholes};
use musikla_syntax::rules::pitch::SpelledPitch;
use musikla_syntax::tables::pitches::LETTERS;

use crate::format::musicxml::vocabulary::NOTE_TYPES;
use crate::format::xml::{Tag, Xml};
use crate::score::common_multiple;

/// Beyond this, the counts of a long bar overflow in other programs.
const MOST_DIVISIONS: i64 = 1 << 24;

/// The steps in a quarter note.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Divisions(pub i64);

impl Divisions {
    /// For each bar. Readers like best a number that never changes.
    pub fn of_bars(part: &Part) -> Vec<Self> {
        let needs: Vec<_> = (0..part.bars.len())
            .map(|index| needed(part, index))
            .collect();
        let all = needs
            .iter()
            .fold(1, |all, need| common_multiple(all, *need).min(1 << 40));
        let fitted = |need| Self(if all < MOST_DIVISIONS { all } else { need });
        needs.into_iter().map(fitted).collect()
    }

    pub fn count(self, length: Wholes) -> i64 {
        (length.scaled(4, 1) * self.0.into()).in_steps(1)
    }
}

/// The fewest steps that measure a bar. The places of signs are rounded if they ask for too many.
fn needed(part: &Part, index: usize) -> i64 {
    let need = |length: Wholes| length.scaled(4, 1).denominator();
    let bar = &part.bars[index];
    let entries = part
        .staves
        .iter()
        .flat_map(|staff| staff.measures[index].entries());
    let lengths = entries.flat_map(|entry| [entry.offset, entry.length]);
    let for_notes = lengths.map(need).fold(need(bar.length), common_multiple);
    bar.directions.iter().fold(for_notes, |steps, direction| {
        let finer = common_multiple(steps, need(direction.offset));
        if finer < MOST_DIVISIONS { finer } else { steps }
    })
}

/// The word for a value in a table of the vocabulary.
pub(super) fn word_for<T: PartialEq>(table: &[(T, &'static str)], value: T) -> &'static str {
    let row = table.iter().find(|(own, _)| *own == value);
    row.unwrap_or(&table[0]).1
}

/// A value's name in one element, then an element for each dot.
pub(super) fn note_value(xml: &mut Xml, [name, dot]: [&'static str; 2], value: NoteValue) {
    xml.leaf(name, word_for(&NOTE_TYPES, value.halvings.clamp(-2, 10)));
    (0..value.dots).for_each(|_| xml.empty(dot));
}

pub(super) fn letter(step: i32) -> char {
    LETTERS[step.rem_euclid(7) as usize]
}

pub(super) fn octave(step: i32) -> i32 {
    step.div_euclid(7) + 4
}

/// A pitch as three elements with these names.
pub(super) fn pitch(
    xml: &mut Xml,
    [step, alter, octave_name]: [&'static str; 3],
    pitch: SpelledPitch,
) {
    // MusicXML has only the octaves 0 to 9, but an alteration may be as large as it likes.
    let written = octave(pitch.step).clamp(0, 9);
    let alteration = pitch.alteration + 12 * (octave(pitch.step) - written);
    xml.leaf(step, letter(pitch.step));
    if alteration != 0 {
        xml.leaf(alter, alteration);
    }
    xml.leaf(octave_name, written);
}

pub(super) fn side(placement: Placement) -> &'static str {
    match placement {
        Placement::Above => "above",
        Placement::Below => "below",
    }
}

/// An element for each end of a line that meets a note.
pub(super) fn line_ends(xml: &mut Xml, tag: Tag, ends: Ends) {
    for (is_here, kind) in [(ends.stops, "stop"), (ends.starts, "start")] {
        if is_here {
            xml.empty(tag.clone().with("type", kind));
        }
    }
}
