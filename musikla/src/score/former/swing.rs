//! Naming the swing that straight notes on the page do not show.

use super::{Direction, Sign, bars::Layout};
use crate::Event;

/// How late an offbeat must be heard, as a share of its pair. Loose playing stays below it.
const LATENESS: f64 = 0.06;
const STRAIGHT: &str = "Straight";

/// A word at each bar where the feel changes.
pub(super) fn words(events: &[Event], layout: &Layout) -> Vec<Direction> {
    // For each bar: how many eighths and sixteenths are off the beat, and how many of those late.
    let mut counts = vec![[(0, 0); 2]; layout.bars.len()];
    for event in events {
        if event.note().is_none() || !event.is_printed() {
            continue;
        }
        let at = layout.position(event.written_start());
        let index = layout.bar_index(at);
        let (kind, pair) = match (at - layout.bars[index].downbeat).denominator() {
            8 => (0, 0.25),
            16 => (1, 0.125),
            _ => continue,
        };
        let late = event.start.as_secs_f64() - event.written_start().as_secs_f64();
        let (all, late_ones) = &mut counts[index][kind];
        *all += 1;
        *late_ones += usize::from(late > LATENESS * pair * layout.whole_seconds(at));
    }
    let (mut directions, mut feel, mut has_offbeats) = (Vec::new(), STRAIGHT, false);
    for (bar, [eighths, sixteenths]) in layout.bars.iter().zip(counts) {
        let swings = |(all, late): (usize, usize)| all >= 2 && late == all;
        let heard = match feel {
            _ if swings(eighths) => "Swing",
            STRAIGHT if swings(sixteenths) && sixteenths.0 >= 4 => "Swing 16ths",
            "Swing" if eighths.0 >= 2 && eighths.1 == 0 => STRAIGHT,
            "Swing 16ths" if sixteenths.0 >= 2 && sixteenths.1 == 0 => STRAIGHT,
            _ => feel,
        };
        if std::mem::replace(&mut feel, heard) != heard {
            directions.push(Direction {
                at: if has_offbeats { bar } else { &layout.bars[0] }.start,
                sign: Sign::Words(heard.into()),
            });
        }
        has_offbeats |= feel != STRAIGHT || eighths.0 > eighths.1;
    }
    directions
}
