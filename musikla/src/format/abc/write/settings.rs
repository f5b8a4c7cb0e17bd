//! The inline fields that change a setting of a voice.

use musikla_syntax::document::{Clef, MidiProgram, Placement, Stem};

use super::{dialect::AbcDialect, pitches::clef_name};

/// What a voice has last been told. Each method gives the field that a change needs, if any.
pub(super) struct AbcVoiceSettings {
    dialect: AbcDialect,
    number: usize,
    pub clef: Clef,
    /// Unknown where a repeat may have come from another.
    pub program: Option<MidiProgram>,
    staff: usize,
    stem: Option<Stem>,
    dynamics: Option<Placement>,
    shows_tuplets: bool,
}

impl AbcVoiceSettings {
    pub fn new(
        dialect: AbcDialect,
        number: usize,
        staff: usize,
        clef: Clef,
        program: MidiProgram,
    ) -> Self {
        Self {
            dialect,
            number,
            clef,
            program: Some(program),
            staff,
            stem: None,
            dynamics: None,
            shows_tuplets: true,
        }
    }

    /// One voice tells the whole staff, except in abcjs. A player must be told of octaves in each.
    pub fn clef(&mut self, clef: Clef, is_first: bool) -> Option<String> {
        let moves_pitch = self.dialect.is_played() && clef.octaves != self.clef.octaves;
        let is_needed = is_first || moves_pitch || self.dialect == AbcDialect::Abcjs;
        if !is_needed || std::mem::replace(&mut self.clef, clef) == clef {
            return None;
        }
        Some(match moves_pitch {
            // abc2midi takes no new octave from a `K:` field.
            true => format!("[V:{} clef={}]", self.number, clef_name(clef)),
            false => format!("[K:clef={}]", clef_name(clef)),
        })
    }

    pub fn program(&mut self, program: MidiProgram) -> Option<String> {
        let last = self.program.replace(program);
        let is_new = last.is_none_or(|last| last.number != program.number);
        (is_new && self.dialect.is_played()).then(|| format!("[I:MIDI=program {}]", program.number))
    }

    pub fn staff(&mut self, staff: usize) -> Option<String> {
        let distance = staff as isize - std::mem::replace(&mut self.staff, staff) as isize;
        self.for_abcm2ps(distance != 0, || format!("[I:staff {distance:+}]"))
    }

    pub fn stem(&mut self, stem: Option<Stem>) -> Option<String> {
        let is_new = std::mem::replace(&mut self.stem, stem) != stem;
        let name = stem.map_or("auto", |stem| if stem == Stem::Up { "up" } else { "down" });
        self.for_abcm2ps(is_new, || format!("[I:pos stem {name}]"))
    }

    pub fn dynamics(&mut self, side: Placement) -> Option<String> {
        let is_new = self.dynamics.replace(side) != Some(side);
        let name = if side == Placement::Above {
            "above"
        } else {
            "below"
        };
        self.for_abcm2ps(is_new, || {
            format!("[I:pos dynamic {name}][I:pos volume {name}]")
        })
    }

    pub fn tuplets(&mut self, are_shown: bool) -> Option<String> {
        let is_new = std::mem::replace(&mut self.shows_tuplets, are_shown) != are_shown;
        self.for_abcm2ps(is_new, || {
            format!("[I:tuplets {0} 0 {0}]", u8::from(!are_shown))
        })
    }

    fn for_abcm2ps(&self, is_new: bool, field: impl FnOnce() -> String) -> Option<String> {
        (is_new && self.dialect == AbcDialect::Abcm2ps).then(field)
    }
}
