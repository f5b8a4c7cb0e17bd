//! Time that passes with nothing drawn.

use musikla_syntax::document::{Bar, Entry, Wholes};

use super::{
    commands::TimedCommand,
    outline::{BarRow, bars_duration},
    words::duration,
};

/// A row with no notes, but commands.
pub(super) fn silent_row(bar: &Bar, row: &BarRow, commands: &[TimedCommand]) -> String {
    let (mut words, mut left) = (Vec::new(), commands);
    for gap in with_gaps(bar, &[], commands) {
        let due = left.partition_point(|command| command.offset <= gap.offset);
        words.extend(left[..due].iter().map(|command| command.text.clone()));
        left = &left[due..];
        words.extend(grace_skip(row.grace).filter(|_| gap.offset == Wholes::ZERO));
        words.push(match row.count {
            1 => format!("s{}", duration(gap.length)),
            count => format!("s{}", bars_duration(bar, count)),
        });
    }
    words.join(" ")
}

pub(super) fn grace_skip(length: Wholes) -> Option<String> {
    (length > Wholes::ZERO).then(|| format!(r"\grace s{}", duration(length)))
}

/// The entries with skips in their gaps, which are cut wherever a command stands.
pub(super) fn with_gaps(bar: &Bar, entries: &[Entry], commands: &[TimedCommand]) -> Vec<Entry> {
    let (mut filled, mut at) = (Vec::new(), Wholes::ZERO);
    let is_kept = |entry: &&Entry| !entry.is_gap() || entry.tuplet.is_some();
    for entry in entries.iter().filter(is_kept).map(Some).chain([None]) {
        let next = entry.map_or(bar.length, |entry| entry.offset);
        while at < next {
            let cut = commands.get(commands.partition_point(|command| command.offset <= at));
            let end = cut.map_or(next, |command| command.offset.min(next));
            filled.push(Entry {
                offset: at,
                length: end - at,
                is_hidden: true,
                ..Entry::default()
            });
            at = end;
        }
        at = entry.map_or(at, Entry::end);
        filled.extend(entry.cloned());
    }
    filled
}
