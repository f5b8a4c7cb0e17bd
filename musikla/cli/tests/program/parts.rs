//! A file for each part.

use crate::{Home, assert_mentions, keys};

const DUET: &str = "K[CM] (:clarinet c | :cello C,)";

#[test]
fn a_pattern_gives_a_file_for_each_part() {
    let home = Home::new();
    home.out(&format!("-c '{DUET}' -o 'out/{{part}}.ly' -o 'out/{{part}}.notes' -o 'c/{{part}}.ly' --pitch concert"));
    assert_eq!(keys(&home.read("out/Clarinet.notes")), [72]);
    assert_eq!(keys(&home.read("out/Cello.notes")), [48]);
    assert_mentions(&home.read("out/Clarinet.ly"), &[r"\key d \major d''1"]);
    assert_mentions(&home.read("c/Clarinet.ly"), &[r"\key c \major c''1"]);
}

#[test]
fn a_score_can_be_transposed() {
    let score = Home::new().out(&format!("-c '{DUET}' -o - -f ly --pitch written"));
    assert_mentions(&score, &[r"\key d \major d''1", r"\key c \major c1"]);
}

#[test]
fn a_part_never_replaces_the_input() {
    let home = Home::new();
    home.write("song.mkl", ":song = I1; :song C");
    assert_mentions(
        &home.err(1, "song.mkl -o '{part}.mkl'"),
        &["would replace song.mkl"],
    );
    assert_eq!(home.read("song.mkl"), ":song = I1; :song C");
}

#[test]
fn a_wrong_key_is_found_by_the_check() {
    let error = Home::new().err(1, r#"-c 'transposing(C; "H")' --check"#);
    assert_mentions(&error, &["`H` is not the key of an instrument"]);
}
