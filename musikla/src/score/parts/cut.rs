//! Cutting parts out of a score, with all that holds for every player.

use musikla_syntax::document::{Direction, Document, Part};

use super::fermatas::Fermatas;

/// A transcription that is not laid out yet.
pub(crate) struct FullScore {
    document: Document,
    /// For each bar. The document no longer has them.
    shared: Vec<Vec<Direction>>,
    fermatas: Fermatas,
}

impl FullScore {
    pub fn new(mut document: Document) -> Self {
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
        let top = parts.iter_mut().take(1).flat_map(|part| &mut part.bars);
        for (bar, shared) in top.zip(&self.shared) {
            bar.directions.splice(..0, shared.iter().cloned());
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
