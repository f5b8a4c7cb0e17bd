//! The choices that a caller has in transcribing.

use super::frets::Tablature;
use crate::theory::Tuning;

#[derive(Clone, Debug)]
pub(crate) struct TranscribeOptions {
    pub tablature: Tablature,
    /// Replaces the tunings of the parts.
    pub tuning: Option<Tuning>,
    /// Whether the parts within one call of `staff` become one.
    pub shares_staves: bool,
}
