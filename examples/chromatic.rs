//! A chromatic board built with loops: a semitone to the right, a fourth to the row above.

use musikla::prelude::*;

#[musikla::checked]
fn main() -> anyhow::Result<()> {
    let rows = ["zxcvbnm,./", "asdfghjkl;", "qwertyuiop", "1234567890"];
    let keys = music! {
        @keyboard hold extend (V100) {
            for (row, characters) in rows.iter().enumerate() {
                for (column, key) in characters.chars().enumerate() {
                    [$key]: C, + (5 * $row + $column)
                }
            }
        }
    };
    Ok((keys + Keyboard::steps("f2")).play()?)
}
