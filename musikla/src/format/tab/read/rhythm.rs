//! Rhythm from the spacing of a bar. Each function gives the start of each chord and the bar's length.

use musikla_syntax::document::Wholes;

/// The finest note value that even spacing is taken to mean, with its triplets.
const FINEST: i64 = 64 * 3;

/// For a bar as we write it: a dash, then cells of two or three columns, which show any tuplet.
pub(super) fn in_cells(
    columns: &[usize],
    width: usize,
    bar: Wholes,
) -> Option<(Vec<Wholes>, Wholes)> {
    let is_on_grid = |cell| {
        columns
            .iter()
            .chain([&width])
            .all(|column| column % cell == 1)
    };
    let start = |column: &usize| bar * Wholes::ratio(*column as i64 - 1, width as i64 - 1);
    (is_on_grid(2) || is_on_grid(3)).then(|| (columns.iter().map(start).collect(), bar))
}

/// For a bar whose columns divide it into note values, after a dash or two of margin.
pub(super) fn exact(columns: &[usize], width: usize, bar: Wholes) -> Option<(Vec<Wholes>, Wholes)> {
    let fit = |(before, after): (usize, usize)| {
        let room = width.checked_sub(before + after).filter(|room| *room > 0)?;
        let start = |column: &usize| {
            let offset = column.checked_sub(before).filter(|offset| *offset < room)?;
            let start = bar * Wholes::ratio(offset as i64, room as i64);
            (FINEST % start.denominator() == 0).then_some(start)
        };
        columns.iter().map(start).collect::<Option<Vec<_>>>()
    };
    let readings = [(1, 0), (0, 0), (2, 0), (1, 1), (2, 1)]
        .into_iter()
        .filter_map(fit);
    let simplest =
        readings.min_by_key(|starts| starts.iter().map(|start| start.denominator()).max());
    simplest
        .or(columns.is_empty().then(Vec::new))
        .map(|starts| (starts, bar))
}

/// For any other bar. With no stated length, its closest chords are an eighth apart.
pub(super) fn guessed(
    columns: &[usize],
    width: usize,
    bar: Option<Wholes>,
) -> (Vec<Wholes>, Wholes) {
    let margin = columns.first().map_or(0, |first| *first.min(&2));
    let Some(bar) = bar else {
        let gaps = || columns.windows(2).map(|pair| pair[1] - pair[0]);
        let unit = gaps().min().unwrap_or(width / 8).max(2) as i64;
        let eighths = |gap: usize| Wholes::ratio(Wholes::ratio(gap as i64, unit).in_steps(1), 8);
        let (mut starts, mut now) = (
            Vec::new(),
            eighths(columns.first().map_or(0, |first| first - margin)),
        );
        for gap in gaps().chain(columns.last().map(|last| width - last)) {
            starts.push(now);
            now += eighths(gap).max(Wholes::ratio(1, 8));
        }
        return (starts, now);
    };
    // Sixteenths, or as much finer as gives each chord a place of its own.
    let mut slots = (bar * Wholes::ratio(16, 1)).in_steps(1).max(1);
    while slots < columns.len() as i64 {
        slots *= 2;
    }
    let mut free = 0;
    let start = |(index, column): (usize, &usize)| {
        let nearest =
            Wholes::ratio((column - margin) as i64 * slots, (width - margin) as i64).in_steps(1);
        let slot = nearest
            .min(slots - (columns.len() - index) as i64)
            .max(free);
        free = slot + 1;
        bar * Wholes::ratio(slot, slots)
    };
    (columns.iter().enumerate().map(start).collect(), bar)
}
