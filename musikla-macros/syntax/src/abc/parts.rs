//! Joins voices into staves and parts.

use std::collections::HashSet;

use super::place::AbcNotices;
use super::score_directive::ScoreDirective;
use super::staves::{add_staff, drop_doubled_ottavas};
use super::written::{WrittenVoice, lengthen};
use crate::document::{
    Allowance, Bar, Direction, Part, Sign, Wholes, dynamic_velocity, number_bars,
};

/// The voices of one part, and the staff of each, counted from 0.
struct PartVoices {
    voices: Vec<WrittenVoice>,
    staves: Vec<usize>,
}

/// The parts in the order of the page. Voices that the `layout` leaves out come last.
pub(super) fn join(
    mut voices: Vec<WrittenVoice>,
    layout: Option<&ScoreDirective>,
    notices: &mut AbcNotices,
    allowance: &mut Allowance,
) -> Result<Vec<Part>, String> {
    let declared = voices.len();
    voices.retain(|voice| !voice.bars.is_empty());
    let unused = declared - voices.len();
    let mut groups = layout.map_or_else(Vec::new, |layout| grouped(&mut voices, layout, notices));
    groups.extend(voices.into_iter().map(PartVoices::of));
    let has_company = groups.len() + unused > 1;
    let parts = groups
        .into_iter()
        .map(|group| group.part(has_company, allowance));
    let mut parts: Vec<_> = parts.collect::<Result<_, _>>()?;
    drop_repeated_shared_signs(&mut parts);
    Ok(parts)
}

fn grouped(
    voices: &mut Vec<WrittenVoice>,
    layout: &ScoreDirective,
    notices: &mut AbcNotices,
) -> Vec<PartVoices> {
    let mut parts = Vec::<PartVoices>::new();
    for group in &layout.groups {
        let mut last_staff = None;
        let ids = group.iter().enumerate();
        for (staff, id) in ids.flat_map(|(staff, ids)| ids.iter().map(move |id| (staff, id))) {
            let Some(index) = voices.iter().position(|voice| voice.label.id == *id) else {
                continue;
            };
            let voice = voices.remove(index);
            match (last_staff.replace(staff), parts.last_mut()) {
                (Some(last), Some(part)) if part.takes(&voice) => part.add(voice, last != staff),
                (last, _) => {
                    if last.is_some() {
                        let notice = "voices with names, programs or bars of their own are separate parts, and share no staff or brace";
                        notices.skip(layout.place, notice);
                    }
                    parts.push(PartVoices::of(voice));
                }
            }
        }
    }
    parts
}

/// Several voices may each have the same `Q:` or `P:` field.
fn drop_repeated_shared_signs(parts: &mut [Part]) {
    let mut seen = HashSet::new();
    for part in parts {
        let mut start = Wholes::ZERO;
        for bar in &mut part.bars {
            let mut is_new =
                |each: &Direction| seen.insert((start + each.offset, each.sign.clone()));
            bar.directions
                .retain(|each| !each.is_shared || is_new(each));
            start += bar.length;
        }
    }
}

impl PartVoices {
    fn of(voice: WrittenVoice) -> Self {
        Self {
            voices: vec![voice],
            staves: vec![0],
        }
    }

    fn takes(&self, voice: &WrittenVoice) -> bool {
        let suits = |own: &WrittenVoice| {
            own.program
                .zip(voice.program)
                .is_none_or(|(own, other)| own == other)
                && own.transposition == voice.transposition
                && own.is_in_step(voice)
        };
        voice.label.name.as_deref().is_none_or(str::is_empty) && self.voices.iter().all(suits)
    }

    fn add(&mut self, voice: WrittenVoice, has_new_staff: bool) {
        self.staves.push(
            self.staves
                .last()
                .map_or(0, |last| last + usize::from(has_new_staff)),
        );
        self.voices.push(voice);
    }

    fn part(mut self, has_company: bool, allowance: &mut Allowance) -> Result<Part, String> {
        lengthen(&mut self.voices, allowance)?;
        share_dynamics(&mut self.voices);
        let first = &self.voices[0];
        let label = first.label.clone();
        let bare = |bar: &Bar| Bar {
            directions: Vec::new(),
            ..*bar
        };
        let mut part = Part {
            name: label.name.or_else(|| has_company.then(|| label.id.into())),
            abbreviation: label.abbreviation,
            program: self
                .voices
                .iter()
                .find_map(|voice| voice.program)
                .unwrap_or_default(),
            transposition: first.transposition,
            bars: first.bars.iter().map(|each| bare(&each.bar)).collect(),
            ..Part::default()
        };
        let (mut voices, mut count) = (self.voices.into_iter(), 0);
        for on_staff in self.staves.chunk_by(|a, b| a == b) {
            add_staff(
                &mut part,
                voices.by_ref().take(on_staff.len()).collect(),
                count,
            );
            count += on_staff.len();
        }
        for bar in &mut part.bars {
            bar.directions.sort_by_key(|direction| direction.offset);
        }
        drop_doubled_ottavas(&mut part);
        number_bars(&mut part.bars);
        Ok(part)
    }
}

/// A mark holds for every voice of its part. Where two stand together, a voice follows its own.
fn share_dynamics(voices: &mut [WrittenVoice]) {
    let mut marks = Vec::new();
    for (voice, own) in voices.iter().enumerate().filter(|_| voices.len() > 1) {
        for (bar, each) in own.bars.iter().enumerate() {
            marks.extend(
                each.bar
                    .directions
                    .iter()
                    .filter_map(|each| match &each.sign {
                        Sign::Dynamic(name) => {
                            Some(((bar, each.offset), voice, dynamic_velocity(name)?))
                        }
                        _ => None,
                    }),
            );
        }
    }
    for (index, voice) in voices.iter_mut().enumerate() {
        marks.sort_by_key(|(at, voice, _)| (*at, *voice == index));
        for (bar, each) in voice.bars.iter_mut().enumerate() {
            for entry in each.layers.iter_mut().flatten() {
                let passed = marks.partition_point(|(at, ..)| *at <= (bar, entry.offset));
                if let Some((.., velocity)) = marks[..passed].last() {
                    entry
                        .heads
                        .iter_mut()
                        .for_each(|head| head.velocity = *velocity);
                }
            }
        }
    }
}
