//! The first half of the anonymous "Spanish Romance", with the frets under the tune chosen by the library.
//!
//! `cargo run --example guitar` prints the tablature, and writes `guitar.tab`, `guitar.musicxml`
//! and `guitar.wav`.

use musikla::{compose::*, prelude::*};

pub use romance::piece;

/// One checked module, so that bars are followed into `picked`.
#[musikla::checked]
mod romance {
    use super::*;

    /// A triplet on each beat: a note of the tune, which rings on over the two notes of `under`.
    /// The tune is kept on the top string, for an even tone.
    fn picked(tune: Music, under: Music) -> Music {
        music! { loop_under(on_string($tune, 1); L/12 V72 r $under) }
    }

    /// The piece, on a guitar in standard tuning.
    pub fn piece() -> Music {
        let open = music! { B, G, };
        let fingers = music! {
            picked(B B B  B A G  G ^F E  E G B  e e e  e d c; $open)
            picked(c B A  A B c; E C)
            picked(B c B  ^d c B; ^F ^D)
            picked(B A G  G ^F E; $open)
            picked(^F ^F ^F  ^F G ^F; B, A,)
            picked(E E E; $open)
        };
        let thumb = music! { E,,3 * 6  A,,3 * 2  B,,3 * 2  E,,3 * 2  B,,3 * 2  E, B,, G,, };
        let romance =
            music! { S3/4 T84 L/4 K[Em] V100 ($fingers | $thumb) strum([E,, G, B, E]3, 40) };
        music! { :nylon_guitar tuned($romance, "guitar") }.titled("Romance")
    }
}

fn main() -> musikla::Result<()> {
    for file in ["guitar.tab", "guitar.musicxml", "guitar.wav"] {
        piece().save(file)?;
    }
    print!("{}", std::fs::read_to_string("guitar.tab")?);
    Ok(())
}
