//! The tempos of a score: every change is heard, and few are printed.

use std::collections::BTreeMap;

use musikla_syntax::document::{Direction, Metronome, Sign, Wholes};

use super::{
    bar_map::{BarMap, TempoSetting},
    directions::PlacedSign,
    fold::Folding,
};
use crate::{Event, music::PageSign, theory::Time};

/// A recording's tempo must move by this share to be named again.
const NOTICEABLE: f64 = 0.03;

fn wholes_per_minute(whole_time: Time) -> Wholes {
    Time::from_secs(60).over(whole_time).0
}

/// A place where the tempo changes, or where a file has a metronome mark.
struct TempoPlace {
    setting: TempoSetting,
    filed_mark: Option<Metronome>,
}

pub(super) fn marks(events: &[Event], map: &BarMap, folding: &Folding) -> Vec<PlacedSign> {
    let places = places(events, map, folding);
    let mut signs = Vec::new();
    let (mut heard, mut printed, mut passing_steps) = (None, None::<Time>, 0);
    let mut later = places.keys().skip(1);
    for (
        &(bar, offset),
        TempoPlace {
            setting,
            filed_mark,
        },
    ) in &places
    {
        let (span, marked) = (
            &map.bars[bar],
            setting.marked_whole_time.unwrap_or(setting.whole_time),
        );
        let until = later
            .next()
            .map(|(bar, offset)| map.bars[*bar].start + *offset);
        let until = until.unwrap_or(map.bars[map.bars.len() - 1].end);
        let is_recorded = setting.is_conducted && setting.marked_whole_time.is_none();
        let is_new = printed.is_none_or(|printed| match is_recorded {
            true => (marked.as_secs_f64() / printed.as_secs_f64() - 1.0).abs() > NOTICEABLE,
            false => marked != printed,
        });
        let lasts = until - (span.start + offset) >= span.meter.bar();
        let is_printed = is_new && !span.is_from_file && (!is_recorded || lasts || heard.is_none());
        let mark = is_printed.then(|| Metronome::in_meter(wholes_per_minute(marked), span.meter));
        // After a gradual change in a recording, even the old tempo must be named again.
        printed = if is_printed {
            Some(marked)
        } else {
            printed.filter(|_| !is_new)
        };
        let mut add = |sign| {
            let direction = Direction {
                is_shared: true,
                ..Direction::new(offset, sign)
            };
            signs.push(PlacedSign {
                bar,
                direction,
                is_from_file: false,
            });
        };
        let mark = filed_mark.or(mark);
        if setting.marked_whole_time.is_some() {
            passing_steps += 1;
        // A fermata is one step, and its sign says it all.
        } else if std::mem::take(&mut passing_steps) > 1 && mark.is_none() {
            add(Sign::Words("a tempo".into()));
        }
        if heard.replace(setting.whole_time) != Some(setting.whole_time) || mark.is_some() {
            add(Sign::Tempo {
                wholes_per_minute: wholes_per_minute(setting.whole_time),
                mark,
            });
        }
    }
    signs
}

/// By bar and offset, in the bars that are printed.
fn places(
    events: &[Event],
    map: &BarMap,
    folding: &Folding,
) -> BTreeMap<(usize, Wholes), TempoPlace> {
    let key = |position: Wholes| {
        let bar = map.bar_index(position);
        (bar, position - map.bars[bar].start)
    };
    let place = |setting: &TempoSetting| TempoPlace {
        setting: *setting,
        filed_mark: None,
    };
    let positions: Vec<_> = (map.settings.iter())
        .map(|setting| map.position(setting.time))
        .collect();
    let mut places = BTreeMap::new();
    // What follows a replay on the page need not have the tempo of the bar before it there.
    for bar in (1..map.bars.len()).filter(|bar| !folding.is_printed(bar - 1)) {
        let later = positions.partition_point(|position| *position <= map.bars[bar].start);
        places.insert((bar, Wholes::ZERO), place(&map.settings[later.max(1) - 1]));
    }
    for (setting, position) in map.settings.iter().zip(positions) {
        places.insert(
            key(super::quantize::BeatInBar::near_if_odd(position, map)),
            place(setting),
        );
    }
    for event in events {
        if let Some(PageSign::Direction { direction, .. }) = event.page_sign()
            && let Sign::Tempo {
                wholes_per_minute: rate,
                mark: Some(mark),
            } = direction.sign
        {
            let time = event.written_start();
            let (at, setting) = (map.position(time), map.setting(time));
            // The music may have been made faster or slower since.
            let now = wholes_per_minute(setting.marked_whole_time.unwrap_or(setting.whole_time));
            let marked = mark.beat.length() * mark.per_minute.into() * now.over(rate);
            let at = key(super::quantize::BeatInBar::near_if_odd(at, map));
            places
                .entry(at)
                .or_insert_with(|| place(setting))
                .filed_mark = Some(Metronome::in_beat(marked, mark.beat));
        }
    }
    let last = map.bars.len() - 1;
    places.retain(|(bar, offset), _| {
        folding.is_printed(*bar) && (*bar < last || *offset < map.bars[last].length())
    });
    places
}
