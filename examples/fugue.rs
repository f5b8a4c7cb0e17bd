//! The exposition of J. S. Bach's Fugue in C minor, BWV 847, closed on the first beat of bar 9.
//!
//! `cargo run --release --example fugue` writes it to the current folder, and plays it where it can.

use musikla::{ErrorKind, prelude::*};

/// Three voices enter in turn with one subject.
#[musikla::checked]
pub fn fugue() -> Music {
    let run = |notes: Music| music! { L/16 $notes };

    // These phrases set nothing, so they take their key and unit length from the last line.
    let head = music! { r c/2 =B/2 c };
    let tail = music! { A c/2 =B/2 c d || G c/2 =B/2 c d F/2 G/2 A2 G/2 F/2 || };
    let subject = music! { $head G $tail };
    // A tonal answer: a fifth higher, but for the one note that keeps it in the key.
    let answer = music! { ($head + 7) c ($tail + 7) };
    let counter = music! { C e d c || B =A B c ^F G =A ^F || };

    let soprano = music! {
        r ** $subject $answer
        B e/2 d/2 e G A f/2 e/2 f =A || B g/2 f/2 g =B c d/2 e/2 f2~ ||
        f run(e d c B A G) ($counter + 5) c8
    };
    let alto = music! {
        $subject run(E c =B =A G F E D) $counter
        G2 run(r C D E F G A3 D E F || G =A B3 E F G A G F E D2 c =B) ||
        c2 r3 f e d || r A G F G F/2 E/2 F D || G8
    };
    let bass = music! { r8 * 6 ($subject - 12) [C,E,]8 };

    music! { S4/4 T76 L/8 K[Cm] V100 :harpsichord ($soprano | $alto | $bass) }
        .titled("Fugue in C minor")
        .composed_by("J. S. Bach")
}

fn main() -> anyhow::Result<()> {
    let piece = fugue();
    let scores: &[_] = if cfg!(feature = "score") {
        &["fugue.musicxml", "fugue.html"]
    } else {
        &[]
    };
    for file in ["fugue.wav", "fugue.mid"].iter().chain(scores) {
        piece.save(file)?;
        println!("wrote {file}");
    }
    match piece.play() {
        Err(error) if matches!(error.kind(), ErrorKind::Device | ErrorKind::Unsupported) => {
            println!("not played: {error}");
        }
        played => played?,
    }
    Ok(())
}
