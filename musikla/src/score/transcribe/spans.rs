//! Giving every hairpin and ottava both of its ends, which a slice or a fold may have cut off.

use std::collections::BTreeMap;

use musikla_syntax::document::{Bar, Direction, Sign};

/// What tells a span from others that are open at the same time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SpanKey {
    Hairpin(u8),
    Ottava(usize),
}

/// Which span a direction belongs to, and whether it starts it.
fn edge(direction: &Direction) -> Option<(SpanKey, bool)> {
    Some(match direction.sign {
        Sign::HairpinStart(_, number) => (SpanKey::Hairpin(number), true),
        Sign::HairpinEnd(number) => (SpanKey::Hairpin(number), false),
        Sign::OttavaStart(_) => (SpanKey::Ottava(direction.staff), true),
        Sign::OttavaEnd => (SpanKey::Ottava(direction.staff), false),
        _ => return None,
    })
}

/// An end with no start goes. A span with no end lasts until the next of its kind, or to the end.
pub(super) fn close(bars: &mut [Bar]) {
    // For each open span, the direction that would end it.
    let mut open = BTreeMap::<SpanKey, Direction>::new();
    for bar in &mut *bars {
        for direction in std::mem::take(&mut bar.directions) {
            let Some((key, is_start)) = edge(&direction) else {
                bar.directions.push(direction);
                continue;
            };
            let offset = direction.offset;
            (bar.directions).extend(open.remove(&key).map(|end| Direction { offset, ..end }));
            if is_start {
                let sign = match key {
                    SpanKey::Hairpin(number) => Sign::HairpinEnd(number),
                    SpanKey::Ottava(_) => Sign::OttavaEnd,
                };
                open.insert(key, Direction { sign, ..direction });
                bar.directions.push(direction);
            }
        }
    }
    if let Some(last) = bars.last_mut() {
        let offset = last.length;
        (last.directions).extend(open.into_values().map(|end| Direction { offset, ..end }));
    }
}
