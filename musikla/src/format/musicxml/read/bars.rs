//! What the parts have in common: the lengths, numbers and form of their bars, and their tempos.

use std::collections::{HashMap, HashSet};

use musikla_syntax::document::{
    Allowance, Bar, BarLine, Part, Placement, Sign, Wholes, number_bars, playing_order,
};

use super::draft::{MeasureDraft, XmlPartDraft};
use super::tree::XmlNotices;

/// How far the parts fill one bar.
#[derive(Clone, Copy)]
struct BarExtent {
    /// To the end of the last note.
    sounding: Wholes,
    /// With rests, in the part that fills it least and in the one that fills it most.
    shortest: Wholes,
    longest: Wholes,
}

impl BarExtent {
    fn of(measure: &MeasureDraft<'_>) -> Self {
        let entries = measure.chords.iter().map(|chord| &chord.entry);
        let ends = entries
            .filter(|entry| !entry.heads.is_empty())
            .map(|entry| entry.end());
        let filled = measure.bar.length;
        Self {
            sounding: ends.max().unwrap_or_default().min(filled),
            shortest: filled,
            longest: filled,
        }
    }

    fn merge(self, other: Self) -> Self {
        Self {
            sounding: self.sounding.max(other.sounding),
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
        }
    }

    /// Notes may stretch a bar past its `full` length, but rests only if they do so in every part.
    fn length(self, full: Wholes) -> Wholes {
        if self.longest == Wholes::ZERO {
            return full;
        }
        self.longest.min(full.max(self.shortest)).max(self.sounding)
    }
}

/// Gives the parts the same repeats and bar lengths, so that a slip in one cannot put it out of
/// step.
pub(super) fn agree(
    parts: &mut [XmlPartDraft<'_>],
    allowance: &mut Allowance,
) -> Result<(), String> {
    share_lengths(parts);
    align_meters(parts);
    parts.iter_mut().for_each(|part| number(&mut part.measures));
    let mut shared: Vec<Bar> = Vec::new();
    for part in &*parts {
        for (index, MeasureDraft { bar, .. }) in part.measures.iter().enumerate() {
            match shared.get_mut(index) {
                Some(shared) => {
                    shared.form = shared.form.merged(bar.form);
                    if shared.line == BarLine::Single {
                        shared.line = bar.line;
                    }
                }
                None => shared.push(Bar {
                    directions: Vec::new(),
                    ..*bar
                }),
            }
        }
    }
    for part in parts {
        allowance.spend(shared.len() * part.settings.staff_count)?;
        for missing in &shared[part.measures.len()..] {
            let bar = missing.clone();
            part.measures.push(MeasureDraft {
                bar,
                ..MeasureDraft::new(0, &part.settings)
            });
        }
        for (own, shared) in part.measures.iter_mut().zip(&shared) {
            (own.bar.form, own.bar.line) = (shared.form, shared.line);
        }
    }
    Ok(())
}

fn share_lengths(parts: &mut [XmlPartDraft<'_>]) {
    let meters = |part: &XmlPartDraft<'_>| -> Vec<_> {
        part.measures
            .iter()
            .map(|measure| measure.full_length)
            .collect()
    };
    let mut extents: HashMap<Vec<Wholes>, Vec<BarExtent>> = HashMap::new();
    for part in &*parts {
        let own = part.measures.iter().map(BarExtent::of);
        let shared = extents
            .entry(meters(part))
            .or_insert_with(|| own.clone().collect());
        for (shared, own) in shared.iter_mut().zip(own) {
            *shared = shared.merge(own);
        }
    }
    for part in parts {
        let shared = &extents[&meters(part)];
        for (measure, extent) in part.measures.iter_mut().zip(shared) {
            measure.bar.length = extent.length(measure.full_length);
        }
    }
}

/// Parts in meters of their own keep their own bar lines only if they have more or fewer bars, or
/// end together. Otherwise a bar of 2/4 stands against one of 3/4, and waits for it.
fn align_meters(parts: &mut [XmlPartDraft<'_>]) {
    let total = |part: &XmlPartDraft<'_>| {
        part.measures
            .iter()
            .fold(Wholes::ZERO, |sum, measure| sum + measure.bar.length)
    };
    let sizes: HashSet<_> = parts
        .iter()
        .map(|part| (part.measures.len(), total(part)))
        .collect();
    let count = parts.first().map_or(0, |part| part.measures.len());
    if sizes.len() < 2 || sizes.iter().any(|(own, _)| *own != count) {
        return;
    }
    for index in 0..count {
        let longest = parts
            .iter()
            .map(|part| part.measures[index].bar.length)
            .max()
            .unwrap_or_default();
        parts
            .iter_mut()
            .for_each(|part| part.measures[index].bar.length = longest);
    }
}

/// Warns of bars that no pass of a repeat plays, since only what is played reaches a score.
pub(super) fn report_unplayed(
    parts: &[XmlPartDraft<'_>],
    allowance: &mut Allowance,
    notices: &mut XmlNotices,
) -> Result<(), String> {
    let measures = parts.first().map_or(&[][..], |part| &part.measures);
    let forms: Vec<_> = measures.iter().map(|measure| measure.bar.form).collect();
    let played: HashSet<_> = playing_order(&forms, allowance)?.into_iter().collect();
    for index in (0..measures.len()).filter(|index| !played.contains(index)) {
        notices.skip(
            measures[index].place,
            "a bar that the repeats and jumps never reach is not kept",
        );
    }
    Ok(())
}

/// The file's numbers count. A bar that it calls `X1` or `8a` has the number of the one before.
fn number(measures: &mut [MeasureDraft<'_>]) {
    let outline = |measure: &MeasureDraft<'_>| Bar {
        length: measure.bar.length,
        ..Bar::new(measure.bar.meter)
    };
    let mut counted: Vec<_> = measures.iter().map(outline).collect();
    number_bars(&mut counted);
    let mut last = 0;
    for (measure, counted) in measures.iter_mut().zip(counted) {
        let written = |label: &str| {
            label
                .trim()
                .parse::<u32>()
                .map_or(last, |number| number as usize)
        };
        last = measure.label.map_or(counted.number, written);
        (measure.bar.number, measure.bar.lead_in) = (last, counted.lead_in);
    }
}

/// Keeps one of each tempo and rehearsal mark that the parts repeat. Bold words are for every
/// player only over the top staff.
pub(super) fn share_directions(parts: &mut [Part]) {
    let mut met = HashSet::new();
    for (position, part) in parts.iter_mut().enumerate() {
        let mut own = Vec::new();
        for (index, bar) in part.bars.iter_mut().enumerate() {
            bar.directions.retain_mut(|direction| {
                if matches!(direction.sign, Sign::TempoName(_)) {
                    direction.is_shared = (position, direction.staff, direction.placement)
                        == (0, 0, Placement::Above);
                }
                if !direction.is_shared {
                    return true;
                }
                direction.staff = 0;
                own.push((index, direction.offset, direction.sign.clone()));
                own.last().is_some_and(|sign| !met.contains(sign))
            });
        }
        met.extend(own);
    }
}
