//! Reading files, and printing music as source.

mod abc;
mod abc_form;
mod damage;
mod guitar_pro;
mod loading;
mod midi;
mod musicxml;
#[cfg(feature = "score")]
mod musicxml_signs;
mod round_trips;
#[cfg(feature = "script")]
mod scripts;
mod source;
#[cfg(all(feature = "score", feature = "script"))]
mod unprinted;
#[cfg(all(feature = "score", feature = "script"))]
mod written;

use musikla::Music;
use musikla::format::Piece;

fn piece(bytes: impl AsRef<[u8]>) -> Piece {
    Piece::from_bytes(bytes).expect("the file is read")
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    Piece::from_bytes(bytes)
        .expect_err("the file is refused")
        .to_string()
}

fn warnings(piece: &Piece) -> Vec<String> {
    piece.warnings().iter().map(ToString::to_string).collect()
}

fn onsets(music: &Music) -> Vec<f64> {
    musikla_tests::timing(music)
        .into_iter()
        .map(|(start, ..)| start)
        .collect()
}
