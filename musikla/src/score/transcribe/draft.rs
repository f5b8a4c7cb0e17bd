//! Notes that have their staff and voice, but no note values yet.

use musikla_syntax::document::{Clef, Stem};

use super::placed::{PlacedNote, PlacedRest};

pub(super) struct StaffDraft {
    /// The clef that suits it on the whole.
    pub clef: Clef,
    pub voices: Vec<VoiceDraft>,
}

/// Notes that overlap in a voice become tied chords.
#[derive(Default)]
pub(super) struct VoiceDraft {
    pub notes: Vec<PlacedNote>,
    pub rests: Vec<PlacedRest>,
    /// Where its stems point while it shares a bar, if the pitches must not decide.
    pub stem: Option<Stem>,
}

impl From<Vec<PlacedNote>> for VoiceDraft {
    fn from(notes: Vec<PlacedNote>) -> Self {
        Self {
            notes,
            ..Self::default()
        }
    }
}

impl StaffDraft {
    pub fn notes(&self) -> impl Iterator<Item = &PlacedNote> + Clone {
        self.voices.iter().flat_map(|voice| &voice.notes)
    }
}
