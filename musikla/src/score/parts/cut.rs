//! Cutting parts out of a score, with all that holds for every player.

use musikla_syntax::document::{Direction, Document, Part, Sign};

use super::fermatas::Fermatas;

/// A transcription that is not laid out yet.
pub(crate) struct FullScore {
    document: Document,
    /// For each bar. The document no longer has them.
    shared: Vec<Vec<Direction>>,
    fermatas: Fermatas,
    /// For each part, whether it gets the chord symbols that are shared.
    reads_symbols: Vec<bool>,
}

impl FullScore {
    /// `has_symbols` tells by its index whether chord symbols were written in a part's voice.
    pub fn new(mut document: Document, has_symbols: impl Fn(usize) -> bool) -> Self {
        let parts = document.parts.iter().enumerate();
        let reads_symbols = parts
            .map(|(index, part)| index == 0 || has_symbols(index) || plays_from_symbols(part))
            .collect();
        let bar_count = document.parts.first().map_or(0, |part| part.bars.len());
        let mut shared = vec![Vec::new(); bar_count];
        for part in &mut document.parts {
            for (bar, shared) in part.bars.iter_mut().zip(&mut shared) {
                shared.extend(bar.directions.extract_if(.., |each| each.is_shared));
            }
        }
        Self {
            fermatas: Fermatas::of(&document.parts, bar_count),
            document,
            shared,
            reads_symbols,
        }
    }

    pub fn parts(&self) -> &[Part] {
        &self.document.parts
    }

    /// A document of only these parts.
    pub fn cut(&self, indexes: &[usize]) -> Document {
        let copy = |index: &usize| {
            let mut part = self.document.parts[*index].clone();
            part.is_cut_out = true;
            self.fermatas.add_to(&mut part);
            part
        };
        let mut parts: Vec<_> = indexes.iter().map(copy).collect();
        let reads_symbols = indexes.iter().any(|index| self.reads_symbols[*index]);
        let is_read = |each: &&Direction| reads_symbols || !matches!(each.sign, Sign::Symbol(_));
        let top = parts.iter_mut().take(1).flat_map(|part| &mut part.bars);
        for (bar, shared) in top.zip(&self.shared) {
            bar.directions
                .splice(..0, shared.iter().filter(is_read).cloned());
            bar.directions.sort_by_key(|direction| direction.offset);
        }
        if let [alone] = &mut parts[..] {
            // One name at the top is enough.
            alone.abbreviation = None;
        }
        Document {
            credits: self.document.credits.clone(),
            parts,
        }
    }
}

/// Keyboards, guitars and basses.
fn plays_from_symbols(part: &Part) -> bool {
    !part.program.is_drums && matches!(part.program.number + 1, 1..=8 | 17..=22 | 24..=40 | 106)
}
