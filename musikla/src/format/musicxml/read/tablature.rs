//! A guitar part often shows each note twice: on a staff with its signs, and in tablature with its string.

use std::collections::{HashMap, HashSet};

use musikla_syntax::document::{Sign, Wholes};

use super::draft::{ChordDraft, MeasureDraft, XmlPartDraft};

/// Removes the staves of tablature from a part that has others. Their strings go to the notes that
/// they double, and whatever only they show moves to the first staff.
pub(super) fn merge(draft: &mut XmlPartDraft<'_>) {
    let settings = &mut draft.settings;
    let plain: Vec<_> = (0..settings.staff_count)
        .filter(|staff| !settings.tab_staves.contains(staff))
        .collect();
    if plain.is_empty() || settings.tab_staves.is_empty() {
        return;
    }
    settings.staff_count = plain.len();
    let new_index = |staff: usize| plain.binary_search(&staff).ok();
    for measure in &mut draft.measures {
        merge_notes(measure, |chord| new_index(chord.staff).is_none());
        for chord in &mut measure.chords {
            let old = std::mem::take(&mut chord.staff);
            chord.staff = new_index(old).unwrap_or(0);
            for head in &mut chord.entry.heads {
                let drawn_on = new_index(old.saturating_add_signed(head.crossing.into()));
                head.crossing = drawn_on.map_or(0, |staff| staff as i8 - chord.staff as i8);
            }
        }
        let directions = &mut measure.bar.directions;
        let printed = directions
            .iter()
            .filter(|each| new_index(each.staff).is_some());
        let printed: HashSet<_> = printed
            .map(|each| (each.offset, each.sign.clone()))
            .collect();
        directions.retain_mut(|each| {
            let staff = new_index(std::mem::take(&mut each.staff));
            each.staff = staff.unwrap_or(0);
            staff.is_some()
                || !matches!(each.sign, Sign::Clef(_))
                    && !printed.contains(&(each.offset, each.sign.clone()))
        });
    }
}

fn merge_notes(measure: &mut MeasureDraft<'_>, is_tab: impl Fn(&ChordDraft<'_>) -> bool) {
    let mut strings: HashMap<(Wholes, i32), Option<u8>> = HashMap::new();
    let mut printed = HashSet::new();
    for chord in &measure.chords {
        for head in &chord.entry.heads {
            let note = (chord.entry.offset, head.pitch.key());
            match is_tab(chord) {
                true => _ = strings.insert(note, head.string),
                false => _ = printed.insert(note),
            }
        }
    }
    measure.chords.retain_mut(|chord| {
        let (offset, is_tab) = (chord.entry.offset, is_tab(chord));
        let heads = &mut chord.entry.heads;
        if is_tab {
            heads.retain(|head| !printed.contains(&(offset, head.pitch.key())));
            return !heads.is_empty();
        }
        for head in heads {
            head.string = strings
                .get(&(offset, head.pitch.key()))
                .copied()
                .unwrap_or(head.string);
        }
        true
    });
}
