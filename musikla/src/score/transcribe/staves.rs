//! Sharing a part's notes among its staves: as a file or `staff` says, or else by their range.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
};

use musikla_syntax::document::{Clef, Stem};

use super::{
    as_written,
    bar_map::BarMap,
    clefs,
    draft::{StaffDraft, VoiceDraft},
    drums,
    groups::PartEvents,
    hands,
    lines::{self, height},
    placed::{PlacedNote, PlacedRest},
    voices,
};
use crate::{
    Event,
    music::{self, PageSign},
};

const MOST_VOICES: usize = 4;
/// A recording that seems to have more voices has only sloppy releases.
const MOST_PLAYED_VOICES: usize = 2;

/// What is settled about a part's staves before its notes are shared out.
pub(super) struct StaffPlan {
    count: usize,
    /// The staves that `staff` has named, in order. Those that it skips are not drawn.
    pub chosen: Vec<usize>,
    /// Whether its file had voices and note values, as a recording or a text tab has not.
    is_filed: bool,
    /// What plays in it, unless several voices share its staves.
    voice: Option<music::Part>,
    is_drums: bool,
    is_fretted: bool,
    most_voices: usize,
}

impl StaffPlan {
    /// A part that `has_tab` has one staff above it.
    pub fn new(
        group: &PartEvents<'_>,
        notes: &[PlacedNote],
        is_fretted: bool,
        has_tab: bool,
        is_played: bool,
    ) -> Self {
        let voice = group.main_voice();
        let is_drums = voice.instrument.is_percussion();
        let chosen: BTreeSet<_> = notes.iter().filter_map(|note| note.staff).collect();
        let figures = notes
            .iter()
            .filter_map(|note| note.file_values.as_ref())
            .flat_map(|file_values| &*file_values.figures);
        let is_filed =
            notes.is_empty() || figures.clone().any(|figure| figure.entry.value.is_some());
        let is_clef = |event: &&Event| event.page_sign().is_some_and(PageSign::is_clef);
        let has_one_line = notes.iter().all(|note| note.line == notes[0].line);
        let is_on_one_staff =
            is_drums || is_fretted || has_one_line && group.events.iter().any(is_clef);
        let count = if has_tab {
            1
        } else if let Some(last) = chosen.last() {
            // Notes that were given no staff take the first.
            chosen.len()
                + usize::from(
                    *last > 0
                        && !chosen.contains(&0)
                        && notes.iter().any(|note| note.staff.is_none()),
                )
        } else if is_filed {
            let stated = group.layout().and_then(|layout| layout.staves);
            figures
                .map(|figure| figure.staff + 1)
                .chain(stated)
                .max()
                .unwrap_or(1)
        } else {
            1 + usize::from(!is_on_one_staff && clefs::needs_two_staves(notes, voice))
        };
        let first = (count > chosen.len() && !chosen.is_empty()).then_some(0);
        let is_shared = group
            .voices
            .iter()
            .any(|other| other.to_string() != voice.to_string());
        Self {
            count,
            chosen: first.into_iter().chain(chosen).collect(),
            is_filed,
            voice: (!is_shared).then(|| voice.clone()),
            is_drums,
            is_fretted,
            most_voices: if is_played {
                MOST_PLAYED_VOICES
            } else {
                MOST_VOICES
            },
        }
    }
}

/// The staves of a part whose notes are given in start order.
pub(super) fn draft(
    notes: Vec<PlacedNote>,
    rests: Vec<PlacedRest>,
    plan: &StaffPlan,
    map: &BarMap,
) -> Vec<StaffDraft> {
    let keeps_voice =
        |note: &PlacedNote| note.file_values.is_some() && note.staff.is_none() && plan.is_filed;
    let (file_values, others): (Vec<_>, Vec<_>) = notes.into_iter().partition(keeps_voice);
    let rests = if plan.is_filed && plan.chosen.is_empty() {
        rests
    } else {
        Vec::new()
    };
    let mut staves = as_written::voices(file_values, rests, plan.count);
    // Grace notes have no length to find a line by, so each joins the voice of the note after it.
    let (graces, others): (Vec<_>, Vec<_>) = others.into_iter().partition(PlacedNote::is_grace);
    let (chosen, free): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|note| note.staff.is_some());
    add_chosen(chosen, &mut staves, plan, map);
    add_free(free, &mut staves, plan, map);
    add_graces(graces, &mut staves);
    let count = staves.len();
    let staff = |(index, voices): (usize, Vec<VoiceDraft>)| {
        let notes = voices.iter().flat_map(|voice| &voice.notes);
        let clef = match (count, index) {
            _ if plan.is_drums => Clef::PERCUSSION,
            (1, _) => clefs::of_staff(notes, plan.voice.as_ref(), plan.is_fretted),
            (_, 0) => Clef::TREBLE,
            _ => Clef::BASS,
        };
        StaffDraft { clef, voices }
    };
    staves.into_iter().enumerate().map(staff).collect()
}

/// Each line on a chosen staff is a voice with its own stems.
fn add_chosen(
    notes: Vec<PlacedNote>,
    staves: &mut [Vec<VoiceDraft>],
    plan: &StaffPlan,
    map: &BarMap,
) {
    let mut by_staff = BTreeMap::<_, Vec<_>>::new();
    for note in notes {
        let index = plan
            .chosen
            .partition_point(|chosen| Some(*chosen) < note.staff);
        by_staff
            .entry(index.min(staves.len() - 1))
            .or_default()
            .push(note);
    }
    for (index, notes) in by_staff {
        let written: BTreeSet<_> = notes.iter().map(|note| note.line).collect();
        let is_written =
            !written.contains(&None) && notes.iter().all(|note| note.file_values.is_none());
        if !is_written || written.len() > MOST_VOICES {
            let segments = lines::separate(notes, false, map);
            let segments = if is_written {
                segments
            } else {
                voices::join_chords(segments)
            };
            staves[index].extend(
                voices::pack(segments, plan.most_voices, map)
                    .into_iter()
                    .map(Into::into),
            );
            continue;
        }
        let of_line = |line| {
            notes
                .iter()
                .filter(|note| note.line == line)
                .cloned()
                .collect::<Vec<_>>()
        };
        let mut lines: Vec<_> = written.into_iter().map(of_line).collect();
        // Lines that cross keep the order of the source. Others go from the highest down.
        let mut by_height = lines.clone();
        by_height.sort_by(|a, b| height(b).total_cmp(&height(a)));
        if by_height.is_sorted_by_key(|notes| Reverse(notes[0].key())) {
            lines = by_height;
        }
        let upward = lines.len().div_ceil(2);
        staves[index].extend(
            lines
                .into_iter()
                .enumerate()
                .map(|(rank, notes)| VoiceDraft {
                    stem: Some(if rank < upward { Stem::Up } else { Stem::Down }),
                    ..notes.into()
                }),
        );
    }
}

/// Notes that nobody gave a staff.
fn add_free(
    notes: Vec<PlacedNote>,
    staves: &mut [Vec<VoiceDraft>],
    plan: &StaffPlan,
    map: &BarMap,
) {
    if notes.is_empty() {
        return;
    }
    if plan.is_drums {
        return staves[0].extend(drums::voices(notes, map));
    }
    let is_grand = staves.len() > 1 && plan.chosen.is_empty();
    let segments = lines::separate(notes, is_grand, map);
    let hands = if is_grand {
        hands::share(segments)
    } else {
        vec![segments]
    };
    for (staff, segments) in staves
        .iter_mut()
        .zip(hands)
        .filter(|(_, segments)| !segments.is_empty())
    {
        let packed = voices::pack(voices::join_chords(segments), plan.most_voices, map);
        staff.extend(packed.into_iter().map(Into::into));
    }
}

fn add_graces(graces: Vec<PlacedNote>, staves: &mut [Vec<VoiceDraft>]) {
    if graces.is_empty() {
        return;
    }
    if staves[0].is_empty() {
        staves[0].push(VoiceDraft::default());
    }
    let mut voices: Vec<_> = staves.iter_mut().flatten().collect();
    let starts = voices.iter().enumerate().flat_map(|(index, voice)| {
        voice
            .notes
            .iter()
            .map(move |note| (note.start, note.key(), index))
    });
    let starts: BTreeSet<_> = starts.collect();
    for grace in graces {
        let chord = starts.range((grace.start, 0, 0)..(grace.start, 128, 0));
        let nearest = chord.min_by_key(|(_, key, _)| key.abs_diff(grace.key()));
        voices[nearest.map_or(0, |(.., index)| *index)]
            .notes
            .push(grace);
    }
}
