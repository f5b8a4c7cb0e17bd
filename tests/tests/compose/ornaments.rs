//! Grace notes, trills, slides and strums.

use musikla::{Mark, compose::*};
use musikla_tests::{spelled, timing};

use crate::{expression::marked, heard, written};

#[test]
fn grace_notes_take_their_time_from_the_first_note() {
    let graced = played!("grace(D E; C G) A");
    assert_eq!(
        timing(&graced)[..4],
        [
            (0.0, 60.0, 62),
            (60.0, 60.0, 64),
            (120.0, 880.0, 60),
            (1000.0, 1000.0, 67)
        ]
    );
    assert_eq!(
        marked(&graced, Mark::Grace),
        [true, true, false, false, false]
    );
    assert_eq!(
        timing(&played!("grace(D; C/10)")),
        [(0.0, 50.0, 62), (50.0, 50.0, 60)]
    );
}

#[test]
fn a_trill_takes_the_next_note_of_the_key_and_ends_on_its_own() {
    let trilled = played!("K[_EM] trill(G/3) C");
    assert_eq!(spelled(&trilled), "G4 Ab4 G4 Ab4 G4 C4");
    assert_eq!(written(&trilled), heard(&played!("G/3 C")));
    assert_sounds!("trill([CE]/4)", "C/4 | E/12 F/12 E/12");
    assert_sounds!(
        r#"L/16 trill(drums("snare"))"#,
        r#"L/48 drums("snare snare snare")"#
    );
}

#[test]
fn a_glissando_passes_every_key() {
    assert_sounds!("glissando(C4 _E4 C)", "C2 ^C D _E2 D _D C");
    assert_sounds!("glissando(C r G G)", "C r G G");
    assert_eq!(written(&played!("glissando(C c)")), heard(&played!("C c")));
}

#[test]
fn a_strum_rolls_either_way_and_ends_together() {
    assert_eq!(
        timing(&played!("strum([GCE], 30)")),
        [(0.0, 1000.0, 60), (30.0, 970.0, 64), (60.0, 940.0, 67)]
    );
    assert_eq!(
        timing(&played!("strum([CEG], -1000)")),
        [(0.0, 1000.0, 67), (250.0, 750.0, 64), (500.0, 500.0, 60)]
    );
    assert_eq!(
        marked(&played!("strum([CE] G; 30)"), Mark::Strum),
        [true, true, false]
    );
}
