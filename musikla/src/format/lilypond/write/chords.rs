//! Chord symbols, in `\chordmode`.

use std::collections::BTreeMap;

use musikla_syntax::document::{ChordSymbol, Part, Sign, Wholes};

use super::{
    commands::position_of,
    outline::{Outline, RowMusic, bars_duration},
    words::{duration, note_name, quoted},
};
use crate::format::losses::Losses;

/// The suffixes that LilyPond prints as a reader expects, with its own words for them.
const MODIFIERS: &[(&str, &str)] = &[
    ("", ""),
    ("m", ":m"),
    ("6", ":6"),
    ("m6", ":m6"),
    ("7", ":7"),
    ("m7", ":m7"),
    ("maj7", ":maj7"),
    ("M7", ":maj7"),
    ("9", ":9"),
    ("m9", ":m9"),
    ("dim", ":dim"),
    ("dim7", ":dim7"),
    ("m7b5", ":m7.5-"),
    ("aug", ":aug"),
    ("sus2", ":sus2"),
    ("sus4", ":sus4"),
    ("7b9", ":7.9-"),
    ("7#9", ":7.9+"),
];

/// The part's symbols, if it has any.
pub(super) fn music(part: &Part, outline: &Outline<'_>, losses: &mut Losses) -> Option<String> {
    let mut bars = vec![BTreeMap::new(); part.bars.len()];
    for (index, bar) in part.bars.iter().enumerate() {
        for direction in &bar.directions {
            let Sign::Symbol(symbol) = &direction.sign else {
                continue;
            };
            let (index, offset) = position_of(&part.bars, index, direction.offset);
            if *bars[index].entry(offset).or_insert(symbol) != symbol {
                losses.add(
                    "of two chord symbols at one place, one is left out",
                    bar.number,
                );
            }
        }
    }
    bars.iter().any(|symbols| !symbols.is_empty()).then(|| {
        outline.lines(|row| {
            let (bar, symbols) = (&part.bars[row.index], &bars[row.index]);
            let Some(first) = symbols.keys().next() else {
                return RowMusic::Skip;
            };
            let ends = symbols.keys().skip(1).chain([&bar.length]);
            let chords = symbols
                .iter()
                .zip(ends)
                .map(|((start, symbol), end)| match row.count {
                    1 => chord(symbol, &duration(*end - *start)),
                    count => chord(symbol, &bars_duration(bar, count)),
                });
            let wait = (*first > Wholes::ZERO).then(|| format!("s{}", duration(*first)));
            RowMusic::Text(wait.into_iter().chain(chords).collect::<Vec<_>>().join(" "))
        })
    })
}

fn chord(symbol: &ChordSymbol, duration: &str) -> String {
    let Some(root) = symbol.root.map(note_name) else {
        return format!("r{duration}");
    };
    let bass = symbol
        .bass
        .map_or_else(String::new, |bass| format!("/{}", note_name(bass)));
    match MODIFIERS
        .iter()
        .find(|(suffix, _)| **suffix == *symbol.suffix)
    {
        Some((_, modifier)) => format!("{root}{duration}{modifier}{bass}"),
        None => format!(
            r"\once \override ChordName.text = {} {root}{duration}{bass}",
            printed(symbol)
        ),
    }
}

/// A symbol that LilyPond has no word for, or would rename.
fn printed(symbol: &ChordSymbol) -> String {
    let name = |pitch: musikla_syntax::rules::pitch::SpelledPitch| {
        pitch.class_name().replace('b', "♭").replace('#', "♯")
    };
    let root = symbol.root.map(name).unwrap_or_default();
    let bass = symbol
        .bass
        .map_or_else(String::new, |bass| format!("/{}", name(bass)));
    let is_minor = symbol.suffix.starts_with('m') && !symbol.suffix.starts_with("maj");
    let (quality, raised) = symbol.suffix.split_at(usize::from(is_minor));
    let (root, raised, bass) = (quoted(&(root + quality)), quoted(raised), quoted(&bass));
    format!(r"\markup \concat {{ {root} \super {raised} {bass} }}")
}
