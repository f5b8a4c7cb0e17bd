//! "Market Morning": a short piece for flute, clarinet, horn, cello and piano, with its parts.
//!
//! `cargo run --example quintet` writes the score as `quintet.html`, `.ly`, `.musicxml` and `.mid`,
//! and a part for each player into `quintet/`. The clarinet's and the horn's are transposed.

use musikla::{compose::*, prelude::*};

/// The whole piece, at the pitch that is heard.
#[musikla::checked]
pub fn piece() -> Music {
    let flute = music! {
        V[mf] legato(f a) staccato(c! c!) legato(b a g f) || staccato(g g) legato(a b) a4 ||
        legato(legato(d! c!) legato(b a)) tuplet(g a b; 3) trill(g2) || f4 r4 ||
        r6 || r6 || r6 || r6 ||
        V[p] V[<] legato(f g a b) c!2 d!2 || V[f] ottava(marcato(f!2 a!2) g!4; 1) || f!8 ||
    };
    let clarinet = music! {
        r8 || r8 || V[mp] legato(B c d c) B4 || A4 r4 ||
        V[p] words("dolce") legato(A3 B c d) || legato(e2 ^c2) A2 || legato(B3 A G F) || E6 ||
        V[<] legato(A B c d) e2 f2 || V[f] marcato(c2 c2) B4 || A8 ||
    };
    let horn = music! {
        V[p] C8 || E4 F4 || F4 E4 || C4 r4 ||
        r6 || r6 || tenuto(D2 D2 D2) || ^C6 ||
        V[<] C4 G2 F2 || V[f] marcato(A2 F2) E4 || V[fp] F8 ||
    };
    let cello = music! {
        V[mf] pizzicato(F,2 r2 C,2 r2 || C,2 r2 F,2 r2 || B,,2 r2 C,2 r2 || F,,2 r6 ||)
        V[p] D,6 || A,,6 || G,,6 || tremolo(A,,6) ||
        clef("tenor") V[<] legato(F2 E2) C2 B,2 || clef("bass") V[f] marcato(C,2 C,2) C,4 || F,,8 ||
    };
    let right = music! {
        staccato(r [Ac] r [Ac] r [Bd] r [Ac] || r [GB] r [Gc] r [Fc] r [FA] || r [Fd] r [Fd] r [Ec] r [EB]) ||
        [FA]4 r4 ||
        [FA]6 || [EA]6 || [DG~B]6 || [^CGA]6 ||
        [CFA]4 [CEG]2 [DF]2 || [FAc]4 [EGB]4 || strum([CFA]8; 40) ||
    };
    let left = music! {
        F,4 F,4 || E,4 F,4 || B,,4 C,4 || F,,4 r4 ||
        pedal(D,2 A,2 D2) || pedal(A,,2 E,2 A,2) || pedal(G,,2 D,2 G,2) || pedal(A,,6) ||
        F,4 A,,2 B,,2 || [C,,C,]8 || [F,,F,]8 ||
    };
    let line = music! {
        S4/4 T104 K[FM] tempo_name("Allegretto") r8 || r8 || r8 || r8 || double_bar()
        cue("A") S3/4 T84 K[Dm] tempo_name("Meno mosso") r6 || r6 || r6 || r2 r2 fermata(r2) ||
        cue("B") S4/4 T104 K[FM] r8 || ritardando(r8 ||; 72) fermata(r8) ||
    };
    music! {
        L/8 conduct(
            :flute $flute | :clarinet $clarinet | :horn $horn | :cello $cello
            | :piano V[mp] (staff($right; 1) | staff($left; 2));
            $line
        )
    }
    .titled("Market Morning")
}

fn main() -> musikla::Result<()> {
    for extension in ["html", "ly", "musicxml", "mid"] {
        piece().save(format!("quintet.{extension}"))?;
    }
    for extension in ["html", "ly", "musicxml"] {
        piece().save_parts(format!("quintet/{{part}}.{extension}"))?;
    }
    Ok(())
}
