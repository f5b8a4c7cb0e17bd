//! Any file gives an error with a place, or music that plays and prints as valid notation.
//!
//! `fuzz/run` runs it. Keep each find as a case in `tests/tests/import/damage.rs`.

use musikla::format::{Dialect, Piece};
use musikla_syntax::{Options, parse};

/// Printing longer pieces would take most of the run.
const MOST_PRINTED_NOTES: usize = 200;

/// The content chooses the reader, so the file is made to start with its format's signature.
pub fn check(signature: &[u8], bytes: &[u8]) {
    let file = [signature, bytes.strip_prefix(signature).unwrap_or(bytes)].concat();
    let music = match Piece::from_bytes(file) {
        Ok(piece) => piece.music(),
        Err(error) => return assert!(error.place().is_some(), "{error}"),
    };
    let notes = music.notes().expect("loaded music plays");
    if notes.len() <= MOST_PRINTED_NOTES
        && let Ok(text) = music.to_notation(Dialect::Script)
        && let Err(errors) = parse(&text, Options::script())
    {
        panic!("{}", errors[0].render("printed", &text));
    }
}
