// A test
// Anon.
use musikla::{compose::*, prelude::*};

/// The whole piece.
pub fn piece() -> Music {
    let bass = music! {
        :electric_bass_finger L/2 S2/4 T120
        tuned(
            cue("Verse") tempo_name("Lento") V[p] on_string(C,,; 3) ||
            endings(
                V[p] on_string(C,,; 3) ||
            ; @[(
                on_string(C,,; 3) ||
            ), (
                on_string(C,,; 3) ||
            )])
        ; "bass")
    };

    let tune = music! {
        :acoustic_guitar_steel L/8 S2/4 T120
        tuned(
            staff(
                lyrics(
                    V[p] on_string(C words("dolce") legato(D E); 2) r ||
                    endings(
                        V[f] on_string(tuplet(E F G; 3) ottava(staccato(e2); 1); 1) ||
                    ; @[(
                        V[f] on_string(accent(A4); 1) ||
                    ), (
                        V[f] on_string(legato(glissando(G2 c2)); 1) ||
                    )])
                ; "Sum-mer is~a com-ing in * *")
                |
                r4 ||
                endings(
                    r4 ||
                ; @[(
                    r4 ||
                ), (
                    V96 on_string(C,4; 5) ||
                )])
            ; 1)
            |
            symbols(
                [^Fm7/A]4 ||
                endings(
                    r4 ||
                ; @[(
                    r4 ||
                ), (
                    r4 ||
                )])
            )
        ; "guitar")
    };

    let tacet = music! {
        :acoustic_guitar_steel L/4 S2/4 T120
        tuned(
            r2 ||
            endings(
                r2 ||
            ; @[(
                r2 ||
            ), (
                r2 ||
            )])
        ; "guitar")
    };

    Music::parallel([
        bass.with(Voice::new().named("Bass")),
        tune.with(Voice::new().named("Tune")),
        tacet.with(Voice::new().named("Tacet")),
    ])
    .titled("Song")
    .composed_by("Trad.")
}
