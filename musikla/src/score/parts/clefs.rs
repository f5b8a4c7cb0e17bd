//! Clefs for a part whose pitches are not those that its clefs were chosen for.

use musikla_syntax::document::{Clef, ClefSign, Measure, Part, Sign, Staff};

use super::instruments::PlayerNotation;
use crate::score::transcribe::{change_clefs, clef_strain};

/// Keeps the clefs that were stated and still suit, and chooses the others anew.
pub(super) fn suit(part: &mut Part, player: Option<PlayerNotation>) {
    let is_pitched =
        |measure: &Measure| !matches!(measure.clef.sign, ClefSign::Percussion | ClefSign::Tab);
    for (index, staff) in part.staves.iter_mut().enumerate() {
        if !staff.measures.iter().all(is_pitched) {
            continue;
        }
        let player = player.filter(|_| index == 0);
        let plain = [Clef::TREBLE, Clef::BASS]
            .into_iter()
            .min_by_key(|clef| strain(staff, Some(*clef)));
        let home = player
            .map(|player| player.clef)
            .or(plain)
            .unwrap_or_default();
        // About one ledger line more on every note is borne.
        let allowed = strain(staff, Some(home)) + 4 * staff.entries().count() as i64;
        if staff.has_stated_clefs && strain(staff, None) <= allowed {
            continue;
        }
        staff.has_stated_clefs = false;
        staff
            .measures
            .iter_mut()
            .for_each(|measure| measure.clef = home);
        for bar in &mut part.bars {
            (bar.directions)
                .retain(|each| each.staff != index || !matches!(each.sign, Sign::Clef(_)));
        }
        if player.is_none_or(|player| player.changes_clef) {
            change_clefs(&mut staff.measures);
        }
    }
}

/// How hard the staff is to read in one clef, or in those that it has.
fn strain(staff: &Staff, clef: Option<Clef>) -> i64 {
    let of_measure = |measure: &Measure| {
        let heads = measure.entries().flat_map(|entry| &entry.heads);
        let steps = heads
            .filter(|head| head.crossing == 0)
            .map(|head| head.step());
        clef_strain(clef.unwrap_or(measure.clef), steps)
    };
    staff.measures.iter().map(of_measure).sum()
}
