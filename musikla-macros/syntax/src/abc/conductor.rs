//! Voices that only hold tempos, since abc2midi takes those from the first voice alone.

use super::score_directive::ScoreDirective;
use super::written::WrittenVoice;
use crate::document::{Bar, Direction, Entry, Sign};

/// Takes out the silent voices that are not on the page, and gives their tempos to the first voice
/// that is. Tells whether there were any.
pub(super) fn take_conductors(
    voices: &mut Vec<WrittenVoice>,
    layout: Option<&ScoreDirective>,
) -> bool {
    let is_shown = |voice: &WrittenVoice| layout.is_none_or(|layout| layout.lists(&voice.label.id));
    let Some(first) = voices.iter().find(|voice| is_shown(voice)) else {
        return false;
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
    let has_any = !conductors.is_empty();
    if let Some(first) = voices.iter_mut().find(|voice| is_shown(voice)) {
        for conductor in conductors {
            for (own, heard) in first.bars.iter_mut().zip(conductor.bars) {
                add_unprinted(&mut own.bar, heard.bar.directions);
            }
        }
    }
    has_any
}

fn add_unprinted(bar: &mut Bar, directions: Vec<Direction>) {
    let printed = bar.directions.len();
    for mut direction in directions {
        if let Sign::Tempo { mark, .. } = &mut direction.sign {
            let offset = direction.offset;
            let first = bar.directions[..printed].partition_point(|own| own.offset < offset);
            let beside = bar.directions[first..printed].iter_mut();
            let mut beside = beside.take_while(|own| own.offset == offset);
            let own = beside.find(|own| matches!(own.sign, Sign::Tempo { .. }));
            *mark = match own.as_deref() {
                Some(Direction {
                    sign: Sign::Tempo { mark, .. },
                    ..
                }) => *mark,
                _ => None,
            };
            if let Some(own) = own {
                *own = direction;
                continue;
            }
        }
        bar.directions.push(direction);
    }
    bar.directions.sort_by_key(|direction| direction.offset);
}
