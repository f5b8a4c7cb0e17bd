//! The names that `clef` takes.

use crate::Mistake;
use crate::document::{Clef, ClefSign};

const fn moved(clef: Clef, octaves: i8) -> Clef {
    Clef { octaves, ..clef }
}

/// Each name with its clef.
pub const CLEFS: &[(&str, Clef)] = &[
    ("treble", Clef::TREBLE),
    ("bass", Clef::BASS),
    ("alto", Clef::ALTO),
    ("tenor", Clef::TENOR),
    ("treble_8vb", moved(Clef::TREBLE, -1)),
    ("treble_8va", moved(Clef::TREBLE, 1)),
    ("bass_8vb", moved(Clef::BASS, -1)),
    ("bass_8va", moved(Clef::BASS, 1)),
    ("soprano", Clef::new(ClefSign::C, 1)),
    ("mezzo_soprano", Clef::new(ClefSign::C, 2)),
    ("baritone", Clef::new(ClefSign::F, 3)),
    ("french", Clef::new(ClefSign::G, 1)),
    ("percussion", Clef::PERCUSSION),
];

/// The clef of a name.
pub fn named(name: &str) -> Result<Clef, Mistake> {
    let found = CLEFS.iter().find(|(known, _)| *known == name);
    let unknown = || Mistake::unknown("clef", name, CLEFS.iter().map(|(name, _)| *name));
    found.map(|(_, clef)| *clef).ok_or_else(unknown)
}
