//! "Porch Light": a lead sheet with chord symbols, words, endings and a da capo.
//!
//! `cargo run --example lead_sheet` writes `lead_sheet.html`, `.ly` and `.musicxml`, and
//! `lead_sheet_in_g.html` a tone higher, for another singer.

use musikla::{compose::*, prelude::*};

/// The whole song.
#[musikla::checked]
pub fn piece() -> Music {
    let verse = music! {
        r2 A c e3 d || c2 legato(B A) G4 || r2 G B d3 c ||
        | symbols([Fmaj7]8 [Am7]4 [D7b13]4 [Gm7]8)
    };
    let again = music! { tuplet(B2 A2 G2; 3) E4 || | symbols([C7sus4]4 [C13b9]4) };
    let home = music! { A2 E2 F4 || | symbols([C7alt]4 [F6]4) };
    let bridge = music! {
        cue("B") V[mf] d3 d d2 c B || c2 A6 || V[<] =B2 B c d2 f2 || V[f] e4 fermata(c2) r2 ||
        | symbols([_Bmaj7]8 [Fadd2/A]8 [G9+11]8 [Gm7]4 fermata([C7]2) r2)
    };
    let verses = music! {
        lyrics(
            lyrics(
                endings($verse; @[$again, $home]);
                "Leave the porch light burn-ing low, I have miles of dark-ness to go. * * *"
            );
            "Leave the ket-tle on the stone, I am near-ly * * * * home, near home."
        )
    };
    let song = music! {
        da_capo(
            cue("A") V[mp] $verses;
            lyrics($bridge; "Ev-ery road that I know well winds a-round to your own door.")
        )
    };
    music! { :alto S4/4 T92 L/8 K[FM] tempo_name("Easily") swing($song; 1.6) }.titled("Porch Light")
}

fn main() -> musikla::Result<()> {
    for extension in ["html", "ly", "musicxml"] {
        piece().save(format!("lead_sheet.{extension}"))?;
    }
    (piece() + 2).save("lead_sheet_in_g.html")
}
