//! Naming the swing that straight notes on the page do not show.

use musikla_syntax::document::Sign;

use super::{bar_map::BarMap, directions::PlacedSign};
use crate::Event;

/// How late an offbeat must be heard, as a share of its pair. Loose playing stays below it.
const LATENESS: f64 = 0.06;
const STRAIGHT: &str = "Straight";

/// A word at each bar where the feel changes.
pub(super) fn words(events: &[Event], map: &BarMap) -> Vec<PlacedSign> {
    // For each bar: how many eighths and sixteenths are off the beat, and how many of those late.
    let mut counts = vec![[(0, 0); 2]; map.bars.len()];
    for event in events {
        if event.note().is_none() || !event.is_printed() {
            continue;
        }
        let at = map.position(event.written_start());
        let index = map.bar_index(at);
        let (kind, pair) = match (at - map.bars[index].downbeat).denominator() {
            8 => (0, 0.25),
            16 => (1, 0.125),
            _ => continue,
        };
        let late = event.start.as_secs_f64() - event.written_start().as_secs_f64();
        let (all, late_ones) = &mut counts[index][kind];
        *all += 1;
        *late_ones += usize::from(late > LATENESS * pair * map.whole_time(at).as_secs_f64());
    }
    let (mut directions, mut feel, mut has_offbeats) = (Vec::new(), STRAIGHT, false);
    for (bar, [eighths, sixteenths]) in map.bars.iter().zip(counts) {
        let swings = |(all, late): (usize, usize)| all >= 2 && late == all;
        let heard = match feel {
            _ if swings(eighths) => "Swing",
            STRAIGHT if swings(sixteenths) && sixteenths.0 >= 4 => "Swing 16ths",
            "Swing" if eighths.0 >= 2 && eighths.1 == 0 => STRAIGHT,
            "Swing 16ths" if sixteenths.0 >= 2 && sixteenths.1 == 0 => STRAIGHT,
            _ => feel,
        };
        if std::mem::replace(&mut feel, heard) != heard {
            let at = if has_offbeats { bar } else { &map.bars[0] }.start;
            let mut words = PlacedSign::new(at, Sign::Words(heard.into()), map);
            words.direction.is_shared = true;
            directions.push(words);
        }
        has_offbeats |= feel != STRAIGHT || eighths.0 > eighths.1;
    }
    directions
}
