//! The measures of one part.

use std::collections::VecDeque;

use musikla_syntax::document::{Direction, Entry, Part, Sign, Wholes, jump_words};

use super::directions::DirectionWriter;
use super::instruments::PartInstruments;
use super::note::XmlVoiceWriter;
use super::spans::{MOST_SPANS, SpanNumbers};
use super::units::Divisions;
use super::{attributes, form};
use crate::Warning;
use crate::format::xml::{Xml, tag};

struct MeasureWriter<'a> {
    part: &'a Part,
    instruments: &'a PartInstruments,
    slurs: SpanNumbers,
    directions: DirectionWriter,
    /// The index of the bar.
    index: usize,
    divisions: Divisions,
    /// Where in the bar the next element takes effect.
    now: Wholes,
}

/// The directions of a staff that are still to be written, each with its index in the bar.
type PendingDirections<'a> = VecDeque<(usize, &'a Direction)>;

/// Only the top part `has_jumps`, since they hold for all.
pub(super) fn write(
    xml: &mut Xml,
    part: &Part,
    instruments: &PartInstruments,
    has_jumps: bool,
    warnings: &mut Vec<Warning>,
) {
    let (divisions, jump_words) = (Divisions::of_bars(part), jump_words(&part.bars));
    let mut writer = MeasureWriter {
        part,
        instruments,
        slurs: SpanNumbers::of_slurs(part),
        directions: DirectionWriter::new(part),
        index: 0,
        divisions: Divisions(1),
        now: Wholes::ZERO,
    };
    let mut uncounted = 0;
    for (index, bar) in part.bars.iter().enumerate() {
        (writer.index, writer.divisions, writer.now) = (index, divisions[index], Wholes::ZERO);
        let before = part.bars[..index].last();
        let is_uncounted = before.is_some_and(|before| before.number == bar.number);
        uncounted += usize::from(is_uncounted);
        let label = if is_uncounted {
            format!("X{uncounted}")
        } else {
            bar.number.to_string()
        };
        let implicit = (is_uncounted || bar.number == 0).then_some("yes");
        xml.parent(
            tag("measure")
                .with("number", label)
                .with_some("implicit", implicit),
            |xml| {
                form::left_line(xml, before, bar.form);
                attributes::write(xml, part, index, &divisions);
                if has_jumps {
                    form::targets(xml, bar.form);
                }
                (0..part.staves.len()).for_each(|staff| writer.staff(xml, staff));
                writer.move_to(xml, bar.length);
                if has_jumps {
                    form::jumps(xml, bar.form, jump_words[index].as_deref());
                }
                form::right_line(xml, bar, part.bars.get(index + 1));
            },
        );
    }
    if writer.slurs.has_dropped || writer.directions.hairpins.has_dropped {
        warnings.push(Warning::new(format!(
            "MusicXML holds at most {MOST_SPANS} slurs or hairpins of a part at once, so some are left out"
        )));
    }
}

impl MeasureWriter<'_> {
    /// The staff's directions go among the notes of its first voice.
    fn staff(&mut self, xml: &mut Xml, staff: usize) {
        let part = self.part;
        let directions = part.bars[self.index].directions.iter().enumerate();
        let mut pending: PendingDirections<'_> =
            directions.filter(|(_, each)| each.staff == staff).collect();
        for (voice, entries) in part.staves[staff].measures[self.index]
            .voices
            .iter()
            .enumerate()
        {
            let writer = XmlVoiceWriter {
                instruments: self.instruments,
                entries,
                bar: self.index,
                staff,
                staff_count: part.staves.len(),
                voice,
                divisions: self.divisions,
                tab_staff: attributes::tab_staff(part),
            };
            for (index, entry) in entries.iter().enumerate() {
                self.directions_before(xml, &mut pending, Some(entry));
                self.move_to(xml, entry.offset);
                writer.write(xml, index, &mut self.slurs);
                self.now = entry.end();
            }
            if !entries.is_empty() {
                self.directions_before(xml, &mut pending, None);
            }
        }
        self.directions_before(xml, &mut pending, None);
    }

    /// Writes those that stand at an entry or while it lasts, or else all that are left.
    fn directions_before(
        &mut self,
        xml: &mut Xml,
        pending: &mut PendingDirections<'_>,
        entry: Option<&Entry>,
    ) {
        let is_due = |direction: &Direction| {
            entry.is_none_or(|entry| {
                direction.offset <= entry.offset || direction.offset < entry.end()
            })
        };
        while let Some(&(rank, direction)) = pending.front().filter(|(_, first)| is_due(first)) {
            pending.pop_front();
            // A clef takes no `<offset>`.
            let takes_offset = !matches!(direction.sign, Sign::Clef(_) | Sign::Key(_));
            let anchor = entry.filter(|_| takes_offset);
            self.move_to(xml, anchor.map_or(direction.offset, |entry| entry.offset));
            let shift = self.divisions.count(direction.offset - self.now);
            self.directions
                .write(xml, direction, (self.index, direction.offset, rank), shift);
        }
    }

    fn move_to(&mut self, xml: &mut Xml, offset: Wholes) {
        let steps = self.divisions.count(offset) - self.divisions.count(self.now);
        if steps != 0 {
            xml.parent(if steps > 0 { "forward" } else { "backup" }, |xml| {
                xml.leaf("duration", steps.abs())
            });
        }
        self.now = offset;
    }
}
