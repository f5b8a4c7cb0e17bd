//! What the interpreter needs of music beyond the combinators.

use std::{collections::HashSet, slice, sync::Arc};

use musikla_syntax::Span;

use super::{Context, Extent, Music, node::Node};
use crate::Error;

/// A text that errors can point into.
pub(crate) trait Locate: Send + Sync {
    fn locate(&self, error: Error, span: Span) -> Error;
}

/// Where the errors of some music point.
pub(crate) type ErrorPlace = (Arc<dyn Locate>, Span);

impl Music {
    /// The same music, with a place for the errors that show when it is played.
    pub(crate) fn written_at(self, origin: ErrorPlace) -> Self {
        let extent = self.extent();
        Self::new(Node::Written(self, origin), extent)
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        match self.node() {
            Some(Node::Written(_, (text, span))) => text.locate(error, *span),
            _ => error,
        }
    }

    /// Ends a group whose start has been played already.
    pub(crate) fn restore(context: Context) -> Self {
        Self::new(Node::Restore(context), Extent::Finite)
    }

    /// About how much memory one node of the tree takes.
    pub(crate) const NODE_BYTES: usize = size_of::<Node>() + 32;

    /// About how many bytes those of its nodes take whose addresses have not been seen. What a
    /// closure has captured is out of sight.
    pub(crate) fn weigh(&self, seen: &mut HashSet<usize>) -> usize {
        let (mut unvisited, mut bytes) = (vec![self], 0);
        while let Some(music) = unvisited.pop() {
            let is_new = |node: &&Node| seen.insert(std::ptr::from_ref(*node).addr());
            let parts = match music.node().filter(is_new) {
                None => continue,
                Some(Node::Sequence(parts) | Node::Parallel(parts)) => parts,
                Some(
                    Node::Group(inner)
                    | Node::Fixed(inner, _)
                    | Node::Written(inner, _)
                    | Node::Repeat(inner, _)
                    | Node::Transposed(inner, _),
                ) => slice::from_ref(inner),
                Some(_) => &[],
            };
            bytes += Self::NODE_BYTES + size_of_val(parts);
            unvisited.extend(parts);
        }
        bytes
    }

    /// Whether it is the same wherever it is played.
    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self.node(), None | Some(Node::Fixed(..)))
    }
}
