//! Plans the voices of each staff, and deals out the directions to them.

use std::collections::HashMap;

use musikla_syntax::document::{
    BarLine, ClefSign, Direction, Document, Part, Placement, Sign, Wholes,
};

use super::{
    dialect::{AbcDialect, MOST_ENGRAVED_VOICES},
    links,
    omissions::AbcOmissions,
    plan::{AbcSign, AbcVoicePlan, AbcVoiceRole, BarOffset},
    signs, tempos,
};

/// The voices of one staff.
struct AbcStaff<'a> {
    voices: Vec<AbcVoicePlan<'a>>,
    /// abcjs would turn the stems of a staff up for a silent voice, so it has none.
    sign_voice: Option<AbcVoicePlan<'a>>,
    /// Where the last hairpin of the first voice ends, and that of the sign voice.
    hairpin_ends: [BarOffset; 2],
}

/// In the order of their numbers.
pub(super) fn plan_voices<'a>(
    document: &'a Document,
    dialect: AbcDialect,
    omissions: &mut AbcOmissions,
) -> Vec<AbcVoicePlan<'a>> {
    let staves = document.parts.iter().flat_map(|part| &part.staves);
    let needed: usize = staves.map(|staff| staff.voice_count().max(1)).sum();
    let mut spare = match dialect {
        AbcDialect::Abcjs => 0,
        _ => MOST_ENGRAVED_VOICES.saturating_sub(needed),
    };
    let mut plans = Vec::new();
    for (index, part) in document.parts.iter().enumerate() {
        let drawn = part
            .staves
            .iter()
            .take_while(|staff| staff.measures[0].clef.sign != ClefSign::Tab);
        let staff = |staff| AbcStaff::new(part, staff, staff < spare, dialect, omissions);
        let mut staves: Vec<_> = (0..drawn.count().max(1)).map(staff).collect();
        deal_signs(part, &mut staves, dialect, omissions);
        if index == 0 {
            staves[0].voices[0].is_top = true;
            for sign in tempos::printed(part, dialect) {
                staves[0].add(sign, dialect.is_played());
            }
            plans.extend(tempos::conductor(&staves[0].voices[0]).filter(|_| dialect.is_played()));
            report_form(part, dialect, omissions);
        }
        for staff in staves {
            let sign_voice = staff.sign_voice.filter(|voice| !voice.signs.is_empty());
            spare -= usize::from(sign_voice.is_some());
            plans.extend(staff.voices.into_iter().chain(sign_voice));
        }
    }
    for plan in &mut plans {
        plan.signs.sort_by_key(|sign| sign.at);
    }
    plans
}

fn report_form(part: &Part, dialect: AbcDialect, omissions: &mut AbcOmissions) {
    for (index, bar) in part.bars.iter().enumerate().filter(|_| dialect.is_played()) {
        if bar.form.times > 2 && bar.form.ending == 0 {
            omissions.add(
                part,
                index,
                "has the count of a repeat only as words, so other programs play it twice",
            );
        }
        if bar.line == BarLine::Hidden {
            omissions.add(
                part,
                index,
                "has no hidden bar line that players take, so it is shown",
            );
        }
    }
}

fn deal_signs(
    part: &Part,
    staves: &mut [AbcStaff<'_>],
    dialect: AbcDialect,
    omissions: &mut AbcOmissions,
) {
    let hairpin_ends = hairpin_ends(part);
    let mut ottavas = vec![Vec::<(BarOffset, i8)>::new(); staves.len()];
    for (at, direction) in directions(part) {
        let (index, side) = staff_and_side(direction, staves.len(), dialect);
        let staff = &mut staves[index];
        match direction.sign {
            Sign::HairpinStart(hairpin, number) => {
                let end = hairpin_ends.get(&(at, number)).copied().unwrap_or(at);
                if !staff.add_hairpin(signs::hairpin(hairpin, side, [at, end])) {
                    omissions.add(part, at.0, "has no room for so many hairpins at once");
                }
            }
            Sign::TempoName(ref name) if !direction.is_shared => {
                staff.add(signs::tempo_name(at, name, side, dialect), true);
            }
            Sign::OttavaStart(_) | Sign::OttavaEnd => {
                let octaves = if let Sign::OttavaStart(octaves) = direction.sign {
                    octaves
                } else {
                    0
                };
                ottavas[index].push((at, octaves));
            }
            _ => {
                if let Some(sign) = signs::single(at, &direction.sign, side, dialect) {
                    let is_movable =
                        dialect.is_played() || !matches!(direction.sign, Sign::Rehearsal(_));
                    staff.add(sign, is_movable);
                }
            }
        }
    }
    for (staff, changes) in staves.iter_mut().zip(&ottavas) {
        staff.add_ottavas(changes, dialect);
        // A file has the pitches that sound, which its engraver moves.
        for voice in staff.voices.iter_mut().filter(|_| !dialect.is_played()) {
            voice.ottavas.clone_from(&ottavas);
        }
    }
}

fn directions(part: &Part) -> impl Iterator<Item = (BarOffset, &Direction)> {
    let bars = part.bars.iter().enumerate();
    bars.flat_map(|(index, bar)| {
        bar.directions
            .iter()
            .map(move |each| ((index, each.offset), each))
    })
}

/// By the start and number of each hairpin.
fn hairpin_ends(part: &Part) -> HashMap<(BarOffset, u8), BarOffset> {
    let (mut open, mut ends) = (HashMap::new(), HashMap::new());
    for (at, direction) in directions(part) {
        match direction.sign {
            Sign::HairpinStart(_, number) => drop(open.insert(number, at)),
            Sign::HairpinEnd(number) => {
                ends.extend(open.remove(&number).map(|start| ((start, number), at)))
            }
            _ => {}
        }
    }
    ends
}

/// Only abcm2ps can be told to put dynamics above a staff, so those between two go to the upper.
fn staff_and_side(direction: &Direction, staves: usize, dialect: AbcDialect) -> (usize, Placement) {
    let staff = if direction.is_shared {
        0
    } else {
        direction.staff.min(staves - 1)
    };
    let is_dynamic = matches!(direction.sign, Sign::Dynamic(_) | Sign::HairpinStart(..));
    match direction.placement {
        Placement::Above if is_dynamic && staff > 0 && dialect != AbcDialect::Abcm2ps => {
            (staff - 1, Placement::Below)
        }
        side => (staff, side),
    }
}

impl<'a> AbcStaff<'a> {
    fn new(
        part: &'a Part,
        staff: usize,
        has_sign_voice: bool,
        dialect: AbcDialect,
        omissions: &mut AbcOmissions,
    ) -> Self {
        let voice = |index: usize| {
            let role = if index == 0 {
                AbcVoiceRole::First
            } else {
                AbcVoiceRole::Other
            };
            let mut plan = AbcVoicePlan::silent(part, staff, role);
            for (entries, measure) in plan.entries.iter_mut().zip(&part.staves[staff].measures) {
                let own = measure.voices.get(index).into_iter().flatten();
                entries.extend(own.filter(|entry| !entry.is_gap()).cloned());
            }
            links::keep_what_fits(&mut plan, dialect, omissions);
            plan
        };
        Self {
            voices: (0..part.staves[staff].voice_count().max(1))
                .map(voice)
                .collect(),
            sign_voice: has_sign_voice
                .then(|| AbcVoicePlan::silent(part, staff, AbcVoiceRole::Signs)),
            hairpin_ends: [(0, Wholes::ZERO); 2],
        }
    }

    /// A sign that stays within a note of the first voice is printed after that note.
    fn add(&mut self, sign: AbcSign, is_movable: bool) {
        let first = &mut self.voices[0];
        let moves = is_movable && !first.has_room_at(sign.at);
        self.sign_voice
            .as_mut()
            .filter(|_| moves)
            .unwrap_or(first)
            .signs
            .push(sign);
    }

    /// Both ends must be in one voice, which has one hairpin at a time. Tells whether one is free.
    fn add_hairpin(&mut self, [start, end]: [AbcSign; 2]) -> bool {
        let first = &mut self.voices[0];
        let is_exact = first.has_room_at(start.at) && first.has_room_at(end.at);
        let [own, other] = &mut self.hairpin_ends;
        let mut choices = [(Some(first), own), (self.sign_voice.as_mut(), other)];
        choices.rotate_left(usize::from(!is_exact));
        let mut free = choices
            .into_iter()
            .filter(|(_, last_end)| **last_end <= start.at);
        let Some((voice, last_end)) = free.find_map(|(voice, last_end)| Some((voice?, last_end)))
        else {
            return false;
        };
        *last_end = end.at;
        voice.signs.extend([start, end]);
        true
    }

    /// In a file, every voice that has notes under an ottava needs its signs.
    fn add_ottavas(&mut self, changes: &[(BarOffset, i8)], dialect: AbcDialect) {
        for span in changes.windows(2).filter(|span| span[0].1 != 0) {
            let ((start, octaves), (end, _)) = (span[0], span[1]);
            for voice in &mut self.voices {
                let is_under = |bar: usize| {
                    let mut notes = voice.entries[bar]
                        .iter()
                        .filter(|entry| !entry.heads.is_empty());
                    notes.any(|entry| (start..end).contains(&(bar, entry.offset)))
                };
                if voice.role == AbcVoiceRole::First
                    || dialect.is_played() && (start.0..=end.0).any(is_under)
                {
                    voice
                        .signs
                        .extend(signs::ottava(octaves, [start, end], dialect));
                }
            }
        }
    }
}
