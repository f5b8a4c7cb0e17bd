use musikla::{compose::*, prelude::*};

#[musikla::checked]
fn main() -> musikla::Result<()> {
    let tail = music! { staccato(G A) B || };
    let piece = music! { T120 L/4 :violin G,, A, B, C || $tail | C4 C4 };
    piece.save("song.mid")
}
