//! A voice that has been read.

use std::sync::Arc;

use super::place::LineColumn;
use crate::document::{
    Allowance, Bar, Clef, Entry, Form, Interval, Jump, MidiProgram, NoteValue, Wholes,
};
use crate::rules::timing::Meter;

/// What a `V:` field calls a voice.
#[derive(Clone, Debug, Default)]
pub(super) struct VoiceLabel {
    pub id: String,
    pub name: Option<Arc<str>>,
    pub abbreviation: Option<Arc<str>>,
}

#[derive(Debug)]
pub(super) struct WrittenVoice {
    pub label: VoiceLabel,
    /// That of its first note, if it has one.
    pub program: Option<MidiProgram>,
    pub transposition: Interval,
    pub has_stated_clef: bool,
    pub bars: Vec<VoiceBar>,
    /// For each section in which it plays, the section's index and its first bar.
    pub sections: Vec<(usize, usize)>,
    /// Each with the index of the bar after its bar line.
    pub jump_signs: Vec<(usize, JumpSign, LineColumn)>,
}

#[derive(Clone, Debug)]
pub(super) struct VoiceBar {
    pub bar: Bar,
    pub clef: Clef,
    /// The voice itself, then its overlays and the notes of a chord that have other lengths.
    pub layers: Vec<Vec<Entry>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum JumpSign {
    Segno,
    /// The one sign marks both where the coda starts and where it is left for.
    Coda,
    ToCoda,
    Fine,
    Jump(Jump),
}

impl Default for VoiceBar {
    fn default() -> Self {
        Self {
            bar: Bar {
                length: Wholes::ZERO,
                ..Bar::new(Meter::DEFAULT)
            },
            clef: Clef::TREBLE,
            layers: Vec::new(),
        }
    }
}

impl VoiceBar {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.layers.iter().flatten()
    }

    /// What a copy of it counts against the allowance.
    pub fn size(&self) -> usize {
        let heads = self.entries().map(|entry| entry.heads.len().max(1));
        1 + self.bar.directions.len() + heads.sum::<usize>()
    }

    /// An empty bar of this length and form, in the key and clef of `own`.
    pub fn silent_after(&self, own: Option<&Self>) -> Self {
        let own = own.unwrap_or(self);
        Self {
            bar: Bar {
                directions: Vec::new(),
                key: own.bar.key,
                ..self.bar
            },
            clef: own.clef,
            layers: Vec::new(),
        }
    }

    /// Finds the note values, once no broken rhythm can change them.
    pub fn settle(&mut self) {
        self.bar
            .directions
            .sort_by_key(|direction| direction.offset);
        for layer in &mut self.layers {
            layer.sort_by_key(|entry| entry.offset);
            for entry in layer.iter_mut() {
                settle_value(entry, self.bar.length);
            }
            let is_grace = |entry: &Entry| entry.grace.is_some();
            for run in layer.chunk_by_mut(|a, b| is_grace(a) && is_grace(b)) {
                // Several grace notes are drawn with one more beam than one alone.
                if run.len() > 1 {
                    let values = run.iter_mut().filter_map(|entry| entry.value.as_mut());
                    values.for_each(|value| value.halvings += 1);
                }
            }
            let ends = |entry: &Entry| entry.tuplet.is_some_and(|tuplet| tuplet.bracket.stops);
            layer.split_inclusive_mut(ends).for_each(settle_tuplet_unit);
        }
    }
}

fn settle_value(entry: &mut Entry, bar_length: Wholes) {
    let is_alone = (entry.tuplet).is_none_or(|each| each.bracket.starts && each.bracket.stops);
    if entry.heads.is_empty() && is_alone && (entry.is_hidden || entry.length == bar_length) {
        entry.tuplet = None;
    } else if entry.grace.is_none() {
        let ratio = entry.tuplet.map_or(Wholes::ONE, |tuplet| tuplet.ratio());
        entry.value = NoteValue::of_length(entry.length.over(ratio));
    }
}

fn settle_tuplet_unit(entries: &mut [Entry]) {
    let inside = entries.iter().filter(|entry| entry.tuplet.is_some());
    let span = inside.fold(Wholes::ZERO, |span, entry| span + entry.length);
    for entry in entries {
        if let Some(tuplet) = &mut entry.tuplet {
            let unit = NoteValue::of_length(span.over(tuplet.normal.into()));
            tuplet.unit = unit.or(entry.value).unwrap_or(tuplet.unit);
        }
    }
}

impl WrittenVoice {
    /// Whether both have the same bars and repeats, as far as both go.
    pub fn is_in_step(&self, other: &Self) -> bool {
        let shape = |each: &VoiceBar| {
            let Form {
                opens,
                times,
                ending,
                ..
            } = each.bar.form;
            (each.bar.length, opens, times, ending)
        };
        (self.bars.iter().zip(&other.bars)).all(|(own, other)| shape(own) == shape(other))
    }
}

/// Gives every voice that has begun as many bars as the longest.
pub(super) fn lengthen(
    voices: &mut [WrittenVoice],
    allowance: &mut Allowance,
) -> Result<(), String> {
    let Some(longest) = (0..voices.len()).max_by_key(|index| voices[*index].bars.len()) else {
        return Ok(());
    };
    for index in 0..voices.len() {
        let own = &voices[index].bars;
        if !own.is_empty() {
            let missing = &voices[longest].bars[own.len()..];
            allowance.spend(missing.len())?;
            let silent: Vec<_> = missing
                .iter()
                .map(|bar| bar.silent_after(own.last()))
                .collect();
            voices[index].bars.extend(silent);
        }
    }
    Ok(())
}
