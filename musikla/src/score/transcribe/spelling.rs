//! The spelling of notes that came as numbers.

use super::{bar_map::BarMap, placed::PlacedNote};
use crate::theory::{Key, Mode, Pitch};

/// Spells a part by its bars' keys where nobody chose the spelling, or no sign can show it.
///
/// Notes that came as numbers are all spelled as in C major, which gives them away.
pub(super) fn respell(
    notes: &mut [PlacedNote],
    has_key: bool,
    is_played: bool,
    keys: &[Key],
    map: &BarMap,
) {
    let is_plain =
        |pitch: Pitch| Pitch::from_midi(pitch.midi().into()).is_ok_and(|plain| plain == pitch);
    let are_numbers = !has_key && notes.iter().all(|placed| is_plain(placed.note.pitch));
    for placed in &mut *notes {
        let key = keys[map.bar_index(placed.start)];
        let are_numbers = are_numbers && !placed.is_intact() || placed.has_moved_key;
        for note in placed.graces.iter_mut().chain([&mut placed.note]) {
            let Ok(usual) = key.spell(note.pitch.midi().into()) else {
                continue;
            };
            let is_in_key = usual.alteration() == key.alteration(usual.letter());
            let is_leading =
                key.mode() == Mode::Minor && (usual.midi() + 1) % 12 == key.tonic().midi() % 12;
            if note.pitch.alteration().abs() > 2 || (are_numbers && (is_in_key || is_leading)) {
                note.pitch = usual;
            }
        }
    }
    if is_played {
        spell_by_motion(notes, keys, map);
    }
}

/// Spells each played note outside the key as a sharp if it rises by a semitone, or as a flat if it
/// falls by one.
fn spell_by_motion(notes: &mut [PlacedNote], keys: &[Key], map: &BarMap) {
    const LOOK_AHEAD: usize = 8;
    for index in (0..notes.len()).rev() {
        let (placed, key) = (&notes[index], keys[map.bar_index(notes[index].start)]);
        let is_in_key = |pitch: Pitch| pitch.alteration() == key.alteration(pitch.letter());
        if is_in_key(placed.note.pitch) || placed.note.pitch.alteration() == 0 {
            continue;
        }
        let goal = notes[index + 1..]
            .iter()
            .take(LOOK_AHEAD)
            .find(|next| next.start > placed.start && next.key().abs_diff(placed.key()) == 1);
        let neighbour = goal
            .filter(|goal| is_in_key(goal.note.pitch))
            .and_then(|goal| {
                let step = goal.note.pitch.step() + placed.key() - goal.key();
                let mut spellings = [-1, 1]
                    .into_iter()
                    .filter_map(|sign| Pitch::checked(step, sign));
                spellings.find(|pitch| pitch.midi() == placed.note.pitch.midi())
            });
        if let Some(pitch) = neighbour {
            notes[index].note.pitch = pitch;
        }
    }
}
