//! The ABC 2.1 grammar, shared by the file reader and the `abc!` macro.
//!
//! Reading is forgiving, as files in the wild need: a mistake becomes a notice that is marked as
//! a fault, and the rest is read. The macro turns faults into errors.
//!
//! Each voice first fills bars of its own. These are then put in the order of the `P:` field,
//! given the jumps of all voices, and joined into staves and parts as `%%score` says.

mod annotations;
mod bar_lines;
mod bars;
mod body;
mod book;
mod chords;
mod conductor;
mod cursor;
mod decorations;
mod fields;
mod information;
mod jumps;
mod key;
mod lyrics;
mod parts;
mod place;
mod score_directive;
mod sections;
mod setup;
mod state;
mod staves;
mod tune;
mod voice;
mod written;

pub use annotations::{CAESURA, FIRST_FONT, NO_CHORD};
pub use bars::TIMES_SIGN;
pub use book::{TuneHeading, contents, looks_like_abc};
pub use decorations::{MARK_NAMES, OTTAVA_NAMES, is_dynamic_name};
pub use information::LYRICIST_LABEL;
pub use place::{AbcFailure, LineColumn};
pub use tune::{AbcReading, read};
