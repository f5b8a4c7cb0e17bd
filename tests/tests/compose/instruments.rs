//! Ranges, splits and drums.

use musikla::{Music, compose::*, music, theory::Length};
use musikla_tests::{keys, timing};

use crate::{assert_refused, changes, players, velocities};

#[test]
fn notes_outside_a_range_are_folded_clamped_or_refused() {
    // The violin's lowest string is G3.
    assert_sounds!(r#":violin fit_range(C,, _E, G, c; "fold")"#, "C _E G, c");
    assert_sounds!(r#":violin fit_range(C,, c; "clamp")"#, "G, c");
    assert_refused(
        fit_range(music! { :violin G, ^F, }, OutOfRange::Refuse),
        "F#3 is outside the range of the violin",
    );
    assert_sounds!(r#"fit_between(A, E ^f'; C c; "fold")"#, "A E ^F");
    assert_sounds!(r#"fit_between(A, E ^f'; [Cc]; "clamp")"#, "C E c");
    assert_refused(
        fit_between(music! { A }, music! { C E }, "fold"),
        "A4 is outside",
    );
    assert_refused(fit_range(music! { C }, "wrap"), "fold, clamp, refuse");
}

#[test]
fn the_last_split_wins() {
    let split = played!(r#"split_keys(split_keys(C,, C, C c; C,,, C; "cello"); C, G; "flute")"#);
    assert_eq!(
        players(&split),
        ["cello", "flute", "flute", "acoustic_grand_piano"]
    );
    let pedalled = played!(r#"split_keys(pedal(C, c); C,, B,; "cello")"#);
    assert_eq!(
        changes(&pedalled, 64),
        [(0.0, 127), (0.0, 127), (2000.0, 0), (2000.0, 0)]
    );
}

#[test]
fn drums_have_their_general_midi_keys() {
    let line = played!(
        r#"O2 drums("acoustic_bass_drum kick . snare+hihat cowbell claves open_triangle")"#
    );
    assert_eq!(keys(&line), [35, 36, 38, 42, 56, 75, 81]);
    assert_eq!(timing(&line)[2], (3000.0, 1000.0, 38));
    assert!(players(&line).iter().all(|name| *name == "drums"));
    assert_eq!(
        players(&played!(r#":flute drums("kick") C"#)),
        ["drums", "flute"]
    );
    assert_refused(drums("snair"), "did you mean `snare`");
}

#[test]
fn keys_take_names_of_ones_own() {
    let line = played!(r#":timpani named_keys("low=41 high=C3", "low . low+high")"#);
    assert_eq!(keys(&line), [41, 41, 48]);
    assert_eq!(players(&line), ["timpani"; 3]);
    assert_refused(named_keys("low=128", "low"), "does not name a key");
}

#[test]
fn step_patterns() {
    assert_sounds!(
        r#"steps(C; "x..x ..x. | x_-x") D"#,
        "C r2 C r2 C r C2 r C D"
    );
    assert_sounds!(r#"L/8 steps([CM] r G; "xx.x")"#, "L/8 [CM] G r [CM]");
    assert_sounds!(r#"steps((C D) * true; "x.xx")"#, "C r D C");
    assert_eq!(
        velocities(&played!(r#"V80 steps("snare", "xXo")"#)),
        [80, 100, 40]
    );
    let loud = velocities(&played!(r#"steps("snare", "xX")"#));
    assert!(loud[0] < 110 && loud[1] == 127, "{loud:?}");
    assert_refused(steps("kick", "x.y"), "step 3 of this pattern is `y`");
    assert_refused(steps(music! { r * true }, "x"), "needs a note");
}

fn pattern(music: Music, steps: i32) -> String {
    let starts = timing(&music.with(Length::QUARTER));
    let is_hit = |step| {
        starts
            .iter()
            .any(|(start, ..)| *start == f64::from(step * 1000))
    };
    (0..steps)
        .map(|step| if is_hit(step) { 'x' } else { '.' })
        .collect()
}

#[test]
fn euclidean_rhythms_are_the_traditional_ones() {
    assert_sounds!(
        r#"euclid("claves", 3, 8)"#,
        r#"steps("claves", "x..x..x.")"#
    );
    assert_sounds!("euclid_from(C; 3, 8, -1)", r#"steps(C; ".x..x..x")"#);
    for expected in [
        "x.x..",
        "x.xx.xx.",
        "x.x.x.x..",
        "x..x.x..x.x.",
        "x..x..x..x..x...",
        "....",
        "xxx",
    ] {
        let (hits, steps) = (expected.matches('x').count() as i32, expected.len() as i32);
        assert_eq!(pattern(euclid("kick", hits, steps), steps), expected);
    }
    assert_refused(euclid("kick", 9, 8), "number of hits 9");
}

#[test]
fn euclidean_rhythms_are_as_even_as_can_be() {
    for steps in 1..=24 {
        for hits in 1..=steps {
            let twice = pattern(euclid("kick", hits, steps), steps).repeat(2);
            let count = |from: i32, width: i32| {
                twice[from as usize..][..width as usize]
                    .matches('x')
                    .count() as i32
            };
            assert_eq!((count(0, 1), count(0, steps)), (1, hits));
            // Every window holds its share of the hits, rounded one way or the other.
            for (from, width) in
                (0..steps).flat_map(|from| (1..steps).map(move |width| (from, width)))
            {
                assert!(
                    (count(from, width) * steps - hits * width).abs() < steps,
                    "{twice}"
                );
            }
        }
    }
}
