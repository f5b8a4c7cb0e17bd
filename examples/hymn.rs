//! "Amazing Grace" for four voices on two staves, with two verses and two endings. The words are
//! John Newton's (1779), and the tune is "New Britain" (1829).
//!
//! `cargo run --example hymn` writes `hymn.html`, `hymn.ly`, `hymn.musicxml` and `hymn.mid`.

use musikla::{compose::*, prelude::*};

/// The whole hymn. A syllable too many or too few does not compile.
#[musikla::checked]
pub fn piece() -> Music {
    let soprano = music! {
        D || G2 legato(B/2 G/2) || B2 A || G2 E || D2 D || G2 legato(B/2 G/2) || B2 A || d3~ ||
        d2 B || d2 legato(B/2 G/2) || B2 A || G2 E || D2 D || G2 legato(B/2 G/2) || B2 A ||
    };
    let alto = music! {
        B, || B,2 D || D2 C || B,2 C || B,2 B, || B,2 E || G2 F || F3~ ||
        F2 G || G2 D || G2 F || E2 C || B,2 B, || B,2 E || D2 C ||
    };
    let tenor = music! {
        G, || G,2 G, || G,2 F, || G,2 G, || G,2 G, || G,2 B, || D2 D || A,3~ ||
        A,2 D || B,2 G, || D2 C || B,2 G, || G,2 G, || G,2 G, || G,2 F, ||
    };
    let bass = music! {
        G,, || G,,2 B,, || D,2 D, || E,2 C, || G,,2 G,, || E,2 E, || D,2 D, || D,3~ ||
        D,2 G, || G,2 B,, || D,2 D, || E,2 C, || G,,2 G,, || E,2 E, || D,2 D, ||
    };
    // The first ending is short, since the pickup completes it. Each verse skips the other's ending.
    let sung = music! {
        lyrics(
            lyrics(
                endings($soprano; @[G2, fermata(G3)]);
                "A-ma-zing grace! how sweet the sound, that saved a wretch like me!
                 I once was lost, but now am found, was blind, but now I see. *"
            );
            "’Twas grace that taught my heart to fear, and grace my fears re-lieved;
             how pre-cious did that grace ap-pear the hour I first be-* lieved!"
        )
    };
    music! {
        S3/4 T84 L/4 K[GM] tempo_name("Andante") V[mp] (
            staff(:soprano $sung | :alto endings($alto; @[B,2, fermata(B,3)]); 1)
            | staff(
                :tenor endings($tenor; @[G,2, fermata(G,3)])
                | :bass_voice endings($bass; @[G,,2, fermata(G,,3)]);
                2
            )
        )
    }
    .titled("Amazing Grace")
}

fn main() -> musikla::Result<()> {
    for extension in ["html", "ly", "musicxml", "mid"] {
        piece().save(format!("hymn.{extension}"))?;
    }
    Ok(())
}
