//! Sorts the chords of a part into staves and voices.
//!
//! A voice is at home on the staff that has most of its notes, and crosses to the others. Not every
//! file keeps to that: some count the voices of each staff from 1, and some name no voices.

use std::collections::{BTreeMap, HashMap};

use musikla_syntax::document::{Entry, Measure, Staff};

use super::draft::{ChordDraft, MeasureDraft};
use super::tuplets;

const MOST_VOICES: usize = 64;

/// What a file calls a voice.
type VoiceName<'a> = Option<&'a str>;

/// Chords of one voice that follow each other within a bar.
type ChordRun<'a> = Vec<ChordDraft<'a>>;

/// For each voice of a staff, its name, and which of several runs with that name it takes.
type VoiceSlots<'a> = Vec<(VoiceName<'a>, usize)>;

/// Takes the chords out of the measures.
pub(super) fn arrange(
    measures: &mut [MeasureDraft<'_>],
    staff_count: usize,
) -> Result<Vec<Staff>, String> {
    let homes = home_staves(measures);
    let mut names: Vec<_> = homes.keys().copied().collect();
    names.sort_by_key(|name| (name.map(str::len), *name));
    let mut slots = vec![VoiceSlots::new(); staff_count];
    for name in names {
        slot(&mut slots[homes[&name]], (name, 0))?;
    }
    let mut staves = vec![Staff::default(); staff_count];
    for measure in measures {
        let runs = runs(std::mem::take(&mut measure.chords))?;
        let mut filled = vec![Measure::default(); staff_count];
        let mut counts = HashMap::new();
        for (staff, run) in run_staves(&runs, &homes).into_iter().zip(runs) {
            let name = run[0].voice;
            let count = counts
                .entry((staff, name))
                .and_modify(|count| *count += 1)
                .or_insert(0);
            let index = slot(&mut slots[staff], (name, *count))?;
            let voices = &mut filled[staff].voices;
            voices.resize(voices.len().max(index + 1), Vec::new());
            voices[index] = entries(run, staff);
        }
        for (staff, measure) in staves.iter_mut().zip(filled) {
            staff.measures.push(measure);
        }
    }
    Ok(staves)
}

fn too_many() -> String {
    format!("a staff has more than the limit of {MOST_VOICES} voices")
}

fn slot<'a>(slots: &mut VoiceSlots<'a>, wanted: (VoiceName<'a>, usize)) -> Result<usize, String> {
    let index = slots
        .iter()
        .position(|slot| *slot == wanted)
        .unwrap_or(slots.len());
    if index == MOST_VOICES {
        return Err(too_many());
    }
    slots.extend((index == slots.len()).then_some(wanted));
    Ok(index)
}

fn home_staves<'a>(measures: &[MeasureDraft<'a>]) -> HashMap<VoiceName<'a>, usize> {
    let mut staves: HashMap<_, Vec<usize>> = HashMap::new();
    for chord in measures.iter().flat_map(|measure| &measure.chords) {
        staves.entry(chord.voice).or_default().push(chord.staff);
    }
    staves
        .into_iter()
        .map(|(name, staves)| (name, commonest(staves)))
        .collect()
}

/// Of staves that are equally common, the highest.
fn commonest(staves: impl IntoIterator<Item = usize>) -> usize {
    let mut counts = BTreeMap::new();
    staves
        .into_iter()
        .for_each(|staff| *counts.entry(staff).or_insert(0_usize) += 1);
    counts
        .into_iter()
        .rev()
        .max_by_key(|(_, count)| *count)
        .map_or(0, |(staff, _)| staff)
}

/// A chord that overlaps the last of its voice starts another run.
fn runs(chords: Vec<ChordDraft<'_>>) -> Result<Vec<ChordRun<'_>>, String> {
    let mut runs: Vec<ChordRun<'_>> = Vec::new();
    let mut by_name: HashMap<_, Vec<usize>> = HashMap::new();
    for chord in chords {
        let named = by_name.entry(chord.voice).or_default();
        let lasts = named
            .iter()
            .filter_map(|&index| Some((index, runs[index].last()?)));
        let free = lasts.filter(|(_, last)| last.entry.end() <= chord.entry.offset);
        let nearest = free
            .rev()
            .max_by_key(|(_, last)| (last.staff == chord.staff, last.entry.end()));
        match nearest.map(|(index, _)| index) {
            Some(index) => runs[index].push(chord),
            None if named.len() == MOST_VOICES => return Err(too_many()),
            None => {
                named.push(runs.len());
                runs.push(vec![chord]);
            }
        }
    }
    Ok(runs)
}

/// A run that never touches its home staff becomes a voice of the staff that it is drawn on, unless
/// it is all that its home has in this bar. Rests cannot cross.
fn run_staves<'a>(runs: &[ChordRun<'a>], homes: &HashMap<VoiceName<'a>, usize>) -> Vec<usize> {
    let drawn = |run: &ChordRun<'a>| commonest(run.iter().map(|chord| chord.staff));
    let is_at_home =
        |run: &&ChordRun<'a>| run.iter().any(|chord| chord.staff == homes[&chord.voice]);
    let mut taken: Vec<_> = runs
        .iter()
        .filter(is_at_home)
        .map(|run| homes[&run[0].voice])
        .collect();
    taken.sort_unstable();
    let staff = |run: &ChordRun<'a>| {
        let home = homes[&run[0].voice];
        let has_rest = run
            .iter()
            .any(|chord| chord.entry.heads.is_empty() && !chord.entry.is_hidden);
        let leaves = !is_at_home(&run) && (has_rest || taken.binary_search(&home).is_ok());
        if leaves { drawn(run) } else { home }
    };
    runs.iter().map(staff).collect()
}

fn entries(run: ChordRun<'_>, staff: usize) -> Vec<Entry> {
    let place = |ChordDraft {
                     mut entry,
                     staff: drawn_on,
                     ..
                 }| {
        entry
            .heads
            .iter_mut()
            .for_each(|head| head.crossing += drawn_on as i8 - staff as i8);
        entry.heads.sort_by_key(|head| head.pitch.key());
        let is_void = entry.heads.is_empty() && entry.grace.is_some();
        (!is_void).then_some(entry)
    };
    let mut entries: Vec<_> = run.into_iter().filter_map(place).collect();
    tuplets::close_brackets(&mut entries);
    entries
}
