//! `if`, `while`, `for` and `Var`.

use musikla::prelude::*;
use musikla_tests::keys;

#[test]
fn a_condition_is_read_when_the_stream_reaches_it() {
    let (danger, battle, calm) = (Var::new(false), music! { E }, music! { C });
    let score = music! { (if $danger.get() { $battle } else { $calm }) * true };
    let mut played = score
        .events()
        .filter_map(|event| Some(event.ok()?.note()?.pitch.midi()));
    assert_eq!(played.next(), Some(60));
    danger.set(true);
    assert_eq!(played.next(), Some(64));
    assert_eq!((keys(&battle), keys(&calm)), (vec![64], vec![60]));
}

#[test]
fn each_playing_starts_from_the_captured_values() {
    let n = 1;
    let tokens = music! { while $n < 5 { C + $n; if $n > 0 { { $n *= 2 } } } };
    let text = music!("while $n < 5 { C + $n; if $n > 0 { { $n *= 2 } } }");
    for music in [&tokens, &tokens, &text] {
        assert_eq!(keys(music), [61, 62, 64]);
    }
}

#[test]
fn a_block_in_a_loop_waits_for_the_music_before_it() {
    let shift = Var::new(0);
    assert_eq!(
        keys(&music! { for _ in 0..3 { C + $shift { $shift += 1 } } }),
        [60, 61, 62]
    );
    assert_eq!(shift.get(), 3);
}

#[test]
fn a_loop_may_borrow_what_it_runs_over() {
    let parts = vec![music! { C }, music! { D }];
    let tune = music! {
        for (i, part) in $parts.iter().enumerate().map(|(i, part)| (i * 12, part)) {
            $part + $i | for n in 0..=i / 12 { $part - $n }
        }
    };
    assert_eq!(keys(&tune), [60, 60, 74, 62, 61]);
}

#[test]
fn patterns_bind_names_for_the_body() {
    let (stack, chosen) = (vec![1, 2], Some(music! { G }));
    let tune = music! {
        while let Some(n) = $stack.pop() { (if let Some(extra) = $chosen { $extra + $n } else { r }) * 1 }
    };
    assert_eq!(keys(&tune), [69, 68]);
}

#[test]
fn modifiers_outlast_an_if_but_not_a_pass() {
    assert_eq!(keys(&music! { if true { O5 } C }), [72]);
    assert_eq!(
        keys(&music! { for _ in 0..2 { C O5 if true { O6 } C } C }),
        [60, 84, 60, 84, 60]
    );
    assert_eq!(
        keys(&music! { for $i in 0..3 { if $i == 0 then C else if i == 1 then D else E } }),
        [60, 62, 64]
    );
}

#[test]
fn an_endless_loop_is_lazy_and_an_empty_one_is_an_error() {
    assert_eq!(keys(&music! { while true { C D } }.take(3)), [60, 62, 60]);
    assert!(music! { while true { C } }.duration().is_err());
    assert!(
        music! { while 1 < 2 { V90 } }
            .events()
            .any(|event| event.is_err())
    );
}

#[test]
fn loops_take_whatever_rust_can_iterate() {
    const STEPS: [i32; 2] = [0, 7];
    let (rows, word, limit) = (vec![vec![1, 2], vec![3]], String::from("ab"), 3);
    let tune = music! {
        for n in $rows.iter().flatten().filter(|n| **n != limit) { C + { *n } }
        for letter in $word.chars().peekable() { C + { letter as i32 - 90 } }
        for step in $STEPS { if word_is_short(&$word) && $step >= 1 { C + $step } }
    };
    fn word_is_short(word: &str) -> bool {
        word.len() < 3
    }
    assert_eq!(keys(&tune), [61, 62, 67, 68, 67]);
}
