//! The pedal and the chord symbols, which have rhythms of their own and so lines of their own.

use musikla_syntax::document::{ChordSymbol, Direction, Pedal, Sign, Wholes};
use musikla_syntax::rules::pitch::SpelledPitch;
use musikla_syntax::tables::{chords, pitches};

use super::{page::SourceBars, runs::SourceLine};
use crate::format::losses::Losses;
use crate::format::source::write::tokens::quoted;

/// Other spellings of suffixes.
const SYNONYMS: [(&str, &str); 6] = [
    ("", "M"),
    ("maj", "M"),
    ("min", "m"),
    ("o", "dim"),
    ("o7", "dim7"),
    ("6/9", "69"),
];

/// Rests, with `pedal` around some.
pub(super) fn pedal(directions: &[(Wholes, &Direction)], page: &SourceBars) -> Option<SourceLine> {
    let end = page.bars.last()?.end();
    let moves = directions.iter().filter_map(|(at, each)| match each.sign {
        Sign::Pedal(pedal) => Some((*at, pedal)),
        _ => None,
    });
    let (mut line, mut is_down) = (SourceLine::new(0), false);
    for (position, pedal) in moves.chain([(end, Pedal::Up)]) {
        let first = line.runs.len();
        line.rest_until(position, &[], page);
        if std::mem::replace(&mut is_down, pedal != Pedal::Up) && first < line.runs.len() {
            line.wrap(first..line.runs.len(), "pedal(", ")");
        }
    }
    (!line.calls.is_empty()).then_some(line)
}

/// Each chord lasts until the next, or to the end of its bar.
pub(super) fn symbols(
    directions: &[(Wholes, &Direction)],
    page: &SourceBars,
    losses: &mut Losses,
) -> Option<SourceLine> {
    let symbols = directions.iter().filter_map(|(at, each)| match &each.sign {
        Sign::Symbol(symbol) => Some((*at, symbol)),
        _ => None,
    });
    let symbols: Vec<_> = symbols.collect();
    let cuts: Vec<_> = symbols.iter().map(|(position, _)| *position).collect();
    let mut line = SourceLine::new(0);
    symbols.first()?;
    line.rest_until(page.bars.last()?.end(), &cuts, page);
    for (position, symbol) in symbols {
        let index = line.index_from(position).min(line.runs.len() - 1);
        let run = &mut line.runs[index];
        match chord(symbol).filter(|_| run.symbol.is_none()) {
            Some(chord) => run.symbol = Some(chord),
            None => {
                run.signs
                    .push(format!("words({})", quoted(&symbol.to_string())));
                let message = format!("the notation has the chord symbol `{symbol}` only as words");
                losses.add(message, page.number_at(position));
            }
        }
    }
    Some(line)
}

fn chord(symbol: &ChordSymbol) -> Option<String> {
    let name = |pitch: SpelledPitch| pitches::spell(pitch.step.rem_euclid(7), pitch.alteration);
    let synonym = SYNONYMS.iter().find(|(own, _)| *own == &*symbol.suffix);
    // Among tokens, `#` would start a comment.
    let suffix = synonym
        .map_or(&*symbol.suffix, |(_, known)| known)
        .replace('#', "+");
    chords::tones(&suffix)?;
    let bass = symbol.bass.map(|bass| format!("/{}", name(bass)));
    Some(format!(
        "[{}{suffix}{}]",
        name(symbol.root?),
        bass.unwrap_or_default()
    ))
}
