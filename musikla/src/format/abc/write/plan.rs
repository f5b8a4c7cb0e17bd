//! What one ABC voice will hold.

use musikla_syntax::document::{Clef, Entry, Part, Placement, Sign, Wholes};

/// The index of a bar, and an offset in it.
pub(super) type BarOffset = (usize, Wholes);

pub(super) struct AbcVoicePlan<'a> {
    pub part: &'a Part,
    pub staff: usize,
    pub role: AbcVoiceRole,
    /// For each bar, what is printed. Gaps have no entries.
    pub entries: Vec<Vec<Entry>>,
    /// In order.
    pub signs: Vec<AbcSign>,
    /// For each staff of the part, in order, by how many octaves it is drawn lower from there on.
    pub ottavas: Vec<Vec<(BarOffset, i8)>>,
    /// Whether it is at the top of the page, where the jumps are printed.
    pub is_top: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AbcVoiceRole {
    /// The first of its staff, which has the clefs and most signs.
    First,
    Other,
    /// A silent voice on the staff, for the signs that fall within a note of the first.
    Signs,
    /// A silent voice that is not printed. abc2midi takes tempos from the first voice alone.
    Conductor,
}

/// A direction as text.
#[derive(Clone, Debug)]
pub(super) struct AbcSign {
    pub at: BarOffset,
    pub kind: AbcSignKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AbcSignKind {
    /// An inline field, which stands before the note.
    Field,
    OnNote,
    /// It stands on a space of its own before the note.
    OnSpace,
    /// A dynamic mark or the end of a hairpin, whose side is a setting of the voice.
    Dynamic(Placement),
}

impl<'a> AbcVoicePlan<'a> {
    pub fn silent(part: &'a Part, staff: usize, role: AbcVoiceRole) -> Self {
        Self {
            part,
            staff,
            role,
            entries: vec![Vec::new(); part.bars.len()],
            signs: Vec::new(),
            ottavas: Vec::new(),
            is_top: false,
        }
    }

    /// Whether a sign can stand exactly here, which it cannot within a note or a rest.
    pub fn has_room_at(&self, (bar, offset): BarOffset) -> bool {
        let entries = &self.entries[bar];
        let earlier = &entries[..entries.partition_point(|entry| entry.offset < offset)];
        earlier.last().is_none_or(|last| last.end() <= offset)
    }

    pub fn clef_at(&self, staff: usize, (bar, offset): BarOffset) -> Clef {
        let directions = &self.part.bars[bar].directions;
        let passed = &directions[..directions.partition_point(|each| each.offset <= offset)];
        let changed = passed.iter().rev().find_map(|each| match each.sign {
            Sign::Clef(clef) if each.staff == staff => Some(clef),
            _ => None,
        });
        changed.unwrap_or(self.part.staves[staff].measures[bar].clef)
    }

    pub fn ottava_at(&self, staff: usize, at: BarOffset) -> i8 {
        let changes = self.ottavas.get(staff).map_or(&[][..], Vec::as_slice);
        let passed = &changes[..changes.partition_point(|(start, _)| *start <= at)];
        passed.last().map_or(0, |(_, octaves)| *octaves)
    }

    /// The staff that a chord is drawn on, if all its notes are on one.
    pub fn staff_of(&self, entry: &Entry) -> usize {
        let crossing = entry.heads.first().map_or(0, |head| head.crossing);
        let staff = self.staff.checked_add_signed(crossing.into());
        staff
            .filter(|staff| *staff < self.part.staves.len())
            .unwrap_or(self.staff)
    }
}
