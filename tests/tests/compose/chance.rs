//! Seeded, endless music.

use std::collections::BTreeSet;

use musikla::{Music, compose::*, music};

use crate::assert_refused;

fn first_keys(music: &Music, count: usize) -> Vec<u8> {
    let key = |event: musikla::Result<musikla::Event>| Some(event.unwrap().note()?.pitch.midi());
    music.events().filter_map(key).take(count).collect()
}

fn share(keys: &[u8], key: u8) -> f64 {
    keys.iter().filter(|other| **other == key).count() as f64 / keys.len() as f64
}

#[test]
fn a_seed_fixes_the_notes() {
    let makers: [fn(u64) -> Music; 5] = [
        |seed| choose(music! { C D E }, seed),
        |seed| choose_weighted(music! { C D E }, [1, 2, 3], seed),
        |seed| shuffle(music! { C D E F }, seed),
        |seed| random_walk(music! { C }, "major", 7, seed),
        |seed| markov(music! { C D C E C F }, 1, seed),
    ];
    for make in makers {
        let music = make(1);
        assert_eq!(first_keys(&music, 50), first_keys(&music, 50));
        assert_eq!(first_keys(&music, 50), first_keys(&make(1), 50));
        assert_ne!(first_keys(&music, 50), first_keys(&make(2), 50));
        assert!(
            music
                .duration()
                .unwrap_err()
                .to_string()
                .contains("never ends")
        );
    }
}

#[test]
fn choices_follow_splitmix64_in_every_release() {
    // From seed 0 it gives e220…, 6e78…, 06c4…, f88b… and 1b39…, whose top two bits choose.
    assert_eq!(
        first_keys(&played!("choose(C D E F; 0)"), 5),
        [65, 62, 60, 65, 60]
    );
}

#[test]
fn choices_follow_their_weights() {
    let keys = first_keys(&played!("choose_weighted(C D E F; @[6, 3, 1, 0], 5)"), 5000);
    for (key, expected) in [(60, 0.6), (62, 0.3), (64, 0.1)] {
        assert!((share(&keys, key) - expected).abs() < 0.025, "{key}");
    }
    assert!(!keys.contains(&65));
    assert_refused(
        choose_weighted(music! { C D }, [1], 0),
        "2 phrases but 1 weights",
    );
    assert_refused(
        choose_weighted(music! { C D }, [0, 0], 0),
        "every weight is zero",
    );
    assert_refused(choose(Vec::<Music>::new(), 0), "holds no music");
}

#[test]
fn a_chosen_phrase_is_played_whole() {
    let keys = first_keys(&played!("choose(@[O5 C D; E F], 3)"), 200);
    assert_eq!(
        keys.chunks(2).collect::<BTreeSet<_>>(),
        [&[64, 65][..], &[72, 74]].into()
    );
}

#[test]
fn a_shuffle_plays_every_order_and_nothing_twice_running() {
    let keys = first_keys(&played!("shuffle(C D E F; 9)"), 2000);
    assert!(
        keys.chunks(4)
            .all(|round| round.iter().collect::<BTreeSet<_>>().len() == 4)
    );
    assert!(keys.windows(2).all(|pair| pair[0] != pair[1]));
    assert_eq!(keys.chunks(4).collect::<BTreeSet<_>>().len(), 24);
    assert_eq!(first_keys(&played!("shuffle(C; 9)"), 3), [60; 3]);
}

#[test]
fn a_walk_stays_in_its_scale_and_its_reach() {
    let keys = first_keys(
        &played!(r#"random_walk(A; "minor_pentatonic", 3, 4)"#),
        1000,
    );
    let scale = [62, 64, 67, 69, 72, 74, 76];
    assert_eq!(keys.iter().copied().collect::<BTreeSet<_>>(), scale.into());
    let degree = |key| scale.iter().position(|known| *known == key).unwrap();
    assert_eq!(keys[0], 69);
    assert!(
        keys.windows(2)
            .all(|pair| (1..=2).contains(&degree(pair[0]).abs_diff(degree(pair[1]))))
    );
    assert_refused(random_walk(music! { C }, "major", 60, 0), "outside");
}

#[test]
fn a_markov_chain_only_makes_the_moves_of_its_model() {
    let model = music! { C D E C E F G E C D C G };
    let cycle = first_keys(&model.clone().repeat(2), 24);
    for order in 1..=3 {
        let made = first_keys(&markov(&model, order as i32, 2), 1000);
        assert_eq!(made[..order], cycle[..order]);
        assert_eq!(
            made.windows(order + 1).collect::<BTreeSet<_>>(),
            cycle.windows(order + 1).collect()
        );
    }
}

#[test]
fn a_markov_chain_keeps_frequencies_chords_and_lengths() {
    let keys = first_keys(&played!("markov(C D C D C D C E; 1, 6)"), 8000);
    assert!((share(&keys, 64) - 0.125).abs() < 0.015);
    let fixed = played!("markov([CE]2 r G; 1, 0)").take(2);
    assert_eq!(
        crate::heard(&fixed),
        crate::heard(&played!("([CE]2 r G) * 2"))
    );
    assert_refused(markov(music! { C * true }, 1, 0), "never ends");
}
