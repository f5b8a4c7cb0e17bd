//! Voices that only hold tempos, since abc2midi takes those from the first voice alone.

use std::collections::HashMap;

use super::score_directive::ScoreDirective;
use super::written::WrittenVoice;
use crate::document::{Bar, Direction, Entry, Sign};

/// Takes out the silent voices that are not on the page, and gives their tempos to the first voice
/// that is.
pub(super) fn take_conductors(voices: &mut Vec<WrittenVoice>, layout: Option<&ScoreDirective>) {
    let is_shown = |voice: &WrittenVoice| layout.is_none_or(|layout| layout.lists(&voice.label.id));
    let Some(first) = voices.iter().find(|voice| is_shown(voice)) else {
        return;
    };
    let conducts = |voice: &WrittenVoice| {
        let is_silent = voice
            .bars
            .iter()
            .all(|bar| bar.entries().all(Entry::is_gap));
        !is_shown(voice)
            && is_silent
            && voice.bars.len() == first.bars.len()
            && voice.is_in_step(first)
    };
    let mut flags = voices.iter().map(conducts).collect::<Vec<_>>().into_iter();
    let conductors: Vec<_> = voices
        .extract_if(.., |_| flags.next() == Some(true))
        .collect();

    if let Some(first) = voices.iter_mut().find(|voice| is_shown(voice)) {
        for conductor in conductors {
            for (own, heard) in first.bars.iter_mut().zip(conductor.bars) {
                add_unprinted(&mut own.bar, heard.bar.directions);
            }
        }
    }
}

/// A tempo that is printed too keeps its mark, and takes the conductor's more precise rate.
fn add_unprinted(bar: &mut Bar, directions: Vec<Direction>) {
    let is_tempo = |each: &Direction| matches!(each.sign, Sign::Tempo { .. });
    let own = bar
        .directions
        .iter()
        .enumerate()
        .filter(|(_, each)| is_tempo(each));
    let printed: HashMap<_, _> = own.map(|(index, each)| (each.offset, index)).collect();
    for mut direction in directions {
        let own = printed
            .get(&direction.offset)
            .map(|index| &mut bar.directions[*index].sign);
        match (&mut direction.sign, own) {
            (
                Sign::Tempo {
                    wholes_per_minute: heard,
                    ..
                },
                Some(Sign::Tempo {
                    wholes_per_minute, ..
                }),
            ) => {
                *wholes_per_minute = *heard;
                continue;
            }
            (Sign::Tempo { mark, .. }, _) => *mark = None,
            _ => {}
        }
        bar.directions.push(direction);
    }
    bar.directions.sort_by_key(|direction| direction.offset);
}
