//! Takes out of a voice what ABC cannot hold: above all, lines to notes of other voices.

use std::collections::HashSet;

use musikla_syntax::document::{Entry, Head, Part};

use super::{dialect::AbcDialect, omissions::AbcOmissions, plan::AbcVoicePlan};

const MOST_ENGRAVED_HEADS: usize = 8;
const MOST_ENGRAVED_VERSES: u8 = 16;

pub(super) fn keep_what_fits(
    plan: &mut AbcVoicePlan<'_>,
    dialect: AbcDialect,
    omissions: &mut AbcOmissions,
) {
    let part = plan.part;
    let mut omit = |bar: usize, lack: &str| omissions.add(part, bar, lack);
    let mut entries: Vec<_> = (plan.entries.iter_mut().enumerate())
        .flat_map(|(bar, entries)| entries.iter_mut().map(move |entry| (bar, entry)))
        .collect();
    for (bar, entry) in &mut entries {
        simplify(entry, dialect, |lack| omit(*bar, lack));
    }
    keep_whole_slurs(&mut entries, &mut omit);
    keep_whole_glissandos(&mut entries, &mut omit);
    entries.retain(|(_, entry)| entry.grace.is_none());
    keep_whole_ties(&mut entries, part, dialect, &mut omit);
}

fn simplify(entry: &mut Entry, dialect: AbcDialect, mut omit: impl FnMut(&str)) {
    let heads = &mut entry.heads;
    if dialect == AbcDialect::Abcjs && entry.grace.is_some() && heads.len() > 1 {
        heads.drain(..heads.len() - 1);
        omit("has no chords of grace notes, so only the top note is drawn");
    }
    if dialect == AbcDialect::Abcm2ps && heads.len() > MOST_ENGRAVED_HEADS {
        heads.drain(1..=heads.len() - MOST_ENGRAVED_HEADS);
        omit("draws at most 8 notes of a chord");
    }
    let differ =
        |same: fn(&Head, &Head) -> bool| heads.windows(2).any(|two| !same(&two[0], &two[1]));
    if dialect.is_played() && differ(|a, b| a.program == b.program) {
        omit("plays all the notes of a chord on one instrument");
    }
    if dialect.is_played() && heads.iter().any(|head| head.program.bank != 0) {
        omit("has no banks, so the General MIDI instrument plays");
    }
    let can_cross = dialect == AbcDialect::Abcm2ps && !differ(|a, b| a.crossing == b.crossing);
    if !can_cross && heads.iter().any(|head| head.crossing != 0) {
        heads.iter_mut().for_each(|head| head.crossing = 0);
        omit("keeps these notes on the staff of their voice");
    }
    if entry.grace.is_some() && heads.iter().any(|head| head.tie.starts) {
        heads.iter_mut().for_each(|head| head.tie.starts = false);
        omit("has no ties from grace notes");
    }
    if (entry.grace.is_some() || heads.is_empty()) && !entry.lyrics.is_empty() {
        entry.lyrics.clear();
        omit("has no lyrics under grace notes or rests");
    }
    let is_surplus = |verse: u8| dialect == AbcDialect::Abcm2ps && verse > MOST_ENGRAVED_VERSES;
    if entry
        .lyrics
        .iter()
        .any(|syllable| is_surplus(syllable.verse))
    {
        entry.lyrics.retain(|syllable| !is_surplus(syllable.verse));
        omit("draws at most 16 verses");
    }
}

fn keep_whole_slurs(entries: &mut [(usize, &mut Entry)], omit: &mut impl FnMut(usize, &str)) {
    // Each is the index of an entry and the number of a slur.
    let (mut open, mut whole) = (Vec::<(usize, u32)>::new(), HashSet::new());
    for (index, (_, entry)) in entries.iter().enumerate() {
        for slur in &entry.slurs {
            let start = open.iter().position(|(_, number)| *number == slur.number);
            match (slur.is_start, start.map(|at| open.remove(at))) {
                (true, _) => open.push((index, slur.number)),
                (false, Some((start, number))) => {
                    whole.extend([(start, number, true), (index, number, false)])
                }
                (false, None) => {}
            }
        }
    }
    for (index, (bar, entry)) in entries.iter_mut().enumerate() {
        entry.slurs.retain(|slur| {
            let is_whole = whole.contains(&(index, slur.number, slur.is_start));
            if !is_whole && slur.is_start {
                omit(*bar, "has no slurs from one voice to another");
            }
            is_whole
        });
    }
}

fn keep_whole_glissandos(entries: &mut [(usize, &mut Entry)], omit: &mut impl FnMut(usize, &str)) {
    let mut is_open = false;
    for index in 0..entries.len() {
        let arrives = entries
            .get(index + 1)
            .is_some_and(|(_, next)| !next.heads.is_empty());
        let (bar, entry) = &mut entries[index];
        if entry.glissando.starts && !arrives {
            entry.glissando.starts = false;
            omit(*bar, "has no glissando that leads to no note of its voice");
        }
        entry.glissando.stops = std::mem::replace(&mut is_open, entry.glissando.starts);
    }
}

fn keep_whole_ties(
    entries: &mut [(usize, &mut Entry)],
    part: &Part,
    dialect: AbcDialect,
    omit: &mut impl FnMut(usize, &str),
) {
    for index in 0..entries.len() {
        let (done, later) = entries.split_at_mut(index + 1);
        let (bar, entry) = &mut done[index];
        let ends_bar = entry.end() == part.bars[*bar].length;
        let end = if ends_bar {
            (*bar + 1, Default::default())
        } else {
            (*bar, entry.end())
        };
        let next = later
            .first()
            .filter(|(bar, next)| (*bar, next.offset) == end);
        let next = next.map_or(&[][..], |(_, next)| &next.heads);
        // A player follows the tie back to the start of the repeat.
        let returns = dialect.is_played() && ends_bar && part.bars[*bar].form.times > 0;
        for head in entry
            .heads
            .iter_mut()
            .filter(|head| head.tie.starts && !returns)
        {
            if !next.iter().any(|other| other.pitch == head.pitch) {
                head.tie.starts = false;
                omit(
                    *bar,
                    "has no ties but to the next note of a voice, so the note is struck again",
                );
            }
        }
    }
}
