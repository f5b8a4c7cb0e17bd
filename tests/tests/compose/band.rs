//! The band example.

#[expect(dead_code, reason = "its `main` writes files")]
#[path = "../../../examples/band.rs"]
mod example;

use std::collections::BTreeSet;

use musikla::{compose::fit_range, theory::Time};

use crate::{notes, players, velocities};

#[test]
fn it_is_a_whole_arrangement_that_its_instruments_can_play() {
    let piece = example::piece();
    assert!(piece.duration().unwrap() > Time::from_secs(60));
    let players: BTreeSet<_> = players(&piece).into_iter().collect();
    for name in ["drums", "acoustic_bass", "electric_piano_1", "alto_sax"] {
        assert!(players.contains(name), "{name} in {players:?}");
    }
    let levels = velocities(&piece);
    assert!(levels.iter().any(|soft| *soft < 50) && levels.iter().any(|loud| *loud > 110));
    assert_eq!(notes(&fit_range(&piece, "refuse")).len(), levels.len());
}
