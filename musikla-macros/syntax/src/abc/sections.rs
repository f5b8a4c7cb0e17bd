//! Puts the sections of a tune in the order of its `P:` field.
//!
//! A plain section that is played several times running gets repeat signs. Any other return is
//! written out.

use std::{collections::HashMap, ops::Range};

use super::place::{AbcNotices, LineColumn};
use super::written::{VoiceBar, WrittenVoice};
use crate::document::{Allowance, Direction, Form, MOST_PASSES, Sign, Wholes, playing_order};

/// The indices of the sections to play, if the tune has them all. What stands before the first
/// `P:` is section 0, and opens the tune.
pub(super) fn order(
    wanted: &[char],
    letters: &[char],
    place: LineColumn,
    notices: &mut AbcNotices,
) -> Option<Vec<usize>> {
    let index: HashMap<char, usize> = letters.iter().copied().zip(1..).collect();
    if let Some(missing) = wanted.iter().find(|letter| !index.contains_key(letter)) {
        let notice = format!("there is no section P:{missing}, so the tune is played as written");
        notices.skip(place, notice);
        return None;
    }
    let sections = wanted.iter().map(|letter| index[letter]);
    (!wanted.is_empty()).then(|| std::iter::once(0).chain(sections).collect())
}

/// The new bars of one voice.
#[derive(Default)]
struct Arrangement {
    bars: Vec<VoiceBar>,
    /// The tempo at the start of each of the old bars, and after the last.
    page_tempos: Vec<Option<Sign>>,
    tempo: Option<Sign>,
    /// The order in which the new bars are meant to be played.
    meant: Vec<usize>,
}

pub(super) fn arrange(
    voices: &mut [WrittenVoice],
    order: &[usize],
    allowance: &mut Allowance,
) -> Result<(), String> {
    let mut arranged: Vec<_> = voices.iter().map(Arrangement::of).collect();
    for run in order.chunk_by(|a, b| a == b) {
        let ranges: Vec<_> = voices.iter().map(|voice| range(voice, run[0])).collect();
        let own = || {
            voices
                .iter()
                .zip(&ranges)
                .map(|(voice, bars)| &voice.bars[bars.clone()])
        };
        let is_plain = own().flatten().all(|each| each.bar.form == Form::default());
        let lengths = own().map(|bars| Ok((played_length(bars, allowance)?, bars)));
        let lengths: Vec<_> = lengths.collect::<Result<_, String>>()?;
        let Some(&(longest, model)) = lengths.iter().max_by_key(|(length, _)| *length) else {
            break;
        };
        for passes in run.chunks(if is_plain { MOST_PASSES.into() } else { 1 }) {
            for (index, new) in arranged.iter_mut().enumerate() {
                let (first, (length, bars)) = (new.bars.len(), lengths[index]);
                if bars.is_empty() {
                    let neighbour = new.bars.last().or(voices[index].bars.first());
                    let neighbour = neighbour.map(|bar| bar.silent_after(None));
                    let silent = model.iter().map(|bar| bar.silent_after(neighbour.as_ref()));
                    new.bars.extend(silent.filter(|_| neighbour.is_some()));
                } else {
                    new.copy(bars, ranges[index].clone(), longest - length);
                }
                allowance.spend(new.bars[first..].iter().map(VoiceBar::size).sum())?;
                new.close_section(first, passes.len() as u8, allowance)?;
            }
        }
    }
    for (voice, new) in voices.iter_mut().zip(arranged) {
        voice.bars = new.finish(allowance)?;
    }
    Ok(())
}

fn range(voice: &WrittenVoice, section: usize) -> Range<usize> {
    let starts = &voice.sections;
    let start_of = |at: usize| starts.get(at).map_or(voice.bars.len(), |(_, first)| *first);
    let found = starts.binary_search_by_key(&section, |(section, _)| *section);
    found.map_or(0..0, |at| start_of(at)..start_of(at + 1))
}

fn played(bars: &[VoiceBar], allowance: &mut Allowance) -> Result<Vec<usize>, String> {
    let forms: Vec<_> = bars.iter().map(|each| each.bar.form).collect();
    playing_order(&forms, allowance)
}

fn played_length(bars: &[VoiceBar], allowance: &mut Allowance) -> Result<Wholes, String> {
    let order = played(bars, allowance)?.into_iter();
    Ok(order.fold(Wholes::ZERO, |sum, index| sum + bars[index].bar.length))
}

fn is_tempo(direction: &&Direction) -> bool {
    matches!(direction.sign, Sign::Tempo { .. })
}

impl Arrangement {
    fn of(voice: &WrittenVoice) -> Self {
        let mut page_tempos = vec![None];
        for (index, each) in voice.bars.iter().enumerate() {
            let last = each.bar.directions.iter().rfind(is_tempo);
            let last = last.map(|direction| direction.sign.clone());
            page_tempos.push(last.or_else(|| page_tempos[index].clone()));
        }
        Self {
            page_tempos,
            ..Self::default()
        }
    }

    /// Adds the old bars of a range, in the tempo that the page gives them, and then a `gap`.
    fn copy(&mut self, bars: &[VoiceBar], range: Range<usize>, gap: Wholes) {
        let first = self.bars.len();
        self.bars.extend_from_slice(bars);
        let directions = &mut self.bars[first].bar.directions;
        let has_own =
            (directions.iter().find(is_tempo)).is_some_and(|own| own.offset == Wholes::ZERO);
        let tempo = &self.page_tempos[range.start];
        if let Some(tempo) = tempo.clone().filter(|_| *tempo != self.tempo && !has_own) {
            directions.insert(0, Direction::new(Wholes::ZERO, tempo));
        }
        self.tempo.clone_from(&self.page_tempos[range.end]);
        if let Some(last) = bars.last().filter(|_| gap > Wholes::ZERO) {
            let mut silent = last.silent_after(None);
            (silent.bar.length, silent.bar.form) = (gap, Form::default());
            self.bars.push(silent);
        }
    }

    fn close_section(
        &mut self,
        first: usize,
        times: u8,
        allowance: &mut Allowance,
    ) -> Result<(), String> {
        let bars = &mut self.bars[first..];
        if let Some(last) = bars.len().checked_sub(1).filter(|_| times > 1) {
            (bars[0].bar.form.opens, bars[last].bar.form.times) = (true, times);
        }
        let order = played(bars, allowance)?;
        self.meant
            .extend(order.into_iter().map(|index| first + index));
        Ok(())
    }

    /// Sections whose signs would disturb each other have their repeats written out as well.
    fn finish(self, allowance: &mut Allowance) -> Result<Vec<VoiceBar>, String> {
        if played(&self.bars, allowance)? == self.meant {
            return Ok(self.bars);
        }
        let copy = |index: &usize| {
            let mut each = self.bars[*index].clone();
            each.bar.form = Form::default();
            allowance.spend(each.size()).map(|()| each)
        };
        self.meant.iter().map(copy).collect()
    }
}
